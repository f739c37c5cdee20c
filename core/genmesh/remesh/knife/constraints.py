"""The sheets, lines and pins that hold a patch's vertices, and the moves that they leave open.

Sheets are the triangles of the boundary, the interfaces, the groups and the cracks; on a shell,
the cells themselves. Lines are where sheets end, meet or fold, and pins are the same for lines.
"""

from functools import cached_property

import numpy as np

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    distinct,
    equal_pairs,
    offsets_of,
    owners,
    positions,
    run_starts,
    set_keys,
    spans,
)
from genmesh.mesh.topology.components import components
from genmesh.remesh.edges import corner_count, edge_ends, edge_key, edge_keys
from genmesh.remesh.knife.patch import (
    CURVED,
    FLAT,
    OLD_FACET,
    Patch,
    Table,
    cross,
    directions,
    dot,
    norm,
)
from genmesh.remesh.splice import marked

SHARP = np.radians(30)
"""A greater bend is a ridge or a corner."""
STRAIGHT = 1e-8
"""A smaller bend is none."""


def constrain(patch: Patch, rows: IntArray, tag: int) -> None:
    """Add facets or edges to the constraints, but for those that are already."""
    table = patch.tables[rows.shape[1] - 1]
    known = table.rows[table.tags < 0]
    first = np.unique(set_keys(np.vstack([known, rows])), return_index=True)[1]
    patch.add(rows[first[first >= len(known)] - len(known)], tag)


def settle(patch: Patch) -> None:
    """Add the lines and pins that the sheets and the labels call for."""
    if patch.dim == 3:
        faces = patch.tables[2]
        faces = faces[faces.tags < OLD_FACET]
        keys = _borders(edge_keys(faces.rows), faces.tags)
        rows = np.column_stack(edge_ends(keys))
        constrain(patch, rows[~patch.walled[rows].all(axis=1)], FLAT)
    edges = patch.tables[1]
    edges = edges[edges.tags < OLD_FACET]
    middle, _, bends = _bends(patch)
    pins = np.r_[_borders(edges.rows, edges.tags), middle[bends > SHARP]]
    patch.pinned[pins[~patch.walled[pins]]] = True


def find_features(patch: Patch) -> None:
    """Tell the flat from the curved in the mesh as it came, and keep its ridges and corners."""
    if patch.dim == 3 or patch.is_shell:
        table = patch.tables[2]
        fixed = np.flatnonzero((table.tags < 0) | patch.is_shell)
        keys = edge_keys(table.rows[fixed]).ravel()
        first, second, bends = folds(patch.points, table.rows[fixed])
        level, sharp = bends < STRAIGHT, bends > SHARP
        near, far = first // 3, second // 3
        piece = components(len(fixed), near[level], far[level])
        rough = marked(len(keys), np.r_[first[level], second[level]])
        inner = ~marked(patch.count, np.concatenate(edge_ends(keys[~rough])))
        wide = np.bincount(piece, corner_count(inner, table.rows[fixed]))[piece] > 0
        ridge = sharp | (~level & (wide[near] | wide[far]))
        constrain(patch, np.column_stack(edge_ends(keys[first[ridge]])), FLAT)
        if patch.dim == 3:
            soft = ~ridge & ~level
            bent = marked(len(fixed), piece[np.r_[near[soft], far[soft]]])[piece]
            table.tags[fixed[bent]] = CURVED
    settle(patch)
    middle, others, bends = _bends(patch)
    straight = marked(patch.count, middle[bends < STRAIGHT])
    corners = middle[(bends >= STRAIGHT) & straight[others].any(axis=1)]
    patch.pinned[corners[Freedom(patch).guide[corners] == 0]] = True


def folds(points: FloatArray, triangles: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
    """The two places in `edge_keys` of each edge that two triangles share, and its bend."""
    keys = edge_keys(triangles).ravel()
    first, second = equal_pairs(keys)
    a, b = (points[:, end] for end in edge_ends(keys[first]))
    here, there = (
        cross(b - a, points[:, triangles[side // 3, 2 - side % 3]] - a) for side in (first, second)
    )
    return first, second, np.arctan2(norm(cross(here, there)), -dot(here, there))


def _borders(parts: IntArray, tags: IntArray) -> IntArray:
    """The parts that other than two rows of a label have, or two of the constraints."""
    labels, parts = np.repeat(np.maximum(tags, 0), parts.shape[1]), parts.ravel()
    order = np.lexsort((parts, labels))
    starts = np.flatnonzero(run_starts(parts[order]) | run_starts(labels[order]))
    return distinct(parts[order[starts[np.diff(starts, append=len(parts)) != 2]]])


def _bends(patch: Patch) -> tuple[IntArray, IntArray, FloatArray]:
    """The vertices that lie between two others on a line, those two, and the bend there."""
    lines = patch.tables[1]
    ends = lines.rows[lines.tags < 0].ravel()
    first, second = equal_pairs(ends)
    middle, others = ends[first], np.column_stack([ends[first ^ 1], ends[second ^ 1]])
    before, after = (patch.at(side) - patch.at(middle) for side in others.T)
    return middle, others, np.arctan2(norm(cross(before, after)), -dot(before, after))


class Stars:
    """The rows at some vertices: `rows` and `corners` are flat rows by vertex."""

    def __init__(self, table: IntArray, wanted: BoolArray) -> None:
        flat = table.ravel()
        places = np.flatnonzero(wanted[flat])
        places = np.sort((flat[places] << 32) | places) & 0xFFFFFFFF
        self.offsets = offsets_of(np.bincount(flat[places], minlength=len(wanted)))
        self.rows, self.corners = np.divmod(places, table.shape[1])


class Graph:
    """The edges of some simplices."""

    def __init__(self, rows: IntArray, count: int) -> None:
        self.keys, self.uses = np.unique(edge_keys(rows), return_counts=True)
        self.count = count

    def shared_by(self, first: IntArray, second: IntArray) -> IntArray:
        """How many of the simplices have each edge."""
        return np.append(self.uses, 0)[positions(self.keys, edge_key(first, second))]

    def common(self, first: IntArray, second: IntArray) -> IntArray:
        """How many neighbours each two vertices have in common."""
        ends = np.column_stack(edge_ends(self.keys))
        stars = Stars(ends, marked(self.count, first))
        flat, offsets = spans(stars.offsets, first)
        pair, others = owners(offsets), ends[stars.rows[flat], 1 - stars.corners[flat]]
        return np.bincount(pair[self.shared_by(second[pair], others) > 0], minlength=len(first))


class Freedom:
    """What the constraints allow, until the next change of the patch."""

    def __init__(self, patch: Patch) -> None:
        self.patch, edges = patch, patch.tables[1]
        self.lines = edges.rows[edges.tags < 0]
        if patch.dim == 3:
            self.sheets = patch.tables[2][patch.tables[2].tags < 0]
        elif patch.is_shell:
            self.sheets = Table(patch.cells, np.full(len(patch.cells), CURVED))
        else:
            self.sheets = Table.empty(3)
        self.rank = np.full(patch.count, 3, np.int8)
        """0 for a vertex that stays, 1 on a line, 2 on a sheet, and 3 for a free one."""
        self.rank[self.sheets.rows], self.rank[self.lines] = 2, 1
        self.rank[patch.pinned | patch.frozen] = 0

    @cached_property
    def sheet_graph(self) -> Graph:
        return Graph(self.sheets.rows, self.patch.count)

    @cached_property
    def line_graph(self) -> Graph:
        return Graph(self.lines, self.patch.count)

    @cached_property
    def guide(self) -> IntArray:
        """The label of the true shape that each vertex slides on, or 0."""
        guide, guided = np.zeros(self.patch.count, np.int64), np.array(list(self.patch.guides))
        for dim in range(1, self.patch.dim if len(guided) else 0):
            table = self.patch.tables[dim]
            table = table[positions(guided, table.tags) >= 0]
            row, corner = np.nonzero(self.rank[table.rows] == dim)
            guide[table.rows[row, corner]] = table.tags[row]
        return guide

    @cached_property
    def is_curved(self) -> BoolArray:
        """Which vertices could leave a sheet or a line by a tangent step."""
        curved, sheets, lines = (
            np.zeros(self.patch.count, bool),
            self._sheet_stars,
            self._line_stars,
        )
        vertex = owners(sheets.offsets)
        normals, axes = self._normals[:, sheets.rows], self._axes[:, vertex]
        tilts = np.where(self.rank[vertex] == 1, dot(normals, axes), norm(cross(normals, axes)))
        curved[vertex[np.abs(tilts) > STRAIGHT / 1e4]] = True
        vertex = owners(lines.offsets)
        tilts = norm(cross(self._tangents[:, lines.rows], self._axes[:, vertex]))
        curved[vertex[tilts > STRAIGHT / 1e4]] = True
        return curved

    def guided(self, vertices: IntArray, places: FloatArray) -> FloatArray:
        """Places for some vertices, brought back onto their true shapes."""
        guide = self.guide[vertices]
        for label in distinct(guide[guide > 0]).tolist():
            places[:, guide == label] = self.patch.guides[label](places[:, guide == label].T).T
        return places

    def tangent(self, vertices: IntArray, steps: FloatArray) -> FloatArray:
        """The part of each step that its vertex may take."""
        rank, axes = self.rank[vertices], self._axes[:, vertices]
        along = axes * dot(axes, steps)
        kept = np.where(rank == 1, along, steps - along)
        if self.patch.dim == 2 and not self.patch.is_shell:
            kept -= self.patch.ups[:, :1] * (self.patch.ups[:, 0] @ kept)
        # What rounding leaves of a step must not become a direction.
        return np.where((rank > 0) & (norm(kept) > 1e-6 * norm(steps)), kept, 0)

    def drift(self, vertices: IntArray, places: FloatArray) -> FloatArray:
        """The drift of some vertices once at other places; infinite where that is too much."""
        patch, steps = self.patch, places - self.patch.at(vertices)
        strays, size = np.zeros(len(vertices)), patch.size[vertices]
        if len(self.sheets):
            flat, offsets = spans(self._sheet_stars.offsets, vertices)
            which, rows = owners(offsets), self._sheet_stars.rows[flat]
            off = np.abs(dot(self._normals[:, rows], steps[:, which]))
            off[(self.sheets.tags[rows] == FLAT) & (off > STRAIGHT * size[which])] = np.inf
            np.maximum.at(strays, which, off)
        guided = self.guide[vertices] > 0
        flat, offsets = spans(self._line_stars.offsets, vertices)
        which, rows = owners(offsets), self._line_stars.rows[flat]
        off = norm(cross(self._tangents[:, rows], steps[:, which]))
        bends = norm(cross(self._tangents[:, rows], self._tangents[:, rows[offsets[which]]]))
        straight = np.bincount(which, bends)[which] < STRAIGHT
        off[straight & (off > STRAIGHT * size[which])] = np.inf
        np.maximum.at(strays, which, np.where(guided[which], 0, off))
        # A chord lies half as far from a bent surface as its end lies from the next facet's plane.
        drift = np.where(guided, 0, patch.drift[vertices]) + strays / 2
        fits = (drift <= patch.tolerance * size) | (strays <= STRAIGHT * size)
        return np.where(fits, np.where(guided, 0, drift), np.inf)

    def may_merge(self, gone: IntArray, stays: IntArray) -> BoolArray:
        """Which vertices keep the sheets and lines as they are by merging into a neighbour."""
        patch, sheets, lines = self.patch, self.sheet_graph, self.line_graph
        fits = sheets.common(gone, stays) == sheets.shared_by(gone, stays)
        fits &= lines.common(gone, stays) == 0
        curved = np.flatnonzero((self.rank[gone] == 1) & (self.guide[gone] > 0))
        a, b, stars = gone[curved], stays[curved], self._line_stars
        ends = self.lines[stars.rows[stars.offsets[a, None] + np.arange(2)]]
        other = ends.sum(axis=(1, 2)) - 2 * a - b
        longest = np.maximum(1.2 * patch.size[a], 1.1 * patch.edge_lengths(other, a))
        fits[curved] &= patch.edge_lengths(other, b) < longest
        return np.asarray(fits)

    def may_flip(self, first: IntArray, second: IntArray, onto: IntArray) -> BoolArray:
        """Which edges of two triangles of a sheet may give way to one from a third vertex."""
        stars, patch = self._sheet_stars, self.patch
        flat, offsets = spans(stars.offsets, first)
        which, rows = owners(offsets), stars.rows[flat]
        beside = (self.sheets.rows[rows] == second[which, None]).any(axis=1)
        rows = rows[beside].reshape(-1, 2)
        tips = self.sheets.rows[rows].sum(axis=2) - (first + second)[:, None]
        step = patch.at(onto) - patch.at(first)
        off = np.maximum(*(np.abs(dot(self._normals[:, side], step)) for side in rows.T))
        curved = (self.sheets.tags[rows] == CURVED).all(axis=1)
        size, drift = patch.size[first], np.maximum(patch.drift[first], patch.drift[second])
        fits = (off <= STRAIGHT * size) | (curved & (drift + off / 2 <= patch.tolerance * size))
        fits &= (tips == onto[:, None]).any(axis=1) & (self.sheet_graph.shared_by(*tips.T) == 0)
        return np.asarray(fits)

    @cached_property
    def _sheet_stars(self) -> Stars:
        return Stars(self.sheets.rows, np.ones(self.patch.count, bool))

    @cached_property
    def _line_stars(self) -> Stars:
        return Stars(self.lines, self.rank == 1)

    @cached_property
    def _normals(self) -> FloatArray:
        a, b, c = map(self.patch.at, self.sheets.rows.T)
        return directions(cross(b - a, c - a))

    @cached_property
    def _tangents(self) -> FloatArray:
        a, b = map(self.patch.at, self.lines.T)
        return directions(b - a)

    @cached_property
    def _axes(self) -> FloatArray:
        """At each vertex, the normal of its sheet or the direction of its line."""
        axes = np.zeros((3, self.patch.count))
        for stars, vectors in (
            (self._sheet_stars, self._normals),
            (self._line_stars, self._tangents),
        ):
            vertex, each = owners(stars.offsets), vectors[:, stars.rows]
            each *= np.sign(dot(each, each[:, stars.offsets[vertex]]))
            starts = np.flatnonzero(run_starts(vertex))
            axes[:, vertex[starts]] = directions(np.add.reduceat(each, starts, axis=1))
        return axes
