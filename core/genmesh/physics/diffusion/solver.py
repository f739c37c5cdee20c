"""Boundary value problems of second order, solved with Lagrange elements or passed to HHO."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.fracture.sides import plus_and_minus
from genmesh.linalg.factorization import factorize
from genmesh.mesh.mesh import Mesh
from genmesh.physics.diffusion.hho import solve_with_hho
from genmesh.physics.diffusion.problem import Problem, pose
from genmesh.physics.diffusion.solution import NOTICEABLE, Solution, loose_notes
from genmesh.progress import Progress, part_of, silent
from genmesh.spaces.functions import Data, Given, MatrixData
from genmesh.spaces.interpolant import Interpolant, jump_part
from genmesh.spaces.lagrange.curved import straight_notes
from genmesh.spaces.lagrange.space import LagrangeSpace
from genmesh.spaces.methods import uses_hho


def solve(
    mesh: Mesh,
    *,
    order: int = 1,
    method: str = "auto",
    coefficient: MatrixData = 1.0,
    reaction: Data = 0.0,
    source: Data = 0.0,
    dirichlet: Mapping[str, Data] | None = None,
    neumann: Mapping[str, Data] | None = None,
    jump: Data | None = None,
    jump_of: Data | None = None,
    progress: Progress = silent,
) -> Solution:
    """Solve -div(A∇u) + cu = f, for the `coefficient` A, the `reaction` c and the `source` f.

    Data are numbers, formulas in x, y and z, or functions of points (n, 3) and their cells (n,).
    `dirichlet` gives u, and `neumann` the flux A∇u·n, on facet groups or on "boundary",
    "fracture", "xmin", "xmax" and so on. All else is insulating. With `jump`, u on the plus side
    of the fracture exceeds u on the minus side by that much; with `jump_of`, u jumps as that
    function does. Either lets the flux through. A piece that nothing holds gets mean zero.
    `method` is as in `eigenmodes`.
    """
    problem = pose(
        mesh,
        coefficient=coefficient,
        reaction=reaction,
        source=source,
        dirichlet=dirichlet,
        neumann=neumann,
        jump=jump,
        jump_of=jump_of,
    )
    return solve_problem(problem, order, progress, method)


def solve_problem(
    problem: Problem, order: int, progress: Progress = silent, method: str = "auto"
) -> Solution:
    if uses_hho(problem.mesh, order, method):
        return solve_with_hho(problem, int(order) - 1, progress=progress)
    progress(0, "Assembling")
    space = LagrangeSpace(problem.mesh, order=order)
    stiffness, reaction = _matrices(problem, space)
    progress(0.3, "Assembling")
    matrix, (load, measures) = stiffness + reaction, _loads(problem, space)
    values, held = np.zeros(len(space)), np.zeros(len(space), bool)
    # Where two places meet, the smaller gives the value.
    for condition in reversed(problem.dirichlet):
        unknowns, found = nodal_values(space, condition.data, condition.facets)
        values[unknowns], held[unknowns] = found, True

    # The solution is `values` plus a combination of the free columns of `basis`.
    basis, pieces = sparse.eye_array(len(space), format="csr"), space.pieces()
    notes = [*straight_notes(problem.mesh)]
    if problem.jump or problem.jump_of:
        basis = space.continuous()
        pieces = LagrangeSpace(problem.mesh.uncut, order=order).pieces()[space.nodes]
        values = _with_jump(basis, _prescribed_jump(problem, space, notes), values, held)

    loose = np.bincount(pieces, held | (reaction.diagonal() > 0)) == 0
    volumes, excess = np.bincount(pieces, measures), np.bincount(pieces, load) * loose
    unbalanced = np.abs(excess) > NOTICEABLE * np.bincount(pieces, np.abs(load))
    notes += loose_notes(int(loose.sum()), int(unbalanced.sum()), len(loose))
    load = load - (excess / volumes)[pieces] * measures
    held[np.unique(pieces, return_index=True)[1][loose]] = True

    basis = basis[:, np.flatnonzero(basis.T @ held == 0)]
    if basis.shape[1]:
        solver = factorize(basis.T @ matrix @ basis, part_of(progress, 0.4, 0.95))
        values = values + basis @ solver(basis.T @ (load - matrix @ values))
    values = values - (np.bincount(pieces, measures * values) * loose / volumes)[pieces]
    progress(1, "Solving")
    corners, energy = values[: len(problem.mesh.subfacets(0))], values @ (matrix @ values)
    field = space.field(values)
    return Solution(space.mesh, corners, values, max(energy, 0.0), tuple(notes), space.name, field)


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


def _matrices(problem: Problem, space: LagrangeSpace) -> tuple[sparse.csr_array, sparse.csr_array]:
    scalar = problem.coefficient[0][0].constant if len(problem.coefficient) == 1 else None
    if scalar is not None and scalar > 0:
        stiffness = scalar * space.stiffness()
    else:
        stiffness = space.assemble(lambda b: b.stiffness(problem.coefficient_at(b.cells, b.points)))
    if problem.reaction.constant == 0:
        return stiffness, sparse.csr_array(stiffness.shape)
    return stiffness, space.assemble(lambda b: b.mass(problem.reaction_at(b.cells, b.points)))


def _loads(problem: Problem, space: LagrangeSpace) -> tuple[FloatArray, FloatArray]:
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
