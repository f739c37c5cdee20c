"""From local matrices to global ones (Algorithm 3 of "Fractured meshes")."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray


def assemble_symmetric(
    unknowns: IntArray, diagonal: FloatArray, upper: FloatArray, count: int
) -> sparse.csr_array:
    """The sum of symmetric local matrices, shape (count, count).

    `unknowns` and `diagonal` have shape (k, cells). `upper` has shape (k(k - 1)/2, cells), in
    the order of `np.triu_indices(k, 1)`.
    """
    middle = np.bincount(unknowns.ravel(), diagonal.ravel(), minlength=count)
    return mirrored(upper_triangle(unknowns, upper, count), middle)


def upper_triangle(unknowns: IntArray, upper: NDArray[Any], count: int) -> sparse.csr_array:
    numbers = unknowns.astype(np.int32 if count < 2**31 else np.int64, order="C")
    first, second = (numbers[local].ravel() for local in np.triu_indices(len(numbers), 1))
    places = np.minimum(first, second), np.maximum(first, second)
    return sparse.csr_array((upper.ravel(), places), (count, count))


def mirrored(half: sparse.csr_array, middle: NDArray[Any]) -> sparse.csr_array:
    """The symmetric matrix with an upper triangle and a diagonal."""
    half = half + sparse.diags_array(middle / 2, dtype=half.dtype, format="csr")
    return sparse.csr_array(half + half.T)
