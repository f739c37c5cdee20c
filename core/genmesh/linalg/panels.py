"""A Cholesky factor laid out for solving with several loads at once, on two cores.

A front whose columns of the factor are [L; B] keeps the *panel* [I; -B] L⁻¹. Both sweeps of a
solve are then matrix products, and fronts of like height and size share one batched product.
A solve works in one array: the loads, and then a *slot* for each row of each panel.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise
from math import inf

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, distinct, offsets_of, owners, run_starts
from genmesh.linalg.symbolic import Fronts
from genmesh.linalg.threads import side_by_side

_CALL = 15_000
"""So many entries take about as long as the calls for one more batch."""
_BATCHED_ENTRIES = 100_000
_SAMPLE = 4096
_FEW = 1000
_MOST_COPIED = 30_000_000
_RANGE = 1e8


@dataclass(frozen=True, eq=False)
class Batch:
    """Fronts padded with zeros to one size."""

    fronts: IntArray
    slots: slice
    panels: FloatArray
    """Shape (fronts, pivots + rim, pivots)."""
    rows: IntArray
    """The slot that holds the unknown of each row, shape (fronts, pivots + rim)."""


@dataclass(frozen=True, eq=False)
class _Level:
    """Batches that do not wait for each other."""

    batches: list[Batch]
    gather: sparse.csr_array
    """Sums the loads on their pivots, and what earlier fronts pass on to those."""


@dataclass(frozen=True, eq=False)
class Panels:
    branches: list[list[_Level]]
    """The levels of the trunk and of each other branch, from the leaves up."""
    slots: IntArray
    """Of each unknown."""

    @classmethod
    def empty(cls, fronts: Fronts) -> Panels:
        size, pivots, rims = len(fronts.rank), np.diff(fronts.offsets), np.diff(fronts.rim_offsets)
        keys = _classes(fronts)
        order = np.lexsort(keys)
        first = np.r_[0, np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1, len(order)]
        widths, depths = (np.maximum.reduceat(each[order], first[:-1]) for each in (pivots, rims))
        counts, back = np.diff(first), np.argsort(order)
        starts = offsets_of(np.repeat(widths + depths, counts)) + size
        inputs = offsets_of(np.repeat(widths, counts))

        # Where the pivots lie among the slots and among the gathered loads, and where the rims do.
        front, holder = owners(fronts.offsets), owners(fronts.rim_offsets)
        within = np.arange(size) - fronts.offsets[front]
        slots, gathered = starts[back][front] + within, inputs[back][front] + within
        passed = (starts[back] + np.diff(inputs)[back] - fronts.rim_offsets[:-1])[holder]
        passed += np.arange(len(holder))
        rows = np.arange(starts[-1])
        rows[passed] = slots[fronts.rims]
        places = np.r_[gathered[fronts.rank], gathered[fronts.rims]], np.r_[:size, passed]
        gather = sparse.csr_array((np.ones(len(places[0])), places), (inputs[-1], starts[-1]))

        batches = []
        for (start, end), width in zip(pairwise(first), widths, strict=True):
            own = slice(starts[start], starts[end])
            table = rows[own].reshape(end - start, -1)
            batches.append(Batch(order[start:end], own, np.zeros((*table.shape, width)), table))
        heights, branch = keys[-2:, order[first[:-1]]]
        branches: list[list[_Level]] = [[] for _ in range(branch[-1] + 1)]
        levels = np.flatnonzero(run_starts(heights) | run_starts(branch))
        for start, end in pairwise([*levels, len(batches)]):
            level = _Level(batches[start:end], gather[inputs[first[start]] : inputs[first[end]]])
            branches[branch[start]].append(level)
        return cls(branches, slots[fronts.rank])

    def batches(self) -> list[list[Batch]]:
        """Those of each branch."""
        return [[batch for level in levels for batch in level.batches] for levels in self.branches]

    def single(self) -> Panels:
        """In single precision, unless a copy would be very large or out of range."""
        batches = list(chain(*self.batches()))
        entries, scale = sum(batch.panels.size for batch in batches), batches[0].panels[0, 0, 0]
        if entries > _MOST_COPIED or not 1 / _RANGE < scale < _RANGE:
            return self

        def rounded(level: _Level) -> _Level:
            batches = [replace(b, panels=b.panels.astype(np.float32)) for b in level.batches]
            return _Level(batches, level.gather.astype(np.float32))

        return replace(self, branches=[list(map(rounded, levels)) for levels in self.branches])

    def __call__(self, loads: FloatArray) -> FloatArray:
        """The solutions for loads of shape (n,) or (n, k), in the precision of the panels."""
        if np.iscomplexobj(loads):
            raise TypeError("A real factor takes no complex loads.")
        trunk, *others = self.branches
        gather, count = trunk[0].gather, loads.size // len(loads)
        shape, rows = (gather.shape[1], count), loads.reshape(len(loads), count)
        one, other = (list(chain(*others[side::2])) for side in (0, 1))
        shared = inf if others else 0
        seldom = np.count_nonzero(rows[:_SAMPLE]) * 8 < rows[:_SAMPLE].size
        if seldom and len(loaded := distinct(np.flatnonzero(rows != 0) // count)) <= _FEW:
            work = np.zeros(shape, gather.dtype)
            work[self.slots[loaded]] = rows[loaded]
            _forward_from(self.slots[loaded], work, [*one, *other, *trunk])
        else:
            work = np.empty(shape, gather.dtype)
            work[: len(rows)] = rows
            side_by_side(partial(_forward, work, one), partial(_forward, work, other), shared)
            _forward(work, trunk)
        _backward(work, trunk)
        side_by_side(partial(_backward, work, one), partial(_backward, work, other), shared)
        return work.take(self.slots, 0).reshape(loads.shape)


def _classes(fronts: Fronts) -> IntArray:
    """Keys that the fronts of a batch share, as rows that end with the height and the branch."""
    pivots, rims = np.diff(fronts.offsets), np.diff(fronts.rim_offsets)
    entries, branches = pivots * (pivots + rims), fronts.branches()
    level = branches * (fronts.heights[-1] + 1) + fronts.heights
    # This ratio of sizes within a batch balances the padding against the number of batches.
    ratios = 1 + np.cbrt(_CALL / np.bincount(level, entries)[level])
    sizes = (np.log([pivots + 4, rims + 16]) / np.log(ratios)).astype(np.int64)
    alone = np.where(entries > _BATCHED_ENTRIES, np.arange(len(pivots)), -1)
    return np.array([*sizes, alone, fronts.heights, branches])


def _forward(work: FloatArray, levels: list[_Level]) -> None:
    for level in levels:
        loads = level.gather @ work
        for batch in level.batches:
            fronts, height, width = batch.panels.shape
            own = loads[: fronts * width].reshape(fronts, width, work.shape[1])
            loads = loads[fronts * width :]
            product = work[batch.slots].reshape(fronts, height, work.shape[1])
            np.matmul(batch.panels, own, out=product)


def _forward_from(loaded: IntArray, work: FloatArray, levels: list[_Level]) -> None:
    """The same for loads in a few slots, as at an edit, which reach only the fronts above those."""
    reached = np.zeros(len(work), bool)
    reached[loaded] = True
    for batch in chain.from_iterable(level.batches for level in levels):
        _, height, width = batch.panels.shape
        if len(hit := distinct(np.flatnonzero(reached[batch.slots]) // height)):
            pivots, rims = batch.rows[hit, :width], batch.rows[hit, width:]
            panels = batch.panels if len(hit) == len(batch.panels) else batch.panels[hit]
            product = panels @ work[pivots]
            work[pivots] = product[:, :width]
            np.add.at(work, rims, product[:, width:])
            reached[rims] = True


def _backward(work: FloatArray, levels: list[_Level]) -> None:
    for level in reversed(levels):
        for batch in level.batches:
            fronts, height, width = batch.panels.shape
            own = work[batch.slots].reshape(fronts, height, work.shape[1])[:, :width]
            np.matmul(batch.panels.mT, work.take(batch.rows, 0), out=own)
