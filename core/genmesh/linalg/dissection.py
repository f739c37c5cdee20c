"""Nested dissection: the unknowns of a symmetric matrix as a forest of *fronts*.

A front is a separator or a small leaf. Two fronts are coupled only if one descends from the other.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genmesh.base.arrays import IntArray
from genmesh.linalg.separators import Parts, quick_separator, thin_separator, unit_graph
from genmesh.progress import Progress

_LEAF = 32
_WIDE = 120
_FLAT = 2
_THICK = 3
_LARGE = 6000
_DENSE = 1000


def dissect(matrix: sparse.csr_array, progress: Progress) -> tuple[IntArray, IntArray]:
    """The front of each unknown, and the parent of each front: an earlier one, or -1.

    Raises `LinAlgError` where minimum degree is the better order: on a graph like a tree, and on a
    surface whose searches have thick layers, from high order or very uneven cells.
    """
    size, entries = matrix.shape[0], matrix.tocoo()
    rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
    front, waiting = np.full(size, -1), np.arange(size)
    parents: list[int] = []
    while len(waiting):
        progress(np.log1p(len(parents)) / np.log1p(size), "Ordering the unknowns")
        parts = _parts(unit_graph(size, rows, columns), waiting)
        chosen, ordered = quick_separator(parts)
        # A separator of a surface has about √n unknowns. Only a volume needs a careful one.
        limits = np.maximum((_THICK if parents else _FLAT) * parts.sizes**0.5, _WIDE)
        wide = parts.counts(chosen) > limits
        if wide.any():
            among, labels = np.repeat(wide, parts.sizes), np.cumsum(wide) - 1
            some = Parts(parts.graph, labels[parts.labels], ordered[among], parts.sizes[wide])
            chosen[some.members] = thin_separator(some)[some.members]
        widths = parts.counts(chosen)
        if not parents and (wide & (widths < limits) & (2 * parts.sizes > max(size, _LARGE))).any():
            raise np.linalg.LinAlgError("Searches halve this surface badly.")
        leaves = (parts.sizes <= _LEAF) | (widths == 0)
        if (np.where(leaves, parts.sizes, widths) > np.maximum(parts.sizes / 5, _DENSE)).any():
            raise np.linalg.LinAlgError("No narrow separator was found.")
        chosen[ordered[np.repeat(leaves, parts.sizes)]] = True
        # Until an unknown is chosen, its entry is the last separator of its part.
        above = front[ordered[np.cumsum(parts.sizes) - 1]]
        front[ordered] = len(parents) + parts.labels[ordered]
        parents += above.tolist()
        kept = ~(chosen[rows] | chosen[columns])
        rows, columns, waiting = rows[kept], columns[kept], ordered[~chosen[ordered]]
    return front, np.array(parents)


def _parts(graph: sparse.csr_array, nodes: IntArray) -> Parts:
    """The components that some nodes make up."""
    _, labels = connected_components(graph, connection="strong")
    sizes = np.bincount(labels[nodes], minlength=len(labels))
    parts = Parts(graph, (np.cumsum(sizes > 0) - 1)[labels], nodes, sizes[sizes > 0])
    return replace(parts, members=parts.grouped(nodes))
