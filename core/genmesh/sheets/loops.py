"""A short loop round a Möbius sheet."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from genmesh.base.arrays import BoolArray, IntArray, distinct
from genmesh.mesh.topology.components import doubled_links
from genmesh.mesh.topology.loops import SignedGraph

_MOST_STARTS = 16


def short_reversing_walk(graph: SignedGraph, nodes: IntArray) -> tuple[IntArray, BoolArray]:
    """A loop in one twisted component, as indices into its `nodes`, and the sign carried to each.

    Every reversing loop crosses the seam, so the search starts there. The loop is the shortest of
    all if the seam is short enough for each of its nodes to be tried.
    """
    numbers = np.full(graph.count, -1)
    numbers[nodes] = np.arange(len(nodes))
    kept = numbers[graph.first] >= 0
    first, second, opposed = graph.first[kept], graph.second[kept], graph.opposed[kept]
    seam = distinct(numbers[first[graph.flipped[first] ^ graph.flipped[second] ^ opposed]])
    ends = doubled_links(numbers[first], numbers[second], opposed)
    doubled = sparse.csr_array((np.ones(len(ends[0])), ends), (2 * len(nodes),) * 2)
    doubled = doubled + doubled.T
    starts = seam[distinct(np.linspace(0, len(seam) - 1, _MOST_STARTS).round().astype(np.int64))]
    walk = min((_walk_to_reverse(doubled, start) for start in starts), key=len)
    return walk // 2, walk % 2 == 0


def _walk_to_reverse(doubled: sparse.csr_array, node: int) -> IntArray:
    before = breadth_first_order(doubled, 2 * node)[1]
    walk, at = [], 2 * node + 1
    while at != 2 * node:
        walk.append(at)
        at = before[at]
    return np.array(walk, np.int64)
