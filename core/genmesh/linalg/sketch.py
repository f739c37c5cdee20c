"""Rough eigenvectors for the price of a few sparse products, to show while the true are found."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg import eigh

from genmesh.base.arrays import FloatArray
from genmesh.linalg.threads import side_by_side

_DENSE = 600


def sketched(
    stiffness: sparse.csr_array, mass: FloatArray, count: int, sweeps: int = 4
) -> FloatArray:
    """Columns near the lowest modes, for a diagonal mass. There may be fewer than `count`.

    They are those of clumps of unknowns, found in the same way, with their steps smoothed out.
    """
    # Imported here because it is slow to load.
    from pyamg.aggregation import standard_aggregation

    if len(mass) <= _DENSE:
        return np.asarray(eigh(stiffness.toarray(), np.diag(mass))[1][:, :count])
    pattern = stiffness.data, stiffness.indices.astype("i4"), stiffness.indptr.astype("i4")
    clumps = sparse.csr_array(standard_aggregation(sparse.csr_array(pattern))[0], dtype=float)
    if not 0 < clumps.nnz >= 2 * clumps.shape[1]:
        return np.zeros((len(mass), 0))
    coarse = sparse.csr_array(clumps.T) @ stiffness @ clumps
    return relaxed(
        stiffness, None, clumps @ sketched(coarse, mass @ clumps, count, 2 * sweeps), sweeps
    )


def relaxed(
    matrix: sparse.csr_array, loads: FloatArray | None, guess: FloatArray, sweeps: int
) -> FloatArray:
    """Guesses at some solutions, less the errors that span up to about `sweeps` / 2 neighbours.

    This is Lottes's iteration with Chebyshev polynomials of the fourth kind, in single precision.
    """
    units = np.maximum(np.abs(guess).max(axis=0), np.finfo(float).tiny)
    results = [np.asarray(guess / units, np.float32, order="C"), np.empty(guess.shape, np.float32)]

    def sweeping(rows: slice) -> Iterator[None]:
        """Each sweep of some rows reads one of the results and writes the other."""
        scaled = matrix[rows]
        # Scaled by these, no eigenvalue is above 1.
        scales = 1 / np.maximum(abs(scaled).sum(axis=1), np.finfo(float).tiny)
        scaled.data = (scaled.data * np.repeat(scales, np.diff(scaled.indptr))).astype(np.float32)
        change = np.zeros_like(results[0][rows])
        wanted = 0.0 if loads is None else np.float32(scales[:, None] * loads[rows] / units)
        for i in range(1, sweeps + 1):
            before, after = results[1 - i % 2], results[i % 2]
            residual = scaled @ before
            residual -= wanted
            residual *= (8 * i - 4) / (2 * i + 1)
            change *= (2 * i - 3) / (2 * i + 1)
            change -= residual
            np.add(before[rows], change, out=after[rows])
            yield

    first, second = sweeping(slice(len(guess) // 2)), sweeping(slice(len(guess) // 2, None))
    for _ in range(sweeps):
        side_by_side(partial(next, first), partial(next, second), matrix.nnz * len(units))
    return np.asarray(results[sweeps % 2] * units)
