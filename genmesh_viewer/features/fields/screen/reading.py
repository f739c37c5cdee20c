"""What the probe reads of a solved screen: the field under the cursor, or that on each side."""

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import dots, lengths, unit
from genmesh.physics.screens import potentials
from genmesh.physics.screens.panels import Panels, Values
from genmesh.physics.screens.system import incident
from genmesh_viewer.features.fields.screen.scene import Scene
from genmesh_viewer.features.fields.screen.slices import REACH
from genmesh_viewer.model.camera import Pixel, Projection

_SNAP = 9.0
"""Within this many pixels of a curve, the probe reads its sides."""
_OFF = 1e-3
"""A side is read this share of the way to its panel's centre, and this share of that above it."""


def reading_at(
    scene: Scene, projection: Projection, pixel: Pixel, total: bool
) -> tuple[FloatArray, Values] | None:
    """The point that a pixel shows, and the field there: on each side, the cursor's own first."""
    start = projection.to_mesh(pixel)
    ray = unit(start - projection.to_mesh(pixel, 100.0))
    junctions = scene.corners.reshape(-1, 3)[scene.at_junction]
    gaps = lengths(projection.to_screen(junctions)[:, :2] - pixel)
    if scene.dim == 2 and gaps.min(initial=np.inf) <= _SNAP:
        point = junctions[gaps.argmin()]
        sides = scene.at_junction[(junctions == point).all(axis=1)]
        return point, scene.scattered[sides] + total * scene.incident[sides]
    origin, along, panels = _local(scene, start), _turned(scene, ray), _panels(scene)
    depth = _depth_of_slice(scene, start, ray) / _scale(scene)
    if scene.dim == 3:
        found = _pierced(panels, origin, along, depth)
    else:
        snap = _SNAP * projection.pixel_size / _scale(scene)
        found = _beside(panels, origin + depth * along, snap) if np.isfinite(depth) else None
    if found:
        panel, shares, side = found
        point = shares @ scene.corners[0, panel]
        inside = (shares + _OFF * (1 / scene.dim - shares)) @ panels.corners[panel]
        lift = side * _OFF**2 * panels.heights[panel] * panels.normals[panel]
        values = _scattered(scene, np.array([inside + lift, inside - lift]))
    elif np.isfinite(depth):
        point = start + depth * _scale(scene) * ray
        values = _scattered(scene, _local(scene, point)[None])
    else:
        return None
    return point, values + total * incident(scene.wavenumber, scene.direction, point)


def value_text(scene: Scene, value: complex) -> str:
    """A potential, or the amplitude and the phase of a wave."""
    if scene.wavenumber:
        text = f"{abs(value):.4g} ∠ {round(np.degrees(np.angle(value)))}°"
    else:
        text = f"{round(value.real, 5 - int(np.log10(scene.reach))) + 0.0:.4g}"
    return text.replace("-", "−")


def _scale(scene: Scene) -> float:
    return scene.reach / REACH[scene.dim]


def _turned(scene: Scene, vectors: FloatArray) -> FloatArray:
    return vectors @ scene.axes.T * [1, 1, 0] if scene.dim == 2 else vectors


def _local(scene: Scene, points: FloatArray) -> FloatArray:
    return _turned(scene, points - scene.centre) / _scale(scene)


@derived
def _panels(scene: Scene) -> Panels:
    return Panels(_local(scene, scene.corners[0]))


def _scattered(scene: Scene, points: FloatArray) -> Values:
    """From the jumps, since the drawn values are rough."""
    front, back = scene.scattered.reshape(2, -1, scene.dim)
    panels, k = _panels(scene), scene.wavenumber * _scale(scene)
    values = potentials.static_field(panels, front - back, points)
    return values + potentials.wave_field(panels, front - back, k, points) if k else values


def _depth_of_slice(scene: Scene, start: FloatArray, ray: FloatArray) -> float:
    """How far along a ray the drawn square lies; infinite if the ray misses it."""
    if scene.slice is None:
        return np.inf
    (corner, right), (up, _) = scene.slice.points[[0, -1]][:, [0, -1]]
    try:
        *shares, depth = np.linalg.solve(
            np.column_stack([right - corner, up - corner, -ray]), start - corner
        )
    except np.linalg.LinAlgError:
        return np.inf
    return float(depth) if min(shares) >= 0 and max(shares) <= 1 else np.inf


def _pierced(
    panels: Panels, origin: FloatArray, along: FloatArray, hidden_from: float
) -> tuple[int, FloatArray, float] | None:
    """The first triangle on a ray, its corners' shares of the point, and 1 for its front or -1."""
    facing = panels.normals @ along
    depths = dots(panels.centres - origin, panels.normals) / np.where(facing, facing, np.nan)
    arms = origin + depths[:, None] * along - panels.centres
    shares = 1 / 3 + dots(panels.gradients, arms[:, None])
    struck = np.flatnonzero((shares > -1e-9).all(axis=1) & (depths < hidden_from + 1e-9))
    if not len(struck):
        return None
    panel = int(struck[depths[struck].argmin()])
    return panel, shares[panel], -np.sign(facing[panel])


def _beside(panels: Panels, point: FloatArray, snap: float) -> tuple[int, FloatArray, float] | None:
    """The same for the nearest segment, if it is near."""
    shares = np.clip(1 / 2 + dots(panels.gradients, (point - panels.centres)[:, None]), 0, 1)
    gaps = lengths((shares[:, None] @ panels.corners)[:, 0] - point)
    if gaps[panel := int(gaps.argmin())] > snap:
        return None
    side = 1.0 if (point - panels.centres[panel]) @ panels.normals[panel] >= 0 else -1.0
    return panel, shares[panel], side
