"""Cracks in plane meshes and shells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.cracks.crack import Crack, Point, nowhere, spatial
from genmesh.errors import MeshError
from genmesh.geometry.measures import lengths, unit
from genmesh.geometry.nearest import Nearest


class Curve(Crack):
    """A crack that runs through some points."""

    dim = 1

    @property
    def corners(self) -> FloatArray:
        """The points that define it, in order, shape (n, 3)."""
        raise NotImplementedError

    def through(self, corners: FloatArray) -> "Curve":
        """The same kind of curve through other points."""
        return type(self)(*corners)

    @property
    def measure(self) -> float:
        return float(lengths(np.diff(self.corners, axis=0)).sum())

    def closest(self, points: FloatArray) -> FloatArray:
        return self._legs(points)[1]

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        tips = self.corners[[0, -1]]
        return nowhere(points) if (tips[0] == tips[1]).all() else Nearest(tips[:, None])(points)[1]

    @cached_property
    def _legs(self) -> Nearest:
        return Nearest(np.stack([self.corners[:-1], self.corners[1:]], axis=1))


@dataclass(frozen=True, repr=False)
class Segment(Curve):
    """A straight crack. On a curved surface, it is the section between its ends."""

    start: Point
    end: Point

    def __post_init__(self) -> None:
        self._keep(start=self._point("start"), end=self._point("end"))
        if not np.ptp(self.corners, axis=0).any():
            raise MeshError(f"The segment has no length: it starts and ends at {self.start}.")

    @property
    def corners(self) -> FloatArray:
        return spatial(self.start, self.end)


@dataclass(frozen=True, repr=False)
class Polyline(Curve):
    """Segments end to end. It is a loop if the last point is the first."""

    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        self._keep(points=self._points("points"))
        if len(self.points) < 2:
            raise MeshError("A polyline needs at least two different points.")

    @property
    def corners(self) -> FloatArray:
        return spatial(*self.points)

    def through(self, corners: FloatArray) -> Curve:
        return Polyline(tuple(corners))


@dataclass(frozen=True, repr=False)
class Arc(Curve):
    """The arc of a circle from `start` to `end`, by way of any point `middle` of it."""

    start: Point
    middle: Point
    end: Point

    def __post_init__(self) -> None:
        self._keep(start=self._point("start"), middle=self._point("middle"), end=self._point("end"))
        first, second = unit(np.diff(self.corners, axis=0))
        if lengths(np.cross(first, second)) < 1e-7:
            raise MeshError("The three points of an arc must not lie on one line.")

    @property
    def corners(self) -> FloatArray:
        return spatial(self.start, self.middle, self.end)

    @cached_property
    def circle(self) -> tuple[FloatArray, float, FloatArray, float]:
        """Its centre, its radius, its axes, and half of its angle.

        The axes point at its midpoint, along it there, and out of its plane.
        """
        start, middle, end = self.corners
        a, b = middle - start, end - start
        normal = np.cross(a, b)
        centre = start + np.cross(a @ a * b - b @ b * a, normal) / (2 * normal @ normal)
        axes = unit(np.array([np.cross(b, normal), b, normal]))
        x, y, _ = axes @ (end - centre)
        return centre, float(np.hypot(x, y)), axes, float(np.arctan2(y, x))

    @property
    def measure(self) -> float:
        return 2 * self.circle[1] * self.circle[3]

    def closest(self, points: FloatArray) -> FloatArray:
        centre, radius, axes, half = self.circle
        x, y, _ = axes @ (points - centre).T
        angles = np.arctan2(y, x).clip(-half, half)
        return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ axes[:2]
