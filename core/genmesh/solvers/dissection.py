"""Nested dissection: the unknowns of a symmetric matrix as a forest of *fronts*.

A front is a separator or a small leaf. Two fronts are coupled only if one descends from the other.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree

from genmesh.arrays import IntArray, offsets_of

_LEAF = 32
# A separator of a surface has about √n unknowns. Beyond this many times that, the graph is like
# a volume, and the better separators of METIS save more time than they cost.
_THICK = 3.5


def dissect(matrix: sparse.csr_array) -> tuple[IntArray, IntArray]:
    """The front of each unknown, and the parent of each front: an earlier one, or -1."""
    size = matrix.shape[0]
    entries = matrix.tocoo()
    links = entries.row != entries.col
    edges = entries.row[links].astype(np.int64), entries.col[links].astype(np.int64)
    return _by_searches(size, *edges) or _by_metis(size, *edges)


def _graph(size: int, rows: IntArray, columns: IntArray) -> sparse.csr_array:
    """The graph with these edges, whose rows ascend."""
    offsets = offsets_of(np.bincount(rows, minlength=size)).astype(np.int32)
    return sparse.csr_array((np.ones(len(rows)), columns.astype(np.int32), offsets), (size, size))


def _by_searches(size: int, rows: IntArray, columns: IntArray) -> tuple[IntArray, IntArray] | None:
    """Halve all parts at once, each by a breadth-first search. None if a separator is thick."""
    front, above = np.full(size, -1), np.full(size, -1)
    parents: list[int] = []
    ordered = np.arange(size)
    while len(ordered := ordered[front[ordered] < 0]):
        graph = _graph(size, rows, columns)
        _, labels = connected_components(graph, connection="strong")
        counts = np.bincount(labels[ordered], minlength=size)
        # Short integers are sorted in linear time.
        part = (np.cumsum(counts > 0) - 1).astype(np.min_scalar_type(np.count_nonzero(counts)))
        part, counts = part[labels], counts[counts > 0]
        ends = np.cumsum(counts)
        ordered = ordered[np.argsort(part[ordered], stable=True)]
        # Each search starts where the one before ended, so the second starts at a far end.
        for _ in range(2):
            ordered = _search(graph, ordered[ends - 1])
            ordered = ordered[np.argsort(part[ordered], stable=True)]
        near = np.zeros(size, bool)
        near[ordered] = np.arange(len(ordered)) < np.repeat(ends - counts // 2, counts)
        chosen = graph @ near.astype(float) > 0
        chosen &= ~near
        chosen[ordered[np.repeat(counts <= _LEAF, counts)]] = True
        widths = np.bincount(part[chosen], minlength=len(counts))
        if (widths > np.maximum(_THICK * counts**0.5, 6 * _LEAF)).any():
            return None
        fronts = len(parents) + np.repeat(np.arange(len(counts)), counts)
        parents += above[ordered[ends - 1]].tolist()
        above[ordered] = fronts
        front[chosen] = above[chosen]
        kept = ~(chosen[rows] | chosen[columns])
        rows, columns = rows[kept], columns[kept]
    return front, np.array(parents)


def _search(graph: sparse.csr_array, seeds: IntArray) -> IntArray:
    """The nodes in the order of their distance from the seeds."""
    size, count = graph.shape[0], graph.nnz + len(seeds)
    indices = np.concatenate([graph.indices, seeds], dtype=np.int32)
    offsets = np.append(graph.indptr, np.int32(count))
    rooted = sparse.csr_array((np.ones(count), indices, offsets), (size + 1, size + 1))
    return np.asarray(breadth_first_order(rooted, size, return_predecessors=False)[1:], np.int64)


def _by_metis(size: int, rows: IntArray, columns: IntArray) -> tuple[IntArray, IntArray]:
    """METIS gives only an order. Its separators are the chains of the elimination tree."""
    import pymetis

    offsets = offsets_of(np.bincount(rows, minlength=size))
    rank = np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(offsets, columns))[1], np.int64)
    above, weights = _elimination_tree(size, rank[rows], rank[columns])
    large = weights > _LEAF
    branches = np.bincount(above[large & (above >= 0)], minlength=size)
    joins = (above >= 0) & (~large[above] | (large & (branches[above] == 1)))
    top = np.where(joins, above, np.arange(size))
    while (top != top[top]).any():
        top = top[top]
    tops = np.flatnonzero(~joins)[::-1]
    numbers = np.zeros(size, np.int64)
    numbers[tops] = np.arange(len(tops))
    front = numbers[top]
    return front[rank], np.where(above[tops] < 0, -1, front[above[tops]])


def _elimination_tree(size: int, rows: IntArray, columns: IntArray) -> tuple[IntArray, IntArray]:
    """The parent of each unknown or -1, and the size of its subtree."""
    lower = rows > columns
    rows, columns = rows[lower], columns[lower]
    # Only an edge that joins two subtrees matters, and those form this spanning tree.
    places = rows.astype(np.int32), columns.astype(np.int32)
    tree = minimum_spanning_tree(sparse.csr_array((rows, places), (size, size))).tocoo()
    later, earlier = np.maximum(tree.row, tree.col), np.minimum(tree.row, tree.col)
    order = np.argsort(later)
    above, weights, leader = [-1] * size, [1] * size, list(range(size))
    for node, root in zip(later[order].tolist(), earlier[order].tolist(), strict=True):
        while leader[root] != root:
            leader[root], root = node, leader[root]
        above[root] = leader[root] = node
        weights[node] += weights[root]
    return np.array(above), np.array(weights)
