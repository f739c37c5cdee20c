"""What a result must say of its rounding errors, and when they leave no result."""

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.errors import MeshError

EPSILON = float(np.finfo(np.float64).eps)
HARMLESS = 1e-8
"""A bound on a relative error that is not worth any work to lower."""

_WORTH_SAYING = 1e-5
_RUINOUS = 0.1
_CAUSE = "Look for very thin or tiny cells, or for coefficients that differ by many digits."


def beyond_precision(subject: str) -> MeshError:
    return MeshError(f"Double precision is not enough to find {subject}. {_CAUSE}")


def rounding_notes(doubt: float, subject: str) -> tuple[str, ...]:
    """Nothing, a note or a refusal, according to the relative error that rounding may cause."""
    if not doubt < _RUINOUS:
        raise beyond_precision(subject)
    if doubt < _WORTH_SAYING:
        return ()
    digits = int(-np.log10(doubt))
    kept = f"{digits} correct digit{'s' * (digits > 1)}"
    return (f"Rounding may leave only {kept} in {subject}. {_CAUSE}",)


def form_noise(matrix: sparse.sparray, vectors: FloatArray) -> FloatArray:
    """How far rounding the entries of a matrix can move v·Av, for each column v."""
    return np.asarray(EPSILON * np.einsum("i,ij,ij->j", matrix.diagonal(), vectors, vectors))


def eigenvalue_doubt(
    stiffness: sparse.sparray, mass: sparse.sparray, values: FloatArray, vectors: FloatArray
) -> float:
    """The largest relative change that rounding a pencil can make to some non-zero eigenvalues."""
    if not (values > 0).all():
        return np.inf
    doubts = form_noise(stiffness, vectors) / values + form_noise(mass, vectors)
    return float(doubts.max(initial=0))
