"""The field that jumps on a screen make round it. All is in the panels' units."""

from collections.abc import Callable

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import lengths
from genmesh.geometry.quadrature import simplex_rule
from genmesh.physics.screens import integrals, kernels
from genmesh.physics.screens.panels import FAR_RULES, Panels, Values, blocks
from genmesh.progress import Progress, silent

_REACH = {2: 8.0, 3: 4.0}
"""Within so many radii of its centre, a panel is integrated in closed form."""
_TABLE = 8192
_SMALL = 0.2
"""Below this phase across its radius, a panel is drawn as one point source."""


def static_field(
    panels: Panels, jumps: Values, points: FloatArray, progress: Progress = silent
) -> Values:
    """Laplace's double layer of jumps at the corners (panels, dim). It holds all of the jump,
    and is accurate however near a point is to the screen."""
    dim = panels.dim

    def kernel(squares: FloatArray, points: FloatArray) -> FloatArray:
        if dim == 3:
            squares *= np.sqrt(squares)
        return np.divide(_heights(panels.far_planes, points), squares, out=squares)

    far = _strengths(panels, jumps) / (2 * np.pi * (dim - 1))
    return _layer(panels, jumps, far, points, kernel, integrals.double_layer, progress)


def wave_field(
    panels: Panels,
    jumps: Values,
    wavenumber: float,
    points: FloatArray,
    progress: Progress = silent,
    *,
    rough: bool = False,
) -> Values:
    """What Helmholtz's double layer adds to that. It is continuous across the screen.

    If `rough`, the kernel is read from a table, which is quicker and good enough to draw.
    """
    result, strengths = np.empty(len(points), complex), _strengths(panels, jumps)
    sources, planes = panels.far_points, panels.far_planes
    if rough:
        step = (float(lengths(points).max()) + 1) / _TABLE
        middles = np.linspace(0.5, _TABLE - 0.5, _TABLE)
        table = kernels.remainder_slope(panels.dim, wavenumber, middles * step)
        if wavenumber * panels.radii.max() < _SMALL:
            sources, planes = panels.centres, planes[:: panels.dim]
            strengths = strengths.reshape(-1, panels.dim).sum(axis=1)
    for block in blocks(len(points), 4 * len(strengths), 8):
        progress(block.start / len(points), "the field")
        if rough:
            values = table.take(
                scipy.spatial.distance.cdist(sources / step, points[block] / step).astype(int)
            )
        else:
            values = kernels.remainder_slope(
                panels.dim, wavenumber, scipy.spatial.distance.cdist(sources, points[block])
            )
        values *= _heights(planes, points[block])
        result[block] = strengths @ values
    return result


def stream_function(panels: Panels, jumps: Values, points: FloatArray) -> Values:
    """In the plane, the harmonic conjugate of the static field."""
    vorticity = (panels.curls[..., 2] * jumps).sum(axis=1, keepdims=True).repeat(2, axis=1)
    far = _strengths(panels, vorticity) / (-4 * np.pi)
    return _layer(
        panels, vorticity, far, points, lambda s, _: np.log(s), integrals.single_layer, silent
    )


def velocity_field(panels: Panels, jumps: Values) -> Callable[[FloatArray], FloatArray]:
    """In space, the gradient of the static field at a few points, by Biot and Savart's law."""
    curls = (panels.curls * jumps[..., None]).sum(axis=1)
    vortices = curls * panels.sizes[:, None] / (4 * np.pi)
    sources = np.hstack([vortices, np.cross(vortices, panels.centres)])

    def velocity(points: FloatArray) -> FloatArray:
        distances = scipy.spatial.distance.cdist(points, panels.centres)
        seen, near = np.nonzero(distances < _REACH[3] * panels.radii)
        distances[seen, near] = np.inf
        sums = (1 / (distances * distances * distances)) @ sources
        result = np.cross(sums[:, :3], points) - sums[:, 3:]
        slopes = integrals.gradient(panels, near, points[seen, None])[:, 0]
        np.add.at(result, seen, np.cross(slopes, curls[near]))
        return np.asarray(result)

    return velocity


def far_field(panels: Panels, jumps: Values, wavenumber: float, directions: FloatArray) -> Values:
    """f, where a wave goes as f exp(ikr)/r^((dim − 1)/2) and a flow as f/r^(dim − 1)."""
    dim, k = panels.dim, wavenumber
    at, weights = wave_rule(dim)
    dipoles = ((jumps @ at.T * weights)[..., None] * panels.areas[:, None]).reshape(-1, 3)
    if not k:
        return np.asarray(directions @ dipoles.sum(axis=0) / (2 * np.pi * (dim - 1)))
    points, result = (at @ panels.corners).reshape(-1, 3), np.empty(len(directions), complex)
    for block in blocks(len(directions), len(points)):
        sums = np.exp(-1j * (k * directions[block] @ points.T)) @ dipoles
        result[block] = (sums * directions[block]).sum(axis=1)
    factor = 1 / (4 * np.pi) if dim == 3 else np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * k)
    return np.asarray(-1j * k * factor * result)


def wave_rule(dim: int) -> tuple[FloatArray, FloatArray]:
    """The rule for a plane wave times a linear function."""
    return simplex_rule(dim - 1, 5 if dim == 2 else 3)


def all_directions(dim: int, wavenumber: float) -> tuple[FloatArray, FloatArray]:
    """Points and weights on the unit circle or sphere, enough for the square of a far field."""
    degree = int(wavenumber / 2 + 3 * (wavenumber / 2) ** (1 / 3)) + 4
    rises, weights = (
        np.polynomial.legendre.leggauss(degree) if dim == 3 else np.array([[0.0], [1.0]])
    )
    angles = np.linspace(0, 2 * np.pi, 2 * degree, endpoint=False)
    ring = np.sqrt(1 - rises**2)[:, None] * np.exp(1j * angles)
    points = np.column_stack([ring.real.ravel(), ring.imag.ravel(), rises.repeat(len(angles))])
    return points, np.repeat(weights * np.pi / degree, len(angles))


def _strengths(panels: Panels, density: Values) -> Values:
    """A density at the points of the far rule, times their weights."""
    return np.ravel(density @ FAR_RULES[panels.dim].T * panels.sizes[:, None] / panels.dim)


def _heights(planes: FloatArray, points: FloatArray) -> FloatArray:
    """Of each point over each plane, shape (planes, points)."""
    return planes @ np.vstack([points.T, np.ones(len(points))])


def _layer(
    panels: Panels,
    density: Values,
    strengths: Values,
    points: FloatArray,
    kernel: Callable[[FloatArray, FloatArray], FloatArray],
    exact: Callable[[Panels, IntArray, FloatArray], FloatArray],
    progress: Progress,
) -> Values:
    """Sums a real kernel of the squared distances over far panels, and `exact` over near ones."""
    result = np.empty(len(points), strengths.dtype)
    near, seen = panels.near(points, _REACH[panels.dim])
    order = np.argsort(seen, stable=True)
    near, seen = near[order], seen[order]
    parts = np.ascontiguousarray(strengths).view(float).reshape(len(strengths), -1)
    for block in blocks(len(points), len(strengths), 8):
        progress(block.start / len(points), "the field")
        pairs = slice(*np.searchsorted(seen, [block.start, block.stop]))
        skipped = near[pairs], slice(None), seen[pairs] - block.start
        squares = scipy.spatial.distance.cdist(panels.far_points, points[block], "sqeuclidean")
        squares.reshape(len(panels), panels.dim, -1)[skipped] = 1
        values = kernel(squares, points[block])
        values.reshape(len(panels), panels.dim, -1)[skipped] = 0
        result[block] = (values.T @ parts).view(result.dtype)[:, 0]
    for block in blocks(len(near), 20):
        shares = exact(panels, near[block], points[seen[block], None])[:, 0]
        np.add.at(result, seen[block], (shares * density[near[block]]).sum(axis=1))
    return result
