"""One step of the front of a fracture, forward or back."""

import heapq
from collections import defaultdict

import numpy as np

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, distinct
from genmesh.base.caching import derived
from genmesh.facets.bends import straightest
from genmesh.facets.tables import all_ridges, ridges_of, whole_facets
from genmesh.geometry.measures import facet_centres, lengths, row_areas, row_sizes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components

_SHARPEST_TURN = 90.0
_FITTED_VERTICES = 60
"""How many vertices behind the front decide the plane in which it goes on."""
_STRAYING_COST = 6.0

_Steps = dict[tuple[int, float], list[tuple[float, int, int, int]]]
"""From a spoke and a way of turning to each (cost, next spoke, its far vertex, facet)."""


def touching_front(mesh: Mesh, among: IntArray) -> IntArray:
    """Those of some cut facets that touch their front."""
    front = all_ridges(mesh.uncut).ends[_front(mesh, among)]
    return among[np.isin(mesh.cells.facet_vertices(among), front).any(axis=1)]


def beyond_front(mesh: Mesh, among: IntArray) -> IntArray:
    """The ids of the facets that carry the front of some cut facets one cell further."""
    base, front = mesh.uncut, _front(mesh, among)
    facets, ridges = whole_facets(base), all_ridges(base)
    if not len(front):
        return NO_INDICES
    if mesh.dim == 2:
        return facets[straightest(base, front, mesh.twin[facets] >= 0, _SHARPEST_TURN)]
    stretch = components(len(among), *ridges_of(base, among).links())
    rows, advance = base.cells.facet_vertices(among), _Advance(mesh)
    stretch_of_use = stretch[np.searchsorted(among, facets[ridges.facet[front]])]
    for label in distinct(stretch_of_use):
        own = rows[stretch == label]
        behind = base.points[distinct(own[own >= 0])]
        for vertex in distinct(ridges.ends[front[stretch_of_use == label]]).tolist():
            nearest = np.argsort(lengths(behind - base.points[vertex]))[:_FITTED_VERTICES]
            advance.surround(vertex, behind[nearest])
    return np.setdiff1d(facets[advance.taken], mesh.cut_facets)


def _front(mesh: Mesh, among: IntArray) -> IntArray:
    """The uses of ridges at which one of some cut facets ends, inside the body."""
    base = mesh.uncut
    facets, ridges = whole_facets(base), all_ridges(base)
    uses = ridges.of_facets(np.searchsorted(facets, among))
    return np.asarray(uses[ridges.counts(mesh.twin[facets] < 0)[ridges.ridge[uses]] == 1])


@derived
def _uses_by_vertex(base: Mesh) -> tuple[IntArray, IntArray]:
    """The uses that start at each vertex, as offsets and values."""
    starts = all_ridges(base).ends[:, 0]
    return np.r_[0, np.cumsum(np.bincount(starts))], np.argsort(starts)


class _Advance:
    """Completes the fan of facets round one vertex of the front after another.

    A fan that lands on a vertex of the fracture must follow the front from there to its end, so
    the sheet gains neither a fin nor a pinch.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.base = mesh.uncut
        self.facets, self.ridges = whole_facets(self.base), all_ridges(self.base)
        self.outer = self.base.twin[self.facets] < 0
        self.taken = (mesh.twin[self.facets] < 0) & ~self.outer
        self.met = self.ridges.counts(self.taken)
        self.on_surface = self.ridges.counts(self.outer) > 0
        self.held = set(mesh.cut_vertices.tolist())

    def surround(self, vertex: int, behind: FloatArray) -> None:
        """Close the fan at a vertex, near the plane that fits some points behind it."""
        base, ridges = self.base, self.ridges
        offsets, uses = _uses_by_vertex(base)
        leaving = uses[offsets[vertex] : offsets[vertex + 1]]
        leaving = leaving[~self.outer[ridges.facet[leaving]]]
        places = ridges.facet[leaving]
        arriving = np.where(leaving == ridges.offsets[places], ridges.offsets[places + 1], leaving)
        spokes = ridges.ridge[[leaving, arriving - 1]]
        tips = np.array([ridges.ends[leaving, 1], ridges.ends[arriving - 1, 0]])

        middle = behind.mean(axis=0)
        normal = np.linalg.eigh((behind - middle).T @ (behind - middle))[1][:, 0]
        rows = base.cells.facet_vertices(self.facets[places])
        areas = row_areas(base.points, rows)
        strays = np.abs((facet_centres(base, self.facets[places]) - middle) @ normal)
        costs = lengths(areas) * (1 + _STRAYING_COST * strays / row_sizes(base.points, rows))
        turns = np.sign(areas @ normal)

        # A step crosses one facet from spoke to spoke, and turns one way about the normal.
        steps: _Steps = defaultdict(list)
        for cost, turn, place, (a, b), (tip_a, tip_b) in zip(
            *(x.tolist() for x in (costs, turns, places, spokes.T, tips.T)), strict=True
        ):
            if turn and not self.taken[place]:
                steps[a, turn].append((cost, b, tip_b, place))
                steps[b, -turn].append((cost, a, tip_a, place))
        for end, at in zip(*np.nonzero(self.taken[places] & (self.met[spokes] == 1)), strict=True):
            spoke, turn = int(spokes[end, at]), turns[at] * (1 if end else -1)
            if self.met[spoke] == 1 and not self.on_surface[spoke]:
                self._take(self._cheapest_fan(steps, spoke, turn))

    def _cheapest_fan(self, steps: _Steps, start: int, turn: float) -> tuple[int, ...]:
        queue: list[tuple[float, int, bool, tuple[int, ...]]] = [(0.0, start, False, ())]
        seen, ridges = set(), self.ridges
        while queue:
            spent, spoke, landed, fan = heapq.heappop(queue)
            if spoke in seen:
                continue
            seen.add(spoke)
            if fan and (self.met[spoke] or self.on_surface[spoke]):
                return fan
            for cost, onward, tip, place in steps[spoke, turn]:
                own = ridges.ridge[ridges.offsets[place] : ridges.offsets[place + 1]]
                met = self.met[own].tolist()
                along_front = sum(met) > self.met[spoke] + self.met[onward]
                if max(met) < 2 and (along_front or not landed):
                    lands = landed or (tip in self.held and not along_front)
                    heapq.heappush(queue, (spent + cost, onward, lands, (*fan, place)))
        return ()

    def _take(self, fan: tuple[int, ...]) -> None:
        places = np.array(fan, np.int64)
        uses = self.ridges.of_facets(places)
        self.taken[places] = True
        np.add.at(self.met, self.ridges.ridge[uses], 1)
        self.held.update(self.ridges.ends[uses, 0].tolist())
