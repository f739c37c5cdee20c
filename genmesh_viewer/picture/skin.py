"""Facets in sight of a volume, tabulated once so that a cut changes only the points round it."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import (
    IntArray,
    distinct,
    flattened,
    members_by_label,
    positions,
    spans,
)
from genmesh.fracture.counts import split_vertices
from genmesh_viewer.picture.gap import opening_of
from genmesh_viewer.picture.patch import Patch


class Skin:
    """Some split facets of an uncut volume, of which no two are twins."""

    def __init__(self, base: Mesh, facets: IntArray) -> None:
        split, vertices = base.cells.facets, base.cells.facet_vertices(facets)
        self._corners, self._vertices = split.corners[facets], distinct(vertices[vertices >= 0])
        self._rows = positions(self._vertices, vertices)
        starts, self._entries = members_by_label(self._rows.ravel() + 1)
        self._starts = starts[1:]
        ids = np.minimum(facets, base.twin[facets])
        self._inner = np.argsort(ids)[np.count_nonzero(ids < 0) :]
        self._ids = ids[self._inner]
        corners = self._corners.take(self._entries[self._starts[:-1]])
        rest, no_rows = base.points[self._vertices], self._rows[:0]
        indices, offsets = flattened(self._rows)
        self._closed = Patch(
            2, corners, no_rows, rest, 0 * rest, indices, offsets, split.cell[facets], facets
        )

    def patch(self, mesh: Mesh) -> Patch:
        """Those that a mesh leaves uncut. Unlike in a `facet_patch`, its points are in no order."""
        closed, whole = self._closed, np.ones(len(self._rows), bool)
        cut = positions(self._ids, mesh.cut_facets)
        cut = self._inner[cut[cut >= 0]]
        whole[cut] = False
        # One flag more takes the -1 of padding, and of a vertex that is not in sight.
        plain = np.ones(len(self._vertices) + 1, bool)
        plain[self._rows[cut]] = plain[positions(self._vertices, split_vertices(mesh)[0])] = False
        kept, others = np.flatnonzero(plain[:-1]), np.flatnonzero(~plain[:-1])
        entries = self._entries[spans(self._starts, others)[0]]
        entries = entries[whole[entries // self._rows.shape[1]]]
        corners = self._corners.take(entries)
        labels, firsts, copy = np.unique(mesh.generalized_vertices.at(corners), True, True)
        numbers = np.full(len(plain), -1)
        numbers[kept] = np.arange(len(kept))
        shown = np.flatnonzero(whole)
        rows = numbers.take(self._rows.take(shown, axis=0))
        row, slot = np.divmod(entries, rows.shape[1])
        rows[row - np.searchsorted(np.sort(cut), row), slot] = len(kept) + copy
        rest = closed.rest.take(np.append(kept, self._rows.take(entries[firsts])), axis=0)
        shifts = np.zeros(rest.shape)
        shifts[len(kept) :] = opening_of(mesh).shift_of(labels)
        if len(closed.indices) == self._rows.size:
            indices, offsets = rows.ravel(), closed.offsets[: len(rows) + 1]
        else:
            indices, offsets = flattened(rows)
        return replace(
            closed,
            corners=np.r_[closed.corners.take(kept), corners[firsts]],
            rest=rest,
            shifts=shifts,
            indices=indices,
            offsets=offsets,
            cells=closed.cells.take(shown),
            facets=closed.facets.take(shown),
            spaced_like=closed,
        )
