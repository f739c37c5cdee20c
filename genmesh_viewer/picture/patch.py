"""Cells or split facets as elements to draw, with the way each point moves as the gap opens."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import (
    NO_INDICES,
    FloatArray,
    IntArray,
    distinct,
    flattened,
    following,
    offsets_of,
    owners,
    positions,
    spans,
)
from genmesh.base.caching import derived
from genmesh.fracture.counts import split_vertices
from genmesh.fracture.table import SideTable
from genmesh.geometry.measures import cell_centres, lengths, row_centres
from genmesh_viewer.picture.gap import Opening, opening_of
from genmesh_viewer.picture.layers import Layer, Lines, Markers, Paint, Surface


@dataclass(frozen=True, eq=False)
class Patch:
    """Polygons, segments or points. Its points are generalized vertices, then lens centres."""

    dim: int
    corners: IntArray
    """A corner of the mesh at each of the first points."""
    lens_rows: IntArray
    """For each further point, the points that it is the mean of, padded."""
    rest: FloatArray
    shifts: FloatArray
    indices: IntArray
    offsets: IntArray
    cells: IntArray
    """The cell of each element."""
    facets: IntArray
    """In a patch of facets, the split facet of each element. In a patch of cells, the split
    facet that starts at each entry of `indices`."""
    of_cells: bool = False
    spaced_like: "Patch | None" = None
    """One that differs in a few elements, and whose spacing serves."""

    @derived
    def opened(self, gap: float) -> FloatArray:
        return self.rest + gap * self.shifts

    def sample(self, values: FloatArray, labels: IntArray) -> FloatArray:
        """A field at the points, from its values by label and the label of each corner."""
        found = values.take(labels.take(self.corners), axis=0)
        if values.ndim > 1:
            return _with_means(found, self.lens_rows)
        return _with_means(found[:, None], self.lens_rows)[:, 0]

    @cached_property
    def spacing(self) -> float:
        """The typical edge length. Polygons count by area, as they do to the eye, so that the
        coarse part of a graded mesh keeps its edges however many fine cells there are."""
        if self.spaced_like:
            return self.spaced_like.spacing
        if self.dim < 2 or not len(self.cells):
            return self.median_edge
        # A sample could miss the few large polygons, so only a patch of very many is sampled.
        sizes = np.sort(self._first_edges(20_000))
        areas = np.cumsum(sizes**2)
        return float(sizes[np.searchsorted(areas, areas[-1] / 2)])

    @cached_property
    def median_edge(self) -> float:
        """How far apart its points are, for what is drawn on them."""
        return float(np.median(self._first_edges(1000))) if self.dim and len(self.cells) else 0.0

    @cached_property
    def edges(self) -> IntArray:
        """Each edge of its polygons once, as point indices two by two."""
        after = np.arange(len(self.indices)) + 1
        after[self.offsets[1:] - 1] = self.offsets[:-1]
        ends, count = np.sort([self.indices, self.indices[after]], axis=0), len(self.rest) or 1
        return np.column_stack(np.divmod(distinct(ends[0] * count + ends[1]), count)).ravel()

    def _first_edges(self, most: int) -> FloatArray:
        starts = self.offsets[: -1 : len(self.cells) // most + 1]
        ends = [self.rest.take(self.indices.take(starts + end), axis=0) for end in range(2)]
        return lengths(ends[1] - ends[0])

    @property
    def mark(self) -> Literal["disc", "line", "square"]:
        """What stands for it in a legend."""
        return "square" if self.dim == 2 else "line" if self.dim else "disc"

    def layer(self, name: str, points: FloatArray, paint: Paint, **style: Any) -> Layer:
        """The layer that suits its dimension. Style that does not apply to it is passed over."""
        kind = (Markers, Lines, Surface)[self.dim]
        style = {"indices": self.indices, "offsets": self.offsets, "spacing": self.spacing, **style}
        known = {key: value for key, value in style.items() if key in kind.__dataclass_fields__}
        return kind(name, points if self.dim else points[self.indices], paint=paint, **known)


def facet_patch(
    mesh: Mesh,
    facets: IntArray,
    opening: Opening | None = None,
    labels: IntArray | None = None,
    shrink: float = 0.0,
) -> Patch:
    """Some split facets. A lens becomes a fan round its centre.

    Corners with one label share a point. Labels are the generalized vertices unless given, along
    with the opening that moves them. Shrunken cells share no point.
    """
    opening = opening or opening_of(mesh)
    table = mesh.cells.facets.corners[facets]
    corners, points, rest, shifts = _points(mesh, table[table >= 0], opening, labels, shrink)
    rows = np.full(table.shape, -1)
    rows[table >= 0] = points
    cells = mesh.cells.facets.cell[facets]
    return _with_lenses(mesh, opening, facets, cells, corners, rows, rest, shifts)


def tabled_patch(mesh: Mesh, facets: IntArray, table: SideTable, opening: Opening) -> Patch:
    """`facet_patch` for facets whose table is at hand. Its lenses come last."""
    present = table.present
    numbers = np.empty(present.max(initial=0) + 2, np.int64)
    numbers[present], numbers[-1] = np.arange(len(present)), -1
    rows, entries = numbers.take(table.labels), np.empty(len(present) + 1, np.int64)
    entries[rows.ravel()] = np.arange(rows.size)
    corners = table.corners.take(entries[:-1])
    rest = mesh.points.take(table.vertices.take(entries[:-1]), axis=0)
    shifts = opening.shift_of(present)
    return _with_lenses(mesh, opening, facets, table.cells, corners, rows, rest, shifts)


def _with_lenses(
    mesh: Mesh,
    opening: Opening,
    facets: IntArray,
    cells: IntArray,
    corners: IntArray,
    rows: IntArray,
    rest: FloatArray,
    shifts: FloatArray,
) -> Patch:
    lens = positions(opening.lenses, facets) if len(opening.lenses) else NO_INDICES
    at = np.flatnonzero(lens >= 0)
    lens_rows = rows[at]
    if len(at):
        fan, slot = np.nonzero(lens_rows >= 0)
        blades = np.full((len(fan), rows.shape[-1]), -1)
        blades[:, 0], blades[:, 1] = len(corners) + fan, lens_rows[fan, slot]
        if mesh.dim == 3:
            blades[:, 2] = following(lens_rows)[fan, slot]
        order = np.append(np.flatnonzero(lens < 0), at[fan])
        rows = rows.take(order, axis=0)
        rows[len(rows) - len(blades) :] = blades
        facets, cells = (each.take(order) for each in (facets, cells))
        rest, shifts = _with_means(rest, lens_rows), np.vstack([shifts, opening.bulges[lens[at]]])
    return Patch(mesh.dim - 1, corners, lens_rows, rest, shifts, *flattened(rows), cells, facets)


def cell_patch(
    mesh: Mesh,
    cells: IntArray,
    shrink: float = 0.0,
    opening: Opening | None = None,
    labels: IntArray | None = None,
) -> Patch:
    """Some cells of a curve or a surface, ascending. A lens is one more point round its cell."""
    opening = opening or opening_of(mesh)
    facets = _facet_starting_at(mesh.uncut)
    starts = mesh.cells.facets.corners[opening.lenses, 0]
    if labels is None and not shrink and len(cells) == len(mesh):
        offsets, at = mesh.cells.offsets, starts
        corners, indices, rest, shifts = _all_points(mesh, opening)
    else:
        used, offsets = spans(mesh.cells.offsets, cells)
        facets, at = facets[used], positions(used, starts)
        corners, indices, rest, shifts = _points(mesh, used, opening, labels, shrink)
    lens = np.flatnonzero(at >= 0)[np.argsort(at[at >= 0])]
    at, lens_rows = at[lens], np.zeros((0, 2), np.int64)
    if len(at):
        cell = np.searchsorted(offsets, at, "right") - 1
        after = np.where(at + 1 == offsets[cell + 1], offsets[cell], at + 1)
        lens_rows = np.column_stack([indices[at], indices[after]])
        indices = np.insert(indices, at + 1, len(corners) + np.arange(len(at)))
        facets = np.insert(facets, at + 1, facets[at])
        offsets = offsets + offsets_of(np.bincount(cell, minlength=len(cells)))
        places, turned = _starting_at(at + 1 + np.arange(len(at)), cell, offsets)
        indices[places], facets[places] = indices[turned], facets[turned]
        rest, shifts = _with_means(rest, lens_rows), np.vstack([shifts, opening.bulges[lens]])
    return Patch(mesh.dim, corners, lens_rows, rest, shifts, indices, offsets, cells, facets, True)


def _all_points(mesh: Mesh, opening: Opening) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
    """`_points` for every corner, most of which is known from the uncut mesh."""
    vertices = mesh.subfacets(0)
    corners, rest = _first_points(mesh.uncut)
    split = mesh.cells.corners_at(split_vertices(mesh)[0])
    further = split[np.unique(vertices.labels[split], return_index=True)[1]]
    further = further[vertices.labels[further] >= len(corners)]
    shifts = np.zeros((len(vertices), 3))
    shifts[opening.moved] = opening.shifts
    rest = np.vstack([rest, mesh.points[mesh.cells.vertices[further]]])
    return np.r_[corners, further], vertices.labels, rest, shifts


@derived
def _first_points(base: Mesh) -> tuple[IntArray, FloatArray]:
    """The lowest corner of each vertex, which every cut leaves to its first copy, and its place."""
    return base.cells.first_corners(), base.points[base.cells.used_vertices]


def vertex_patch(mesh: Mesh, corners: IntArray, labels: IntArray | None = None) -> Patch:
    """The generalized vertices at some corners, each once.

    If their labels are given, those must ascend.
    """
    if labels is None:
        corners, _, rest, shifts = _points(mesh, corners, opening_of(mesh), None)
    else:
        rest = mesh.points.take(mesh.cells.vertices[corners], axis=0)
        shifts = opening_of(mesh).shift_of(labels)
    each = np.arange(len(corners) + 1)
    cells, no_rows = mesh.cells.corner_cells[corners], np.zeros((0, 1), np.int64)
    return Patch(0, corners, no_rows, rest, shifts, each[:-1], each, cells, NO_INDICES)


def _points(
    mesh: Mesh, used: IntArray, opening: Opening, labels: IntArray | None, shrink: float = 0.0
) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
    """One point per label: its corner, the point of each used corner, its place and its shift."""
    label_of = mesh.subfacets(0).at if labels is None else labels.take
    if shrink:
        corners = distinct(used)
        rest = mesh.points[mesh.cells.vertices[corners]]
        rest += shrink * (cell_centres(mesh, mesh.cells.corner_cells[corners]) - rest)
        shifts = (1 - shrink) * opening.shift_of(label_of(corners))
        return corners, np.searchsorted(corners, used), rest, shifts
    found = label_of(used)
    corner_of = np.full(found.max(initial=0) + 1, -1)
    corner_of[found] = used
    present = np.flatnonzero(corner_of >= 0)
    corners = corner_of[present]
    corner_of[present] = np.arange(len(present))
    rest = mesh.points[mesh.cells.vertices[corners]]
    return corners, corner_of[found], rest, opening.shift_of(present)


def _with_means(values: FloatArray, rows: IntArray) -> FloatArray:
    return np.vstack([values, row_centres(values, rows)]) if len(rows) else values


def _starting_at(entries: IntArray, rows: IntArray, offsets: IntArray) -> tuple[IntArray, IntArray]:
    """The places of some flat rows, and what goes there for each to start at a given entry.

    VTK fills a polygon as a fan from its first point, and only the dent sees all of a dented one.
    """
    flat, packed = spans(offsets, rows)
    row = owners(packed)
    start, size = offsets[rows][row], np.diff(packed)[row]
    return flat, start + (flat - start + entries[row] - start) % size


@derived
def _facet_starting_at(base: Mesh) -> IntArray:
    facets = np.empty(len(base.twin), np.int64)
    facets[base.cells.facets.corners[:, 0]] = np.arange(len(facets))
    return facets
