"""Tables that the searches share, cached on the uncut mesh. Facets are given by facet id."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    following,
    offsets_of,
    owners,
    ranks,
    run_starts,
    set_keys,
    spans,
)
from genmesh.base.caching import derived
from genmesh.geometry.measures import cell_centres, lengths
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import facets_once


@derived
def cell_balls(base: Mesh) -> tuple[FloatArray, FloatArray]:
    """The centre of each cell, and the distance from there to its farthest corner."""
    centres = cell_centres(base, np.arange(len(base)))
    spokes = lengths(base.points[base.cells.vertices] - centres[base.cells.corner_cells])
    return centres, np.maximum.reduceat(spokes, base.cells.offsets[:-1])


@derived
def whole_facets(base: Mesh) -> IntArray:
    """Every facet once, outer ones included, ascending."""
    return facets_once(base.twin)


@dataclass(frozen=True, eq=False)
class Ridges:
    """The ridges of some facets: their ends in a surface, their edges in a volume.

    A *use* is one ridge of one facet. Uses are numbered facet after facet.
    """

    offsets: IntArray
    """Where each facet's uses start."""
    facet: IntArray
    """The facet of each use, as a place in the list of facets."""
    ends: IntArray
    """The vertices of each use, shape (uses, 2). In a surface they are the same one."""
    ridge: IntArray
    """The ridge of each use."""
    ridge_offsets: IntArray
    by_ridge: IntArray
    """The uses of each ridge, as flat rows."""

    def of_facets(self, places: IntArray) -> IntArray:
        return spans(self.offsets, places)[0]

    def sharing(self, uses: IntArray) -> tuple[IntArray, IntArray]:
        """Every use of the ridges of some uses, and the place in `uses` that each came from."""
        flat, offsets = spans(self.ridge_offsets, self.ridge[uses])
        return self.by_ridge[flat], owners(offsets)

    def counts(self, chosen: BoolArray) -> IntArray:
        """How many chosen facets meet at each ridge."""
        return np.bincount(self.ridge[chosen[self.facet]], minlength=len(self.ridge_offsets) - 1)

    def links(self) -> tuple[IntArray, IntArray]:
        """The two facets at each ridge that has just two."""
        starts = self.ridge_offsets[:-1][np.diff(self.ridge_offsets) == 2]
        return self.facet[self.by_ridge[starts]], self.facet[self.by_ridge[starts + 1]]


def ridges_of(mesh: Mesh, facets: IntArray) -> Ridges:
    rows = mesh.cells.facet_vertices(facets)
    present = rows >= 0
    ends = np.column_stack([rows[present], (following(rows) if mesh.dim == 3 else rows)[present]])
    keys = set_keys(ends)
    order = np.argsort(keys)
    starts = run_starts(keys[order])
    ridge = np.empty(len(keys), np.int64)
    ridge[order] = ranks(starts)
    offsets = offsets_of(present.sum(axis=1))
    ridge_offsets = np.append(np.flatnonzero(starts), len(keys))
    return Ridges(offsets, owners(offsets), ends, ridge, ridge_offsets, order)


@derived
def all_ridges(base: Mesh) -> Ridges:
    """The ridges of `whole_facets`."""
    return ridges_of(base, whole_facets(base))
