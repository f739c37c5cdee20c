"""Laplace's kernel against the linear functions of panels, in closed form.

The kernel G is 1/(4πr) in space and −log(r)/(2π) in the plane.
"""

from functools import cache

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import unit
from genmesh.geometry.quadrature import simplex_rule
from genmesh.physics.screens.panels import Panels

_TINY = 1e-150
_EDGE_POINTS = 12


def single_layer(panels: Panels, chosen: IntArray, points: FloatArray) -> FloatArray:
    """∫ G λ over each chosen panel, seen from its points (n, q, 3). The shape is (n, q, dim)."""
    height, start, end, across, directions = _seen_from(panels, chosen, points)
    if panels.dim == 2:
        angle, first, last = _segment(height, start, end)
        total = (end - start + start * np.log(first) / 2 - end * np.log(last) / 2) - height * angle
        moments = (first * (np.log(first) - 1) - last * (np.log(last) - 1)) / 4
    else:
        angle, logs, spans = _triangle(height, start, end, across)
        total = (across * logs).sum(axis=-1, keepdims=True) - height * angle
        moments = ((across**2 + height**2) * logs + spans) / 2
    return _linear(panels, chosen, points, total, moments @ directions)


def double_layer(panels: Panels, chosen: IntArray, points: FloatArray) -> FloatArray:
    """The same for ∂G/∂n, which jumps by λ from the back of the panel to its front."""
    height, start, end, across, directions = _seen_from(panels, chosen, points)
    if panels.dim == 2:
        angle, first, last = _segment(height, start, end)
        moments = height * np.log(last / first) / 2
    else:
        angle, logs, _ = _triangle(height, start, end, across)
        moments = -height * logs
    return _linear(panels, chosen, points, angle, moments @ directions)


def gradient(panels: Panels, chosen: IntArray, points: FloatArray) -> FloatArray:
    """The gradient of ∫ G over each chosen triangle at its points, shape (n, q, 3)."""
    height, start, end, across, outward = _seen_from(panels, chosen, points)
    angle, logs, _ = _triangle(height, start, end, across)
    return np.asarray((logs @ outward + angle * panels.normals[chosen, None]) / (-4 * np.pi))


def apart(panels: Panels, outer: IntArray, inner: IntArray) -> FloatArray:
    """∫∫ G λ λ for pairs with no common vertex, shape (n, dim, dim). Only the outer integral,
    which should be over the smaller panel, is numerical."""
    at, weights = simplex_rule(panels.dim - 1, 11 if panels.dim == 2 else 5)
    potentials = single_layer(panels, inner, at @ panels.corners[outer])
    return np.asarray((at.T * weights) @ potentials * panels.sizes[outer, None, None])


def touching(panels: Panels, pairs: IntArray, common: IntArray) -> FloatArray:
    """The same for pairs (2, n) that meet at the corners `common` (2, n), or coincide.

    About that vertex, the kernel and the linear functions of the other corners are homogeneous.
    Euler's identity then turns the double integral into the potential of each panel on the far
    side of the other. That is a point in the plane; in space it is an edge, along which the
    potential is continuous.
    """
    dim, rows = panels.dim, np.arange(pairs.shape[1])[:, None, None]
    orders = (common[..., None] + np.arange(dim)) % dim
    at, weights = _far_side_rule(dim)
    # The basis is 1, then the linear functions of the other corners.
    basis = np.column_stack([np.ones(len(at)), at])
    halves = []
    for here, there in ((0, 1), (1, 0)):
        points = at @ panels.corners[pairs[here, :, None], orders[here, :, 1:]]
        potentials = single_layer(panels, pairs[there], points)
        potentials = np.take_along_axis(potentials, orders[there, :, None], axis=2)
        potentials[..., 0] = potentials.sum(axis=2)
        sizes = (dim - 1) * panels.sizes[pairs[here], None, None]
        halves.append(sizes * ((basis.T * weights) @ potentials))
    total = halves[0] + halves[1].transpose(0, 2, 1)
    degrees = np.minimum(np.arange(dim), 1)
    if dim == 2:
        # A logarithm is homogeneous only up to a constant.
        means = 1 / (1 + degrees)
        total += (
            panels.sizes[pairs].prod(axis=0)[:, None, None] * np.outer(means, means) / 2 / np.pi
        )
    total /= dim + degrees[:, None] + degrees
    total[:, 0] -= total[:, 1:].sum(axis=1)
    total[:, :, 0] -= total[:, :, 1:].sum(axis=2)
    result = np.empty_like(total)
    result[rows, orders[0, :, :, None], orders[1, :, None]] = total
    return result


@cache
def _far_side_rule(dim: int) -> tuple[FloatArray, FloatArray]:
    """Gauss points, drawn towards the ends of an edge, where the potential goes as s log s."""
    if dim == 2:
        return simplex_rule(0, 0)
    at, weights = simplex_rule(1, 2 * _EDGE_POINTS - 1)
    return at**2 * (3 - 2 * at), 6 * weights * at.prod(axis=1)


def _seen_from(panels: Panels, chosen: IntArray, points: FloatArray) -> tuple[FloatArray, ...]:
    """Each point's height over its panel; where each edge starts and ends along its line, and how
    far outward that line is; and the edges' outward normals, or the tangent of a segment."""
    count = 1 if panels.dim == 2 else 3
    corners, edges = panels.corners[chosen, :count], panels.edges[chosen, :count]
    normals, tangents = panels.normals[chosen, None], unit(edges)
    points, corners = points - corners[:, :1], corners - corners[:, :1]

    def along(directions: FloatArray) -> FloatArray:
        ahead = (corners * directions).sum(axis=2)[:, None]
        return np.asarray(ahead - points @ directions.transpose(0, 2, 1))

    height, start = points @ normals.transpose(0, 2, 1), along(tangents)
    end = start + (edges * tangents).sum(axis=2)[:, None]
    if panels.dim == 2:
        return height, start, end, height, tangents
    outward = np.cross(tangents, normals)
    return height, start, end, along(outward), outward


def _segment(height: FloatArray, start: FloatArray, end: FloatArray) -> tuple[FloatArray, ...]:
    """The signed angle that it subtends, and the squared distances to its ends."""
    angle = np.arctan2(height * (end - start), height**2 + start * end)
    return angle, start**2 + height**2 + _TINY, end**2 + height**2 + _TINY


def _triangle(
    height: FloatArray, start: FloatArray, end: FloatArray, across: FloatArray
) -> tuple[FloatArray, ...]:
    """The signed solid angle and, along each edge, ∫ 1/r and the change in s·r."""
    squared, above = across**2 + height**2 + _TINY, np.abs(height)
    first, last = np.sqrt(squared + start**2), np.sqrt(squared + end**2)
    angles = np.arctan2(across * end, squared + above * last)
    angles -= np.arctan2(across * start, squared + above * first)
    distance = np.sqrt(squared)
    logs = np.arcsinh(end / distance) - np.arcsinh(start / distance)
    return np.sign(height) * angles.sum(axis=-1, keepdims=True), logs, end * last - start * first


def _linear(
    panels: Panels, chosen: IntArray, points: FloatArray, total: FloatArray, moment: FloatArray
) -> FloatArray:
    """From the integrals against 1 and against y − x, those against the corners' functions."""
    offsets = (points - panels.centres[chosen, None]) * total + moment
    result = total / panels.dim + offsets @ panels.gradients[chosen].transpose(0, 2, 1)
    return np.asarray(result / (2 * np.pi * (panels.dim - 1)))
