"""Splits the cells that a blade passes through, until some facets lie on it."""

from collections.abc import Callable

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, equal_pairs, set_keys
from genmesh.cracks.surface import rim_of
from genmesh.remesh.edges import corner_count, edge_ends, edge_keys
from genmesh.remesh.knife.blades import Blade, Drape, Leg, Panel
from genmesh.remesh.knife.constraints import Freedom, constrain, settle
from genmesh.remesh.knife.moves import slide, snap, warp
from genmesh.remesh.knife.patch import CURVED, FLAT, Patch, norm, sides_beyond
from genmesh.remesh.knife.quality import OPPOSITE
from genmesh.remesh.splice import marked

TOUCH = 1e-4
"""A vertex this near a blade, as a share of the local size, is on it."""
MERGE = 0.05
"""The same for a vertex of another surface, if near surfaces are to be merged."""

Level = Callable[[FloatArray], FloatArray]


class Cut:
    """One blade through a patch. Its facets get a label, and become constraints."""

    def __init__(self, patch: Patch, blade: Blade, merge: bool) -> None:
        self.patch, self.blade, self.merge = patch, blade, merge

    def make(self, label: int) -> IntArray:
        """Cut, and give the new facets."""
        patch, blade = self.patch, self.blade
        if not len(met := self._met()):
            return np.asarray(met[:, 1:])
        with patch.focus(near := marked(patch.count, met)):
            snap(patch, blade, distinct(met))
            # A vertex that has moved onto the blade can draw further cells across it.
            near[self._met()] = True
        with patch.focus(near):
            rows = self._curve(blade) if isinstance(blade, Leg) else self._sheet()
            if len(rows):
                patch.add(rows, label)
                if blade.guide:
                    patch.add(rows, patch.new_label(blade.guide))
                constrain(patch, rows, FLAT if blade.is_flat else CURVED)
                self._pin(distinct(rows), blade.corners)
                settle(patch)
                if isinstance(blade, Drape):
                    self._hem(rows)
        return rows

    def _met(self) -> IntArray:
        """The cells that may meet the blade's box."""
        patch, (low, high) = self.patch, self.blade.box
        margin = (MERGE if self.merge else TOUCH) * patch.size.max()
        codes = sides_beyond(patch.points, low - margin, high + margin)
        return np.asarray(patch.cells[np.bitwise_and.reduce(codes[patch.cells.T]) == 0])

    def _values(self, level: Level, vertices: IntArray) -> FloatArray:
        """A level at some vertices, zero where it nearly is, and NaN at all others."""
        patch, touch = self.patch, np.full(self.patch.count, TOUCH)
        if self.merge:
            facets = patch.tables[patch.dim - 1]
            touch[facets.rows[facets.tags < 0]] = MERGE
        values, found = np.full(patch.count, np.nan), level(patch.at(vertices).T)
        values[vertices] = np.where(np.abs(found) <= (touch * patch.size)[vertices], 0, found)
        return values

    def _roots(self, level: Level, values: FloatArray, keys: IntArray, linear: bool) -> FloatArray:
        """How far along each edge a level is zero, by regula falsi in its Illinois form."""
        a, b = edge_ends(keys)
        start, step = self.patch.at(a), self.patch.at(b) - self.patch.at(a)
        old, new = np.zeros(len(keys)), np.ones(len(keys))
        at_old, at_new, left = values[a], values[b], np.arange(len(keys))
        if linear:
            return np.asarray(at_old / (at_old - at_new))
        close = 1e-10 * norm(step)
        for _ in range(25):
            share = new[left] + (old - new)[left] * at_new[left] / (at_new - at_old)[left]
            value = level((start[:, left] + share * step[:, left]).T)
            crossed = value * np.sign(at_new[left]) < 0
            old[left] = np.where(crossed, new[left], old[left])
            at_old[left] = np.where(crossed, at_new[left], at_old[left] / 2)
            new[left], at_new[left] = share, value
            if not len(left := left[np.abs(value) > close[left]]):
                break
        return new.clip(TOUCH / 10, 1 - TOUCH / 10)

    def _split(self, keys: IntArray, shares: FloatArray, values: FloatArray) -> FloatArray:
        """Split edges at the roots of a level, and give its values with the new zeros."""
        patch, (a, b) = self.patch, edge_ends(keys)
        free = ~(patch.walled[a] & patch.walled[b])
        if patch.held.any():
            # Where a crack splits a periodic boundary, there is no match left to keep.
            lines = patch.tables[patch.dim - 1]
            on_surface = np.isin(keys, edge_keys(lines.rows[patch.held[lines.rows].all(axis=1)]))
            patch.held[np.r_[a[on_surface], b[on_surface]]] = False
        patch.split(keys[free], shares[free])
        return np.pad(values, (0, patch.count - len(values)))

    def _slice(self, rows: IntArray, blade: Blade) -> FloatArray:
        """Split those of some simplices that a blade enters. Gives its level at the vertices."""
        patch, count = self.patch, self.patch.count
        values = self._values(blade.level, distinct(rows))
        rows = rows[(corner_count(values < 0, rows) > 0) & (corner_count(values > 0, rows) > 0)]
        edges = edge_keys(rows)
        a, b = edge_ends(edges)
        crossed = np.sign(values[a]) * np.sign(values[b]) < 0
        keys, which = np.unique(edges[crossed], return_inverse=True)
        shares, (a, b) = self._roots(blade.level, values, keys, blade.is_flat), edge_ends(keys)
        on = values[rows] == 0
        section = np.hstack(
            [patch.at(a) + shares * (patch.at(b) - patch.at(a)), patch.at(rows[on])]
        )

        def spread(at_section: FloatArray) -> FloatArray:
            """Values at the corners of each simplex's section, padded with NaN."""
            table = np.full((len(rows), edges.shape[1] + rows.shape[1]), np.nan)
            table[:, : edges.shape[1]][crossed] = at_section[which]
            table[:, edges.shape[1] :][on] = at_section[len(keys) :]
            return table

        size = patch.size[rows].min(axis=1, keepdims=True)
        if isinstance(blade, Leg):
            along = spread(blade.along(section.T))
            hit = (along > TOUCH * size).any(axis=1) & (along < blade.length - TOUCH * size).any(1)
            hit &= (spread(blade.meant(section.T).astype(np.float64)) > 0).any(axis=1)
        else:
            reach = -TOUCH * size
            if len(blade.corners):
                # A corner may reach into a section and hold none of its vertices.
                sizes = patch.edge_lengths(*edge_ends(edges.ravel())).reshape(edges.shape)
                reach = 0.6 * sizes.max(axis=1, keepdims=True)
            past = blade.beyond(section.T)
            if not blade.is_flat:
                # Between two far parts of a curved sheet, the level may jump past zero.
                past[np.abs(blade.level(section.T)) > MERGE * patch.size.max()] = np.inf
            hit = (spread(past) < reach).any(axis=1)
        chosen = distinct(which[np.broadcast_to(hit[:, None], crossed.shape)[crossed]])
        values = self._split(keys[chosen], shares[chosen], values)
        if patch.guides and blade is self.blade:
            # An earlier front was split on its chord.
            free, added = Freedom(patch), np.arange(count, patch.count)
            slide(patch, free, blade, added[free.guide[added] > 0], 0.05)
        return values

    def _trim(self, rows: IntArray, level: Level, linear: bool) -> FloatArray:
        """Split the edges of some simplices where a level is zero, and give its values."""
        values, keys = self._values(level, distinct(rows)), distinct(edge_keys(rows))
        a, b = edge_ends(keys)
        keys = keys[np.sign(values[a]) * np.sign(values[b]) < 0]
        return self._split(keys, self._roots(level, values, keys, linear), values)

    def _facets(self, values: FloatArray) -> IntArray:
        """The facets between a cell below the blade and one above, wound to face upward."""
        patch, on = self.patch, values == 0
        cells = patch.cells[corner_count(on, patch.cells) >= patch.dim]
        side = values[cells].sum(axis=1)
        flat = side == 0
        side[flat] = self.blade.level(patch.points[:, cells[flat]].mean(axis=2).T)
        rows = cells[:, OPPOSITE[patch.dim]].reshape(-1, patch.dim)
        whole = np.flatnonzero(corner_count(on, rows) == patch.dim)
        rows, above = rows[whole], side[whole // (patch.dim + 1)] > 0
        first, second = equal_pairs(set_keys(rows))
        return np.asarray(
            rows[np.where(above[first], first, second)[above[first] != above[second]]]
        )

    def _carried(self, rows: IntArray) -> int:
        """A label by which some rows are followed through splits, until `_taken`."""
        label = self.patch.new_label()
        self.patch.add(rows, label)
        return label

    def _taken(self, dim: int, label: int) -> IntArray:
        table = self.patch.tables[dim]
        self.patch.tables[dim] = table[table.tags != label]
        return table.tagged(label)

    def _between_ends(self, leg: Leg, edges: IntArray) -> IntArray:
        """Split some edges on a leg's line at its ends. Gives those within, from start to end."""
        patch = self.patch
        edges = edges[leg.meant(patch.points[:, edges].mean(axis=2).T)]
        for level in (lambda at: -leg.along(at), lambda at: leg.along(at) - leg.length):
            label = self._carried(edges)
            values = self._trim(edges, level, leg.is_flat)
            edges = self._taken(1, label)
            edges = edges[(values[edges] <= 0).all(axis=1) & (values[edges] < 0).any(axis=1)]
        start, end = (leg.along(patch.at(ends).T) for ends in edges.T)
        return np.where((start < end)[:, None], edges, edges[:, ::-1])

    def _curve(self, leg: Leg) -> IntArray:
        for corner in () if leg.is_flat else leg.corners:
            # An arc must end on an edge that crosses it there, and not on one of its own chords.
            vertices = distinct(self.patch.cells)
            gaps = norm(self.patch.at(vertices) - corner[:, None]) / self.patch.size[vertices]
            if gaps.min() > TOUCH:
                step = leg.normals(corner[None])[0] * self.patch.size[vertices[gaps.argmin()]] / 20
                self._slice(self.patch.cells, Leg(corner - step, corner + step, leg.up))
        edges = self._between_ends(leg, self._facets(self._slice(self.patch.cells, leg)))
        self.patch.pinned[rim_of(edges)] = True
        return edges

    def _sheet(self) -> IntArray:
        patch, blade = self.patch, self.blade
        rows = self._facets(self._slice(patch.cells, blade))
        if not blade.has_front or not len(rows):
            return rows
        label = self._carried(rows)
        if isinstance(blade, Panel):
            for start, end in blade.sides:
                leg = Leg(start, end, blade.normal)
                on = self._slice(patch.tables[2].tagged(label), leg) == 0
                keys = distinct(edge_keys(patch.tables[2].tagged(label)))
                edges = np.column_stack(edge_ends(keys))
                self._between_ends(leg, edges[on[edges].all(axis=1)])
            rows = self._taken(2, label)
            return rows[blade.holds(patch.points[:, rows].mean(axis=2).T)]
        values = self._trim(rows, blade.beyond, False)
        rows = self._taken(2, label)
        rows = rows[(values[rows] <= 0).all(axis=1)]
        if isinstance(blade, Drape):
            rows = rows[blade.beyond(patch.points[:, rows].mean(axis=2).T) <= 0]
        rim = rim_of(rows)
        patch.add(rim[(values[rim] == 0).all(axis=1)], patch.new_label(blade.closest_on_front))
        return rows

    def _pin(self, vertices: IntArray, corners: FloatArray) -> None:
        for corner in corners:
            gaps = norm(self.patch.at(vertices) - corner[:, None]) / self.patch.size[vertices]
            self.patch.pinned[vertices[gaps <= 2 * TOUCH]] = True

    def _hem(self, rows: IntArray) -> None:
        """Bring the vertices that were made on chords of a curved sheet back onto it."""
        patch, free, vertices = self.patch, Freedom(self.patch), distinct(rows)
        vertices = vertices[free.guide[vertices] > 0]
        warp(patch, free, vertices, free.guided(vertices, patch.at(vertices)), 0.05)
