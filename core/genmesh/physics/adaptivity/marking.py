"""One pass of refinement: as many bisections as should give every cell the same error.

A smooth error falls by a known factor with each bisection, and that in a cell at a front by a
much smaller one. So a tip is graded through many levels between two solves.
"""

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress
from genmesh.remesh.arcs import Arcs
from genmesh.remesh.bisection import refine_cells
from genmesh.remesh.local import at_vertices, divisible, front_vertices

_MOST_ROUNDS = 16
_CLOSURE = 1.5
"""The cells that conformity makes of each that is asked for, roughly."""


def refined(
    mesh: Mesh,
    arcs: Arcs,
    errors: FloatArray,
    order: int,
    reduction: float,
    most_cells: float,
    progress: Progress,
) -> tuple[MeshMap, Arcs]:
    """A mesh on which the cells' squared errors should add up to a share of what they do."""
    done, rate, front = MeshMap.identity(mesh), 2 * order / mesh.dim, front_vertices(mesh)
    errors = errors * divisible(mesh)
    level = _level(errors, at_vertices(mesh, front), rate, mesh.dim, reduction, most_cells)
    for count in range(_MOST_ROUNDS):
        progress(count / _MOST_ROUNDS, "Refining")
        cells = np.flatnonzero((errors > level) & divisible(done.mesh))
        if not len(cells):
            break
        step, followed = arcs.followed(refine_cells(done.mesh, cells))
        if not len(done.mesh) < len(step.mesh) <= most_cells:
            break
        done, arcs = done.then(step), followed
        front = step.kept[front] if mesh.dim < 3 else front_vertices(step.mesh)
        powers = np.where(at_vertices(step.mesh, front), 1 - 1 / mesh.dim, 1 + rate)
        errors = errors[step.parents] / np.bincount(step.parents)[step.parents] ** powers
    return done, arcs


def _level(
    errors: FloatArray, front: BoolArray, rate: float, dim: int, reduction: float, most: float
) -> float:
    """The error that a cell may keep, for the sum to fall enough or the cells to run out."""
    errors, front = errors[errors > 0], front[errors > 0]
    if not len(errors):
        return np.inf
    logarithms, room = np.log2(errors), (most - len(errors)) / _CLOSURE
    each, together = np.where(front, 1 - 1 / max(dim, 2), 1 + rate), np.where(front, 1 / dim, rate)

    def outcome(level: float) -> tuple[bool, bool]:
        halvings = np.clip(np.ceil((logarithms - level) / each), 0, _MOST_ROUNDS)
        # Only the children that touch a front are halved again.
        added = np.where(front, halvings * np.exp2(halvings * (1 - 2 / dim)), np.exp2(halvings) - 1)
        left = errors @ np.exp2(-together * halvings)
        return left <= reduction * errors.sum(), added.sum() > room

    low, high = logarithms.max() - 60, logarithms.max() - 1e-6
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if any(outcome(middle)) else (low, middle)
    return float(2 ** (high if outcome(low)[1] else low))
