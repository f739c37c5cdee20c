"""Boundary value problems of second order, solved with Lagrange elements or passed to HHO."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from genmesh.linalg.differences import Differences
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.physics.adaptivity.estimate import Estimate
from genmesh.physics.adaptivity.passes import BUDGET, Pass, check_goal, passes
from genmesh.physics.diffusion.balance import balanced
from genmesh.physics.diffusion.error import solution_error
from genmesh.physics.diffusion.hho import solve_with_hho
from genmesh.physics.diffusion.problem import Problem, pose
from genmesh.physics.diffusion.solution import NOTICEABLE, Solution, loose_notes
from genmesh.physics.diffusion.terms import constraints, loads
from genmesh.progress import Progress, part_of, silent
from genmesh.remesh.arcs import Arcs
from genmesh.spaces.functions import Data, MatrixData
from genmesh.spaces.lagrange.space import LagrangeSpace
from genmesh.spaces.methods import hho_degrees, mesh_notes, uses_hho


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
    tolerance: float | None = None,
    budget: int = BUDGET,
    progress: Progress = silent,
) -> Solution:
    """Solve -div(A∇u) + cu = f, for the `coefficient` A, the `reaction` c and the `source` f.

    Data are numbers, formulas in x, y and z, or functions of points (n, 3) and their cells (n,).
    `dirichlet` gives u, and `neumann` the flux A∇u·n, on facet groups or on "boundary",
    "fracture", "xmin", "xmax" and so on. All else is insulating. With `jump`, u on the plus side
    of the fracture exceeds u on the minus side by that much; with `jump_of`, u jumps as that
    function does. Either lets the flux through. A piece that nothing holds gets mean zero.
    `method`, `tolerance` and `budget` are as in `eigenmodes`. The error is relative, in the norm
    whose square is the energy. Functions are always given the cells of the mesh that was passed.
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
    if tolerance is None:
        return solve_problem(problem, order, progress, method)
    (last,) = deque(solution_passes(problem, order, method, tolerance, budget, progress), 1)
    notes = (*last.notes, *last.found.notes)
    return replace(last.found, error=last.estimate.worst, history=last.history, notes=notes)


def solution_passes(
    problem: Problem, order: int, method: str, tolerance: float, budget: int, progress: Progress
) -> Iterator[Pass[Solution]]:
    def solver(done: MeshMap, arcs: Arcs, report: Progress) -> tuple[Solution, int, Estimate]:
        carried = problem.carried(done)
        found = solve_problem(carried, order, report)
        estimate = solution_error(carried, order, found.coefficients, arcs, report)
        return found, len(found.coefficients), estimate

    check_goal(problem.mesh, order, method, tolerance, budget)
    return passes(problem.mesh, solver, order, tolerance, budget, progress)


def solve_problem(
    problem: Problem, order: int, progress: Progress = silent, method: str = "auto"
) -> Solution:
    if uses_hho(problem.mesh, order, method):
        return solve_with_hho(problem, *hho_degrees(order, method), progress)
    progress(0, "Assembling")
    space = LagrangeSpace(problem.mesh, order=order)
    stiffness, reaction = _matrices(problem, space)
    progress(0.3, "Assembling")
    matrix, (load, measures) = stiffness + reaction, loads(problem, space)
    notes = [*mesh_notes(problem.mesh)]
    values, held, basis, pieces = constraints(problem, space, notes)
    loose = np.bincount(pieces, held | (reaction.diagonal() > 0)) == 0
    volumes, excess = np.bincount(pieces, measures), np.bincount(pieces, load) * loose
    unbalanced = np.abs(excess) > NOTICEABLE * np.bincount(pieces, np.abs(load))
    notes += loose_notes(int(loose.sum()), int(unbalanced.sum()), len(loose))
    load = load - (excess / volumes)[pieces] * measures
    held[np.unique(pieces, return_index=True)[1][loose]] = True

    basis = basis[:, np.flatnonzero(basis.T @ held == 0)]
    form, report = Differences(matrix, reaction.sum(axis=1)), part_of(progress, 0.4, 0.95)
    values, energy, doubts = balanced(form, basis, load, values, held, pieces, report)
    values = values - (np.bincount(pieces, measures * values) * loose / volumes)[pieces]
    progress(1, "Solving")
    corners, field = values[: len(problem.mesh.subfacets(0))], space.field(values)
    return Solution(space.mesh, corners, values, energy, (*notes, *doubts), space.name, field)


def _matrices(problem: Problem, space: LagrangeSpace) -> tuple[sparse.csr_array, sparse.csr_array]:
    scalar = problem.coefficient[0][0].constant if len(problem.coefficient) == 1 else None
    if scalar is not None and scalar > 0:
        stiffness = scalar * space.stiffness()
    else:
        stiffness = space.assemble(lambda b: b.stiffness(problem.coefficient_at(b.cells, b.points)))
    if problem.reaction.constant == 0:
        return stiffness, sparse.csr_array(stiffness.shape)
    return stiffness, space.assemble(lambda b: b.mass(problem.reaction_at(b.cells, b.points)))
