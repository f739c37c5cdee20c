"""The pairing of split facets: `twin[f]` is the split facet paired with f, or -1."""

import numpy as np

from genmesh.base.arrays import (
    NO_INDICES,
    BoolArray,
    IntArray,
    distinct,
    equal_pairs,
    positions,
    set_keys,
    spans,
    stacked,
)
from genmesh.mesh.cells import Cells


def twins_of_pairs(count: int, first: IntArray, second: IntArray) -> IntArray:
    """The pairing of `count` split facets that joins `first[i]` with `second[i]`."""
    twin = np.full(count, -1)
    twin[first], twin[second] = second, first
    return twin


def paired_facets(twin: IntArray) -> IntArray:
    """The lower split facet of each pair, ascending."""
    return np.flatnonzero(twin > np.arange(len(twin)))


def facets_once(twin: IntArray) -> IntArray:
    """Those and the unpaired split facets, ascending."""
    return np.flatnonzero((twin < 0) | (twin > np.arange(len(twin))))


def pair_by_vertices(cells: Cells) -> IntArray:
    """Pair the facets that exactly two cells share. Branching facets stay unpaired."""
    facets = cells.facets
    first, second = equal_pairs(set_keys(facets.corners, cells.vertices))
    apart = facets.cell[first] != facets.cell[second]
    return twins_of_pairs(len(facets), first[apart], second[apart])


def branching_facets(cells: Cells, twin: IntArray) -> IntArray:
    """One split facet for each facet at which three or more cells meet unpaired."""
    unpaired = np.flatnonzero(twin < 0)
    keys = set_keys(cells.facet_vertices(unpaired))
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    return unpaired[first[counts > 2]]


def restrict(cells: Cells, twin: IntArray, chosen: IntArray) -> tuple[Cells, IntArray, IntArray]:
    """Some cells, ascending, as a mesh of their own: (cells, twin, their former split facets)."""
    facets = spans(cells.facets.offsets, chosen)[0]
    return cells.take(chosen), positions(facets, twin[facets]), facets


def find_facets(cells: Cells, rows: IntArray) -> tuple[IntArray, BoolArray]:
    """All split facets with the vertices of some padded row, and which rows have any."""
    if not len(rows):
        return NO_INDICES, np.zeros(0, bool)
    anchors = distinct(rows[:, 0])
    near = cells.around(anchors[positions(cells.used_vertices, anchors) >= 0])
    candidates = spans(cells.facets.offsets, near)[0]
    keys = set_keys(stacked([rows, cells.facet_vertices(candidates)]))
    wanted, present = keys[: len(rows)], keys[len(rows) :]
    matches = positions(distinct(wanted), present) >= 0
    return candidates[matches], positions(distinct(present[matches]), wanted) >= 0
