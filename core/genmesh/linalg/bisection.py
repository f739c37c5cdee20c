"""The dissection of an even surface mesh, with a few searches in all and not some for each part.

The distances from a few far nodes serve as coordinates, and each part is halved across the one that
varies most on it. All are equally steep, so by the coarea formula that one has the shortest cuts.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from genmesh.base.arrays import FloatArray, IntArray, owners

_LANDMARKS = 5
_LEAF = 32
_DENSEST = 10
"""First-order elements on a surface have fewer entries in a row."""
_WIDEST = 1.2
"""The mean of a separator's squared size over its part's size, beyond which searches do better."""


def bisect(matrix: sparse.csr_array) -> tuple[IntArray, IntArray] | None:
    """As `dissect`, or None if the graph is in pieces or these separators are wide."""
    size = matrix.shape[0]
    if size <= _LEAF or matrix.nnz > _DENSEST * size or (fields := _distances(matrix)) is None:
        return None
    depth = int(np.ceil(np.log2(size / _LEAF)))
    # Parts are numbered as in a heap: the halves of k are 2k and 2k + 1.
    leaf = 2**depth + _halved(fields, depth)
    part = leaf.copy()
    rows, columns = owners(matrix.indptr), matrix.indices
    across = np.flatnonzero(leaf[rows] < leaf[columns])
    left, right = rows[across], columns[across]
    heights = np.frexp(leaf[left] ^ leaf[right])[1]
    for height in range(depth, 0, -1):
        one, other = left[heights == height], right[heights == height]
        chosen = one[np.minimum(part[one], part[other]) >= 2**depth]
        part[chosen] = leaf[chosen] >> height
    widths = np.bincount(part, minlength=2 ** (depth + 1))
    if (widths[: 2**depth] ** 2).sum() > _WIDEST * depth * size:
        return None
    above = np.arange(len(widths)) // 2
    for _ in range(depth):
        above = np.where(widths[above] > 0, above, above[above])
    numbers = np.cumsum(widths > 0) - 1
    return numbers[part], numbers[above[widths > 0]]


def _distances(graph: sparse.csr_array) -> FloatArray | None:
    """Shape (landmarks, nodes). The fractional part is the place within a layer of the search."""
    size = graph.shape[0]
    order = breadth_first_order(graph, 0, return_predecessors=False)
    if len(order) < size:
        return None
    fields, start = np.empty((_LANDMARKS, size)), order[-1]
    for known, field in enumerate(fields, 1):
        order, before = breadth_first_order(graph, start)
        found = 1 + np.cumsum(np.bincount(before[order[1:]], minlength=size)[order])
        ends = [0, 1]
        while ends[-1] < size:
            ends.append(found.item(ends[-1] - 1))
        field[order] = np.interp(np.arange(size), ends, np.arange(len(ends)))
        start = fields[:known].min(axis=0).argmax()
    return fields


def _halved(fields: FloatArray, depth: int) -> IntArray:
    """The part that holds each node after so many halvings."""
    size = fields.shape[1]
    # A few nodes come twice, so that the parts are rows of one array.
    count = -(-size >> depth) << depth
    nodes, places = np.arange(count) * size // count, fields.astype(np.float32)
    for level in range(depth):
        nodes = nodes.reshape(2**level, -1)
        values = places.take(nodes, axis=1)
        across = values[np.ptp(values, axis=2).argmax(axis=0), np.arange(len(nodes))]
        nodes = np.take_along_axis(nodes, np.argpartition(across, nodes.shape[1] // 2), axis=1)
    parts = np.empty(size, np.int64)
    parts[nodes.ravel()] = np.arange(count) // (count >> depth)
    return parts
