"""Mends the cells that cutting has spoilt, by collapsing edges, flipping them and smoothing.

Each pass tries all its candidates at once, and takes the best of those that share no cell.
"""

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, owners, positions, spans
from genmesh.progress import Progress
from genmesh.remesh.edges import corner_count, edge_ends, edge_key, edge_keys
from genmesh.remesh.knife.constraints import Freedom, Stars
from genmesh.remesh.knife.patch import Patch, Table, directions, norm
from genmesh.remesh.knife.quality import OPPOSITE, Bases, quality
from genmesh.remesh.splice import marked

GOAL = {2: 0.75, 3: 0.38}
"""Cells of lower quality are worked on, unless the mesh came with no better."""
_REMOVED = 9.0
"""The quality of a cell that a change does away with."""
_SCATTER = directions(np.random.default_rng(0).normal(size=(3, 97)))


class Improvement:
    """Work on the poor cells at some vertices, and on those that it changes in turn."""

    def __init__(self, patch: Patch, changed: BoolArray, strict: bool = False) -> None:
        self.patch, self.strict, self.clock = patch, strict, 0
        self.changed = np.where(changed, 0, -9)
        self.quality = quality(patch, patch.cells, self.tags, strict)

    @property
    def tags(self) -> IntArray:
        return self.patch.tables[self.patch.dim].tags

    def run(self, passes: int, progress: Progress) -> None:
        goal, start = GOAL[self.patch.dim], self.changed >= 0
        for done in range(passes):
            progress(done / passes, "Mending the cells")
            # The worst go first, since their removal mends many of the others.
            self.collapse(goal if done else 0.6 * goal)
            self.flip(goal if done else 0.6 * goal)
            if done:
                self.smooth(goal)
            else:
                self.changed[start] = self.clock

    def _poor(self, goal: float) -> IntArray:
        self.clock += 1
        poor = np.flatnonzero(self.quality < goal)
        rows = self.patch.cells[poor]
        fresh = corner_count(self.changed >= self.clock - 3, rows) > 0
        return np.asarray(rows[fresh & (self.quality[poor] < self.patch.given[rows].min(axis=1))])

    def _balls(self, vertices: IntArray) -> tuple[Stars, IntArray]:
        """The cells at some vertices, and the facet of each that is opposite the vertex."""
        cells = self.patch.cells
        stars = Stars(cells, marked(self.patch.count, vertices))
        corners = stars.rows[:, None] * cells.shape[1] + OPPOSITE[self.patch.dim][stars.corners]
        return stars, cells.ravel().take(corners)

    def _cones(
        self, facets: IntArray, tags: IntArray, which: IntArray, onto: IntArray
    ) -> FloatArray:
        """The quality of the cells from some of the facets to other vertices."""
        patch, frozen = self.patch, self.patch.frozen
        found = Bases(patch, facets, tags, self.strict).quality(patch.at(onto), which)
        # Nothing could ever mend a poor cell whose corners are all frozen.
        stuck = np.flatnonzero(frozen[onto] & (found < 0.8 * GOAL[patch.dim]))
        found[stuck[frozen[facets[which[stuck]]].all(axis=1)]] = -1
        return found

    def _better(
        self, new: FloatArray, cells: IntArray, offsets: IntArray
    ) -> tuple[IntArray, FloatArray]:
        """The candidates that raise the worst quality of their cells, and the gain of each."""
        new = np.minimum.reduceat(new, offsets[:-1])
        old = np.minimum.reduceat(self.quality[cells], offsets[:-1])
        return np.flatnonzero((new > np.maximum(1.01 * old, 1e-12)) & (new < _REMOVED)), new - old

    def _apart(
        self, gains: FloatArray, cells: IntArray, offsets: IntArray, rounds: int = 4
    ) -> BoolArray:
        """Candidates of which no two share a cell, favouring great gains."""
        count, candidate = len(gains), owners(offsets)
        rank, won = np.empty(count, np.int64), np.zeros(count, bool)
        rank[np.argsort(-gains, stable=True)] = np.arange(count)
        for _ in range(rounds):
            if not len(cells):
                break
            best = np.full(len(self.quality), count)
            np.minimum.at(best, cells, rank[candidate])
            wins = marked(count, candidate)
            wins[candidate[best[cells] != rank[candidate]]] = False
            won |= wins
            taken = marked(len(best), cells[wins[candidate]])
            left = ~marked(count, candidate[taken[cells]])[candidate]
            candidate, cells = candidate[left], cells[left]
        return won

    def _replace(self, gone: IntArray, rows: IntArray, tags: IntArray) -> None:
        patch, stays = self.patch, ~marked(len(self.quality), gone)
        patch.tables[patch.dim] = patch.tables[patch.dim][stays].plus(rows, tags)
        self.quality = np.concatenate(
            [self.quality[stays], quality(patch, rows, tags, self.strict)]
        )
        self.changed[rows] = self.clock

    def collapse(self, goal: float) -> None:
        """Merge one end of a short edge into the other."""
        patch, (a, b) = self.patch, edge_ends(distinct(edge_keys(self._poor(goal))))
        short = patch.edge_lengths(a, b) < 0.45 * (patch.size[a] + patch.size[b])
        a, b, free = np.r_[a[short], b[short]], np.r_[b[short], a[short]], Freedom(patch)
        rank = free.rank[a]
        fits = (rank == 3) | ((rank == 2) & (free.sheet_graph.shared_by(a, b) > 0))
        fits |= (rank == 1) & (free.line_graph.shared_by(a, b) > 0)
        a, b = a[fits], b[fits]
        if not len(a):
            return
        stars, facets = self._balls(a)
        flat, offsets = spans(stars.offsets, a)
        cells, onto = stars.rows[flat], np.repeat(b, np.diff(offsets))
        new = self._cones(facets, self.tags[stars.rows], flat, onto)
        removed = (facets.T.take(flat, axis=1) == onto).any(axis=0)
        new[removed] = _REMOVED
        good, gains = self._better(new, cells, offsets)
        bound, drift = good[free.rank[a[good]] < 3], np.zeros(len(a))
        if len(bound):
            drift[bound] = free.drift(a[bound], patch.at(b[bound]))
            drift[bound[~free.may_merge(a[bound], b[bound])]] = np.inf
        good = good[np.isfinite(drift[good])]
        places, packed = spans(offsets, good)
        good = good[self._apart(gains[good], cells[places], packed)]
        places = spans(offsets, good)[0]
        left, target = places[~removed[places]], np.arange(patch.count)
        target[a[good]] = b[good]
        np.maximum.at(patch.drift, b[good], drift[good])
        self._replace(cells[places], target[patch.cells[cells[left]]], self.tags[cells[left]])
        for dim in range(1, patch.dim):
            rows = target[patch.tables[dim].rows]
            whole = (rows != np.roll(rows, 1, axis=1)).all(axis=1)
            patch.tables[dim] = Table(rows, patch.tables[dim].tags)[whole]

    def flip(self, goal: float) -> None:
        """Remove an edge, by joining the cells round it to one vertex of their ring."""
        patch, (a, b) = self.patch, edge_ends(distinct(edge_keys(self._poor(goal))))
        free = Freedom(patch)
        fits = (free.line_graph.shared_by(a, b) == 0) & ~(patch.frozen[a] & patch.frozen[b])
        a, b = a[fits], b[fits]
        if not len(a):
            return
        stars, facets = self._balls(a)
        flat, offsets = spans(stars.offsets, a)
        edge = owners(offsets)
        around = (facets.T.take(flat, axis=1) == b[edge]).any(axis=0)
        flat, edge = flat[around], edge[around]
        shell, facets = stars.rows[flat], facets[flat]
        ring = facets[facets != b[edge, None]].reshape(len(edge), -1)
        starts = np.searchsorted(edge, np.arange(len(a) + 1))
        tried, apex = edge_ends(distinct((edge[:, None] << 32) | ring))
        uses = free.sheet_graph.shared_by(a, b)[tried]
        fits = (np.diff(starts)[tried] < 8) & ((uses == 0) | ((uses == 2) & (free.rank[apex] < 3)))
        tried, apex, uses = tried[fits], apex[fits], uses[fits]
        if not len(tried):
            return
        flat, offsets = spans(starts, tried)
        onto, rows, tags = np.repeat(apex, np.diff(offsets)), patch.cells[shell], self.tags[shell]
        others = np.take_along_axis(rows, OPPOSITE[patch.dim][(rows == b[edge, None]).argmax(1)], 1)
        new = np.minimum(*(self._cones(side, tags, flat, onto) for side in (facets, others)))
        new[(ring.T.take(flat, axis=1) == onto).any(axis=0)] = _REMOVED
        good, gains = self._better(new, shell[flat], offsets)
        if len(bound := good[uses[good] > 0]):
            fits = free.may_flip(a[tried[bound]], b[tried[bound]], apex[bound])
            good = np.setdiff1d(good, bound[~fits], assume_unique=True)
        places, packed = spans(offsets, good)
        good = good[self._apart(gains[good], shell[flat[places]], packed)]
        keys, apex = edge_key(a[tried[good]], b[tried[good]]), apex[good]
        gone = shell[flat[spans(offsets, good)[0]]]
        cells = _flipped(Table(patch.cells[gone], self.tags[gone]), keys, apex)
        self._replace(gone, cells.rows, cells.tags)
        if patch.dim == 3 and uses[good].any():
            patch.tables[2] = _flipped(patch.tables[2], keys, apex)

    def smooth(self, goal: float, rounds: int = 4) -> None:
        """Move vertices to where their worst cells are better."""
        vertices, free = distinct(self._poor(goal)), Freedom(self.patch)
        vertices = vertices[free.rank[vertices] > 0]
        stars, facets = self._balls(vertices)
        for _ in range(rounds):
            if not len(vertices):
                break
            flat, offsets = spans(stars.offsets, vertices)
            worst = np.minimum.reduceat(self.quality[stars.rows[flat]], offsets[:-1])
            # Some scatter in the order lets more vertices move in one round.
            now = self._apart(-worst - vertices * 0.618 % 1 / 10, stars.rows[flat], offsets, 2)
            flat, offsets = spans(stars.offsets, vertices[now])
            self._move(free, vertices[now], stars.rows[flat], facets[flat], offsets)
            vertices = vertices[~now]

    def _move(
        self,
        free: Freedom,
        vertices: IntArray,
        cells: IntArray,
        facets: IntArray,
        offsets: IntArray,
    ) -> None:
        patch, own, starts = self.patch, owners(offsets), offsets[:-1]
        bases, here = Bases(patch, facets, self.tags[cells], self.strict), patch.at(vertices)
        each = np.maximum(self.quality[cells], 1e-14)
        best = start = np.minimum.reduceat(each, starts)
        slopes, edges = bases.ascent(here.take(own, axis=1))
        reach = np.minimum.reduceat(edges, starts)
        ways = [
            (np.add.reduceat(slopes * (best[own] / each) ** 6, starts, axis=1), (0.3, 0.12, 0.04))
        ]
        if self.strict:
            turns = (vertices + 7 * self.clock + 31 * np.arange(3)[:, None]) % _SCATTER.shape[1]
            ways += [(_SCATTER[:, turn], (0.1, -0.1, 0.03)) for turn in turns]
        to, drift = here, patch.drift[vertices]
        guided = free.guide[vertices] > 0
        bound = np.flatnonzero(free.is_curved[vertices] & ~guided)
        for way, shares in ways:
            step, origin = directions(free.tangent(vertices, way)) * reach, to
            moves = norm(step) > 0
            for share in shares:
                places, strays = origin + share * step, drift.copy()
                if guided.any():
                    places = free.guided(vertices, places)
                if len(bound):
                    strays[bound] = free.drift(vertices[bound], places[:, bound])
                new = np.minimum.reduceat(bases.quality(places.take(own, axis=1)), starts)
                better = moves & (new > 1.005 * best) & np.isfinite(strays)
                to, best = np.where(better, places, to), np.where(better, new, best)
                drift = np.where(better, strays, drift)
        if guided.any():
            guided[guided] = np.isinf(free.drift(vertices[guided], to[:, guided]))
            to, best = np.where(guided, here, to), np.where(guided, start, best)
        patch.points[:, vertices], patch.drift[vertices] = to, drift
        self.quality[cells] = bases.quality(to.take(own, axis=1))
        self.changed[vertices[best > 1.02 * start]] = self.clock


def _flipped(table: Table, keys: IntArray, apexes: IntArray) -> Table:
    """The rows once each edge, by ascending keys, has given way to those from its apex."""
    found = positions(keys, edge_keys(table.rows)).max(axis=1)
    result, hit, found = table[found < 0], table[found >= 0], found[found >= 0]
    left = (hit.rows != apexes[found, None]).all(axis=1)
    rows, found = hit.rows[left], found[left]
    for end in edge_ends(keys[found]):
        result = result.plus(
            np.where(rows == end[:, None], apexes[found, None], rows), hit.tags[left]
        )
    return result
