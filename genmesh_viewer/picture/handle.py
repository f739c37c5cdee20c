"""A handle that places a plane or a disc with the mouse."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.geometry.measures import lengths, unit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments
from genmesh_viewer.picture.layers import Categories, Layer, Lines, Markers
from genmesh_viewer.picture.tool import Pointer

Grip = Literal["centre", "shaft", "tip", "rim"]

HINTS: dict[Grip, str] = {
    "centre": "Drag to move it within its plane",
    "shaft": "Drag to slide it along its normal",
    "tip": "Drag to tilt it",
    "rim": "Drag to change the radius",
}

_ARROW = 110.0
"""The length of the normal, in pixels."""
_COLOUR = "#6236E8"
_REACH = 10.0
_RIM_POINTS = 72


@dataclass(frozen=True, eq=False)
class Handle:
    centre: FloatArray
    normal: FloatArray
    """Of length 1."""
    radius: float
    resizable: bool = True

    def layers(self, projection: Projection, lit: Grip | None = None) -> list[Layer]:
        """The rim, the normal and a knob for each grip, drawn through everything."""
        knobs = self._knobs(projection)
        rim = np.column_stack([np.arange(_RIM_POINTS), np.roll(np.arange(_RIM_POINTS), -1)])
        lines = np.vstack([self._rim(), knobs["centre"], knobs["tip"]])
        indices = np.r_[rim.ravel(), _RIM_POINTS, _RIM_POINTS + 1]
        paint = Categories(
            np.array([grip == lit for grip in knobs], np.int64), (_COLOUR, palette.HOVER)
        )
        points = np.array(list(knobs.values()))
        return [
            Lines("handle", lines, indices=indices, paint=_COLOUR, width=2, through=True),
            Markers("handle knobs", points, paint=paint, size=14, lift=_ARROW, through=True),
        ]

    def grip_at(self, pointer: Pointer) -> Grip | None:
        """The part of the handle under the cursor."""
        projection, knobs = pointer.projection, self._knobs(pointer.projection)
        away = lengths(projection.to_screen(np.array(list(knobs.values())))[:, :2] - pointer.pixel)
        if away.min() <= _REACH:
            return list(knobs)[int(np.argmin(away))]
        rim = projection.to_screen(self._rim())[:, :2] - pointer.pixel
        on_rim = distances_to_segments(rim, np.roll(rim, -1, axis=0)).min() <= _REACH / 2
        return "rim" if on_rim and self.resizable else None

    def dragged(self, grip: Grip, start: Pointer, pointer: Pointer) -> "Handle":
        """This handle, as it was when a drag began, moved by the whole drag."""
        projection, toward = pointer.projection, pointer.projection.toward_viewer
        depth = float(projection.to_screen(self.centre)[2])
        moved = projection.to_mesh(pointer.pixel, depth) - projection.to_mesh(start.pixel, depth)
        facing = float(self.normal @ toward)
        if grip == "shaft":
            # Seen end on, the normal is too short on screen to follow exactly.
            along = float(moved @ self.normal) / max(1 - facing**2, 0.1)
            return replace(self, centre=self.centre + along * self.normal)
        if grip == "tip":
            across = self.normal - facing * toward + moved / (_ARROW * projection.pixel_size)
            out = np.sqrt(max(1 - float(across @ across), 0)) * (1 if facing >= 0 else -1)
            return replace(self, normal=unit(across + out * toward))
        if grip == "centre":
            return replace(self, centre=self.centre + self._into_plane(moved, toward))
        held = projection.to_mesh(pointer.pixel, depth) - self.centre
        reach = self._into_plane(held - (held @ toward) * toward, toward)
        return replace(self, radius=max(float(lengths(reach)), projection.pixel_size))

    def _into_plane(self, vector: FloatArray, toward: FloatArray) -> FloatArray:
        """The vector in the plane that looks like this one, or the nearest if seen edge on."""
        facing = float(self.normal @ toward)
        direction = toward / facing if abs(facing) > 0.15 else self.normal
        return np.asarray(vector - (vector @ self.normal) * direction)

    def _rim(self) -> FloatArray:
        first = unit(np.cross(self.normal, np.eye(3)[np.argmin(np.abs(self.normal))]))
        angles = np.linspace(0, 2 * np.pi, _RIM_POINTS, endpoint=False)[:, None]
        ring = np.cos(angles) * first + np.sin(angles) * np.cross(self.normal, first)
        return np.asarray(self.centre + self.radius * ring)

    def _knobs(self, projection: Projection) -> dict[Grip, FloatArray]:
        arrow = self.normal * _ARROW * projection.pixel_size
        knobs: dict[Grip, FloatArray] = {
            "shaft": self.centre + arrow / 2,
            "tip": self.centre + arrow,
        }
        knobs["centre"] = self.centre
        if self.resizable:
            rim = self._rim()
            knobs["rim"] = rim[np.argmax(projection.to_screen(rim)[:, 0])]
        return knobs
