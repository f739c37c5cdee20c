"""What a boundary value problem asks of the unknowns of a Lagrange space."""

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.fracture.sides import plus_and_minus
from genmesh.physics.diffusion.problem import Problem
from genmesh.physics.diffusion.solution import NOTICEABLE
from genmesh.spaces.functions import Given
from genmesh.spaces.interpolant import Interpolant, jump_part
from genmesh.spaces.lagrange.space import LagrangeSpace


def constraints(
    problem: Problem, space: LagrangeSpace, notes: list[str]
) -> tuple[FloatArray, BoolArray, sparse.csr_array, IntArray]:
    """A function with the given values and jump, its held unknowns, a basis, and their pieces.

    The solution is that function plus a combination of the columns that touch nothing held.
    """
    values, held = np.zeros(len(space)), np.zeros(len(space), bool)
    # Where two places meet, the smaller gives the value.
    for condition in reversed(problem.dirichlet):
        unknowns, found = nodal_values(space, condition.data, condition.facets)
        values[unknowns], held[unknowns] = found, True
    if not (problem.jump or problem.jump_of):
        return values, held, sparse.eye_array(len(space), format="csr"), space.pieces()
    basis = space.continuous()
    pieces = LagrangeSpace(problem.mesh.uncut, order=space.order).pieces()[space.nodes]
    values = _with_jump(basis, _prescribed_jump(problem, space, notes), values, held)
    return values, held, basis, pieces


def nodal_values(
    space: LagrangeSpace, data: Given, facets: IntArray
) -> tuple[IntArray, FloatArray]:
    """The unknowns on some split facets, and the mean there of the limits from those facets."""
    totals, counts = np.zeros(len(space)), np.zeros(len(space))
    for block in space.facet_blocks(facets):
        limits = data.limits(space.mesh, block.cells, space.points[block.unknowns])
        np.add.at(totals, block.unknowns, limits)
        np.add.at(counts, block.unknowns, 1)
    unknowns = np.flatnonzero(counts)
    return unknowns, totals[unknowns] / counts[unknowns]


def loads(problem: Problem, space: LagrangeSpace) -> tuple[FloatArray, FloatArray]:
    """The right-hand side, and the integral of each basis function."""
    load, measures, constant = np.zeros(len(space)), np.zeros(len(space)), problem.source.constant
    for batch in (batch for block in space.cell_blocks() for batch in block.batches()):
        measures += batch.load(np.ones(1), len(space))
        if constant is None:
            load += batch.load(problem.source.inside(batch.cells, batch.points), len(space))
    for condition in problem.neumann:
        for block in space.facet_blocks(condition.facets):
            fluxes = condition.data.limits(space.mesh, block.cells, block.points)
            load += block.load(fluxes, len(space))
    return load + (constant or 0.0) * measures, measures


def _prescribed_jump(problem: Problem, space: LagrangeSpace, notes: list[str]) -> FloatArray:
    """Some function of the space that has the jump."""
    mesh = space.mesh
    if not len(mesh.cut_facets):
        notes.append("Nothing is cut, so the jump has no effect.")
    if problem.jump_of:
        return Interpolant(space).traced(problem.jump_of)
    assert problem.jump
    (bridges, facets), plus = space.crossings(), plus_and_minus(mesh)[:, 0]
    bridges = np.where(np.isin(facets[:, :1], plus), bridges, bridges[:, ::-1])
    cells = mesh.cells.facets.cell[np.where(np.isin(facets[:, 0], plus), *facets.T)]
    wanted = problem.jump.limits(mesh, cells, space.points[bridges[:, 0]])
    values = jump_part(space, bridges, wanted)
    unknowns, asked = nodal_values(space, problem.jump, plus)
    small = NOTICEABLE * np.abs(asked).max(initial=0)
    if (np.abs(asked[~np.isin(unknowns, bridges)]) > small).any():
        notes.append("The jump drops to zero at the tips or the front, where the sides meet.")
    if (np.abs(values[bridges[:, 0]] - values[bridges[:, 1]] - wanted) > small).any():
        notes.append("The jumps round a junction do not add up to zero, so they are fitted there.")
    return values


def _with_jump(
    continuous: sparse.csr_array, jump: FloatArray, values: FloatArray, held: BoolArray
) -> FloatArray:
    """The held values and, on the other sides of the same nodes, what the jump makes of them."""
    shift = continuous.T @ ((values - jump) * held) / np.maximum(continuous.T @ held, 1)
    return np.where(held, values, jump + continuous @ shift)
