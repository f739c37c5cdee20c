"""The mesh that gives good intensity factors: graded toward each front, by the room round it."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import cell_centres, lengths
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.physics.elasticity.clearance import clearances
from genmesh.physics.elasticity.fronts import Curve, curves_of
from genmesh.physics.elasticity.problem import Problem, require_room
from genmesh.progress import Progress
from genmesh.remesh.bisection import refine_cells

_CELLS_ACROSS = {2: 100, 3: 6}
"""The room round a front over the longest edge wanted at it, by dimension."""
_GROWTH = {2: 0.4, 3: 0.8}
"""How fast that edge lengthens with the distance."""
_MOST_EDGES = 100
"""No front in 3D is divided much more finely than this."""
_BUDGET = 1000
"""Nor are all together."""
_CELLS_PER_EDGE = 200
_MOST_ROUNDS = 60


def graded(problem: Problem, progress: Progress) -> MeshMap:
    from scipy.spatial import KDTree

    mesh, curves = problem.mesh, curves_of(problem.mesh)
    done, dim = MeshMap.identity(mesh), mesh.dim
    if not curves:
        return done
    whole = sum(curve.arcs[-1] for curve in curves)
    marks = []
    for curve, clear in zip(curves, clearances(problem, curves), strict=True):
        # A tip on an interface has no room at all.
        sizes = np.maximum(clear.room, curve.sizes / 10) / _CELLS_ACROSS[dim]
        least = max(curve.arcs[-1] / _MOST_EDGES, whole / _BUDGET)
        marks.append(_marks(curve, np.maximum(sizes, least)))
    points, sizes = map(np.concatenate, zip(*marks, strict=True))
    require_room(mesh, len(mesh) + _CELLS_PER_EDGE * len(points) // 2, problem.order)
    tree, fresh, first = KDTree(points), np.arange(len(mesh)), 0.0
    for _ in range(_MOST_ROUNDS):
        mesh = done.mesh
        away, nearest = tree.query(cell_centres(mesh, fresh))
        excess = _longest_edges(mesh, fresh) / (sizes[nearest] + _GROWTH[dim] * away)
        if not (coarse := fresh[excess > 1]).size:
            break
        left = np.log((_longest_edges(mesh, coarse) / sizes[nearest[excess > 1]]).min())
        first = max(first, left)
        progress(1 - left / first, "Refining at the fronts")
        step = refine_cells(mesh, coarse, all_edges=dim == 2)
        if len(step.mesh) == len(mesh):
            break
        again = np.bincount(step.parents) > 1
        done, fresh = done.then(step), np.flatnonzero(again[step.parents])
    return done


def _marks(curve: Curve, sizes: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points along a curve, closer than any cell will be, and the size wanted at each."""
    arcs = np.linspace(0, curve.arcs[-1], int(2 * curve.arcs[-1] / sizes.min()) + 1)
    return curve.along(curve.points, arcs), curve.along(sizes, arcs)


def _longest_edges(mesh: Mesh, cells: IntArray) -> FloatArray:
    part = mesh.cells.take(cells)
    edges = part.split(1)
    first, second = mesh.points[part.vertices[edges.corners.T]]
    return np.maximum.reduceat(lengths(first - second), edges.offsets[:-1])
