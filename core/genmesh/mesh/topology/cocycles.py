"""Fields on edges that have no curl and are no gradient: the first cohomology."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from genmesh.base.arrays import IntArray
from genmesh.mesh.topology.components import components, lowest_members
from genmesh.mesh.topology.null_space import null_space
from genmesh.progress import Progress, silent


def cocycles(
    ends: IntArray, curl: sparse.csr_array, progress: Progress = silent
) -> sparse.csr_array:
    """A basis of the null space of `curl` modulo gradients, shape (edges, classes).

    `ends` has the two nodes of each edge, and `curl` has shape (faces, edges). Each class has
    just one member that vanishes on a spanning forest.
    """
    others = np.delete(np.arange(len(ends)), _spanning_forest(ends))
    basis = null_space(curl[:, others], progress).tocoo()
    places = others[basis.row], basis.col
    return sparse.csr_array((basis.data, places), (len(ends), basis.shape[1]))


def _spanning_forest(ends: IntArray) -> IntArray:
    """The edges of a forest grown breadth first, whose short cycles are quick to eliminate."""
    count = int(ends.max(initial=0)) + 1
    first, second = ends.T
    roots = lowest_members(components(count, first, second))
    links = np.r_[first, np.full(len(roots), count)], np.r_[second, roots]
    graph = sparse.csr_array((np.ones(len(links[0]), bool), links), (count + 1, count + 1))
    parent = breadth_first_order(graph, count, directed=False)[1]
    # Of several edges between a node and its parent, the last is kept.
    edge = np.full(count, -1)
    for child, other in ((first, second), (second, first)):
        upward = np.flatnonzero(parent[child] == other)
        edge[child[upward]] = upward
    return edge[edge >= 0]
