"""Generalized vertices, searched for only in the stars that can hold several."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from genmesh.base.arrays import (
    NO_INDICES,
    BoolArray,
    FloatArray,
    IntArray,
    distinct,
    frozen,
    mapped,
    positions,
    run_starts,
    spans,
)
from genmesh.base.caching import derived
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.components import components, lowest_members
from genmesh.mesh.topology.subfacets import Subfacets

# Two directions that no mesh is likely to be aligned with.
_SLOPES = np.array([[0.8137, 0.4913, 0.3106], [-0.3943, 0.2371, 0.8879]])


@dataclass(frozen=True, eq=False)
class Copies:
    """The corners that do not belong to the first copy of their vertex."""

    corners: IntArray = field(default_factory=lambda: NO_INDICES)
    """Ascending."""
    copy: IntArray = field(default_factory=lambda: NO_INDICES)
    """For each, its generalized vertex, counted among the further copies."""
    parents: IntArray = field(default_factory=lambda: NO_INDICES)
    """The vertex of each further copy, ascending."""
    firsts: IntArray = field(default_factory=lambda: NO_INDICES)
    """The lowest corner of each, which orders those of one vertex."""

    def searched_again(
        self, cells: Cells, twin: IntArray, cut: IntArray, vertices: IntArray
    ) -> "Copies":
        """With the stars of some vertices (ascending) as a pairing less some facet ids has them."""
        corners = np.sort(cells.corners_at(vertices))
        component = components(len(corners), *_links(cells, twin, cut, corners))
        lowest = corners[lowest_members(component)]
        is_first = np.zeros(len(lowest), bool)
        is_first[np.unique(cells.vertices[lowest], return_index=True)[1]] = True
        further, new = ~is_first[component], np.flatnonzero(~is_first)
        kept = np.flatnonzero(positions(vertices, self.parents) < 0)
        parents = np.r_[self.parents[kept], cells.vertices[lowest[new]]]
        order = np.argsort(parents, stable=True)
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        of_old, of_component = np.zeros_like(self.parents), np.zeros_like(lowest)
        of_old[kept], of_component[new] = places[: len(kept)], places[len(kept) :]
        gone = positions(self.corners, corners)
        others, copy = (np.delete(a, gone[gone >= 0]) for a in (self.corners, self.copy))
        at = np.searchsorted(others, corners[further])
        return Copies(
            np.insert(others, at, corners[further]),
            np.insert(of_old[copy], at, of_component[component[further]]),
            parents[order],
            np.r_[self.firsts[kept], lowest[new]][order],
        )


def _links(
    cells: Cells, twin: IntArray, cut: IntArray, corners: IntArray
) -> tuple[IntArray, IntArray]:
    """Which of some whole stars' corners, by their places in the list, face each other."""
    facets = spans(cells.facets.offsets, distinct(cells.corner_cells[corners]))[0]
    facets = facets[(twin[facets] > facets) & (positions(cut, facets) < 0)]
    here, there = cells.facets.corners[facets], cells.facets.corners[twin[facets]]
    places = positions(corners, here)
    facet, slot = np.nonzero(places >= 0)
    there = there[facet]
    same = mapped(cells.vertices, there) == cells.vertices[here[facet, slot], None]
    facing = there[np.arange(len(there)), same.argmax(axis=1)]
    return places[facet, slot], np.searchsorted(corners, facing)


class Vertices(Subfacets):
    """Generalized vertices as the few corners that differ from the ordinary vertices.

    An edit of a big mesh then costs nothing in proportion to the mesh, unless `labels` is read.
    """

    def __init__(self, cells: Cells, copies: Copies) -> None:
        self.dim, self.offsets = 0, cells.offsets
        self._cells, self._copies, self._unsplit = cells, copies, _first_copies(cells)
        self._used = len(cells.used_vertices)

    def __len__(self) -> int:
        return self._used + len(self.further)

    @property
    def further(self) -> IntArray:
        """The vertex of each further copy, ascending: the end of `parent`."""
        return self._copies.parents

    @cached_property
    def parent(self) -> IntArray:  # type: ignore[override]
        return frozen(np.r_[self._cells.used_vertices, self.further])

    @cached_property
    def vertices(self) -> IntArray:  # type: ignore[override]
        return self.parent[:, None]

    @cached_property
    def labels(self) -> IntArray:  # type: ignore[override]
        labels = self._unsplit.copy()
        labels[self._copies.corners] = self._used + self._copies.copy
        return frozen(labels)

    def at(self, uses: IntArray) -> IntArray:
        if "labels" in vars(self) or uses.size > len(self._unsplit) // 8:
            return super().at(uses)
        place = positions(self._copies.corners, uses)
        further = self._used + mapped(self._copies.copy, place)
        return np.where(place < 0, mapped(self._unsplit, uses), further)

    @derived
    def of_split(self) -> tuple[IntArray, IntArray]:
        """Every copy of each split vertex, ascending, and its lowest corner."""
        firsts = self._cells.first_corners(self.further[run_starts(self.further)])
        labels = np.r_[self._unsplit[firsts], np.arange(self._used, len(self))]
        return labels, np.r_[firsts, self._copies.firsts]

    def renumbered(self, old: "Vertices", labels: IntArray) -> IntArray:
        """Labels under other cuts, as they are now at the vertices whose copies are the same."""
        starts = (np.searchsorted(v.further, old.further) for v in (self, old))
        moves = np.r_[0, np.subtract(*starts)]
        return np.asarray(labels + moves.take(labels - (self._used - 1), mode="clip"))


@derived
def _first_copies(cells: Cells) -> IntArray:
    """The generalized vertex of each corner where no vertex is split."""
    used = cells.used_vertices
    if not len(used) or used[-1] == len(used) - 1:
        return cells.vertices
    ranks = np.zeros(used[-1] + 1, np.int64)
    ranks[used] = np.arange(len(used))
    return ranks[cells.vertices]


def doubtful_vertices(cells: Cells, twin: IntArray, points: FloatArray) -> IntArray:
    """Some vertices, ascending, among which are all whose star has several components.

    Give each cell a height. Every component of a star has a cell with no lower neighbour in the
    star, so a star with just one such cell is connected; and the same upside down. Any heights
    would do, but those along a direction in space clear nearly every vertex.
    """
    if not cells.dim or not len(cells):
        return cells.used_vertices
    doubtful = np.ones(len(points), bool)
    counts, paired = np.diff(cells.facets.offsets), twin >= 0
    for slope in _SLOPES:
        levels = (points - points[cells.vertices[0]]) @ slope
        levels = (levels / (np.abs(levels).max() or 1)).astype(np.float32)
        heights = np.repeat(np.add.reduceat(levels[cells.vertices], cells.offsets[:-1]), counts)
        if len(cells.shapes) > 1 or not cells.shapes[0].corners:
            heights /= np.repeat(cells.sizes, counts)
        rise = heights[twin] - heights
        for leads_on in (paired & (rise < 0), paired & (rise > 0)):
            ends = cells.vertices[np.flatnonzero(_dead_ends(cells, leads_on))]
            doubtful &= np.bincount(ends, minlength=len(points)) > 1
        if np.count_nonzero(doubtful) < len(points) // 50:
            break
    return np.flatnonzero(doubtful)


def _dead_ends(cells: Cells, leads_on: BoolArray) -> BoolArray:
    """Which corners lie on none of some split facets."""
    if len(cells.shapes) == 1 and (shape := cells.shapes[0]).corners:
        flags = leads_on.reshape(len(cells), -1).T.copy()
        held = [[corner in facet for facet in shape.facets] for corner in range(shape.corners)]
        return ~np.column_stack([flags[facets].any(axis=0) for facets in held]).ravel()
    ends = np.ones(len(cells.vertices) + 1, bool)
    ends[cells.facets.corners[leads_on]] = False
    return ends[:-1]
