"""Generalized subfacets (Definition 2.11 of "Fractured meshes")."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.arrays import (
    IntArray,
    frozen,
    mapped,
    offsets_of,
    padded,
    positions,
    run_starts,
    set_keys,
    spans,
)
from genmesh.caching import derived
from genmesh.cells import Cells
from genmesh.topology.components import lowest_members, subfacet_components
from genmesh.topology.pairing import restrict


@dataclass(frozen=True, eq=False)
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
    order, parent = order[arranged], (np.cumsum(first) - 1)[arranged]
    numbers = np.empty_like(order)
    numbers[order] = np.arange(len(order))
    return Subfacets(dim, parent, vertices[order], numbers[labels], split.offsets)


def pinched_vertices(cells: Cells, twin: IntArray) -> IntArray:
    """The vertices whose star falls into several components, found by searching every star."""
    lowest = lowest_members(subfacet_components(cells, twin, 0))
    return np.flatnonzero(np.bincount(cells.vertices[lowest]) > 1)


def generalized_vertices(cells: Cells, twin: IntArray, suspects: IntArray) -> Subfacets:
    """The generalized vertices, given that none but the `suspects` (ascending) can be split."""
    labels, parent = _first_copies(cells), cells.used_vertices
    if len(suspects):
        near = cells.around(suspects)
        local, local_twin, _ = restrict(cells, twin, near)
        component = subfacet_components(local, local_twin, 0)
        vertex = local.vertices[lowest_members(component)]
        # Only a suspect is sure to have its whole star among the cells nearby.
        order = np.flatnonzero(positions(suspects, vertex) >= 0)
        order = order[np.argsort(vertex[order], stable=True)]
        further = order[~run_starts(vertex[order])]
        numbers = np.full(len(vertex), -1)
        numbers[further] = len(parent) + np.arange(len(further))
        moved = numbers[component] >= 0
        labels = labels.copy()
        labels[spans(cells.offsets, near)[0][moved]] = numbers[component[moved]]
        parent = np.concatenate([parent, vertex[further]])
    return Subfacets(0, parent, parent[:, None], labels, cells.offsets)


@derived
def _first_copies(cells: Cells) -> IntArray:
    """The generalized vertex of each corner where no vertex is split."""
    used = cells.used_vertices
    if not len(used) or used[-1] == len(used) - 1:
        return cells.vertices
    ranks = np.zeros(used[-1] + 1, np.int64)
    ranks[used] = np.arange(len(used))
    return ranks[cells.vertices]
