"""Flat cracks in volumes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.cracks.crack import Crack, Point, nowhere
from genmesh.errors import MeshError
from genmesh.geometry.measures import lengths, unit
from genmesh.geometry.nearest import Nearest

_FLAT = 1e-5
"""How far a polygon's corners may be from one plane, as a share of its size."""


class Flat(Crack):
    """A part of a plane."""

    dim = 2

    @cached_property
    def frame(self) -> tuple[FloatArray, FloatArray]:
        """An origin and three unit axes, of which the last is the normal."""
        raise NotImplementedError

    def holds(self, points: FloatArray) -> BoolArray:
        """Which points have their feet within it."""
        return np.ones(len(points), bool)

    def local(self, points: FloatArray) -> FloatArray:
        """The coordinates of some points in its frame."""
        return (points - self.frame[0]) @ self.frame[1].T

    def closest(self, points: FloatArray) -> FloatArray:
        feet: FloatArray = points - self.local(points)[:, 2:] * self.frame[1][2]
        outside = ~self.holds(points)
        feet[outside] = self.closest_on_front(points[outside])
        return feet


@dataclass(frozen=True, repr=False)
class Plane(Flat):
    """A whole plane, which parts the body."""

    point: Point
    normal: Point

    def __post_init__(self) -> None:
        self._keep(point=self._point("point"), normal=self._direction("normal"))

    @cached_property
    def frame(self) -> tuple[FloatArray, FloatArray]:
        return np.array(self.point), axes_of(np.array(self.normal))

    @property
    def measure(self) -> float:
        return np.inf

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return nowhere(points)


class Oval(Flat):
    """A disc or an ellipse, whose semi-axes lie along the first two axes of its frame."""

    @property
    def semi_axes(self) -> FloatArray:
        raise NotImplementedError

    @property
    def measure(self) -> float:
        return float(np.pi * self.semi_axes.prod())

    def holds(self, points: FloatArray) -> BoolArray:
        return lengths(self.local(points)[:, :2] / self.semi_axes) <= 1

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        radii, flat = self.semi_axes, self.local(points)[:, :2]
        # The centre has no one nearest point, and is nudged toward one.
        place = np.abs(flat) + 1e-100 * radii
        turn = unit(place / radii) if radii[0] == radii[1] else np.full(place.shape, 0.5**0.5)
        for _ in range(0 if radii[0] == radii[1] else 8):
            # Near a point of it, the ellipse is the circle round its centre of curvature.
            hub = (radii**2 - radii[::-1] ** 2) / radii * turn**3
            reach = lengths(radii * turn - hub)[:, None] * unit(place - hub)
            turn = unit(((hub + reach) / radii).clip(1e-100, 1))
        return self.frame[0] + np.copysign(radii * turn, flat) @ self.frame[1][:2]


@dataclass(frozen=True, repr=False)
class Disc(Oval):
    """A penny-shaped crack."""

    centre: Point
    normal: Point
    radius: float

    def __post_init__(self) -> None:
        self._keep(centre=self._point("centre"), normal=self._direction("normal"))
        self._keep(radius=self._length("radius"))

    @cached_property
    def frame(self) -> tuple[FloatArray, FloatArray]:
        return np.array(self.centre), axes_of(np.array(self.normal))

    @property
    def semi_axes(self) -> FloatArray:
        return np.array([self.radius, self.radius])


@dataclass(frozen=True, repr=False)
class Ellipse(Oval):
    """An ellipse, whose first radius lies along the part of `major` that is in its plane."""

    centre: Point
    normal: Point
    radii: Point
    major: Point

    def __post_init__(self) -> None:
        self._keep(centre=self._point("centre"), normal=self._direction("normal"))
        self._keep(radii=self._numbers("radii", (2,), "two numbers above 0"))
        self._keep(major=self._direction("major"))
        if min(self.radii) <= 0:
            raise self._refusal("radii", "two numbers above 0")
        if lengths(np.cross(*unit(np.array([self.normal, self.major])))) < 1e-7:
            raise MeshError("The ellipse's major axis must not lie along its normal.")

    @cached_property
    def frame(self) -> tuple[FloatArray, FloatArray]:
        return np.array(self.centre), axes_of(np.array(self.normal), np.array(self.major))

    @property
    def semi_axes(self) -> FloatArray:
        return np.array(self.radii)


@dataclass(frozen=True, repr=False)
class Polygon(Flat):
    """A flat polygon, convex or not, by its corners in order."""

    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        points = self._points("points")
        self._keep(points=points[:-1] if points[0] == points[-1] else points)
        corners = np.array(self.points)
        if len(corners) < 3:
            raise MeshError("A polygon needs at least three different corners.")
        spread = corners - corners.mean(axis=0)
        _, width, warp = np.ptp(spread @ np.linalg.svd(spread, False)[2].T, axis=0)
        if width <= _FLAT * lengths(spread).max():
            raise MeshError("The polygon has no area: its corners lie on one line.")
        if warp > _FLAT * lengths(spread).max():
            raise MeshError(
                f"The polygon's corners are up to {warp:.3g} out of one plane. "
                "Give a crack that is not flat as a Surface."
            )
        start, end = self.local(self.sides.reshape(-1, 3)).reshape(-1, 2, 3).swapaxes(0, 1)
        turns = [np.cross((end - start)[:, None], p - start[:, None])[..., 2] for p in (start, end)]
        parted = turns[0] * turns[1] < -((_FLAT * width) ** 4)
        if (parted & parted.T).any():
            raise MeshError("The polygon's sides cross. List its corners in order round it.")

    @cached_property
    def sides(self) -> FloatArray:
        """The ends of each side, shape (n, 2, 3)."""
        return np.stack([self.points, np.roll(self.points, -1, axis=0)], axis=1)

    @cached_property
    def frame(self) -> tuple[FloatArray, FloatArray]:
        centre = np.mean(self.points, axis=0)
        normal = np.linalg.svd(self.points - centre, False)[2][2]
        return centre, axes_of(normal if normal @ self._area >= 0 else -normal)

    @property
    def measure(self) -> float:
        return float(lengths(self._area))

    def holds(self, points: FloatArray) -> BoolArray:
        return enclosed(self.local(self.sides), self.local(points))

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return self._rim(points)[1]

    @cached_property
    def _area(self) -> FloatArray:
        arms = self.sides - self.points[0]
        return np.asarray(np.cross(arms[:, 0], arms[:, 1]).sum(axis=0) / 2)

    @cached_property
    def _rim(self) -> Nearest:
        return Nearest(self.sides)


def axes_of(normal: FloatArray, first: FloatArray | None = None) -> FloatArray:
    """Three unit axes that end with a normal, and start as near to a direction as they can."""
    normal = unit(normal / np.abs(normal).max())
    first = np.eye(3)[np.abs(normal).argmin()] if first is None else first
    second = unit(np.cross(normal, first))
    return np.array([np.cross(second, normal), second, normal])


def enclosed(sides: FloatArray, points: FloatArray) -> BoolArray:
    """Which points lie within some closed loops of sides, by the first two coordinates."""
    inside, x, y = np.zeros(len(points), bool), points[:, 0], points[:, 1]
    for (x0, y0), (x1, y1) in sides[..., :2]:
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
