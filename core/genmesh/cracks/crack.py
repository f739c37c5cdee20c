"""What all shapes of crack have in common, and the checks of their arguments."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.base.caching import Immutable
from genmesh.errors import MeshError
from genmesh.geometry.measures import lengths

Point = tuple[float, ...]
"""Two or three coordinates."""


@dataclass(frozen=True, repr=False)
class Crack(Immutable, ABC):
    """A shape, equal to another with the same arguments. Its repr is the Python that makes it."""

    dim: ClassVar[int]
    """1 for a curve, which cuts a surface mesh, and 2 for a sheet, which cuts a volume."""

    @property
    def kind(self) -> str:
        return type(self).__name__.lower()

    @property
    @abstractmethod
    def measure(self) -> float:
        """Its whole length or area."""

    @abstractmethod
    def closest(self, points: FloatArray) -> FloatArray:
        """The nearest point of the crack to each of some points, shape (n, 3)."""

    @abstractmethod
    def closest_on_front(self, points: FloatArray) -> FloatArray:
        """The nearest point of its rim or its tips; infinitely far where it has none."""

    def distances(self, points: FloatArray) -> FloatArray:
        return lengths(self.closest(points) - points)

    def front_distances(self, points: FloatArray) -> FloatArray:
        return lengths(self.closest_on_front(points) - points)

    def record(self) -> dict[str, Any]:
        """Its kind and arguments as JSON, which `records.from_record` reads."""
        values = {f.name: np.array(getattr(self, f.name)).tolist() for f in fields(self)}
        return {"kind": self.kind, **values}

    def __repr__(self) -> str:
        arguments = ", ".join(f"{f.name}={getattr(self, f.name)!r}" for f in fields(self))
        return f"genmesh.cracks.{type(self).__name__}({arguments})"

    def _keep(self, **values: object) -> None:
        vars(self).update(values)

    def _numbers(self, name: str, counts: tuple[int, ...], wanted: str) -> Point:
        array = _finite(getattr(self, name))
        if array is None or array.ndim != 1 or len(array) not in counts:
            raise self._refusal(name, wanted)
        return tuple(array.tolist())

    def _point(self, name: str) -> Point:
        if self.dim == 1:
            return self._numbers(name, (2, 3), "two or three finite numbers")
        return self._numbers(name, (3,), "three finite numbers")

    def _direction(self, name: str) -> Point:
        if not any(vector := self._point(name)):
            raise self._refusal(name, "a direction")
        return vector

    def _length(self, name: str) -> float:
        array = _finite(getattr(self, name))
        if array is None or array.ndim or array <= 0:
            raise self._refusal(name, "a number above 0")
        return float(array)

    def _points(self, name: str) -> tuple[Point, ...]:
        """Rows of coordinates, less those that repeat the one before."""
        array, widths = _finite(getattr(self, name)), (2, 3) if self.dim == 1 else (3,)
        if array is None or array.ndim != 2 or array.shape[1] not in widths or not len(array):
            words = "two or three" if self.dim == 1 else "three"
            raise self._refusal(name, f"rows of {words} finite numbers")
        return tuple(map(tuple, array[np.r_[True, np.diff(array, axis=0).any(axis=1)]].tolist()))

    def _refusal(self, name: str, wanted: str) -> MeshError:
        given = repr(getattr(self, name))
        given = given if len(given) < 80 else given[:77] + "..."
        return MeshError(f"The {self.kind}'s {name} must be {wanted}, not {given}.")


def spatial(*points: Point) -> FloatArray:
    """Points with three coordinates each, shape (n, 3)."""
    return np.array([(*point, 0.0)[:3] for point in points])


def nowhere(points: FloatArray) -> FloatArray:
    """The nearest points of a front that does not exist."""
    return np.full(points.shape, np.inf)


def _finite(value: Any) -> FloatArray | None:
    try:
        array = np.array(value)
    except (TypeError, ValueError):
        return None
    return array.astype(float) if array.dtype.kind in "iuf" and np.isfinite(array).all() else None
