"""The cells near the cracks, while they are being changed.

Whatever must survive is a tagged row of a table of triangles or edges, and every change is made
to all tables alike. Coordinates are columns, shape (3, n), which numpy combines fastest.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.remesh.edges import corner_count, edge_ends, split_simplices
from genmesh.remesh.splice import marked

FLAT, CURVED = -1, -2
"""Tags of the rows that constrain the cells. Each such facet or edge has just one of them."""
OLD_FACET = 1 << 32
"""Added to an old split facet, it tags the rows that descend from it. Lower tags are labels."""

Projection = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Table:
    """Simplices, each with a tag."""

    rows: IntArray
    tags: IntArray

    @staticmethod
    def empty(width: int) -> "Table":
        return Table(np.zeros((0, width), np.int64), np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.tags)

    def __getitem__(self, chosen: BoolArray) -> "Table":
        return Table(self.rows.compress(chosen, axis=0), self.tags[chosen])

    def plus(self, rows: IntArray, tags: IntArray | int) -> "Table":
        tags = np.broadcast_to(tags, len(rows))
        return Table(np.concatenate([self.rows, rows]), np.concatenate([self.tags, tags]))

    def tagged(self, tag: int) -> IntArray:
        return np.asarray(self.rows[self.tags == tag])


@dataclass(eq=False)
class Patch:
    dim: int
    points: FloatArray
    tables: dict[int, Table]
    """By dimension, from 1. The tag of a cell is an old cell of the zone that it lies near."""
    ups: FloatArray
    """The unit normal of each old triangle. Tets have none, and are all positive."""
    is_shell: bool
    size: FloatArray
    """The edge length wanted at each vertex."""
    given: FloatArray
    """The quality that the cells round each vertex came with."""
    drift: FloatArray
    """How far the curved surfaces at each vertex may have strayed."""
    walled: BoolArray
    """The vertices of cells that are not in the table. No edge between two is ever split."""
    held: BoolArray
    """Those on periodic boundaries, which only a crack itself may change."""
    pinned: BoolArray
    tolerance: float
    """How far a curved surface may stray, as a share of `size`."""
    guides: dict[int, Projection] = field(default_factory=dict)
    """For the labels of curved cracks and fronts, the way back onto their true shapes."""
    labels: int = 0

    @property
    def cells(self) -> IntArray:
        return self.tables[self.dim].rows

    @property
    def count(self) -> int:
        return len(self.size)

    @property
    def frozen(self) -> BoolArray:
        return self.walled | self.held

    def at(self, vertices: IntArray) -> FloatArray:
        return self.points.take(vertices, axis=1)

    def edge_lengths(self, first: IntArray, second: IntArray) -> FloatArray:
        return norm(self.at(first) - self.at(second))

    def new_label(self, guide: Projection | None = None) -> int:
        self.labels += 1
        if guide:
            self.guides[self.labels] = guide
        return self.labels

    def add(self, rows: IntArray, tags: IntArray | int) -> None:
        dim = rows.shape[1] - 1
        self.tables[dim] = self.tables[dim].plus(rows, tags)

    def snapshot(self) -> "Patch":
        """A copy that no later change reaches."""
        twin = copy(self)
        vars(twin).update({k: copy(v) for k, v in vars(self).items() if k != "ups"})
        return twin

    def restore(self, snapshot: "Patch") -> None:
        vars(self).update(vars(snapshot))

    @contextmanager
    def focus(self, near: BoolArray) -> Iterator[None]:
        """Set aside all but the cells at some vertices, so that work costs only those."""
        aside, walled, live = {}, self.walled, near
        for dim in range(self.dim, 0, -1):
            table = self.tables[dim]
            inside = corner_count(live, table.rows) > 0
            self.tables[dim], aside[dim] = table[inside], table[~inside]
            live = marked(self.count, self.cells) if dim == self.dim else live
        self.walled = walled | marked(self.count, aside[self.dim].rows) | ~live
        yield
        self.walled = np.pad(walled, (0, self.count - len(walled)))
        for table in aside.values():
            self.add(table.rows, table.tags)

    def split(self, keys: IntArray, shares: FloatArray | float = 0.5) -> IntArray:
        """Split the edges with ascending keys, some way from their lower ends, at new vertices."""
        (a, b), count = edge_ends(keys), self.count
        if not len(keys):
            return keys
        ranks = np.empty(len(keys), np.int64)
        ranks[np.argsort(self.edge_lengths(a, b), stable=True)] = np.arange(len(keys))
        for name in ("points", "size", "given", "drift"):
            values = getattr(self, name)
            between = values[..., a] + shares * (values[..., b] - values[..., a])
            setattr(self, name, np.concatenate([values, between], axis=-1))
        none = np.zeros(len(keys), bool)
        self.walled, self.held, self.pinned = (
            np.concatenate([mask, none]) for mask in (self.walled, self.held, self.pinned)
        )
        for dim, table in self.tables.items():
            if len(table):
                rows, parents, _ = split_simplices(table.rows, keys, ranks, count)
                self.tables[dim] = Table(rows, table.tags[parents])
        return count + np.arange(len(keys))


def dot(first: FloatArray, second: FloatArray) -> FloatArray:
    """Dot products of columns."""
    products: FloatArray = np.einsum("ij,ij->j", first, second)
    return products


def norm(vectors: FloatArray) -> FloatArray:
    return np.sqrt(dot(vectors, vectors))


def cross(u: FloatArray, v: FloatArray) -> FloatArray:
    return np.array([u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3)])


def directions(vectors: FloatArray) -> FloatArray:
    """The columns scaled to length 1. Zero stays zero."""
    sizes = norm(vectors)
    return vectors / np.where(sizes > 0, sizes, 1)


def sides_beyond(points: FloatArray, low: FloatArray, high: FloatArray) -> NDArray[np.uint8]:
    """A bit for each side of a box that each column lies beyond. A cell can meet the box only if
    its corners have no bit in common."""
    codes = np.zeros(points.shape[1], np.uint8)
    for axis in range(3):
        codes |= (points[axis] < low[axis]).view(np.uint8) << axis
        codes |= (points[axis] > high[axis]).view(np.uint8) << axis + 3
    return codes
