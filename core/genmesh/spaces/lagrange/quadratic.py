"""Second order on quads, hexes, prisms and pyramids, conforming with P2 on simplices.

There is a node at each corner, on each edge, on each quad and in each hex. As in `q1.py`, the
functions are polynomials on the unit box, whose corners a prism or a pyramid merges. The pyramid
is that of Bergot, Cohen and Duruflé, "Higher-order finite elements for hybrid meshes using new
nodal pyramidal elements".
"""

from functools import cache
from itertools import product

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, frozen
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import Shape

_KEPT = {shapes.WEDGE: [0, 1, 3, 4, 5, 7], shapes.PYRAMID: [0, 1, 2, 3, 4]}
"""The corners of the unit box that a prism and a pyramid are left with."""


def reference_points(shape: Shape, weights: FloatArray) -> FloatArray:
    """The reference coordinates (n, dim) of means (n, corners) of the corners of any shape."""
    if shape.is_simplex:
        return weights[:, 1:]
    at = weights @ np.array(shapes.BOX_CORNERS)[_KEPT.get(shape, slice(shape.corners)), : shape.dim]
    for axis, closing in _closing(shape).items():
        at[:, axis] /= np.where(at[:, closing] < 1, 1 - at[:, closing], 1)
    return np.asarray(at)


@cache
def quadratic_nodes(shape: Shape) -> FloatArray:
    """Each node as a mean of the corners, shape (nodes, corners)."""
    rows = [(corner,) for corner in range(shape.corners)] + list(shapes.SECOND_ORDER[shape])
    return frozen(np.array([np.eye(shape.corners)[list(row)].mean(axis=0) for row in rows]))


def quadratic_values(shape: Shape, at: FloatArray) -> FloatArray:
    """The basis at reference points (q, dim), shape (q, nodes)."""
    return np.asarray(_monomials(shape, at) @ _coefficients(shape))


def quadratic_slopes(shape: Shape, at: FloatArray) -> FloatArray:
    """Its derivatives there, shape (q, dim, nodes)."""
    # Central differences are exact for what is quadratic in each coordinate.
    steps = np.eye(shape.dim) / 2
    slopes = [_monomials(shape, at + step) - _monomials(shape, at - step) for step in steps]
    return np.asarray(np.stack(slopes, axis=1) @ _coefficients(shape))


def supports(weights: FloatArray) -> IntArray:
    """The corners that each node is a mean of, as bits. At order 2 that identifies it."""
    return np.asarray((weights > 0) @ 2 ** np.arange(weights.shape[-1]))


def number_quadratic_nodes(mesh: Mesh, nodes: dict[Shape, FloatArray]) -> IntArray:
    """The unknown at each node of each cell, padded, given each shape's nodes as means."""
    unknowns = np.full((len(mesh), max(map(len, nodes.values()))), -1)
    start = 0
    for dim in range(mesh.dim + 1):
        subfacets = mesh.subfacets(dim)
        has_node = (subfacets.vertices >= 0).sum(axis=1) == 2**dim
        numbers = start + np.cumsum(has_node) - 1
        for shape, cells, _ in mesh.cells.blocks():
            rows = _subfacets(shape, dim)
            places = supports(nodes[shape]).tolist()
            for local, row in enumerate(rows):
                if len(row) == 2**dim:
                    node = places.index(sum(2**corner for corner in row))
                    labels = subfacets.labels[subfacets.offsets[cells] + local]
                    unknowns[cells, node] = numbers[labels]
        start += int(has_node.sum())
    return unknowns


def _subfacets(shape: Shape, dim: int) -> shapes.Table:
    if dim == shape.dim:
        return (tuple(range(shape.corners)),)
    if dim == 0:
        return tuple((corner,) for corner in range(shape.corners))
    return shape.facets if dim == shape.dim - 1 else shape.edges


def _closing(shape: Shape) -> dict[int, int]:
    """For each axis along which corners merge, the axis at whose end they do."""
    return {shapes.WEDGE: {0: 1}, shapes.PYRAMID: {0: 2, 1: 2}}.get(shape, {})


def _monomials(shape: Shape, at: FloatArray) -> FloatArray:
    """A basis of the element's space at reference points, shape (q, nodes)."""
    powers, closing = np.array(list(product(range(3), repeat=shape.dim))), _closing(shape)
    if not closing:
        return np.asarray((at[:, None] ** powers).prod(axis=2))
    # What varies along a merged edge has to vanish on it.
    axis, vanishing = closing[0], powers[:, list(closing)].max(axis=1)
    kept = vanishing + powers[:, axis] <= 2
    values = (at[:, None] ** powers[kept]).prod(axis=2)
    return np.asarray(values * (1 - at[:, axis, None]) ** vanishing[kept])


@cache
def _coefficients(shape: Shape) -> FloatArray:
    at = reference_points(shape, quadratic_nodes(shape))
    return frozen(np.asarray(np.linalg.inv(_monomials(shape, at)), np.float64))
