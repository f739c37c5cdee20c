"""Where the entries of a Cholesky factor lie: the symbolic half of the multifrontal method."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import IntArray, distinct, offsets_of, owners
from genmesh.linalg.bisection import bisect
from genmesh.linalg.dissection import dissect
from genmesh.progress import Progress

_SHARED = 300_000
"""The fewest entries of a factor for which a second core pays."""
_PAIR = 6000
"""The most fronts in a pair of branches."""


@dataclass(frozen=True, eq=False)
class Fronts:
    """Fronts by ascending height in their forest, with the unknowns numbered front after front.

    The rows of a front are its own unknowns, its *pivots*, and then its *rim*: the later
    unknowns that it is coupled to once its descendants are eliminated.
    """

    rank: IntArray
    """The new number of each unknown."""
    parents: IntArray
    heights: IntArray
    offsets: IntArray
    """Where each front's pivots start, shape (fronts + 1,)."""
    rims: IntArray
    """Flat rows, each ascending."""
    rim_offsets: IntArray

    def rows_in(self, fronts: IntArray, unknowns: IntArray) -> IntArray:
        """The row of each unknown in a front that has it."""
        size = len(self.rank)
        rows = unknowns - self.offsets[fronts]
        outer = np.flatnonzero(unknowns >= self.offsets[fronts + 1])
        fronts, keys = fronts[outer], owners(self.rim_offsets) * size + self.rims
        found = np.searchsorted(keys, fronts * size + unknowns[outer])
        rows[outer] = found + (np.diff(self.offsets) - self.rim_offsets[:-1])[fronts]
        return rows

    def branches(self) -> IntArray:
        """The *branch* of each front: 0 for the trunk, and from 1 for like sets of whole subtrees.

        They come in pairs, for a solve to take side by side. Each is small enough that the updates
        of all its leaves can wait at once.
        """
        parents, pivots = self.parents.tolist(), np.diff(self.offsets)
        entries = pivots * (pivots + np.diff(self.rim_offsets))
        if entries.sum() < _SHARED:
            return np.zeros(len(parents), np.int64)
        weights, branches = [*entries.tolist(), 0], [0] * (len(parents) + 1)
        for front, parent in enumerate(parents):
            weights[parent] += weights[front]
        loads = [0] * 2 * (1 + len(parents) // _PAIR)
        # A subtree goes to the lightest branch if it has room there. The last front never does.
        for front in sorted(range(len(parents) - 1), key=weights.__getitem__, reverse=True):
            branches[front] = branches[parents[front]]
            if not branches[front] and min(loads) + weights[front] < 1.1 * weights[-1] / len(loads):
                lightest = loads.index(min(loads))
                branches[front] = lightest + 1
                loads[lightest] += weights[front]
        return np.array(branches[:-1])

    def children_first(self) -> list[int]:
        """The fronts, subtree after subtree, so that few are ever waiting for their parent."""
        children: list[list[int]] = [[] for _ in range(len(self.parents) + 1)]
        for front, parent in enumerate(self.parents.tolist()):
            children[parent].append(front)
        order, stack = [], children[-1]
        while stack:
            order.append(stack.pop())
            stack += children[order[-1]]
        return order[::-1]


def analyse(matrix: sparse.csr_array, progress: Progress) -> tuple[Fronts, sparse.csr_array]:
    """The fronts of a symmetric matrix, and its upper triangle in their numbering."""
    size = matrix.shape[0]
    front, parents = bisect(matrix) or dissect(matrix, progress)
    levels = [0] * (len(parents) + 1)
    for child, parent in reversed(list(enumerate(parents.tolist()))):
        levels[parent] = max(levels[parent], levels[child] + 1)
    order = np.argsort(levels[:-1], stable=True)
    numbers = np.append(np.argsort(order), -1)
    front, parents, heights = numbers[front], numbers[parents[order]], np.array(levels)[order]
    rank = np.empty(size, np.int64)
    rank[np.argsort(front, stable=True)] = np.arange(size)
    offsets = offsets_of(np.bincount(front))

    entries = matrix.tocoo()
    rows, columns = rank[entries.row], rank[entries.col]
    kept = rows <= columns
    upper = sparse.csr_array((entries.data[kept], (rows[kept], columns[kept])), matrix.shape)

    holder, reached = owners(upper.indptr[offsets]), upper.indices.astype(np.int64)
    found = []
    for height in range(heights[-1] + 1):
        outer = reached >= offsets[holder + 1]
        now = heights[holder] == height
        found.append(distinct((holder * size + reached)[outer & now]))
        child, passed = np.divmod(found[-1], size)
        holder = np.concatenate([holder[outer & ~now], parents[child]])
        reached = np.concatenate([reached[outer & ~now], passed])
    holder, rims = np.divmod(np.concatenate(found), size)
    rim_offsets = offsets_of(np.bincount(holder, minlength=len(parents)))
    return Fronts(rank, parents, heights, offsets, rims, rim_offsets), upper
