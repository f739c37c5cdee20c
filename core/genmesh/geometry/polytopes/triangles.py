"""Splitting polygons in space, convex or not, into triangles on their own corners."""

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, offsets_of, owners
from genmesh.geometry.measures import dots

_STRAIGHT = 1e-9
"""Triangles with less than this share of their polygon's area count as having none."""


def triangulated(
    points: FloatArray, vertices: IntArray, offsets: IntArray
) -> tuple[IntArray, IntArray]:
    """Triangles of flat rows, as indices into `vertices`, and where each polygon's start.

    A polygon of n corners gives n - 2 triangles that wind as it does. They are the fan from its
    first corner wherever that stays inside it.
    """
    sizes = np.diff(offsets)
    starts = offsets_of(sizes - 2)
    polygon = owners(starts)
    first = offsets[polygon]
    second = first + 1 + np.arange(len(polygon)) - starts[polygon]
    triangles = np.column_stack([first, second, second + 1])
    folded = np.flatnonzero(folded_fans(points, vertices, offsets))
    for size in distinct(sizes[folded]):
        alike = folded[sizes[folded] == size]
        ears = _ears(points[vertices[offsets[alike, None] + np.arange(size)]])
        triangles[starts[alike, None] + np.arange(size - 2)] = offsets[alike, None, None] + ears
    return triangles, starts


def folded_fans(points: FloatArray, vertices: IntArray, offsets: IntArray) -> BoolArray:
    """Which polygons are not covered just once by the fan from their first corner."""
    sizes = np.diff(offsets)
    folded = np.zeros(len(sizes), bool)
    for size in np.flatnonzero(np.bincount(sizes)[4:]) + 4:
        alike = np.flatnonzero(sizes == size)
        blades = _blades(points[vertices[offsets[alike, None] + np.arange(size)]])
        normals = blades.sum(axis=1, keepdims=True)
        folded[alike] = (dots(blades, normals) < -_STRAIGHT * dots(normals, normals)).any(axis=1)
    return folded


def _blades(corners: FloatArray) -> FloatArray:
    """Twice the vector area of each triangle of the fans of polygons of shape (n, k, 3)."""
    arms = corners[:, 1:] - corners[:, :1]
    return np.cross(arms[:, :-1], arms[:, 1:])


def _ears(corners: FloatArray) -> IntArray:
    """Ear clipping of all polygons (n, k, 3) in step: local corners of shape (n, k - 2, 3)."""
    count, size = corners.shape[:2]
    normals = _blades(corners).sum(axis=1)
    normals /= dots(normals, normals)[:, None]
    before, after = (np.tile(np.roll(np.arange(size), turn), (count, 1)) for turn in (1, -1))
    tip, clipped, misses = np.zeros((3, count), np.int64)
    left, ears = np.ones((count, size), bool), np.empty((count, size - 2, 3), np.int64)
    while len(rows := np.flatnonzero(clipped < size - 2)):
        ear = np.column_stack([before[rows, tip[rows]], tip[rows], after[rows, tip[rows]]])
        ends = corners[rows[:, None], ear]
        inward = np.cross(normals[rows, None], np.roll(ends, -1, axis=1) - ends)
        arms = corners[rows, None] - ends[:, :, None]
        within = (dots(arms, inward[:, :, None]) >= -_STRAIGHT).all(axis=1)
        blocked = (within & left[rows] & (dots(arms, arms) > 0).all(axis=1)).any(axis=1)
        convex = dots(ends[:, 2] - ends[:, 0], inward[:, 0]) > _STRAIGHT
        # A polygon that crosses itself runs out of ears, and then any corner will do.
        good = (convex & ~blocked) | (misses[rows] >= size - clipped[rows])
        misses[rows] = np.where(good, 0, misses[rows] + 1)
        tip[rows] = ear[:, 2]
        rows, ear = rows[good], ear[good]
        ears[rows, clipped[rows]] = ear
        clipped[rows] += 1
        left[rows, ear[:, 1]] = False
        after[rows, ear[:, 0]], before[rows, ear[:, 2]] = ear[:, 2], ear[:, 0]
    return ears
