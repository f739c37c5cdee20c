"""Direct solves with sparse symmetric positive definite matrices."""

from collections.abc import Callable

from scipy import sparse
from scipy.sparse.linalg import splu

from genmesh.arrays import FloatArray

Solve = Callable[[FloatArray], FloatArray]
"""Maps right-hand sides, shape (n,) or (n, k), to solutions."""


def factorize(matrix: sparse.sparray) -> Solve:
    """Factor a symmetric positive definite matrix once, for many solves."""
    factors = splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    solve: Solve = factors.solve
    return solve
