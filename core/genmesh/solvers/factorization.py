"""Direct solves with sparse symmetric positive definite matrices."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from genmesh.arrays import FloatArray
from genmesh.progress import Progress, silent
from genmesh.solvers.cholesky import Cholesky
from genmesh.solvers.threads import one_thread

Solve = Callable[[FloatArray], FloatArray]
"""Maps right-hand sides, shape (n,) or (n, k), to solutions."""

_SMALL = 3000


def factorize(matrix: sparse.sparray, progress: Progress = silent) -> Solve:
    """Factor a symmetric positive definite matrix once, for many solves.

    SuperLU takes small matrices, those that dissection does not suit, and those so nearly
    singular that a pivot rounds below zero.
    """
    if matrix.shape[0] > _SMALL:
        with suppress(np.linalg.LinAlgError), one_thread():
            # Rounding can leave a zero on one side only, and the ordering needs an exact graph.
            return Cholesky(sparse.csr_array(matrix + matrix.T) / 2, progress)
    factors = splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    solve: Solve = factors.solve
    return solve
