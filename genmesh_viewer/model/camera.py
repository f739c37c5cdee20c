"""A turntable camera, and its map to the pixels of one viewport."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.base.caching import derived
from genmesh_viewer.model.frame import Frame

Pixel = tuple[float, float]
"""Logical pixels from the top left corner of a viewport."""

HEADROOM = 62.0
_SIDE_MARGIN = 28.0
_DEGREES_PER_PIXEL = 0.4
_RELIEF_ROOM = 0.2
_ROOMY = 0.78
_EYE_DISTANCE = 3.5
"""In radii of the mesh. Zooming is by the lens, so the eye never enters the mesh."""
_PERSPECTIVE_FIT = 0.86


@dataclass(frozen=True)
class Camera:
    """Shared by all viewports. The angles do not apply to a flat mesh drawn flat."""

    focus: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """In display coordinates."""
    zoom: float = 1.0
    """1 fits the mesh into the viewport, whatever its size."""
    azimuth: float = 32.0
    """Degrees round z. At 0 the camera looks along +y."""
    elevation: float = 28.0

    def fitted(self) -> Camera:
        return replace(self, focus=Camera.focus, zoom=1.0)

    def with_room(self) -> Camera:
        """Drawn back from the fit, so that a body may move. A zoom that was chosen stays."""
        return replace(self, zoom=_ROOMY) if self.zoom == 1 else self

    def moved_like(self, before: Camera, after: Camera) -> Camera:
        """With whatever was changed from one camera to another."""
        return replace(self, **{k: x for k, x in vars(after).items() if x != getattr(before, k)})

    def framing(self, frame: Frame, points: FloatArray) -> Camera:
        """Centred on some points of the mesh, with room round them."""
        shown = frame.to_display(points)
        low, high = shown.min(axis=0), shown.max(axis=0)
        x, y, z = ((low + high) / 2).tolist()
        size = float(np.linalg.norm(high - low))
        return replace(self, focus=(x, y, z), zoom=max(1.0, 0.8 / size) if size else self.zoom)


@derived
def _reach(frame: Frame, *directions: tuple[float, ...]) -> FloatArray:
    return np.array([np.abs(np.einsum("ni,i->n", frame.points, d)).max() for d in directions])


def _turned(azimuth: float, elevation: float) -> FloatArray:
    a, e = np.radians([azimuth, elevation])
    right = np.array([np.cos(a), np.sin(a), 0.0])
    toward = np.array([np.sin(a) * np.cos(e), -np.cos(a) * np.cos(e), np.sin(e)])
    return np.array([right, np.cross(toward, right), toward])


@dataclass(frozen=True, eq=False)
class Projection:
    """How one viewport sees the mesh."""

    camera: Camera
    frame: Frame
    size: tuple[float, float]
    relief: bool = False
    """Whether a flat mesh is drawn with a height, and so is seen at an angle."""
    headroom: float = HEADROOM
    """The pixels that the fit leaves free above and below the mesh, for heading and legend."""
    perspective: bool = False

    @property
    def converges(self) -> bool:
        """Whether lines of sight meet in the `eye`. If so, `scale` is true only at the focus."""
        return self.perspective and not self.from_above

    @property
    def distance(self) -> float:
        """From the focus to the eye, in display units."""
        return _EYE_DISTANCE + float(np.linalg.norm(self.camera.focus))

    @property
    def eye(self) -> FloatArray:
        """In display coordinates."""
        return np.asarray(self.camera.focus + self.axes[2] * self.distance)

    @property
    def from_above(self) -> bool:
        return self.frame.flat and not self.relief

    @cached_property
    def axes(self) -> FloatArray:
        """Right, up and toward the viewer, as rows in display coordinates."""
        return self._axes(self.camera)

    def _axes(self, camera: Camera) -> FloatArray:
        if self.from_above:
            return np.eye(3)
        # A relief is easier to match with its plan when it is seen from the front and higher up.
        turn = (-20.0, 24.0) if self.frame.flat else (0.0, 0.0)
        return _turned(camera.azimuth + turn[0], min(camera.elevation + turn[1], 90.0))

    @cached_property
    def scale(self) -> float:
        """Pixels per display unit. The fit is that of the first angles, so orbiting keeps it."""
        right, up, _ = map(tuple, self._axes(Camera()).tolist())
        reach = _reach(self.frame, right, up) + np.array([0, _RELIEF_ROOM * self.relief])
        margins = np.array([_SIDE_MARGIN, self.headroom])
        room = np.maximum(np.array(self.size) / 2 - margins, np.array(self.size) / 4)
        room *= _PERSPECTIVE_FIT if self.converges else 1
        return float((room / np.maximum(reach, 0.05)).min()) * self.camera.zoom

    @property
    def pixel_size(self) -> float:
        """The length in the mesh's units of one pixel."""
        return self.frame.radius / self.scale

    @property
    def toward_viewer(self) -> FloatArray:
        """The unit vector out of the screen, in the mesh's coordinates."""
        return np.asarray(self.axes[2] @ self.frame.axes)

    def to_screen(self, points: FloatArray) -> FloatArray:
        """Pixel x, pixel y and nearness to the viewer in pixels, for points of the mesh."""
        matrix = self.frame.axes.T @ self.axes.T * np.array([1, -1, 1]) / self.pixel_size
        focus = self.frame.to_mesh(np.array(self.camera.focus))
        seen = (points - focus) @ matrix
        if self.converges:
            # Nearness is divided too, so that it stays linear across a polygon on screen.
            seen /= np.maximum(1 - seen[..., 2:] / (self.distance * self.scale), 1e-3)
        return np.asarray(seen + np.array([*self.size, 0]) / 2)

    def beyond(self, points: FloatArray, pixel: Pixel) -> tuple[BoolArray, BoolArray]:
        """Which points are drawn to the right of a pixel, and which below it."""
        if self.converges:
            x, y, _ = self.to_screen(points).T
            return x > pixel[0], y > pixel[1]
        (right, up), there = self.axes[:2] @ self.frame.axes, self.to_mesh(pixel)
        if right[0] == up[1] == 1:
            return points[:, 0] > there[0], points[:, 1] < there[1]
        return points @ right > there @ right, points @ up < there @ up

    def to_mesh(self, pixel: Pixel, nearness: float = 0.0) -> FloatArray:
        """The point of the mesh's space that `to_screen` takes to this place."""
        offset = np.array([pixel[0] - self.size[0] / 2, self.size[1] / 2 - pixel[1], nearness])
        if self.converges:
            offset = offset / (1 + nearness / (self.distance * self.scale))
        return self.frame.to_mesh(np.array(self.camera.focus) + offset @ self.axes / self.scale)

    def onto(self, frame: Frame) -> Camera:
        """The camera that shows the same place at the same size in the frame of another mesh."""
        camera = self.camera
        focus = frame.to_display(self.frame.to_mesh(np.array(camera.focus)))
        zoom = camera.zoom * replace(self, frame=frame).pixel_size / self.pixel_size
        if np.allclose([*focus, zoom], [*camera.focus, camera.zoom], rtol=1e-12, atol=1e-12):
            return camera
        x, y, z = focus.tolist()
        return replace(camera, focus=(x, y, z), zoom=zoom)

    def panned(self, right: float, down: float) -> Camera:
        moved = np.array([-right, down, 0]) @ self.axes / self.scale
        x, y, z = (self.camera.focus + moved).tolist()
        return replace(self.camera, focus=(x, y, z))

    def orbited(self, right: float, down: float) -> Camera:
        """Turned by a drag. A flat mesh pans instead, so that it never tumbles."""
        if self.from_above:
            return self.panned(right, down)
        elevation = float(np.clip(self.camera.elevation + down * _DEGREES_PER_PIXEL, -90, 90))
        azimuth = self.camera.azimuth - right * _DEGREES_PER_PIXEL
        return replace(self.camera, azimuth=azimuth, elevation=elevation)

    def zoomed(self, factor: float, at: Pixel) -> Camera:
        """Magnified about a pixel, which stays on the same point of the mesh."""
        zoom = float(np.clip(self.camera.zoom * factor, 0.05, 1e5))
        slide = self.camera.zoom / zoom - 1
        right, down = (at[0] - self.size[0] / 2) * slide, (at[1] - self.size[1] / 2) * slide
        return replace(self.panned(right, down), zoom=zoom)
