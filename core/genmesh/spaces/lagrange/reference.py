"""Lagrange bases on the reference cells.

A simplex has its first corner at the origin. Any other shape is the unit square or cube, perhaps
with corners merged, and has order 1 or 2.
"""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, frozen
from genmesh.mesh import shapes
from genmesh.mesh.shapes import Shape
from genmesh.spaces.lagrange.q1 import AS_BOX
from genmesh.spaces.lagrange.quadratic import (
    quadratic_nodes,
    quadratic_slopes,
    quadratic_values,
    supports,
)


@cache
def lattice(dim: int, order: int) -> IntArray:
    """The Lagrange nodes of a simplex, corners first, as `order` times barycentric coordinates."""
    choices = np.array(list(combinations_with_replacement(range(dim + 1), order)))
    nodes = np.eye(dim + 1, dtype=np.int64)[choices].sum(axis=1)
    return frozen(nodes[np.argsort(np.count_nonzero(nodes, axis=1), stable=True)])


def lattice_places(nodes: IntArray, order: int) -> IntArray:
    """Where some nodes, shape (..., dim + 1), stand in `lattice`."""
    digits = (order + 1) ** np.arange(nodes.shape[-1])
    keys = lattice(nodes.shape[-1] - 1, order) @ digits
    ranked = np.argsort(keys)
    return np.asarray(ranked[np.searchsorted(keys[ranked], nodes @ digits)])


def node_weights(shape: Shape, order: int) -> FloatArray:
    """Each node as a mean of the corners, shape (nodes, corners)."""
    if shape.is_simplex:
        return lattice(shape.dim, order) / order
    return np.eye(shape.corners) if order == 1 else quadratic_nodes(shape)


def facet_nodes(shape: Shape, order: int, corners: IntArray) -> IntArray:
    """The nodes of a cell on facets with some local corners (n, k), in each facet's own order."""
    if order == 1:
        return corners
    spread = np.eye(shape.corners, dtype=np.int64)[corners]
    if not shape.is_simplex:
        kind = {2: shapes.LINE, 3: shapes.TRIANGLE, 4: shapes.QUAD}[corners.shape[1]]
        nodes, places = supports(node_weights(shape, 2)), np.zeros(2**shape.corners, np.int64)
        places[nodes] = np.arange(len(nodes))
        return places[supports(node_weights(kind, 2) @ spread)]
    return lattice_places(lattice(shape.dim - 1, order) @ spread, order)


def basis_values(shape: Shape, order: int, at: FloatArray) -> FloatArray:
    """The basis at reference points (q, dim), shape (q, nodes)."""
    if order > 1 and not shape.is_simplex:
        return quadratic_values(shape, at)
    factors, _, merged = _factors(shape, order, at)
    values = factors.prod(axis=0).T
    return np.asarray(values if merged is None else values @ merged)


def basis_slopes(shape: Shape, order: int, at: FloatArray) -> FloatArray:
    """Its derivatives there, shape (q, dim, nodes)."""
    if order > 1 and not shape.is_simplex:
        return quadratic_slopes(shape, at)
    factors, slopes, merged = _factors(shape, order, at)
    partial = np.array([s * np.delete(factors, i, 0).prod(axis=0) for i, s in enumerate(slopes)])
    partial = partial.transpose(2, 0, 1)
    return np.asarray(partial[:, 1:] - partial[:, :1] if merged is None else partial @ merged)


def _factors(
    shape: Shape, order: int, at: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray | None]:
    """Each function is a product with one factor per coordinate.

    Returns the factors and their derivatives, shape (coordinates, functions, q), and for a box
    the matrix that merges its corners.
    """
    if not shape.is_simplex:
        merged = np.eye(shape.corners)[list(map(int, AS_BOX[shape]))]
        far = np.array(shapes.BOX_CORNERS)[: len(merged), : shape.dim].T[..., None]
        factors = np.where(far, at.T[:, None], 1 - at.T[:, None])
        return factors, np.broadcast_to(2.0 * far - 1, factors.shape), merged
    scaled = order * np.vstack([1 - at.sum(axis=1), at.T])
    values, slopes = [np.ones_like(scaled)], [np.zeros_like(scaled)]
    for step in range(order):
        slopes.append((slopes[-1] * (scaled - step) + order * values[-1]) / (step + 1))
        values.append(values[-1] * (scaled - step) / (step + 1))
    chosen = lattice(shape.dim, order).T, np.arange(shape.corners)[:, None]
    return np.array(values)[chosen], np.array(slopes)[chosen], None


def located(shape: Shape, corners: FloatArray, points: FloatArray) -> FloatArray:
    """The reference coordinates (n, dim) of points (n, 3) in cells with corners (n, k, 3)."""
    corners, points = corners - corners[:, :1], points - corners[:, 0]
    if shape.is_simplex:
        return least_squares(corners[:, 1:], points)
    at = np.full((len(points), shape.dim), 0.5)
    # Newton's method, kept off the merged corners, where the Jacobian vanishes.
    highest = np.inf if shape.corners == 2**shape.dim else 1 - 1e-12
    for _ in range(20):
        miss = points - (basis_values(shape, 1, at)[:, None] @ corners)[:, 0]
        tangents = basis_slopes(shape, 1, at) @ corners
        at, before = np.minimum(at + least_squares(tangents, miss), highest), at
        if np.abs(at - before).max(initial=0) < 1e-9:
            break
    return at


def least_squares(tangents: FloatArray, vectors: FloatArray) -> FloatArray:
    """The combinations (n, dim) of tangents (n, dim, 3) that come nearest to vectors (n, 3)."""
    gram = tangents @ tangents.mT
    # A quad with a straight angle has parallel tangents at that corner.
    gram *= 1 + 1e-15 * np.eye(gram.shape[1])
    gram += np.finfo(np.float64).tiny * np.eye(gram.shape[1])
    return np.asarray(np.linalg.solve(gram, tangents @ vectors[..., None])[..., 0])
