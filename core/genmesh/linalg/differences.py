"""A stiffness matrix applied to the differences between unknowns, and solves that rely on that.

A constant has no energy, but an assembled matrix knows this only to sixteen digits of its largest
entries. A large offset, or a stiff region that floats in a soft one, then swamps the answer.
Differences leave constants out exactly.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, owners
from genmesh.errors import MeshError
from genmesh.linalg.factorization import Solve, factorize, stiffened
from genmesh.linalg.rounding import EPSILON, HARMLESS
from genmesh.progress import Progress, part_of

_ROUNDS = 6
_STEPS = 100
_SETTLED = 1e-13


@dataclass(frozen=True, eq=False)
class Differences:
    matrix: sparse.csr_array
    """Symmetric."""
    sums: FloatArray
    """Its product with the constant 1, found without cancellation."""
    anchors: IntArray | None = None
    """Unless the unknowns are point values: for each, the one that is its cell's or face's mean."""

    def __call__(self, vector: FloatArray) -> FloatArray:
        """The product with a vector."""
        terms = self.matrix.data * self._steps(vector, self._rows, self.matrix.indices)
        levels = vector if self.anchors is None else vector[self.anchors]
        return np.asarray(np.bincount(self._rows, terms, len(vector)) + self.sums * levels)

    def energy(self, *parts: FloatArray) -> tuple[float, float]:
        """u·Au for the sum u of some vectors, and how far rounding the entries can move it."""
        (rows, columns, weights), total = self._upper, np.sum(parts, axis=0)
        there = np.sum([self._steps(part, rows, columns) for part in parts], axis=0)
        if self.anchors is None:
            terms, rest = -weights * there**2, self.sums @ total**2
        else:
            back = np.sum([self._steps(part, columns, rows) for part in parts], axis=0)
            terms = weights * there * back
            rest = self.sums @ (total * total[self.anchors] * (2 - self.one))
        return float(terms.sum() + rest), EPSILON * float(np.abs(terms).sum())

    @cached_property
    def one(self) -> FloatArray:
        """The unknowns of the constant 1."""
        each = np.arange(len(self.sums))
        return np.ones(len(each)) if self.anchors is None else 1.0 * (self.anchors == each)

    def _steps(self, vector: FloatArray, rows: IntArray, columns: IntArray) -> FloatArray:
        if self.anchors is None:
            return vector.take(columns) - vector.take(rows)
        return vector.take(columns) - self.one.take(columns) * vector[self.anchors].take(rows)

    @cached_property
    def _rows(self) -> IntArray:
        return owners(self.matrix.indptr)

    @cached_property
    def _upper(self) -> tuple[IntArray, IntArray, FloatArray]:
        kept = np.flatnonzero(self._rows <= self.matrix.indices)
        rows, columns, weights = self._rows[kept], self.matrix.indices[kept], self.matrix.data[kept]
        if self.anchors is not None:
            weights = weights * np.where(rows == columns, 1, 2 - self.one[rows] * self.one[columns])
        return rows, columns, weights


def correction(
    form: Differences,
    basis: sparse.csr_array,
    load: FloatArray,
    start: FloatArray,
    progress: Progress,
) -> tuple[FloatArray, float]:
    """What to add to `start` from the columns of `basis` to balance a load, and its relative error.

    The factor's answer stands unless a probe shows that rounding the diagonal would change it.
    """
    if not basis.shape[1]:
        return np.zeros(len(start)), 0.0
    matrix, residual = basis.T @ form.matrix @ basis, basis.T @ (load - form(start))
    probe = EPSILON * matrix.diagonal() * (basis.T @ form.one > 0)
    with suppress(MeshError):
        solve = factorize(matrix, part_of(progress, 0, 0.8))
        found, drift = solve(np.column_stack([residual, probe])).T
        if (doubt := float(np.abs(drift).max())) < HARMLESS:
            return basis @ found, doubt
        if doubt < HARMLESS**0.5:
            found = found + solve(residual - basis.T @ form(basis @ found))
            return basis @ found, doubt**2
        del solve
    solve = factorize(stiffened(matrix), part_of(progress, 0.8, 0.9))

    def product(vector: FloatArray) -> FloatArray:
        progress(0.9, "Solving")
        return np.asarray(basis.T @ form(basis @ vector))

    # The drift is made of what the factor gets most wrong, so finding it again is a fair test.
    drift = solve(probe)
    missed = _iterated(product, solve, product(drift))[0] - drift
    found, doubt = _iterated(product, solve, residual)
    return basis @ found, float(np.max([doubt, np.abs(missed).max() / np.abs(drift).max()]))


def _iterated(
    product: Callable[[FloatArray], FloatArray], solve: Solve, load: FloatArray
) -> tuple[FloatArray, float]:
    """Conjugate gradients, restarted from true residuals, and the relative size of the last run."""
    found, doubt = np.zeros(len(load)), 0.0
    for _ in range(_ROUNDS):
        residual, change = load - product(found), np.zeros(len(load))
        way, before = np.zeros(len(load)), np.inf
        for _ in range(_STEPS):
            guess = solve(residual)
            size = float(residual @ guess)
            way = guess + size / before * way
            image = product(way)
            if not (size > 0 and (curvature := float(way @ image)) > 0):
                break
            step, before = size / curvature, size
            change += step * way
            residual = residual - step * image
            if step * np.abs(way).max() <= EPSILON * np.abs(found + change).max():
                break
        found += change
        if (doubt := float(np.abs(change).max() / (np.abs(found).max() or 1))) < _SETTLED:
            break
    return found, doubt
