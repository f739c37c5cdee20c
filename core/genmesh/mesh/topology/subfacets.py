"""Generalized subfacets (Definition 2.11 of "Fractured meshes")."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import (
    IntArray,
    frozen,
    mapped,
    offsets_of,
    padded,
    ranks,
    run_starts,
    set_keys,
)
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.components import lowest_members, subfacet_components


@dataclass(eq=False)
class Subfacets:
    """The generalized subfacets of one dimension.

    The first copy of each ordinary subfacet comes first, in the order of the ordinary ones, and
    the further copies follow. So where every point is in use, generalized vertex i is vertex i
    for as long as i is a vertex, and cutting only appends.
    """

    dim: int
    parent: IntArray
    """The ordinary subfacet under each: for generalized vertices, the vertex id."""
    vertices: IntArray
    """The vertex ids of each, shape (n, k), with -1 after the end of a shorter one."""
    labels: IntArray
    """The generalized subfacet of each split subfacet; for dimension 0, of each corner."""
    offsets: IntArray
    """Where each cell's labels start, shape (cells + 1,)."""

    def __post_init__(self) -> None:
        for array in (self.parent, self.vertices, self.labels):
            frozen(array)

    def __len__(self) -> int:
        return len(self.parent)

    def __repr__(self) -> str:
        return f"<{len(self)} generalized subfacets of dimension {self.dim}>"

    @property
    def local_to_global(self) -> IntArray:
        """The generalized subfacets of each cell, shape (cells, k), padded with -1."""
        return padded(self.labels, self.offsets)

    def at(self, uses: IntArray) -> IntArray:
        """The labels of some split subfacets, -1 staying -1. It is internal."""
        return mapped(self.labels, uses)

    def star(self, index: int) -> IntArray:
        """The cells that hold one generalized subfacet, ascending."""
        index = range(len(self))[index]
        offsets, uses = self._uses
        return np.searchsorted(self.offsets, uses[offsets[index] : offsets[index + 1]], "right") - 1

    @cached_property
    def _uses(self) -> tuple[IntArray, IntArray]:
        return offsets_of(np.bincount(self.labels)), np.argsort(self.labels, stable=True)


def generalized_subfacets(cells: Cells, twin: IntArray, dim: int) -> Subfacets:
    """The generalized subfacets of a dimension from 1 to that of the cells."""
    if dim == cells.dim:
        each = np.arange(len(cells))
        return Subfacets(dim, each, cells.table, each, np.arange(len(cells) + 1))
    split = cells.split(dim)
    labels = subfacet_components(cells, twin, dim)
    vertices = mapped(cells.vertices, split.corners[lowest_members(labels)])
    keys = set_keys(vertices)
    order = np.argsort(keys, stable=True)
    first = run_starts(keys[order])
    arranged = np.argsort(~first, stable=True)
    order, parent = order[arranged], ranks(first)[arranged]
    numbers = np.empty_like(order)
    numbers[order] = np.arange(len(order))
    return Subfacets(dim, parent, vertices[order], numbers[labels], split.offsets)
