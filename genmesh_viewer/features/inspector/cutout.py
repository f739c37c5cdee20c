"""Some cells with points of their own, so that they can be moved apart and drawn alone."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import (
    FloatArray,
    IntArray,
    averages,
    distinct,
    flattened,
    following,
    positions,
    run_starts,
    set_keys,
    spans,
)
from genmesh.base.caching import derived
from genmesh.geometry.measures import cell_centres, inward_normals, lengths, row_centres, unit
from genmesh.mesh.cells import Cells
from genmesh_viewer.features.inspector.subject import Subject
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP, Slider
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.gap import opening_of
from genmesh_viewer.picture.parts import opened
from genmesh_viewer.picture.patch import Patch
from genmesh_viewer.picture.picture import Placement
from genmesh_viewer.picture.vector_field import placed_corners

SPREAD = Slider("inspector.spread", "Pull apart", "How far the selected cells move apart", 0.5)
_INSET = 0.36
"""How far a dot lies from its facet, as a share of the way to the centre of its cell."""


@dataclass(frozen=True, eq=False)
class Cutout:
    mesh: Mesh
    cells: IntArray
    """Ascending."""
    local: Cells
    """The same cells as a list of their own, whose corners index `points`."""
    points: FloatArray
    gap: float

    @classmethod
    def of(cls, state: State, cells: IntArray, place: Placement) -> Cutout:
        """Some cells where a view draws them. Those of a volume follow the gap alone."""
        mesh, gap = state.mesh, state[GAP]
        corners = spans(mesh.cells.offsets, cells)[0]
        points = placed_corners(mesh, corners, place if mesh.dim < 3 else opened(state))
        return cls(mesh, cells, mesh.cells.take(cells), points, gap)

    @cached_property
    def facets(self) -> IntArray:
        """The split facets of the cells, as the mesh numbers them."""
        return spans(self.mesh.cells.facets.offsets, self.cells)[0]

    @cached_property
    def centres(self) -> FloatArray:
        """The centre of each cell. Segments that lie on each other are torn apart."""
        local = self.local
        centres = averages(local.corner_cells, self.points, len(local))
        if local.dim == 1:
            centres += self.gap * _tears(self.mesh.uncut)[self.cells]
        return centres

    @cached_property
    def middles(self) -> FloatArray:
        """The centre of each split facet, on the bulge of a lens."""
        middles = row_centres(self.points, self.local.facets.corners)
        if self.local.dim == 2:
            opening = opening_of(self.mesh)
            lens = positions(opening.lenses, self.facets)
            middles[lens >= 0] += self.gap * opening.bulges[lens[lens >= 0]]
        return middles

    @cached_property
    def dots(self) -> FloatArray:
        """The dot of each split facet."""
        split = self.local.facets
        dots = self.middles + _INSET * (self.centres[split.cell] - self.middles)
        if self.local.dim == 1:
            dots += (1 - _INSET) * self.gap * _tears(self.mesh.uncut)[self.cells[split.cell]]
        elif self.local.dim == 2:
            # The dots of polygons that lie on each other stand side by side along the edge.
            ends = self.local.vertices[split.corners]
            along = np.diff(self.points[split.corners], axis=1)[:, 0] * np.sign(np.diff(ends))
            dots += 0.2 * _ranks(self.local)[split.cell, None] * along
            # The centre of a dented polygon lies beyond some of its edges.
            inward = inward_normals(self.mesh, self.facets)
            rest = (
                self.mesh.points[ends].mean(axis=1)
                - cell_centres(self.mesh, self.cells)[split.cell]
            )
            dented = np.isin(split.cell, split.cell[(inward * rest).sum(axis=1) >= 0])
            sizes = np.minimum.reduceat(lengths(along), split.offsets[:-1])[split.cell, None]
            dots[dented] = (self.middles + _INSET / 2 * sizes * inward)[dented]
        return np.asarray(dots)

    def at(self, facets: IntArray) -> IntArray:
        """Where some split facets of the mesh stand among `self.facets`, or -1."""
        return positions(self.facets, facets)

    def moved(self, shifts: FloatArray) -> Cutout:
        """With each corner shifted."""
        return replace(self, points=self.points + shifts)

    def following(self, other: Cutout) -> Cutout:
        """With the cells that another cutout also has drawn where that one has them."""
        points, there = self.points.copy(), positions(other.cells, self.cells)
        shared = spans(self.local.offsets, np.flatnonzero(there >= 0))[0]
        points[shared] = other.points[spans(other.local.offsets, there[there >= 0])[0]]
        return replace(self, points=points)

    def shrunk(self, share: float) -> Cutout:
        return self.moved(share * (self.centres[self.local.corner_cells] - self.points))

    def faces(self, chosen: IntArray | None = None) -> Patch:
        """Some of the faces of a volume's cells, or the segments of a curve from dot to dot."""
        split, corners = self.local.facets, spans(self.mesh.cells.offsets, self.cells)[0]
        no_lenses, still = np.zeros((0, 1), np.int64), np.zeros_like(self.points)
        if self.local.dim == 1:
            ends = corners[split.corners[:, 0]], no_lenses, self.dots, still
            rows = np.arange(len(split)), split.offsets
            return Patch(1, *ends, *rows, self.cells, self.facets, True)
        chosen = np.arange(len(split)) if chosen is None else chosen
        rows = flattened(split.corners[chosen])
        owners = self.cells[split.cell[chosen]], self.facets[chosen]
        return Patch(2, corners, no_lenses, self.points, still, *rows, *owners)

    def outlines(self, chosen: IntArray) -> FloatArray:
        """Segments round some split facets, by their places here; shape (segments, 2, 3)."""
        rows = self.local.facets.corners[chosen]
        if self.local.dim == 3:
            return self.points[np.column_stack([rows[rows >= 0], following(rows)[rows >= 0]])]
        middles = np.repeat(self.middles[chosen], rows.shape[1], axis=0)
        return np.stack([self.points[rows.ravel()], middles], axis=1)


def _ranks(cells: Cells) -> FloatArray:
    """0 for a cell that is alone on its vertices; -1/2 and 1/2 for two that share theirs, etc."""
    keys = set_keys(cells.table)
    order = np.argsort(keys, stable=True)
    starts = run_starts(keys[order])
    run = np.cumsum(starts) - 1
    ranks = np.empty(len(cells))
    ranks[order] = np.arange(len(cells)) - np.flatnonzero(starts)[run]
    ranks[order] -= (np.bincount(run)[run] - 1) / 2
    return ranks


@derived
def _tears(curve: Mesh) -> FloatArray:
    along = np.diff(curve.points[np.sort(curve.cells.table, axis=1)], axis=1)[:, 0]
    aside = np.cross(along, frame_of(curve).axes[2])
    upright = lengths(aside) <= 1e-3 * lengths(along)
    aside[upright] = np.cross(along[upright], frame_of(curve).axes[1])
    return np.asarray(0.4 * (_ranks(curve.cells) * lengths(along))[:, None] * unit(aside))


def pulled_apart(state: State, subject: Subject, place: Placement) -> Cutout:
    """The cells of a subject, with its sides drawn away from each other."""
    mesh, cutout = state.mesh, Cutout.of(state, subject.cells, place)
    star, owner = subject.star, cutout.local.corner_cells
    if mesh.dim == 1 or (star.side_count < 2 if star else mesh.dim == 2):
        return cutout
    bodies = subject.groups if star else np.arange(len(subject.cells))
    centres = averages(bodies, cutout.centres, bodies.max() + 1)
    on_pivot = np.isin(cutout.local.vertices, subject.pivot)
    away = (centres - cutout.points[on_pivot].mean(axis=0))[bodies[owner]] * state[SPREAD]
    if mesh.dim == 3:
        return cutout.moved(away * (2.6 if star else 1.6))
    # On a surface only the copies move, and only as far as the gap has not parted them already.
    opened = (positions(mesh.cut_vertices, subject.pivot) >= 0).all()
    return cutout.moved(away * on_pivot[:, None] * 0.4 * max(0.0, 1 - opened * state[GAP] / 0.4))


def first_corners(cutout: Cutout, vertices: IntArray, groups: IntArray) -> IntArray:
    """A corner at each of some vertices in each group of cells, shape (groups, vertices)."""
    local = cutout.local
    found = np.zeros((len(distinct(groups)), len(vertices)), np.int64)
    for column, vertex in enumerate(vertices):
        corners = np.flatnonzero(local.vertices == vertex)
        first = np.unique(groups[local.corner_cells[corners]], return_index=True)[1]
        found[:, column] = corners[first]
    return found
