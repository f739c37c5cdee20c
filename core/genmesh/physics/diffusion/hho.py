"""Boundary value problems of second order, solved with HHO."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.fracture.sides import plus_and_minus
from genmesh.geometry.measures import lengths
from genmesh.geometry.polytopes.quadrature import cell_rules
from genmesh.linalg.differences import Differences
from genmesh.physics.diffusion.balance import balanced
from genmesh.physics.diffusion.problem import Problem
from genmesh.physics.diffusion.solution import NOTICEABLE, Solution, loose_notes
from genmesh.progress import Progress, part_of, silent
from genmesh.spaces.functions import Given
from genmesh.spaces.hho.condensation import System, condensed
from genmesh.spaces.hho.local import Local
from genmesh.spaces.hho.space import HHO
from genmesh.spaces.methods import mesh_notes
from genmesh.spaces.piecewise import at_vertices


def solve_with_hho(
    problem: Problem, degree: int, cell_degree: int | None = None, progress: Progress = silent
) -> Solution:
    progress(0, "Assembling")
    mesh, jumping = problem.mesh, bool(problem.jump or problem.jump_of)
    space = HHO(mesh, degree, cell_degree, part_of(progress, 0.1, 0.5))
    first, volumes = space.cell_unknowns, space.polytopes.cells.measures
    (sources, reactions), fluxes = _cell_terms(problem, space), _fluxes(problem, space)
    values, held = np.zeros(len(fluxes)), np.zeros(len(fluxes), bool)
    for condition in reversed(problem.dirichlet):
        unknowns, found = _projected(space, condition.data, condition.facets)
        values[unknowns], held[unknowns] = found, True
    # The face unknowns are `values` plus a free unknown each, which a jump makes two sides share.
    shared, pieces, notes = np.arange(len(values)), space.pieces(), [*mesh_notes(mesh, "HHO")]
    if jumping:
        sides = [space.on_faces(space.split_faces(side)) - first for side in mesh.cut_pairs.T]
        shared[sides[1]] = sides[0]
        pieces = HHO(mesh.uncut, degree, cell_degree).pieces()[np.r_[:first, first + shared]]
        facets = plus_and_minus(mesh)[:, 0] if problem.jump else mesh.cut_pairs.ravel()
        data = problem.jump or problem.jump_of
        assert data
        unknowns, found = _projected(space, data, facets)
        values[unknowns] = found
        notes += ["Nothing is cut, so the jump has no effect."] * (not len(facets))

    of_cells, of_faces = pieces[: first : space.per_cell], pieces[first :: space.per_face]
    both = np.r_[of_cells, of_faces]
    loose = np.bincount(both, np.r_[reactions[:, 0, 0] > 0, held[:: space.per_face]]) == 0
    inflows = np.r_[sources[:, 0], fluxes[:: space.per_face]]
    excess, sizes = np.bincount(both, inflows) * loose, np.bincount(of_cells, volumes)
    unbalanced = np.abs(excess) > NOTICEABLE * np.bincount(both, np.abs(inflows))
    notes += loose_notes(int(loose.sum()), int(unbalanced.sum()), len(loose))
    held[space.per_face * np.unique(of_faces, return_index=True)[1][loose]] = True

    surplus = (excess / sizes)[of_cells] * volumes
    system = condensed(space, _systems(problem, space, sources, surplus, reactions))
    spread = sparse.eye_array(len(shared), format="csr")[shared]
    spread = spread[:, np.flatnonzero(~held & (shared == np.arange(len(shared))))]
    form = Differences(system.matrix, system.sums, space.anchors()[first:] - first)
    load, report = system.load + fluxes, part_of(progress, 0.5, 0.95)
    values, energy, doubts = balanced(form, spread, load, values, held, pieces[first:], report)
    values, energy = system.completed(values), energy + float(system.cell_energy)
    notes += doubts
    means = np.bincount(of_cells, volumes * values[: first : space.per_cell]) / sizes
    values -= (means * loose)[pieces] * space.constant()
    field = space.field(values)
    progress(1, "Solving")
    return Solution(mesh, at_vertices(mesh, field), values, energy, tuple(notes), space.name, field)


def _projected(space: HHO, data: Given, facets: IntArray) -> tuple[IntArray, FloatArray]:
    """The face unknowns on some split facets, and the projection there of some data."""
    split = space.split_faces(facets)
    found = space.projected(data, split)
    return space.on_faces(split) - space.cell_unknowns, found


def _fluxes(problem: Problem, space: HHO) -> FloatArray:
    fluxes = np.zeros(len(space) - space.cell_unknowns)
    for condition in problem.neumann:
        unknowns, found = _projected(space, condition.data, condition.facets)
        areas = space.polytopes.areas[space.split_faces(condition.facets)]
        fluxes[unknowns] = found * lengths(areas)[:, None]
    return fluxes


def _cell_terms(problem: Problem, space: HHO) -> tuple[FloatArray, FloatArray]:
    """On each cell, the integrals of f times each monomial and of c times each two of them."""
    shape, degree = (len(space.mesh), space.per_cell), space.cell_degree
    sources, reactions = np.zeros(shape), np.zeros((*shape, space.per_cell))
    for rule in cell_rules(space.polytopes, np.arange(len(space.mesh)), 2 * space.degree + 2):
        places = rule.owners, rule.points
        if problem.source.constant != 0:
            sources[rule.chosen] = rule.moments(problem.source.inside(*places), degree)
        if problem.reaction.constant != 0:
            reactions[rule.chosen] = rule.gram(degree, problem.reaction_at(*places))
    volumes = space.polytopes.cells.measures
    return sources * volumes[:, None], reactions * volumes[:, None, None]


def _systems(
    problem: Problem, space: HHO, sources: FloatArray, surplus: FloatArray, reactions: FloatArray
) -> Iterator[System]:
    size = space.per_cell
    scalar = problem.coefficient[0][0].constant if len(problem.coefficient) == 1 else None
    for unknowns, local in space.locals():
        matrix = (
            scalar * local.stiffness()
            if scalar and scalar > 0
            else _diffusion(problem, space, local)
        )
        basis = local.basis.coefficients[:, :size, :size]
        reaction = basis @ reactions[local.cells] @ basis.mT
        matrix[:, :size, :size] += reaction
        load = np.einsum("nij,nj->ni", basis, sources[local.cells])
        load[:, 0] -= surplus[local.cells]
        yield unknowns, matrix, load, reaction[..., 0]


def _diffusion(problem: Problem, space: HHO, local: Local) -> FloatArray:
    """The integrals of A Gu·Gv, and the stabilisation weighted by the mean of An·n.

    The potential's gradient in place of G would lose the order where A varies within a cell.
    """
    count, dim, size, _ = local.gradient.shape
    parts = []
    for rule in cell_rules(space.polytopes, local.cells, 2 * space.degree + 2):
        values = problem.coefficient_at(rule.owners, rule.points)
        if values.ndim == 2:
            parts.append(np.multiply.outer(np.eye(dim), rule.gram(space.degree, values)))
            continue
        axes = rule.regions.axes[rule.owners, None]
        entries = np.moveaxis(axes @ values @ axes.mT, (2, 3), (0, 1))
        parts.append(np.array([[rule.gram(space.degree, a) for a in row] for row in entries]))
    basis = local.basis.coefficients[:, :size, :size]
    means = (basis @ np.concatenate(parts, axis=2) @ basis.mT).transpose(2, 0, 3, 1, 4)
    weights = np.einsum("nfa,nab,nfb->nf", local.normals, means[:, :, 0, :, 0], local.normals)
    gradient = local.gradient.reshape(count, dim * size, -1)
    products = gradient.mT @ means.reshape(count, dim * size, -1) @ gradient
    return np.asarray(local.measures[:, None, None] * products + local.stabilisation(weights))
