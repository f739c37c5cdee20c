"""Connected components under the pairing: the routine behind subfacets, pieces and sides."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genmesh.base.arrays import BoolArray, IntArray, mapped, ranks, set_keys
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.pairing import paired_facets

_MOST_LINKS = 100_000
_MOST_MERGES = 5


def components(count: int, first: IntArray, second: IntArray) -> IntArray:
    """The component of each node of a graph, numbered in the order of their lowest nodes."""
    # SciPy's search holds the interpreter lock, and numpy shrinks a big graph faster without it.
    merges: list[IntArray] = []
    while len(first) > _MOST_LINKS and len(merges) < _MOST_MERGES:
        merges.append(merged := _merged(count, first, second))
        first, second = merged[first], merged[second]
        apart = np.flatnonzero(first != second)
        count, first, second = int(merged.max()) + 1, first[apart], second[apart]
    graph = sparse.csr_array((np.ones(len(first), bool), (first, second)), (count, count))
    labels = np.asarray(connected_components(graph, directed=False)[1], np.int64)
    for merged in reversed(merges):
        labels = labels[merged]
    return labels


def _merged(count: int, first: IntArray, second: IntArray) -> IntArray:
    """Hangs each node on a lower neighbour, and numbers the trees in the order of their roots."""
    nodes = np.arange(count)
    parent = nodes.copy()
    parent[np.maximum(first, second)] = np.minimum(first, second)
    while not np.array_equal(onward := parent[parent], parent):
        parent = onward
    return ranks(parent == nodes)[parent]


def lowest_members(labels: IntArray) -> IntArray:
    """The lowest node of each component, for labels as `components` numbers them."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(labels), prepend=-1))


def doubled_links(
    first: IntArray, second: IntArray, opposed: BoolArray
) -> tuple[IntArray, IntArray]:
    """The links of the graph in which node 2i is node i with a plus, and 2i + 1 with a minus."""
    across = 2 * second + opposed
    return np.r_[2 * first, 2 * first + 1], np.r_[across, across ^ 1]


def signed_components(
    count: int, first: IntArray, second: IntArray, opposed: BoolArray
) -> tuple[IntArray, BoolArray, BoolArray]:
    """Components of a graph whose links ask for equal signs or, where `opposed`, unequal ones.

    Returns the component of each node, whether its sign differs from that of the component's
    lowest node, and for each component whether no choice of signs satisfies its links.
    """
    labels = components(2 * count, *doubled_links(first, second, opposed))
    plus, minus = labels[::2], labels[1::2]
    _, lowest, component = np.unique(np.minimum(plus, minus), True, True)
    return component, plus > minus, (plus == minus)[lowest]


def links(cells: Cells, twin: IntArray, dim: int) -> tuple[IntArray, IntArray]:
    """The pairs of split subfacets of one dimension that face each other across a paired facet."""
    near = paired_facets(twin)
    members = cells.facet_members(dim)
    here, there = members[near], members[twin[near]]
    if dim < cells.dim - 1:
        keys = set_keys(cells.vertices[cells.split(dim).corners])
        here, there = (
            np.take_along_axis(rows, np.argsort(mapped(keys, rows), axis=1), axis=1)
            for rows in (here, there)
        )
    present = here >= 0
    return here[present], there[present]


def subfacet_components(cells: Cells, twin: IntArray, dim: int) -> IntArray:
    """A label for each split subfacet, equal where they are one generalized subfacet."""
    return components(len(cells.split(dim)), *links(cells, twin, dim))


def cell_components(cells: Cells, twin: IntArray) -> IntArray:
    """The connected piece of each cell."""
    near = paired_facets(twin)
    return components(len(cells), cells.facets.cell[near], cells.facets.cell[twin[near]])
