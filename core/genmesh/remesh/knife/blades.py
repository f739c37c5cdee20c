"""Cracks as the knife cuts them: parts of the zero set of a function. Points are rows here."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.cracks.curves import Arc
from genmesh.cracks.flats import Flat, Oval, Polygon, axes_of, enclosed
from genmesh.geometry.measures import dots, lengths, triangle_areas, unit
from genmesh.geometry.nearest import Nearest
from genmesh.remesh.knife.patch import Projection

NO_POINTS = np.zeros((0, 3))


class Blade(ABC):
    is_flat = True
    has_front = True
    corners: FloatArray = NO_POINTS
    """Points that must become vertices."""
    box: FloatArray
    """Its lowest and its highest corner."""
    guide: Projection | None = None
    """The way onto it, if it is curved."""

    @abstractmethod
    def level(self, points: FloatArray) -> FloatArray:
        """The signed distance from the surface that it is a part of."""

    @abstractmethod
    def normals(self, points: FloatArray) -> FloatArray: ...

    @abstractmethod
    def beyond(self, points: FloatArray) -> FloatArray:
        """The distance past its front, along that surface; negative within it."""

    def distances(self, points: FloatArray) -> FloatArray:
        return np.hypot(self.level(points), np.maximum(self.beyond(points), 0))

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return Nearest(self.corners[:, None])(points)[1]


class Leg(Blade):
    """A straight piece of a curve, drawn out along `up` into a wall."""

    def __init__(self, start: FloatArray, end: FloatArray, up: FloatArray) -> None:
        self.up, self.trace = up, None
        self.aim(start, end)
        self.box = np.sort(self.corners, axis=0)

    trace: Nearest | None
    """On a shell, the segments along which it is meant to cut. The wall may meet others."""

    def aim(self, start: FloatArray, end: FloatArray) -> None:
        self.corners, self.length = np.array([start, end]), float(lengths(end - start))
        self.way = (end - start) / self.length
        self.normal = unit(np.cross(self.up, self.way))

    def level(self, points: FloatArray) -> FloatArray:
        return np.asarray((points - self.corners[0]) @ self.normal)

    def normals(self, points: FloatArray) -> FloatArray:
        return np.broadcast_to(self.normal, points.shape)

    def along(self, points: FloatArray) -> FloatArray:
        """The distance from its start, up to `length` at its end."""
        return np.asarray((points - self.corners[0]) @ self.way)

    def meant(self, points: FloatArray) -> BoolArray:
        """Which points of the wall are on the part of the mesh that is to be cut."""
        if self.trace is None:
            return np.ones(len(points), bool)
        pieces = self.trace.corners
        return np.asarray(
            self.trace.distances(points) <= lengths(pieces[:, 1] - pieces[:, 0]).max() / 2
        )

    def beyond(self, points: FloatArray) -> FloatArray:
        past = np.abs(self.along(points) - self.length / 2) - self.length / 2
        return np.where(self.meant(points), past, np.inf)

    def distances(self, points: FloatArray) -> FloatArray:
        return super().distances(points) if self.trace is None else self.trace.distances(points)


class Bow(Leg):
    """An arc of at most a quarter turn."""

    is_flat = False

    def __init__(self, arc: Arc) -> None:
        self.centre, self.radius, self.axes, self.half = arc.circle
        self.corners, self.length, self.up = arc.corners[::2], arc.measure, self.axes[2]
        self.trace, self.arc = None, arc
        rise = self.radius * (1 - np.cos(self.half))
        self.box = np.sort(self.corners, axis=0) + np.array([[-rise], [rise]])

    def level(self, points: FloatArray) -> FloatArray:
        return self.radius - lengths((points - self.centre) @ self.axes[:2].T)

    def normals(self, points: FloatArray) -> FloatArray:
        return unit((self.centre - points) @ self.axes[:2].T @ self.axes[:2])

    def along(self, points: FloatArray) -> FloatArray:
        x, y = self.axes[:2] @ (points - self.centre).T
        return np.asarray(self.radius * (np.arctan2(y, x) + self.half))

    def meant(self, points: FloatArray) -> BoolArray:
        return np.asarray(super().meant(points) & ((points - self.centre) @ self.axes[0] > 0))

    def distances(self, points: FloatArray) -> FloatArray:
        return (self.trace or self.arc).distances(points)


class Sheet(Blade):
    """A whole plane."""

    has_front = False

    def __init__(self, origin: FloatArray, normal: FloatArray) -> None:
        self.origin, self.normal = origin, normal
        self.box = np.array([[-np.inf] * 3, [np.inf] * 3])

    def level(self, points: FloatArray) -> FloatArray:
        return np.asarray((points - self.origin) @ self.normal)

    def normals(self, points: FloatArray) -> FloatArray:
        return np.broadcast_to(self.normal, points.shape)

    def beyond(self, points: FloatArray) -> FloatArray:
        return np.full(len(points), -np.inf)


class Penny(Sheet):
    """A disc or an ellipse."""

    has_front = True

    def __init__(self, shape: Oval) -> None:
        origin, axes = shape.frame
        super().__init__(origin, axes[2])
        self.shape, reach = shape, lengths(axes[:2].T * shape.semi_axes)
        self.box = np.array([origin - reach, origin + reach])

    def beyond(self, points: FloatArray) -> FloatArray:
        radii, flat = self.shape.semi_axes, self.shape.local(points)[:, :2]
        if radii[0] == radii[1]:
            return np.asarray(lengths(flat) - radii[0])
        gaps = lengths(self.shape.local(self.closest_on_front(points))[:, :2] - flat)
        return np.where(lengths(flat / radii) < 1, -gaps, gaps)

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return self.shape.closest_on_front(points)


class Panel(Sheet):
    """A part of a plane within straight sides, shape (n, 2, 3), which may have holes."""

    has_front = True

    def __init__(self, sides: FloatArray, origin: FloatArray, normal: FloatArray) -> None:
        super().__init__(origin, normal)
        self.sides = sides - ((sides - origin) @ normal)[..., None] * normal
        self.rim, self.axes = Nearest(self.sides), axes_of(normal)
        self.corners = np.unique(self.sides.reshape(-1, 3), axis=0)
        self.box = np.array([self.corners.min(axis=0), self.corners.max(axis=0)])

    def holds(self, points: FloatArray) -> BoolArray:
        return enclosed(*((p - self.origin) @ self.axes.T for p in (self.sides, points)))

    def beyond(self, points: FloatArray) -> FloatArray:
        gaps = self.rim.distances(points - self.level(points)[:, None] * self.normal)
        return np.where(self.holds(points), -gaps, gaps)

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return self.rim(points)[1]


class Drape(Blade):
    """Triangles that wind alike and bend gently, with the edges of their rim."""

    is_flat = False

    def __init__(self, triangles: FloatArray, rim: FloatArray, corners: FloatArray) -> None:
        self.triangles, self.rim, self.corners = Nearest(triangles), Nearest(rim), corners
        self.box = np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])
        self.has_front, self.guide = len(rim) > 0, self.closest

    @cached_property
    def _normals(self) -> FloatArray:
        return unit(triangle_areas(self.triangles.corners))

    def closest(self, points: FloatArray) -> FloatArray:
        return self.triangles(points)[1]

    def level(self, points: FloatArray) -> FloatArray:
        nearest, feet = self.triangles(points)
        return dots(points - feet, self._normals[nearest])

    def normals(self, points: FloatArray) -> FloatArray:
        return self._normals[self.triangles(points)[0]]

    def beyond(self, points: FloatArray) -> FloatArray:
        nearest, feet = self.triangles(points)
        past = lengths(np.cross(points - feet, self._normals[nearest]))
        within = self.rim.distances(feet) if self.has_front else np.full(len(points), np.inf)
        return np.where(within <= 1e-3 * past, past, -within)

    def distances(self, points: FloatArray) -> FloatArray:
        return self.triangles.distances(points)

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return self.rim(points)[1]


def flat_blade(shape: Flat) -> Sheet:
    origin, axes = shape.frame
    if isinstance(shape, Oval):
        return Penny(shape)
    if isinstance(shape, Polygon):
        return Panel(shape.sides, origin, axes[2])
    return Sheet(origin, axes[2])
