"""What takes the rough part out of an error on one level of a multilevel cycle."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import eigvalsh_tridiagonal

from genmesh.base.arrays import FloatArray
from genmesh.linalg.threads import side_by_side

_SMOOTHED = 8.0
"""The smoother damps the eigenvalues within this factor of the largest."""


@dataclass(frozen=True, eq=False)
class _Half:
    """Some rows of the matrix, and the inverses of their diagonal blocks."""

    rows: slice
    matrix: sparse.sparray
    scaling: sparse.sparray

    def residual(self, loads: FloatArray, guess: FloatArray, out: FloatArray) -> None:
        np.subtract(loads[self.rows], self.matrix @ guess, out=out[self.rows])

    def step(
        self, size: float, loads: FloatArray, guess: FloatArray | None, out: FloatArray
    ) -> None:
        if guess is None:
            np.multiply(self.scaling @ loads[self.rows], size, out=out[self.rows])
            return
        image = self.matrix @ guess
        change = self.scaling @ np.subtract(loads[self.rows], image, out=image)
        change *= size
        np.add(guess[self.rows], change, out=out[self.rows])


class Smoother:
    """Two Chebyshev steps, on the matrix scaled by its diagonal blocks, half the rows to a core."""

    def __init__(self, matrix: sparse.sparray, precision: type[np.floating[Any]]) -> None:
        matrix = matrix if matrix.format == "bsr" else sparse.csr_array(matrix)
        scaling = _inverse_diagonal(matrix)
        high = 1.1 * _largest_eigenvalue(matrix, scaling)
        low = high / _SMOOTHED
        self._sizes = [1 / ((high + low) / 2 + sign * (high - low) / 8**0.5) for sign in (1, -1)]
        self._entries, count = matrix.nnz, len(matrix.indptr) - 1
        self._halves = [
            _half(matrix, scaling, start, end, precision)
            for start, end in ((0, count // 2), (count // 2, count))
        ]

    def residual(self, loads: FloatArray, guess: FloatArray) -> FloatArray:
        return self._filled(loads, [partial(h.residual, loads, guess) for h in self._halves])

    def smoothed(self, loads: FloatArray, guess: FloatArray | None) -> FloatArray:
        """A better guess, or a first one."""
        for size in self._sizes:
            guess = self._filled(loads, [partial(h.step, size, loads, guess) for h in self._halves])
        return np.asarray(guess)

    def _filled(self, like: FloatArray, halves: list[partial[None]]) -> FloatArray:
        out = np.empty(like.shape, like.dtype)
        first, second = (partial(half, out) for half in halves)
        side_by_side(first, second, self._entries * like[0].size)
        return out


def _half(
    matrix: sparse.sparray,
    scaling: sparse.sparray,
    start: int,
    end: int,
    precision: type[np.floating[Any]],
) -> _Half:
    """For a range of rows of blocks."""
    height, own = matrix.shape[0] // (len(matrix.indptr) - 1), slice(*matrix.indptr[[start, end]])
    size, each = (end - start) * height, np.arange(end - start + 1)
    entries = matrix.data[own].astype(precision, copy=False)
    offsets = matrix.indptr[start : end + 1] - matrix.indptr[start]
    rows = type(matrix)((entries, matrix.indices[own], offsets), (size, matrix.shape[1]))
    blocks = scaling.data[start:end].astype(precision), each[:-1], each
    return _Half(slice(start * height, end * height), rows, type(scaling)(blocks, (size, size)))


def _largest_eigenvalue(matrix: sparse.sparray, scaling: sparse.sparray) -> float:
    """That of a scaled matrix, roughly and from below, by a few steps of Lanczos."""
    image = np.random.default_rng(0).standard_normal(matrix.shape[0])
    image *= np.sqrt(matrix.diagonal())
    before, middle, beside = np.zeros_like(image), [], []
    for _ in range(min(12, len(image))):
        vector = scaling @ image
        size = np.sqrt(vector @ image)
        if not size > 0:
            break
        vector, image = vector / size, image / size
        product = matrix @ vector
        middle.append(product @ vector)
        beside.append(size)
        before, image = image, product - middle[-1] * image - size * before
    return float(eigvalsh_tridiagonal(middle, beside[1:])[-1])


def _inverse_diagonal(matrix: sparse.sparray) -> sparse.sparray:
    if matrix.format != "bsr":
        return sparse.diags_array(1 / matrix.diagonal(), format="csr")
    rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
    blocks = np.linalg.inv(matrix.data[matrix.indices == rows])
    each = np.arange(len(blocks) + 1)
    return sparse.bsr_array((blocks, each[:-1], each), matrix.shape)
