"""Vertex separators that halve every part of a graph at once."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, offsets_of

_LANDMARKS = 4
_SMOOTHINGS = 20
_BAND = 0.06


@dataclass(frozen=True, eq=False)
class Parts:
    """Some connected components of a graph with unit weights."""

    graph: sparse.csr_array
    labels: IntArray
    """The part of each node that is in one."""
    members: IntArray
    """The nodes, part after part."""
    sizes: IntArray

    def grouped(self, nodes: IntArray) -> IntArray:
        """All the members, part after part but otherwise in the order given."""
        # Short integers are sorted in linear time.
        labels = self.labels[nodes].astype(np.min_scalar_type(len(self.sizes)))
        return nodes[np.argsort(labels, stable=True)]

    def first(self, ordered: IntArray, share: float) -> BoolArray:
        """Which nodes are in the first share of their part, for members in some grouped order."""
        limits = offsets_of(self.sizes)[:-1] + np.ceil(share * self.sizes)
        chosen = np.zeros(len(self.labels), bool)
        chosen[ordered] = np.arange(len(ordered)) < np.repeat(limits, self.sizes)
        return chosen

    def beside(self, nodes: BoolArray) -> BoolArray:
        """The other nodes that have a neighbour among these."""
        return np.asarray((self.graph @ nodes.astype(float) > 0) & ~nodes)

    def counts(self, nodes: BoolArray) -> IntArray:
        return np.bincount(self.labels[nodes], minlength=len(self.sizes))

    def searched(self, ordered: IntArray) -> IntArray:
        """The members of each part by their distance from the last one in a grouped order."""
        return self.grouped(_search(self.graph, ordered[np.cumsum(self.sizes) - 1]))


def unit_graph(size: int, rows: IntArray, columns: IntArray) -> sparse.csr_array:
    """The graph with these edges, whose rows ascend."""
    offsets = offsets_of(np.bincount(rows, minlength=size)).astype(np.int32)
    return sparse.csr_array((np.ones(len(rows)), columns.astype(np.int32), offsets), (size, size))


def quick_separator(parts: Parts) -> tuple[BoolArray, IntArray]:
    """The nodes halfway along a search from a far end of each part, and that search."""
    ordered = parts.searched(parts.searched(parts.members))
    return parts.beside(parts.first(ordered, 0.5)), ordered


def thin_separator(parts: Parts) -> BoolArray:
    """The fewest nodes that part the two sides of a band round the best of several bisectors.

    The members must be in the order of a search from a far end.
    """
    best, least = parts.members, np.full(len(parts.sizes), np.inf)
    for one, other in combinations(_distances(parts), 2):
        ordered = parts.grouped(parts.members[np.argsort((one - other)[parts.members])])
        widths = parts.counts(parts.beside(parts.first(ordered, 0.5)))
        best = np.where(np.repeat(widths < least, parts.sizes), ordered, best)
        least = np.minimum(least, widths)
    near = parts.first(best, 0.5 - _BAND)
    band = (parts.first(best, 0.5 + _BAND) & ~near) | parts.beside(near)
    far = parts.first(best, 1) & ~near & ~band
    nodes = np.flatnonzero(band)
    ends = parts.beside(near)[nodes], parts.beside(far)[nodes]
    band[nodes] = _least_cut(parts.graph[nodes][:, nodes], *ends)
    return band


def _distances(parts: Parts) -> FloatArray:
    """Smooth measures of the distance from a few nodes of each part that are far apart."""
    size, starts = len(parts.labels), offsets_of(parts.sizes)[:-1]
    fields = np.zeros((_LANDMARKS, size))
    ordered = parts.members
    ranks = np.arange(len(ordered)) - np.repeat(starts, parts.sizes)
    for known, field in enumerate(fields, 1):
        field[ordered] = np.sqrt(ranks)
        nearest = fields[:known].min(axis=0)[parts.members]
        farthest = nearest == np.repeat(np.maximum.reduceat(nearest, starts), parts.sizes)
        places = np.maximum.reduceat(farthest * np.arange(len(nearest)), starts)
        if known < _LANDMARKS:
            ordered = parts.grouped(_search(parts.graph, parts.members[places]))
    smooth, weights = fields.T, 1 + np.diff(parts.graph.indptr)[:, None]
    for _ in range(_SMOOTHINGS):
        smooth = (smooth + parts.graph @ smooth) / weights
    return smooth.T


def _least_cut(graph: sparse.csr_array, sources: BoolArray, sinks: BoolArray) -> BoolArray:
    """The fewest nodes that meet all paths from sources to sinks, by Menger's theorem."""
    size, edges = graph.shape[0], graph.tocoo()
    # Node i is entered at i and left at size + i, and lets one unit of flow through.
    each, source, sink = np.arange(size), 2 * size, 2 * size + 1
    tails = np.r_[each, size + edges.row, np.full(sources.sum(), source), size + each[sinks]]
    heads = np.r_[size + each, edges.col, each[sources], np.full(sinks.sum(), sink)]
    capacities = np.where(np.arange(len(tails)) < size, 1, 2).astype(np.int32)
    places = tails.astype(np.int32), heads.astype(np.int32)
    network = sparse.csr_array((capacities, places), (sink + 1, sink + 1))
    left = network - maximum_flow(network, source, sink).flow
    left.eliminate_zeros()
    reached = np.zeros(sink + 1, bool)
    reached[breadth_first_order(left, source, return_predecessors=False)] = True
    return reached[:size] & ~reached[size:source]


def _search(graph: sparse.csr_array, seeds: IntArray) -> IntArray:
    """The nodes in the order of their distance from the seeds."""
    size, count = graph.shape[0], graph.nnz + len(seeds)
    indices = np.concatenate([graph.indices, seeds], dtype=np.int32)
    offsets = np.append(graph.indptr, np.int32(count))
    rooted = sparse.csr_array((np.ones(count), indices, offsets), (size + 1, size + 1))
    return np.asarray(breadth_first_order(rooted, size, return_predecessors=False)[1:], np.int64)
