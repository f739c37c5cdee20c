"""The lowest eigenpairs of one large pencil, by shift-invert block Lanczos with thick restarts.

From b random vectors, Lanczos sees b directions of each eigenspace, or all of a smaller one. So a
result is accepted only if no eigenvalue in it comes b times. Otherwise b is doubled.
"""

from itertools import count as counting

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular

from genmesh.base.arrays import FloatArray
from genmesh.linalg.dense import forms, take_away
from genmesh.linalg.factorization import STIFFENING, Solve, factorize, stiffened
from genmesh.linalg.rounding import EPSILON, HARMLESS, beyond_precision, form_noise
from genmesh.progress import Progress, part_of, silent

# All of these are relative. The shift is a share of the least ratio of the two diagonals.
_SHIFT = 1e-12
RESIDUAL = 1e-9
_EQUAL = 1e-5
_AGREEMENT = 1e-4
_WIDTH = 4
_PATIENCE = 8
_DENSE_KERNEL = 6
_ORTHOGONAL = 1e-12


def lanczos_pairs(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    kernel: sparse.csr_array,
    progress: Progress,
    least_shift: float = 0.0,
) -> tuple[FloatArray, FloatArray]:
    """Values (count,) and vectors (n, count) outside the kernel, for a count well below n.

    No one shift lifts the kernel clear of rounding in the tiny cells of a graded mesh and still
    parts the lowest values. Stiffening does, and Rayleigh quotients take it out again.
    """
    shift = max(_SHIFT * (stiffness.diagonal() / mass.diagonal()).min(), least_shift)
    solve = factorize(stiffened(stiffness + shift * mass), part_of(progress, 0, 0.5))
    values, vectors = inverted_pairs(solve, shift, mass, count, kernel, part_of(progress, 0.5, 1))
    quotients, misses = _checked(stiffness, mass, values, vectors)
    if not misses.max() < RESIDUAL:
        vectors = _Search(solve, mass, kernel, silent).smoothed(vectors)
        quotients, misses = _checked(stiffness, mass, values, vectors)
    if not misses.max() < _AGREEMENT:
        spread = misses[0] < _AGREEMENT and np.abs(values).max() * HARMLESS > values[0]
        raise beyond_precision("so many modes" if spread else "the eigenvalues")
    return quotients, vectors


def _checked(
    stiffness: sparse.csr_array, mass: sparse.csr_array, values: FloatArray, vectors: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Rayleigh quotients, and the share by which they miss the values, stiffening apart."""
    quotients = forms(stiffness, vectors)
    noise = form_noise(stiffness, vectors) + np.abs(values) * form_noise(mass, vectors)
    misses = np.abs(quotients - values) - 2 * STIFFENING / EPSILON * noise
    return quotients, misses / np.abs(values)


def inverted_pairs(
    solve: Solve,
    shift: float,
    mass: sparse.csr_array,
    count: int,
    kernel: sparse.csr_array,
    progress: Progress,
    spare: int = 0,
) -> tuple[FloatArray, FloatArray]:
    """The same, given solves with K + shift M. Up to `spare` rougher pairs follow the others."""
    search, width = _Search(solve, mass, kernel, progress), _WIDTH
    while True:
        inverses, vectors = search.run(count, width, spare)
        first, last = inverses[: max(count - width + 1, 0)], inverses[width - 1 : count]
        if width >= count or (last < first * (1 - _EQUAL)).all():
            return 1 / inverses - shift, vectors
        width *= 2


def wanted_first(values: FloatArray, count: int) -> FloatArray:
    """Values whose sorting cannot put a rough copy of a multiple one among the first `count`."""
    return np.append(values[:count], np.maximum(values[count:], values[:count].max()))


class _Search:
    """Lanczos runs for the largest eigenvalues of `solve` times the mass, outside the kernel."""

    def __init__(
        self, solve: Solve, mass: sparse.csr_array, kernel: sparse.csr_array, progress: Progress
    ) -> None:
        self._solve, self._mass, self._progress = solve, mass, progress
        self._size = mass.shape[0]
        self._room = self._size - kernel.shape[1]
        self._kernel, self._weighted_kernel = kernel, (mass @ kernel).T
        self._solve_gram = factorize(self._weighted_kernel @ kernel) if kernel.shape[1] else None
        if kernel.shape[1] <= _DENSE_KERNEL:
            self._kernel, self._weighted_kernel = kernel.toarray(), self._weighted_kernel.toarray()
        self._random = np.random.default_rng(0)
        self._steps = 0

    def run(self, count: int, width: int, spare: int) -> tuple[FloatArray, FloatArray]:
        """Values, descending, and vectors. Close values need a larger basis, so it may grow."""
        capacity = 2 * (count + spare) + 10 * width
        while capacity + 2 * width <= self._room:
            if found := self._iterate(count, width, spare, capacity):
                return found
            capacity *= 2
        basis, weighted = self._start(self._room)
        values, rotation = np.linalg.eigh(-weighted.T @ self._invert(weighted))
        return -values[: count + spare], basis @ rotation[:, : count + spare]

    def smoothed(self, vectors: FloatArray) -> FloatArray:
        """After one more inverse iteration, which clears them of noise that has almost no mass."""
        vectors = self._outside_kernel(self._invert(self._mass @ vectors))
        factor = np.linalg.cholesky(vectors.T @ (self._mass @ vectors))
        return np.asarray(solve_triangular(factor, vectors.T, lower=True, check_finite=False).T)

    def _iterate(
        self, count: int, width: int, spare: int, capacity: int
    ) -> tuple[FloatArray, FloatArray] | None:
        basis, projected = np.empty((capacity, self._size)), np.zeros((capacity, capacity))
        block, weighted = self._start(width)
        # The block is coupled to the last few rows of the basis, or after a restart to all.
        coupling, used, restarts = np.zeros((width, 0)), 0, 0
        for step in counting(1):
            new, coupled = slice(used, used + width), slice(used - coupling.shape[1], used)
            used += width
            basis[new], image = block.T, self._invert(weighted)
            projected[new, coupled], projected[new, new] = coupling, weighted.T @ image
            recent = slice(coupled.start, used)
            image = take_away(image, basis[recent].T, projected[new, recent].T)
            block, weighted = self._orthonormal(image, basis[:used])
            coupling, full = weighted.T @ image, used + width > capacity
            if used < count + spare or (step % (1 + used // 100) and not full):
                continue
            values, rotation = np.linalg.eigh(-projected[:used, :used])
            residuals = np.linalg.norm(coupling @ rotation[new, :count] / values[:count], axis=0)
            if residuals.max() <= RESIDUAL:
                vectors = rotation[:, : count + spare].T @ basis[:used]
                # One more inverse iteration, for free. What is left of the random start has no
                # mass to speak of in a tiny cell, but would swamp the gradient there.
                vectors[:count] -= (coupling @ rotation[new, :count] / values[:count]).T @ block.T
                return -values[: count + spare], vectors.T
            if full:
                if (restarts := restarts + 1) > _PATIENCE:
                    break
                kept = (count + spare + capacity) // 2 - 2 * width
                _rotate(basis[:used], rotation[:, :kept])
                projected[:] = 0
                projected[:kept, :kept] = np.diag(-values[:kept])
                coupling, used = coupling @ rotation[new, :kept], kept
        return None

    def _start(self, width: int) -> tuple[FloatArray, FloatArray]:
        block = self._random.standard_normal((self._size, width))
        # Without this, the tiny cells of a graded mesh would hardly be stirred.
        block /= np.sqrt(self._mass.diagonal())[:, None]
        return self._orthonormal(block, np.zeros((0, self._size)))

    def _invert(self, loads: FloatArray) -> FloatArray:
        self._steps += 1
        # The number of steps is not known beforehand, so this only tends to 1.
        self._progress(self._steps / (self._steps + 8), "Finding the modes")
        return self._outside_kernel(self._solve(loads))

    def _outside_kernel(self, block: FloatArray) -> FloatArray:
        """The block may be overwritten."""
        if not self._solve_gram:
            return block
        weights = self._solve_gram(self._weighted_kernel @ block)
        if sparse.issparse(self._kernel):
            return np.asarray(block - self._kernel @ weights)
        return take_away(block, self._kernel, weights)

    def _orthonormal(self, block: FloatArray, basis: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Orthonormal columns that span a block beyond some rows, and the mass times them.

        Where the block has too low a rank, its rounding errors supply the other directions.
        """
        block = block.copy()
        for _ in range(10):
            block = self._outside_kernel(block)
            weighted = self._mass @ block
            overlaps = basis @ weighted
            if not (overlaps**2).sum() < _ORTHOGONAL**2 * np.linalg.eigvalsh(block.T @ weighted)[0]:
                block = take_away(block, basis.T, overlaps)
                weighted = self._mass @ block
            squares, rotation = np.linalg.eigh(block.T @ weighted)
            largest = squares[-1] + (overlaps**2).sum()
            rotation /= np.sqrt(np.maximum(squares, 1e-16 * largest))
            block = block @ rotation
            if squares[0] > 1e-3 * largest:
                return block, weighted @ rotation
        raise beyond_precision("the eigenvalues")


def _rotate(rows: FloatArray, rotation: FloatArray) -> None:
    """Overwrite the first rows with combinations of all, with no second copy of them."""
    for start in range(0, rows.shape[1], 4096):
        part = rows[:, start : start + 4096]
        part[: rotation.shape[1]] = rotation.T @ part
