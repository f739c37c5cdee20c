"""The error of a Lagrange solution, in the norm of its energy."""

import numpy as np

from genmesh.base.arrays import FloatArray, averages
from genmesh.physics.adaptivity.estimate import Enrichment, Estimate, Form, ticking
from genmesh.physics.diffusion.problem import Problem
from genmesh.physics.diffusion.terms import constraints, loads
from genmesh.progress import Progress
from genmesh.remesh.arcs import Arcs
from genmesh.spaces.lagrange.blocks import Block

_ROUNDING = 1e-13
"""The share of its size by which a solution may vary and still be a constant."""


def solution_error(
    problem: Problem, order: int, coefficients: FloatArray, arcs: Arcs, progress: Progress
) -> Estimate:
    """It includes what the unknowns miss of the Dirichlet data and the jump."""
    tick, mesh = ticking(progress), problem.mesh
    tick()
    richer = Enrichment(mesh, order)
    space, problem = richer.space, problem.carried(richer.map)
    scalar = problem.coefficient[0][0].constant if len(problem.coefficient) == 1 else None

    def local(block: Block) -> FloatArray:
        if scalar:
            matrices = scalar * block.stiffness()
        else:
            matrices = block.stiffness(problem.coefficient_at(block.cells, block.points))
        if problem.reaction.constant != 0:
            matrices += block.mass(problem.reaction_at(block.cells, block.points))
        return matrices

    form, (load, measures) = Form(space, local, tick), loads(problem, space)
    wanted, held, basis, pieces = constraints(problem, space, [])
    free, solution = (
        basis[:, np.flatnonzero(basis.T @ held == 0)],
        richer.lifted(coefficients[:, None]),
    )
    noise = (_ROUNDING * solution[:, 0]) ** 2 @ form.diagonal()
    missed = wanted[:, None] - solution
    missed -= free @ (free.T @ missed / free.sum(axis=0)[:, None])
    if problem.reaction.constant == 0:
        # The form ignores constants, whose rounding would drown a small variation.
        solution -= averages(pieces, solution, pieces.max() + 1)[pieces]
    residual = load[:, None] - form(solution + missed)
    # Where nothing is held, any excess of the sources was taken away evenly.
    excess = np.bincount(pieces, residual[:, 0]) * (np.bincount(pieces, held) == 0)
    residual[:, 0] -= (excess / np.bincount(pieces, measures))[pieces] * measures
    errors = richer.errors(form.energies(missed + form.relaxed(residual, free)))
    energies, (rim, slivers) = richer.by_cell(form.energies(solution)), arcs.slivers(mesh)
    np.add.at(errors, rim, slivers[:, None] ** 2 * energies[rim])
    total = max(energies.sum(), errors.sum())
    return Estimate.of(errors / total if total > noise else 0 * errors, 2, arcs.notes(mesh))
