"""Which points lie in which balls, polygons and cells."""

from collections.abc import Iterator

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, following, owners, spans
from genmesh.geometry.measures import dots, lengths, row_areas, row_centres, unit
from genmesh.geometry.signed_measures import measures, scaled_points
from genmesh.mesh.mesh import Mesh

_BATCH = 50_000


def in_balls(
    points: FloatArray, centres: FloatArray, radii: FloatArray
) -> Iterator[tuple[IntArray, IntArray]]:
    """Each point with each ball that holds it, in batches.

    Balls of like size are searched together, so a graded mesh costs no more than an even one.
    """
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    grades = np.frexp(radii**2)[1].astype(np.int64)
    for grade in distinct(grades):
        alike = np.flatnonzero(grades == grade)
        alike = alike[_may_reach(points, centres.take(alike, 0), radii[alike].max())]
        for start in range(0, len(alike), _BATCH):
            balls = alike[start : start + _BATCH]
            theirs = KDTree(centres[balls], balanced_tree=False)
            near = tree.sparse_distance_matrix(theirs, radii[balls].max(), output_type="ndarray")
            near = near[near["v"] <= radii[balls[near["j"]]]]
            for part in np.array_split(near, len(near) // _BATCH + 1):
                yield part["i"], balls[part["j"]]


def _may_reach(points: FloatArray, centres: FloatArray, radius: float) -> BoolArray:
    """Which centres are in or next to a box of a grid that holds a point. It clears the inside."""
    if len(centres) <= len(points):
        return np.ones(len(centres), bool)
    low, high = np.array([(column.min(), column.max()) for column in centres.T]).T
    side = max(radius, (high - low).max() / 200)
    shape = ((high - low) / side).astype(int) + 1
    held = np.zeros(shape, bool)
    held[tuple(((points - low) / side).clip(0, shape - 1).astype(int).T)] = True
    for axis in range(3):
        layers = np.moveaxis(held, axis, 0)
        layers[1:] |= layers[:-1].copy()
        layers[:-1] |= layers[1:].copy()
    return np.asarray(held[tuple(((centres - low) / side).astype(int).T)])


def angles(first: FloatArray, second: FloatArray, normals: FloatArray) -> FloatArray:
    """The signed angle from each vector to another, seen along a unit normal."""
    along = dots(first, second) - dots(first, normals) * dots(second, normals)
    return np.asarray(np.arctan2(dots(np.cross(first, second), normals), along))


def in_cells(mesh: Mesh, probes: FloatArray, cells: IntArray) -> BoolArray:
    """Whether each scaled point is in its cell, convex or not: whether the facets wind round it."""
    points, found = scaled_points(mesh), measures(mesh)
    facets, offsets = spans(mesh.cells.facets.offsets, cells)
    owner, rows = owners(offsets), mesh.cells.facet_vertices(facets)
    arms = points[rows] - probes[owner, None]
    if mesh.dim == 2:
        turns = angles(arms[:, 0], arms[:, 1], unit(found.vectors[cells])[owner])
    elif rows.shape[1] == 3:
        turns = _half_solid_angles(arms[:, 0], arms[:, 1], arms[:, 2])
    else:
        # A fan from its centre is the same surface for both cells of a warped face.
        hubs = (row_centres(points, rows) - probes[owner])[:, None]
        onward = points[following(rows)] - probes[owner, None]
        turns = (_half_solid_angles(hubs, arms, onward) * (rows >= 0)).sum(axis=1)
    if len(mesh.cells.faces):
        turns *= np.sign(dots(row_areas(points, rows), found.outward[facets]))
    return np.abs(np.bincount(owner, turns, len(cells))) > np.pi


def _half_solid_angles(a: FloatArray, b: FloatArray, c: FloatArray) -> FloatArray:
    """Van Oosterom and Strackee, "The solid angle of a plane triangle"."""
    x, y, z = lengths(a), lengths(b), lengths(c)
    below = x * y * z + dots(a, b) * z + dots(b, c) * x + dots(c, a) * y
    return np.asarray(np.arctan2(dots(a, np.cross(b, c)), below))
