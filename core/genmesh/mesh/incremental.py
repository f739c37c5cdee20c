"""Results that follow a mesh from one set of cuts to the next, at the cost of the difference."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Generic, Protocol, TypeVar

import numpy as np

from genmesh.base.arrays import IntArray, distinct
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
            rows = mesh.cells.facet_vertices(np.setxor1d(cut, mesh.cut_facets, assume_unique=True))
            earlier = Earlier(value, cut, distinct(rows[rows >= 0]))
        latest[function] = (value := function(mesh, earlier)), mesh.cut_facets
        return value

    return result
