"""The lowest eigenpairs of one large pencil, by shift-invert Lanczos checked by deflation.

From one starting vector, Lanczos sees a single direction of each eigenspace. So a result is
accepted only when a fresh start, orthogonal to all that was found, finds nothing lower.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from genmesh.arrays import FloatArray
from genmesh.errors import MeshError
from genmesh.progress import Progress
from genmesh.solvers.factorization import factorize

# All of these are relative, since the pencil is scaled to a mean diagonal of 1.
_SHIFT = -1e-12
_RESIDUAL = 1e-10
_PROBE_RESIDUAL = 1e-6
_EQUAL = 1e-9
_RESTARTS = 40


def lanczos_pairs(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    kernel: sparse.csr_array,
    progress: Progress,
) -> tuple[FloatArray, FloatArray]:
    """Values (count,) and vectors (n, count) outside the kernel, for a count well below n."""
    stiffness_unit, mass_unit = stiffness.diagonal().mean(), mass.diagonal().mean()
    progress(0, "Factorizing")
    search = _Search(stiffness / stiffness_unit, mass / mass_unit, kernel, progress)
    values = search.extend(count)
    while search.probe() < values[count - 1] * (1 - _EQUAL):
        values = search.extend(count)
    return values[:count] * (stiffness_unit / mass_unit), search.vectors[:, :count] / mass_unit**0.5


class _Search:
    """The eigenpairs found so far, ascending, and Lanczos runs on what is orthogonal to them."""

    def __init__(
        self,
        stiffness: sparse.csr_array,
        mass: sparse.csr_array,
        kernel: sparse.csr_array,
        progress: Progress,
    ) -> None:
        self.stiffness, self.mass, self.progress = stiffness, mass, progress
        self.size = mass.shape[0]
        self.values, self.vectors = np.zeros(0), np.zeros((self.size, 0))
        self._weighted = self.vectors
        self._kernel, self._weighted_kernel = kernel, mass @ kernel
        self._kernel_rows, self._weighted_kernel_rows = kernel.T, self._weighted_kernel.T
        self._solve_gram = factorize(kernel.T @ self._weighted_kernel) if kernel.shape[1] else None
        self._shift = _SHIFT
        self._solve = factorize(stiffness - self._shift * mass)
        self._random = np.random.default_rng(0)
        self._solves = 0

    def extend(self, count: int) -> FloatArray:
        """Find more pairs, and return all the values found."""
        values, vectors = self._converge(count, _RESIDUAL)
        values, vectors = np.r_[self.values, values], np.hstack([self.vectors, vectors])
        order = np.argsort(values, stable=True)
        self.values, self.vectors = values[order], vectors[:, order]
        self._weighted = self.mass @ self.vectors
        return self.values

    def probe(self) -> float:
        """The lowest value not yet found, from above. Its error is the residual squared."""
        return float(self._converge(1, _PROBE_RESIDUAL)[0][0])

    def _converge(self, count: int, residual: float) -> tuple[FloatArray, FloatArray]:
        room = self.size - self._kernel.shape[1] - len(self.values)
        if not room:
            return np.array([np.inf]), np.zeros((self.size, 0))
        count = min(count, max(room - 1, 1))
        width = max(2 * count + 4, 16)
        while True:
            try:
                return self._run(count, min(width, max(room, count + 1)), residual)
            except ArpackError as error:
                if width >= room:
                    raise MeshError(f"The eigenvalues did not converge: {error}") from error
                width *= 2

    def _run(self, count: int, width: int, residual: float) -> tuple[FloatArray, FloatArray]:
        values, vectors = eigsh(
            self.stiffness,
            count,
            self.mass,
            sigma=self._shift,
            OPinv=LinearOperator(self.mass.shape, self._invert, dtype=np.float64),
            v0=self._random.standard_normal(self.size),
            ncv=width,
            tol=residual,
            maxiter=_RESTARTS,
        )
        return values, vectors

    def _invert(self, load: FloatArray) -> FloatArray:
        """Solve the shifted system on the complement of the kernel and of the pairs found."""
        self._solves += 1
        # The number of solves is not known beforehand, so this only tends to 1.
        self.progress(1 - 0.6 * 50 / (50 + self._solves), "Finding the modes")
        if self._solve_gram:
            load = load - self._weighted_kernel @ self._solve_gram(self._kernel_rows @ load)
        result = self._solve(load - self._weighted @ (load @ self.vectors))
        if self._solve_gram:
            result -= self._kernel @ self._solve_gram(self._weighted_kernel_rows @ result)
        return result - self.vectors @ (result @ self._weighted)
