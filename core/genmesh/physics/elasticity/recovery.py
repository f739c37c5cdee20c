"""Stress at the nodes, as the mean over the cells of one material, and how far it is off."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, mapped, sums
from genmesh.physics.elasticity.problem import Problem
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.lagrange.samples import Samples, at_nodes, gauss, in_cells

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_ROWS, _COLUMNS = np.array([["xyz".index(axis) for axis in name] for name in COMPONENTS]).T


def recovered(problem: Problem, displacement: FloatArray) -> NodalField:
    """The six `COMPONENTS`. A node on an interface has a value for each material."""
    scalar, region = problem.space.scalar, problem.constants.region
    unknowns, count = scalar.local_to_global, len(scalar)
    if region.any():
        keys = unknowns + count * region[:, None]
        used = np.zeros(count * (region.max() + 1), bool)
        used[keys[unknowns >= 0]] = True
        unknowns, count = (
            mapped(np.cumsum(used) - 1, np.where(unknowns < 0, -1, keys)),
            int(used.sum()),
        )
    totals, uses = np.zeros((count, 6)), np.zeros(count)
    for samples in in_cells(scalar, at_nodes(problem.order)):
        nodes = unknowns[samples.cells, : len(samples.at)].ravel()
        totals += sums(nodes, _stress(problem, samples, displacement).reshape(-1, 6), count)
        uses += np.bincount(nodes, minlength=count)
    return NodalField(problem.order, unknowns, totals / uses[:, None])


def energy_errors(
    problem: Problem, displacement: FloatArray, stress: NodalField, cells: IntArray
) -> FloatArray:
    """The squared error in energy of some cells, ascending, by Zienkiewicz and Zhu's estimate."""
    errors = np.zeros(len(cells))
    for samples in in_cells(problem.space.scalar, gauss(2 * problem.order - 1), cells):
        nodes = stress.unknowns[samples.cells, : samples.values.shape[1]]
        misses = samples.values @ stress.coefficients[nodes] - _stress(
            problem, samples, displacement
        )
        squares = (misses**2 @ np.where(_ROWS == _COLUMNS, 1, 2) * samples.weights).sum(axis=1)
        shear = problem.constants.shear[samples.cells]
        errors[np.searchsorted(cells, samples.cells)] = squares / (2 * shear)
    return errors


def von_mises(stress: FloatArray) -> FloatArray:
    """Of the six components along the last axis."""
    normal, sheared = stress[..., :3] - stress[..., [1, 2, 0]], stress[..., 3:]
    return np.asarray(np.sqrt((normal**2).sum(axis=-1) / 2 + 3 * (sheared**2).sum(axis=-1)))


def _stress(problem: Problem, samples: Samples, displacement: FloatArray) -> FloatArray:
    constants, gradient = problem.constants, problem.space.gradient(samples, displacement)
    tensor = constants.stress(samples.cells, gradient)
    if problem.mesh.dim == 3:
        return tensor[..., _ROWS, _COLUMNS]
    stress = np.zeros((*tensor.shape[:2], 6))
    stress[..., [0, 1, 3]] = tensor[..., [0, 1, 0], [0, 1, 1]]
    if not constants.plane_stress:
        stress[..., 2] = constants.lame[samples.cells, None] * np.einsum("nqii->nq", gradient)
    return stress
