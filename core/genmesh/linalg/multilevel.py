"""Large symmetric positive definite systems, by conjugate gradients and a multilevel cycle.

The first coarse level may be given, as first order is for higher orders. The others are those of
pyamg's smoothed aggregation. Every level is smoothed by a Chebyshev polynomial, which needs only
matrix products, so a cycle takes several vectors at once and can precondition LOBPCG too.
"""

from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.linalg.factorization import Solve, factorize, rounded
from genmesh.linalg.smoother import Smoother
from genmesh.linalg.threads import one_thread
from genmesh.progress import Progress, silent

_DIRECT = 30_000
"""A coarse level of at most so many unknowns is factorized."""
_COARSEST = 3000
_ACCURACY = 1e-9
_MOST_STEPS = 400

Rows = TypeVar("Rows", FloatArray, sparse.sparray)


class Multilevel:
    """A symmetric V-cycle: a rough inverse of a matrix, for loads of shape (n,) or (n, k).

    A matrix in blocks (BSR) is smoothed and coarsened block by block. `coarse` holds a basis of
    the first coarse level as columns, none of them zero. `near_null`, shape (unknowns, m), holds
    the vectors of low energy on that level, or on the matrix's own if there is none: rigid
    motions, say. It is the constant by default. Products are taken in a `precision`, and single
    precision is enough to steer an eigensolver.
    """

    def __init__(
        self,
        matrix: sparse.sparray,
        coarse: sparse.sparray | None = None,
        near_null: FloatArray | None = None,
        precision: type[np.floating[Any]] = np.float64,
    ) -> None:
        self._precision = precision
        self._levels: list[tuple[Smoother, sparse.sparray, sparse.sparray]] = []
        with one_thread():
            if coarse is not None:
                matrix = self._descend(matrix, coarse, coarse.T @ (matrix @ coarse))
            largest = _DIRECT
            while matrix.shape[0] > largest:
                basis, lower, near_null = _aggregated(matrix, near_null)
                if 2 * lower.shape[0] > matrix.shape[0]:
                    break
                matrix, largest = self._descend(matrix, basis, lower), _COARSEST
            solve = factorize(sparse.csr_array(matrix))
            self.coarsest: Solve = solve if precision is np.float64 else rounded(solve)

    def __call__(self, loads: FloatArray, coarsest: Solve | None = None) -> FloatArray:
        """`coarsest` takes the place of the solve on that level."""
        found = self._cycle(np.asarray(loads, self._precision), 0, coarsest or self.coarsest)
        return np.asarray(found, np.float64)

    def restricted(self, loads: Rows) -> Rows:
        """Loads as the coarsest level sees them."""
        for _, _, down in self._levels:
            loads = down @ loads
        return loads

    def lifted(self, vectors: FloatArray) -> FloatArray:
        """Vectors of the coarsest level as those of the matrix."""
        for _, up, _ in reversed(self._levels):
            vectors = up @ vectors
        return vectors

    def _cycle(self, loads: FloatArray, depth: int, coarsest: Solve) -> FloatArray:
        if depth == len(self._levels):
            return np.asarray(coarsest(loads), loads.dtype, order="C")
        smoother, up, down = self._levels[depth]
        guess = smoother.smoothed(loads, None)
        guess += up @ self._cycle(down @ smoother.residual(loads, guess), depth + 1, coarsest)
        return smoother.smoothed(loads, guess)

    def _descend(
        self, matrix: sparse.sparray, basis: sparse.sparray, coarse: sparse.sparray
    ) -> sparse.sparray:
        up = sparse.csr_array(basis, dtype=self._precision, copy=True)
        up.eliminate_zeros()
        self._levels.append((Smoother(matrix, self._precision), up, sparse.csr_array(up.T)))
        # An aggregate too small for all the near null vectors leaves empty rows.
        empty = coarse.diagonal() == 0
        if empty.any():
            ones = sparse.diags_array(empty * coarse.diagonal().max())
            coarse = coarse + (ones.tobsr(coarse.blocksize) if coarse.format == "bsr" else ones)
        return coarse


def conjugate_gradients(
    matrix: sparse.sparray, load: FloatArray, roughly: Solve, progress: Progress = silent
) -> FloatArray:
    """The solution, to about nine digits of its energy norm. Raises `LinAlgError` if it stalls."""
    solution, residual = np.zeros(len(load)), load.copy()
    with one_thread():
        direction = roughly(residual)
        size = least = first = float(residual @ direction)
        for _ in range(_MOST_STEPS):
            if 0 <= size <= _ACCURACY**2 * first:
                return solution
            if not size > 0:
                break
            least = min(least, size)
            progress(np.log(least / first) / np.log(_ACCURACY**2), "Solving")
            image = matrix @ direction
            step = size / (direction @ image)
            solution += step * direction
            residual -= step * image
            change = roughly(residual)
            size, former = float(residual @ change), size
            direction = change + size / former * direction
    raise np.linalg.LinAlgError("Conjugate gradients did not converge.")


def _aggregated(
    matrix: sparse.sparray, near_null: FloatArray | None
) -> tuple[sparse.sparray, sparse.sparray, FloatArray]:
    """The basis of a coarser level, and the matrix and the near null vectors on it."""
    # Imported here because it is slow to load.
    from pyamg import smoothed_aggregation_solver

    matrix = matrix.copy() if matrix.format == "bsr" else sparse.csr_array(matrix, copy=True)
    matrix.indices, matrix.indptr = matrix.indices.astype("i4"), matrix.indptr.astype("i4")
    matrix.sort_indices()
    # Otherwise SciPy searches blocks for duplicates, in a Python loop.
    matrix.has_canonical_format = True
    fine, coarse = smoothed_aggregation_solver(
        matrix,
        near_null,
        # This weighting, unlike the default, draws no random numbers.
        smooth=("energy", {"maxiter": 2, "weighting": "local"}),
        presmoother=None,
        postsmoother=None,
        improve_candidates=None,
        max_levels=2,
    ).levels
    return fine.P, sparse.csr_array(coarse.A) if coarse.B.shape[1] == 1 else coarse.A, coarse.B
