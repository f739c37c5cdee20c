"""Products with a few long columns. They wait for memory, so each makes one pass over it."""

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dgemm

from genmesh.base.arrays import FloatArray
from genmesh.linalg.threads import side_by_side

_STRIP = 2048


def take_away(block: FloatArray, columns: FloatArray, weights: FloatArray) -> FloatArray:
    """`block - columns @ weights`, in the place of the block if that is stored by rows."""
    if not (block.size and weights.size):
        return block
    by_rows = columns.flags.c_contiguous
    tall = columns.T if by_rows else columns
    return np.asarray(dgemm(-1, weights.T, tall, 1, block.T, trans_b=not by_rows, overwrite_c=1).T)


def forms(matrix: sparse.csr_array, vectors: FloatArray) -> FloatArray:
    """v·Av for each column v."""
    return np.asarray(np.einsum("ij,ij->j", vectors, matrix @ vectors))


def combined(parts: list[FloatArray], *weights: FloatArray) -> list[FloatArray]:
    """Some blocks of columns side by side, times each of some weights."""
    results = [np.empty((len(parts[0]), each.shape[1])) for each in weights]
    starts, work = range(0, len(parts[0]), _STRIP), len(parts[0]) * sum(w.size for w in weights)

    def fill(starts: range) -> None:
        for start in starts:
            rows = np.hstack([part[start : start + _STRIP] for part in parts])
            for result, each in zip(results, weights, strict=True):
                np.matmul(rows, each, out=result[start : start + _STRIP])

    side_by_side(lambda: fill(starts[::2]), lambda: fill(starts[1::2]), work)
    return results
