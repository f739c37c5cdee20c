"""The field on a square round a screen, and the streamlines of a flow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from contourpy import contour_generator

from genmesh import Scattering
from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.geometry.measures import dots, lengths, unit
from genmesh.physics.screens import potentials
from genmesh.physics.screens.panels import Panels, Values
from genmesh.progress import Progress

REACH = {2: 0.9, 3: 0.7}
"""Half the side of the square, in diameters of the screen, by the dimension of space."""

_POINTS = {2: 200, 3: 120}
_MOST_POINTS = 400
_LINES = {2: 24, 3: 18}
_STEPS = 120


@dataclass(frozen=True)
class Place:
    """Where the square lies in space. Round a curve, it lies in the curve's plane."""

    normal: str = "along"
    position: float = 0.0
    """From -1 to 1."""


@dataclass(frozen=True, eq=False)
class Slice:
    points: FloatArray
    """Shape (n, n, 3)."""
    incident: Values
    scattered: Values
    """Both flat."""
    streamlines: FloatArray
    """The ends of segments, shape (segments, 2, 3)."""


def plane_axes(result: Scattering, normal: str = "along") -> FloatArray:
    """Right, up and the normal of a plane, as rows in the panels' coordinates."""
    if result.screen.dim == 2:
        return np.eye(3)
    if normal in ("x", "y", "z"):
        return np.eye(3)[{"x": [1, 2, 0], "y": [0, 2, 1], "z": [0, 1, 2]}[normal]]
    level = result.direction * [1, 1, 0]
    right = unit(level) if lengths(level) > 1e-6 else np.eye(3)[0]
    right = right * (1 if right @ [1, 0.6, 0] > 0 else -1)
    return np.array([right, [0, 0, 1], np.cross(right, [0, 0, 1])])


def slice_of(result: Scattering, place: Place, progress: Progress) -> Iterator[Slice | None]:
    """A coarse one, and then a fine one."""
    screen, panels, k = result.screen, result.screen.panels, result.local_wavenumber
    reach, axes = REACH[screen.dim], plane_axes(result, place.normal)
    middle = axes[2] * place.position * reach * (screen.dim == 3)
    hidden = screen.dim == 3 and place.normal == "none"

    def square(count: int) -> tuple[FloatArray, FloatArray]:
        # An even count keeps the points off a screen that passes through the middle.
        steps = np.linspace(-reach, reach, min(count + count % 2, _MOST_POINTS))
        return steps, middle + steps[:, None, None] * axes[1] + steps[:, None] * axes[0]

    def placed(points: FloatArray) -> FloatArray:
        return np.asarray(screen.centre + screen.scale * points @ screen.axes)

    if hidden:
        yield from (None, None)
        return
    if k:
        # This part is continuous, so a few points to a wavelength carry it.
        knots, points = square(max(36, int(2.2 * k * reach)))
        smooth = potentials.wave_field(
            panels, result.jumps, k, points.reshape(-1, 3), progress, rough=True
        ).reshape(len(knots), -1)
    lines = np.zeros((0, 2, 3)) if k or screen.dim == 2 else _traces(result, middle, axes[2])
    for least in (_POINTS[screen.dim] // 4, _POINTS[screen.dim]):
        steps, points = square(max(least, int(2.2 * k * reach)))
        flat = points.reshape(-1, 3)
        values = potentials.static_field(panels, result.jumps, flat, progress)
        if k:
            spread = scipy.interpolate.make_interp_spline(knots, np.eye(len(knots)))(steps)
            values = values + (spread @ smooth @ spread.T).ravel()
        elif screen.dim == 2:
            lines = _contours(result, points)
        incident = result.incident(placed(flat))
        yield Slice(placed(points), incident, result.amplitude * values, placed(lines))


def _contours(result: Scattering, points: FloatArray) -> FloatArray:
    """In the plane, streamlines are the level lines of the stream function."""
    flat, direction = points.reshape(-1, 3), result.screen.axes @ result.direction
    stream = potentials.stream_function(result.screen.panels, result.jumps, flat)
    stream = (stream + np.cross(direction, flat)[:, 2]).reshape(points.shape[:2])
    tracer = contour_generator(points[..., 0], points[..., 1], stream)
    levels = 1.5 * REACH[2] * np.linspace(-1, 1, 2 * _LINES[2])
    paths = [np.asarray(path) for level in levels for path in tracer.lines(level)]
    ends = np.vstack([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    return np.pad(ends, ((0, 0), (0, 0), (0, 1)))


def _traces(result: Scattering, middle: FloatArray, normal: FloatArray) -> FloatArray:
    """In space they start on a line in the plane, upstream, and may leave the plane."""
    direction, reach = result.direction, REACH[3]
    across = np.cross(normal, direction)
    across = unit(across) if lengths(across) > 1e-6 else plane_axes(result)[2]
    start = middle - (middle @ direction + reach) * direction
    path = [start + np.linspace(-0.8, 0.8, _LINES[3])[:, None] * reach * across]
    disturbance = potentials.velocity_field(result.screen.panels, result.jumps)
    step = 3 * reach / _STEPS
    for _ in range(_STEPS):
        halfway = path[-1] + step / 2 * unit(direction + disturbance(path[-1]))
        path.append(path[-1] + step * unit(direction + disturbance(halfway)))
    ends = np.stack([path[:-1], path[1:]], axis=2)
    # The flux through a facet vanishes only on average, so a line that hugs one may stray through.
    strayed = np.array([_pierces(result.screen.panels, *step.swapaxes(0, 1)) for step in ends])
    return np.asarray(
        ends[(ends[:, :, 1] @ direction < reach) & ~strayed.cumsum(axis=0).astype(bool)]
    )


def _pierces(panels: Panels, starts: FloatArray, ends: FloatArray) -> BoolArray:
    """Which segments pass through a panel."""
    before, after = (
        points @ panels.normals.T - dots(panels.centres, panels.normals)
        for points in (starts, ends)
    )
    line, panel = np.nonzero(before * after < 0)
    share = (before[line, panel] / (before - after)[line, panel])[:, None]
    arms = starts[line] + share * (ends - starts)[line] - panels.centres[panel]
    inside = (dots(panels.gradients[panel], arms[:, None]) > -1 / 3 - 1e-9).all(axis=1)
    return np.isin(np.arange(len(starts)), line[inside])
