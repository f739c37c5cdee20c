"""Large symmetric positive definite systems, by conjugate gradients and a multilevel cycle.

The first coarse level may be given, as first order is for higher orders. The others are those of
pyamg's smoothed aggregation. Every level is smoothed by a Chebyshev polynomial, which needs only
matrix products, so a cycle takes several vectors at once and can precondition LOBPCG too.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import eigvalsh_tridiagonal

from genmesh.base.arrays import FloatArray
from genmesh.linalg.factorization import Solve, factorize
from genmesh.linalg.threads import one_thread
from genmesh.progress import Progress, silent

_DIRECT = 30_000
"""A coarse level of at most so many unknowns is factorized."""
_COARSEST = 3000
_SMOOTHED = 8.0
"""The smoother damps the eigenvalues within this factor of the largest."""
_ACCURACY = 1e-9
_MOST_STEPS = 400


class Multilevel:
    """A symmetric V-cycle: a rough inverse of a matrix, for loads of shape (n,) or (n, k).

    A matrix in blocks (BSR) is smoothed and coarsened block by block. `coarse` holds a basis of
    the first coarse level as columns, none of them zero. `near_null`, shape (unknowns, m), holds
    the vectors of low energy on that level, or on the matrix's own if there is none: rigid
    motions, say. It is the constant by default.
    """

    def __init__(
        self,
        matrix: sparse.sparray,
        coarse: sparse.sparray | None = None,
        near_null: FloatArray | None = None,
    ) -> None:
        self._levels: list[tuple[_Smoother, sparse.sparray, sparse.sparray]] = []
        with one_thread():
            if coarse is not None:
                matrix = self._descend(matrix, coarse)
            if matrix.shape[0] > _DIRECT:
                for basis in _aggregates(matrix, near_null):
                    matrix = self._descend(matrix, basis)
            self._solve: Solve = factorize(sparse.csr_array(matrix))

    def __call__(self, loads: FloatArray, depth: int = 0) -> FloatArray:
        if depth == len(self._levels):
            return self._solve(loads)
        smoother, up, down = self._levels[depth]
        guess = smoother(loads)
        guess += up @ self(down @ (loads - smoother.matrix @ guess), depth + 1)
        return np.asarray(guess + smoother(loads - smoother.matrix @ guess))

    def _descend(self, matrix: sparse.sparray, basis: sparse.sparray) -> sparse.sparray:
        up = sparse.csr_array(basis)
        up.eliminate_zeros()
        self._levels.append((_Smoother(matrix), up, sparse.csr_array(up.T)))
        coarse = basis.T @ (matrix @ basis)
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


class _Smoother:
    """Two Chebyshev steps from zero, on the matrix scaled by its diagonal blocks."""

    def __init__(self, matrix: sparse.sparray) -> None:
        self.matrix, self._scaling = matrix, _inverse_diagonal(matrix)
        high = 1.1 * self._largest()
        low = high / _SMOOTHED
        self._roots = (high + low) / 2 + (high - low) / 8**0.5 * np.array([1, -1])

    def __call__(self, loads: FloatArray) -> FloatArray:
        guess = self._scaling @ loads / self._roots[0]
        return np.asarray(guess + self._scaling @ (loads - self.matrix @ guess) / self._roots[1])

    def _largest(self) -> float:
        """The largest eigenvalue of the scaled matrix, from a few steps of Lanczos."""
        image = np.random.default_rng(0).standard_normal(self.matrix.shape[0])
        image *= np.sqrt(self.matrix.diagonal())
        before, middle, beside = np.zeros_like(image), [], []
        for _ in range(min(12, len(image))):
            vector = self._scaling @ image
            size = np.sqrt(vector @ image)
            if not size > 0:
                break
            vector, image = vector / size, image / size
            product = self.matrix @ vector
            middle.append(product @ vector)
            beside.append(size)
            before, image = image, product - middle[-1] * image - size * before
        return float(eigvalsh_tridiagonal(middle, beside[1:])[-1])


def _inverse_diagonal(matrix: sparse.sparray) -> sparse.sparray:
    if matrix.format != "bsr":
        return sparse.diags_array(1 / matrix.diagonal())
    rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
    blocks = np.linalg.inv(matrix.data[matrix.indices == rows])
    each = np.arange(len(blocks) + 1)
    return sparse.bsr_array((blocks, each[:-1], each), matrix.shape)


def _aggregates(matrix: sparse.sparray, near_null: FloatArray | None) -> list[sparse.sparray]:
    """The basis of each coarser level in the one before."""
    # Imported here because it would slow down `import genmesh`.
    from pyamg import smoothed_aggregation_solver

    matrix = matrix.copy() if matrix.format == "bsr" else sparse.csr_array(matrix, copy=True)
    matrix.indices, matrix.indptr = matrix.indices.astype("i4"), matrix.indptr.astype("i4")
    hierarchy = smoothed_aggregation_solver(
        matrix,
        near_null,
        # This weighting, unlike the default, draws no random numbers.
        smooth=("energy", {"maxiter": 2, "weighting": "local"}),
        presmoother=None,
        postsmoother=None,
        improve_candidates=None,
        max_coarse=_COARSEST // (1 if near_null is None else near_null.shape[1]),
    )
    return [level.P for level in hierarchy.levels[:-1]]
