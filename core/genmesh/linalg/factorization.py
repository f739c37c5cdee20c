"""Direct solves with sparse symmetric positive definite matrices."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from genmesh.base.arrays import FloatArray
from genmesh.linalg.cholesky import cholesky
from genmesh.linalg.panels import Panels
from genmesh.linalg.rounding import EPSILON, beyond_precision
from genmesh.linalg.threads import one_thread
from genmesh.progress import Progress, silent

Solve = Callable[[FloatArray], FloatArray]
"""Maps right-hand sides, shape (n,) or (n, k), to solutions."""

_SMALL = 3000
_SMALL_SURFACE = 25_000
STIFFENING = 16 * EPSILON


def factorize(matrix: sparse.sparray, progress: Progress = silent) -> Solve:
    """Factor a symmetric positive definite matrix once, for many solves.

    SuperLU takes small matrices, those that dissection does not suit, and those so nearly
    singular that a pivot rounds below zero. One that rounds to zero is refused.
    """
    if _is_large(matrix):
        with suppress(np.linalg.LinAlgError), one_thread():
            # Rounding can leave a zero on one side only, and the ordering needs an exact graph.
            return cholesky(sparse.csr_array(matrix + matrix.T) / 2, progress)
    return superlu(matrix)


def rounded(solve: Solve) -> Solve:
    """A quicker solve that may be in single precision. Solves wait for memory."""
    return solve.single() if isinstance(solve, Panels) else solve


def stiffened(matrix: sparse.sparray) -> sparse.csr_array:
    """A matrix with its diagonal raised by more than rounding can have taken from it."""
    raised = sparse.csr_array(matrix, copy=True)
    raised.setdiag(raised.diagonal() * (1 + STIFFENING))
    return raised


def superlu(matrix: sparse.sparray) -> Solve:
    options = {"SymmetricMode": True}
    try:
        factors = splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", 0, options=options)
    except RuntimeError as error:
        if "singular" not in str(error):
            raise
        raise beyond_precision("a solution, since the matrix is singular") from None
    solve: Solve = factors.solve
    return solve


def _is_large(matrix: sparse.sparray) -> bool:
    # Elements of order one or two on a surface have under twelve entries in a row.
    size = matrix.shape[0]
    return bool(size > (_SMALL_SURFACE if matrix.nnz < 12 * size else _SMALL))
