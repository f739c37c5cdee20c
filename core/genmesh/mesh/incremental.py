"""Results that follow a mesh from one set of cuts to the next, at the cost of the difference."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray, distinct, positions
from genmesh.base.caching import derived
from genmesh.mesh.cells import Cells


class _Cut(Protocol):
    """What is needed of a mesh, which itself keeps its vertices this way."""

    @property
    def cells(self) -> Cells: ...
    @property
    def cut_facets(self) -> IntArray: ...
    @property
    def uncut(self) -> object: ...


CutMesh = TypeVar("CutMesh", bound=_Cut)
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Earlier(Generic[Value]):
    """A result for other cuts of the same mesh."""

    value: Value
    cut_facets: IntArray
    touched: IntArray
    """The vertices of the facets that are cut in one and not in the other, ascending."""
    former: IntArray
    """The place among its cut facets of each that is cut now, or -1."""

    @cached_property
    def former_sides(self) -> IntArray:
        """The same for both split facets of each."""
        sides = np.repeat(2 * self.former, 2)
        sides[1::2] += 1
        return np.maximum(sides, -1)


def spliced(old: NDArray[Any], former: IntArray, new: Any) -> NDArray[Any]:
    """The rows of an array at some places, and new ones in turn where the place is -1."""
    shape = len(former), *old.shape[1:]
    rows = old.take(former, axis=0) if len(old) else np.empty(shape, old.dtype)
    rows[np.flatnonzero(former < 0)] = new
    return rows


def remembering(
    function: Callable[[CutMesh, IntArray], NDArray[Any]],
) -> Callable[[CutMesh, IntArray], NDArray[Any]]:
    """For a function with a row for each of some facet ids (ascending), whatever is cut: work out
    only the rows that its last call on the same uncut mesh did not."""

    @wraps(function)
    def rows(mesh: CutMesh, facets: IntArray) -> NDArray[Any]:
        latest = vars(mesh.uncut).setdefault("_latest", {})
        if function in latest:
            value, known = latest[function]
            former = positions(known, facets)
            value = spliced(value, former, function(mesh, facets[former < 0]))
        else:
            value = function(mesh, facets)
        latest[function] = value, facets
        return np.asarray(value)

    return rows


@dataclass(frozen=True, eq=False)
class _Same:
    """An array as a key of a cache."""

    array: IntArray

    def __hash__(self) -> int:
        return id(self.array)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.array is self.array


@derived
def _difference(mesh: _Cut, cut: _Same) -> tuple[IntArray, IntArray]:
    rows = mesh.cells.facet_vertices(np.setxor1d(cut.array, mesh.cut_facets, assume_unique=True))
    return distinct(rows[rows >= 0]), positions(cut.array, mesh.cut_facets)


def incremental(
    function: Callable[[CutMesh, Earlier[Value] | None], Value],
) -> Callable[[CutMesh], Value]:
    """Cache a function on a mesh, and hand it its latest result for the same uncut mesh, if any."""

    @derived
    @wraps(function)
    def result(mesh: CutMesh) -> Value:
        latest = vars(mesh.uncut).setdefault("_latest", {})
        earlier = None
        if function in latest:
            value, cut = latest[function]
            earlier = Earlier(value, cut, *_difference(mesh, _Same(cut)))
        value = function(mesh, earlier)
        # The next edit will be near the last cuts, whatever is asked of the uncut mesh meanwhile.
        if not earlier or mesh is not mesh.uncut:
            latest[function] = value, mesh.cut_facets
        return value

    return result
