"""A handle that places a plane, a disc or an ellipse with the mouse."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray
from genmesh.cracks.flats import axes_of
from genmesh.geometry.measures import lengths, unit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments
from genmesh_viewer.picture.layers import Categories, Layer, Lines, Markers
from genmesh_viewer.picture.tool import Pointer

Grip = Literal["centre", "shaft", "tip", "rim", "major", "minor"]

HINTS: dict[Grip, str] = {
    "centre": "Drag to move it within its plane",
    "shaft": "Drag to slide it along its normal",
    "tip": "Drag to tilt it",
    "rim": "Drag to change the radius",
    "major": "Drag to turn it, and to change this radius",
    "minor": "Drag to change this radius",
}

_ARROW = 110.0
"""The length of the normal, in pixels."""
COLOUR = "#6236E8"
REACH = 10.0
_RIM_POINTS = 72


@dataclass(frozen=True, eq=False)
class Handle:
    centre: FloatArray
    normal: FloatArray
    """Of length 1."""
    radius: float
    resizable: bool = True
    major: FloatArray | None = None
    """For an ellipse, the direction of `radius`."""
    minor: float = 0.0
    """Its other radius."""

    @property
    def axes(self) -> FloatArray:
        """Two unit vectors in its plane, and the normal."""
        return axes_of(self.normal, self.major)

    def facing(self, normal: FloatArray) -> "Handle":
        """Turned to a unit normal by the shortest way."""
        if self.major is None:
            return replace(self, normal=normal)
        turn = scipy.spatial.transform.Rotation.align_vectors(normal, self.normal)[0]
        return replace(self, normal=normal, major=turn.apply(self.axes[0]))

    def point_at(self, pointer: Pointer) -> FloatArray:
        """The point of its plane under the cursor."""
        projection, toward = pointer.projection, pointer.projection.toward_viewer
        point = self.centre
        # In perspective the depth of the point decides where the cursor is.
        for _ in range(8 if projection.perspective else 1):
            held = projection.to_mesh(pointer.pixel, float(projection.to_screen(point)[2]))
            point = self.centre + self._into_plane(held - self.centre, toward)
        return point

    def layers(self, projection: Projection, lit: Grip | None = None) -> list[Layer]:
        """The rim, the normal and a knob for each grip, drawn through everything."""
        knobs = self._knobs(projection)
        rim = np.column_stack([np.arange(_RIM_POINTS), np.roll(np.arange(_RIM_POINTS), -1)])
        lines = np.vstack([self.rim(), knobs["centre"], knobs["tip"]])
        indices = np.r_[rim.ravel(), _RIM_POINTS, _RIM_POINTS + 1]
        paint = Categories(
            np.array([grip == lit for grip in knobs], np.int64), (COLOUR, palette.HOVER)
        )
        points = np.array(list(knobs.values()))
        return [
            Lines("handle", lines, indices=indices, paint=COLOUR, width=2, through=True),
            Markers("handle knobs", points, paint=paint, size=14, lift=_ARROW, through=True),
        ]

    def grip_at(self, pointer: Pointer) -> Grip | None:
        """The part of the handle under the cursor."""
        projection, knobs = pointer.projection, self._knobs(pointer.projection)
        away = lengths(projection.to_screen(np.array(list(knobs.values())))[:, :2] - pointer.pixel)
        if away.min() <= REACH:
            return list(knobs)[int(np.argmin(away))]
        rim = projection.to_screen(self.rim())[:, :2] - pointer.pixel
        on_rim = distances_to_segments(rim, np.roll(rim, -1, axis=0)).min() <= REACH / 2
        return "rim" if on_rim and self.resizable and self.major is None else None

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
            return self.facing(unit(across + out * toward))
        if grip == "centre":
            return replace(self, centre=self.centre + self._into_plane(moved, toward))
        reach, least = self.point_at(pointer) - self.centre, projection.pixel_size
        if grip == "minor":
            return replace(self, minor=max(abs(float(reach @ self.axes[1])), least))
        major = unit(reach) if grip == "major" and reach.any() else self.major
        return replace(self, radius=max(float(lengths(reach)), least), major=major)

    def _into_plane(self, vector: FloatArray, toward: FloatArray) -> FloatArray:
        """The vector in the plane that looks like this one, or the nearest if seen edge on."""
        facing = float(self.normal @ toward)
        direction = toward / facing if abs(facing) > 0.15 else self.normal
        return np.asarray(vector - (vector @ self.normal) * direction)

    def rim(self) -> FloatArray:
        angles = np.linspace(0, 2 * np.pi, _RIM_POINTS, endpoint=False)
        radii = self.radius, self.radius if self.major is None else self.minor
        ring = np.column_stack([np.cos(angles), np.sin(angles)]) * radii
        return np.asarray(self.centre + ring @ self.axes[:2])

    def _knobs(self, projection: Projection) -> dict[Grip, FloatArray]:
        arrow = self.normal * _ARROW * projection.pixel_size
        knobs: dict[Grip, FloatArray] = {
            "shaft": self.centre + arrow / 2,
            "tip": self.centre + arrow,
        }
        knobs["centre"] = self.centre
        if self.major is not None:
            knobs["major"] = self.centre + self.radius * self.axes[0]
            knobs["minor"] = self.centre + self.minor * self.axes[1]
        elif self.resizable:
            rim = self.rim()
            knobs["rim"] = rim[np.argmax(projection.to_screen(rim)[:, 0])]
        return knobs
