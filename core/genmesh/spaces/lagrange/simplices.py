"""Measures and barycentric gradients of segments, triangles and tets in space.

Cells run along the last axis of every array, so that numpy works on long contiguous rows.
"""

from math import factorial

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.geometry.refusals import refuse_flat
from genmesh.mesh.mesh import Mesh

_ROUNDING = 4 * np.finfo(np.float64).eps


def simplex_geometry(mesh: Mesh) -> tuple[FloatArray, FloatArray]:
    """The measure of each cell, shape (cells,), and its gradients, shape (corners, 3, cells)."""
    coordinates = np.ascontiguousarray(mesh.points.T)
    origin, *others = (coordinates.take(corner, axis=1) for corner in mesh.cells.table.T)
    edges = [other - origin for other in others]
    # The gradient at the far end of edge i is duals[i] / (duals[i]·edges[i]).
    if mesh.dim == 1:
        duals = edges
    elif mesh.dim == 2:
        normal = _cross(*edges)
        duals = [_cross(edges[1], normal), _cross(normal, edges[0])]
    else:
        duals = [_cross(edges[i - 2], edges[i - 1]) for i in range(3)]
    divisor = column_dots(normal, normal) if mesh.dim == 2 else column_dots(duals[0], edges[0])
    determinant = np.abs(divisor) if mesh.dim == 3 else np.sqrt(divisor)

    # A cell is flat if rounding its coordinates could account for all of its measure.
    longest = np.sqrt(np.max([column_dots(edge, edge) for edge in edges], axis=0))
    noise = _ROUNDING * (np.abs(origin).max(axis=0) + longest)
    flat = np.flatnonzero(determinant <= noise * longest ** (mesh.dim - 1))
    refuse_flat(mesh, flat)

    gradients = np.empty((mesh.dim + 1, 3, len(mesh)))
    for gradient, dual in zip(gradients[1:], duals, strict=True):
        np.divide(dual, divisor, out=gradient)
    gradients[0] = -gradients[1:].sum(axis=0)
    return determinant / factorial(mesh.dim), gradients


def column_dots(first: FloatArray, second: FloatArray) -> FloatArray:
    """Dot products of vectors of shape (3, cells)."""
    return np.asarray(np.einsum("in,in->n", first, second))


def _cross(a: FloatArray, b: FloatArray) -> FloatArray:
    return np.array([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])
