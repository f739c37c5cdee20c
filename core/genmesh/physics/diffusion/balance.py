"""Solving the assembled system of any method, with no digits lost to an offset or a contrast."""

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, levels
from genmesh.linalg.differences import Differences, correction
from genmesh.linalg.rounding import EPSILON, rounding_notes
from genmesh.progress import Progress


def balanced(
    form: Differences,
    basis: sparse.csr_array,
    load: FloatArray,
    values: FloatArray,
    held: BoolArray,
    pieces: IntArray,
    progress: Progress,
) -> tuple[FloatArray, float, tuple[str, ...]]:
    """The solution that is `values` plus columns of `basis`, its energy, and notes on rounding."""
    known, means = held & (form.one > 0), form.one * (basis.sum(axis=1) > 0)
    start = values + means * levels(pieces[known], values[known], pieces.max() + 1)[pieces]
    change, doubt = correction(form, basis, load, start, progress)
    (energy, noise), values = form.energy(start, change), start + change
    diagonal = form.matrix.diagonal()
    # An energy this far below what the softest cell would hold is zero, and no contrast's doing.
    zero = EPSILON * np.abs(diagonal).min() * np.ptp(values) ** 2
    scale = max(energy, zero, float(np.finfo(np.float64).tiny))
    notes = rounding_notes(float(np.max([doubt, noise / scale])), "the solution")
    if not notes and diagonal @ (EPSILON * change) ** 2 > 1e-5 * scale:
        notes = ("The energy is too small to tell from the rounding of u, and may be far less.",)
    return values, max(energy, 0.0), notes
