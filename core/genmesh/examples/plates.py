"""Even triangulations of convex plates that follow given cracks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray, IntArray, distinct, sums
from genmesh.geometry.inside_out import inside_out
from genmesh.geometry.measures import lengths
from genmesh.mesh import shapes
from genmesh.mesh.arguments import checked_points
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import SIMPLICES

_RELAXATIONS = 16


def cracked_plate(
    outline: ArrayLike, cracks: Sequence[ArrayLike], spacing: float
) -> tuple[FloatArray, IntArray, IntArray]:
    """Points (n, 2), triangles (m, 3) and crack edges (k, 2), with edges about `spacing` long.

    The outline is a convex polygon, anticlockwise, and each crack a polyline. Lines may meet
    only at points that both of them list, and at no sharp angle. Nothing forces a crack's edges
    into the triangulation, so cut along them to check a new layout.
    """
    corners = np.asarray(outline, np.float64)
    lines = [_divided(line, spacing) for line in (np.vstack([corners, corners[:1]]), *cracks)]
    fixed, ids = np.unique(np.vstack(lines), axis=0, return_inverse=True)
    chains = np.split(ids.ravel(), np.cumsum([len(line) for line in lines])[:-1])
    edges = np.array([edge for chain in chains[1:] for edge in pairwise(chain)], np.int64)

    points = np.vstack([fixed, _lattice(corners, fixed, spacing)])
    for _ in range(_RELAXATIONS):
        points[len(fixed) :] = _relaxed(points, delaunay_simplices(points))[len(fixed) :]
    return points, delaunay_simplices(points), edges


def cut_plate(points: FloatArray, triangles: IntArray, edges: IntArray) -> Mesh:
    """The mesh with those edges cut, as the group "fracture"."""
    return Mesh.from_cells(points, {"triangle": triangles}, {"fracture": edges}).cut("fracture")


def delaunay_simplices(points: FloatArray) -> IntArray:
    """The Delaunay triangles or tets of some points, positive, in a reproducible order."""
    # Imported here because it would slow down `import genmesh`.
    from scipy.spatial import Delaunay

    simplices = np.sort(Delaunay(points).simplices.astype(np.int64), axis=1)
    return positive(points, simplices[np.lexsort(simplices.T[::-1])])


def positive(points: FloatArray, simplices: IntArray) -> IntArray:
    """The simplices, with two corners swapped in those of negative measure."""
    negative = inside_out(SIMPLICES[points.shape[1]], checked_points(points), simplices)
    return np.where(
        negative[:, None], simplices[:, [1, 0, *range(2, simplices.shape[1])]], simplices
    )


def _divided(line: ArrayLike, spacing: float) -> FloatArray:
    bends = np.asarray(line, np.float64)
    parts = [
        np.linspace(start, end, max(round(float(lengths(end - start)) / spacing), 1), False)
        for start, end in pairwise(bends)
    ]
    return np.vstack([*parts, bends[-1:]])


def _lattice(outline: FloatArray, fixed: FloatArray, spacing: float) -> FloatArray:
    """The points of a triangular lattice that are inside the outline and clear of the lines."""
    reach = int(lengths(np.ptp(outline, axis=0)) / spacing)
    steps = np.mgrid[-reach:reach, -reach:reach].reshape(2, -1).T + np.array([0.37, 0.21])
    # Tilted and off centre, so that no symmetry leaves Delaunay a tie to break.
    angles = np.array([0, np.pi / 3]) + 0.2
    axes = spacing * np.column_stack([np.cos(angles), np.sin(angles)])
    points = outline.mean(axis=0) + steps @ axes
    sides = np.roll(outline, -1, axis=0) - outline
    points = points[(_cross(sides, points[:, None] - outline) > 0).all(axis=1)]
    return np.asarray(points[lengths(points[:, None] - fixed).min(axis=1) > 0.62 * spacing])


def _relaxed(points: FloatArray, triangles: IntArray) -> FloatArray:
    """One step in which every edge pushes its ends apart, like a compressed spring."""
    ends = np.sort(triangles[:, shapes.TRIANGLE.facets].reshape(-1, 2), axis=1)
    first, second = np.divmod(distinct(ends[:, 0] * len(points) + ends[:, 1]), len(points))
    edges = points[first] - points[second]
    sizes = lengths(edges)
    pushes = edges * np.maximum(1.2 * np.sqrt(np.mean(sizes**2)) / sizes - 1, 0)[:, None]
    forces = sums(first, pushes, len(points)) - sums(second, pushes, len(points))
    return points + 0.3 * forces


def _cross(first: FloatArray, second: FloatArray) -> FloatArray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
