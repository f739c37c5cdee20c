"""A multifrontal Cholesky factorization. Of each dense symmetric matrix here, only the upper
triangle is valid."""

from itertools import chain

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri

from genmesh.base.arrays import FloatArray, IntArray, owners, spans
from genmesh.base.memory import require_memory, return_free_memory
from genmesh.linalg.panels import Batch, Panels
from genmesh.linalg.symbolic import Fronts, analyse
from genmesh.progress import Progress, part_of, silent

_SMALL_FRONT = 110
"""With no more rows, a front costs less than the calls that would eliminate it by itself."""
_STRIP = 128
_HUGE_FRONT = 2000

_Updates = tuple[IntArray, IntArray, FloatArray]
"""The parents of some fronts, the rows of their rims there padded with -1, and what they add."""


def cholesky(matrix: sparse.csr_array, progress: Progress = silent) -> Panels:
    """The factor of a symmetric matrix. Raises `LinAlgError` unless that is positive definite."""
    fronts, upper = analyse(matrix, part_of(progress, 0, 0.4))
    pivots, rims = np.diff(fronts.offsets), np.diff(fronts.rim_offsets)
    entries = int(pivots @ (pivots + rims))
    # Padding adds up to a quarter.
    needed = 10 * entries + 16 * int((pivots + rims).max()) ** 2
    require_memory(needed, f"Solving for {len(fronts.rank):,} unknowns", "Use a coarser mesh.")
    panels = Panels.empty(fronts)
    _Elimination(fronts, upper, panels).run(part_of(progress, 0.4, 1))
    return panels


class _Elimination:
    """Fills the panels: those of small fronts many at a time, and then the others one by one."""

    def __init__(self, fronts: Fronts, upper: sparse.csr_array, panels: Panels) -> None:
        self._fronts, self._panels = fronts, panels
        self._pivots, self._rims = np.diff(fronts.offsets), np.diff(fronts.rim_offsets)
        self._entries, self._entry_offsets = upper.data, upper.indptr[fronts.offsets]
        holder = owners(self._entry_offsets)
        self._rows = owners(upper.indptr) - fronts.offsets[holder]
        self._columns = fronts.rows_in(holder, upper.indices)
        self._in_parent = fronts.rows_in(fronts.parents[owners(fronts.rim_offsets)], fronts.rims)
        self._batch_of = np.empty(len(self._pivots), np.int64)
        for batch in chain(*panels.batches()):
            self._batch_of[batch.fronts] = batch.slots.start
        self._waiting: dict[int, list[tuple[IntArray, FloatArray]]] = {}
        """For a front, the rows and the matrix that each of its children leaves to it."""

    def run(self, progress: Progress) -> None:
        progress(0, "Factorizing")
        alone, *branches = self._panels.batches()
        costs = (self._pivots + 100.0) * (self._pivots + self._rims) ** 2 + 3e5
        shares, done = costs / costs.sum(), 0.0
        for batches in branches:
            large, updates = self._small(batches)
            alone += large
            for parents, rows, matrices in updates:
                for parent, own, matrix in zip(parents.tolist(), rows, matrices, strict=True):
                    rim = np.count_nonzero(own >= 0)
                    self._waiting.setdefault(parent, []).append((own[:rim], matrix[:rim, :rim]))
            done += sum(shares[batch.fronts].sum() for batch in batches if batch not in large)
            progress(min(done, 1), "Factorizing")
        panels = {
            front: panel
            for batch in alone
            for front, panel in zip(batch.fronts.tolist(), batch.panels, strict=True)
        }
        reported = done + 0.01
        for front in self._fronts.children_first():
            if front in panels:
                self._alone(front, panels[front])
                if (done := done + shares[front]) >= reported:
                    progress(min(done, 1), "Factorizing")
                    reported = done + 0.01

    def _small(self, branch: list[Batch]) -> tuple[list[Batch], list[_Updates]]:
        """Eliminate what is small, with all its descendants. Returns the rest, and its updates."""
        large: list[Batch] = []
        updates: dict[int, list[_Updates]] = {}
        unready = np.zeros(len(self._pivots) + 1, bool)
        for batch in branch:
            parents = self._fronts.parents[batch.fronts]
            if batch.panels.shape[1] > _SMALL_FRONT or unready[batch.fronts].any():
                unready[parents] = True
                large.append(batch)
                continue
            rows, matrices = self._together(batch, updates.pop(batch.slots.start, []))
            targets = np.where(self._rims[batch.fronts] > 0, self._batch_of[parents], -1)
            for target in set(targets.tolist()) - {-1}:
                own = targets == target
                updates.setdefault(target, []).append((parents[own], rows[own], matrices[own]))
        return large, list(chain(*updates.values()))

    def _together(self, batch: Batch, updates: list[_Updates]) -> tuple[IntArray, FloatArray]:
        """The rows of the fronts' rims in their parents, and what they leave there."""
        fronts, (count, size, width) = batch.fronts, batch.panels.shape
        pivots, dense = self._pivots[fronts], np.zeros((count, size, size))

        def padded(index: IntArray, rows: IntArray) -> IntArray:
            return np.where(rows < pivots[index], np.maximum(rows, 0), rows + width - pivots[index])

        own, offsets = spans(self._entry_offsets, fronts)
        index = owners(offsets)
        dense[index, self._rows[own], padded(index, self._columns[own])] = self._entries[own]
        index, unused = np.nonzero(np.arange(width) >= pivots[:, None])
        dense[index, unused, unused] = 1
        for parents, rows, matrices in updates:
            index = np.searchsorted(fronts, parents)[:, None]
            columns = padded(index, rows)
            places = ((index * size + columns) * size)[..., None] + columns[:, None]
            np.add.at(dense.reshape(-1), places.ravel(), matrices.ravel())
        # An upper triangle is inverted with no exchange of rows.
        inverse = np.linalg.inv(np.linalg.cholesky(dense[:, :width, :width], upper=True)).mT
        beside = inverse @ dense[:, :width, width:]
        batch.panels[:, :width] = inverse
        below = np.negative(beside.mT, order="C")
        np.matmul(below, inverse, out=batch.panels[:, width:])
        rows = np.full((count, size - width), -1)
        present = np.arange(size - width) < self._rims[fronts, None]
        rows[present] = self._in_parent[spans(self._fronts.rim_offsets, fronts)[0]]
        update = below @ beside
        update += dense[:, width:, width:]
        return rows, update

    def _alone(self, front: int, panel: FloatArray) -> None:
        count, size = self._pivots[front], self._pivots[front] + self._rims[front]
        if size > _HUGE_FRONT:
            return_free_memory()
        dense, own = np.zeros(size * size), slice(*self._entry_offsets[front : front + 2])
        dense[self._rows[own] * size + self._columns[own]] = self._entries[own]
        while self._waiting.get(front):
            _add_update(dense, size, *self._waiting[front].pop())
        if size > _HUGE_FRONT:
            return_free_memory()
        # LAPACK reads by columns, so to it this is a lower triangle.
        lower = dense.reshape(size, size).T
        factor, failed = dpotrf(lower[:count, :count], lower=1)
        if failed:
            raise np.linalg.LinAlgError("The matrix is not positive definite.")
        panel[:count, :count] = inverse = dtrtri(factor, lower=1, overwrite_c=1)[0]
        if size > count:
            below = dtrmm(1.0, inverse, lower[count:, :count], side=1, lower=1, trans_a=1)
            update = dsyrk(-1.0, below, 1.0, lower[count:, count:], lower=1).T
            rows = self._in_parent[slice(*self._fronts.rim_offsets[front : front + 2])]
            self._waiting.setdefault(int(self._fronts.parents[front]), []).append((rows, update))
            below = dtrmm(-1.0, inverse, below, side=1, lower=1, overwrite_b=1)
            panel[panel.shape[1] :][: size - count, :count] = below


def _add_update(dense: FloatArray, size: int, rows: IntArray, update: FloatArray) -> None:
    """Add what a child leaves to some rows and columns of a flat matrix."""
    for start in range(0, len(rows), _STRIP):
        places = rows[start : start + _STRIP, None] * size + rows[start:]
        np.add.at(dense, places.ravel(), update[start : start + _STRIP, start:].ravel())
