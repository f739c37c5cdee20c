"""The lowest eigenpairs of one pencil from a guess, given only a rough inverse of its stiffness.

This is Knyazev's locally optimal block preconditioned conjugate gradient method. Vectors are kept
orthonormal in energy, so that the huge eigenvalues of tiny cells drown nothing, and the products
among old vectors are carried in small matrices, so that a step needs four sparse products.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from genmesh.base.arrays import FloatArray
from genmesh.linalg.deflation import GAP
from genmesh.linalg.dense import combined, forms, take_away
from genmesh.linalg.lanczos import RESIDUAL, wanted_first
from genmesh.linalg.ritz import orthonormalising
from genmesh.linalg.threads import side_by_side
from genmesh.progress import Progress

GUARDS = 4
"""Rough vectors beyond those wanted, which speed the last of these."""

_DEPENDENT = 1e-5
_SLOW = 0.3
"""While a step leaves more of the error than this, the block gains some guards."""
_PATIENCE = 12
"""The steps within which the error must fall to a third."""


def lobpcg_pairs(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    kernel: FloatArray,
    guess: FloatArray,
    roughly: Callable[[FloatArray, FloatArray], FloatArray],
    progress: Progress,
    worth: float = np.inf,
) -> tuple[FloatArray, FloatArray]:
    """The lowest `count` pairs outside a mass-orthonormal kernel, and rougher ones after them.

    `guess` has `count` columns or more, with a random part so that no mode is absent from it.
    `roughly` takes values and their residuals. Raises `LinAlgError` if the error stalls, or falls
    so slowly that more steps are still to come than the result is `worth`.
    The error is the energy norm of the residual, which bounds the one that Lanczos measures.
    """
    width, weighted_kernel = guess.shape[1], mass @ kernel
    old: list[FloatArray] = []
    new, masses, active = guess, np.zeros((0, 0)), np.zeros(0, np.int64)
    errors, least = np.full(width, np.inf), [1.0]
    del guess
    while True:
        new = take_away(new, kernel, weighted_kernel.T @ new)
        energies, masses = side_by_side(
            partial(_bordered, np.eye(len(masses)), old, new, stiffness),
            partial(_bordered, masses, old, new, mass),
        )
        basis = orthonormalising(energies, energies.diagonal(), _DEPENDENT)
        if basis.shape[1] < count:
            raise np.linalg.LinAlgError("The guess spans too little.")
        inverses, turn = np.linalg.eigh(-basis.T @ masses @ basis)
        values, width = -1 / inverses, min(width, len(inverses))
        if len(least) > 3 and width < min(2 * count + 12, len(values)):
            slow = least[-1] > _SLOW * least[-2] and width < count + max(GUARDS, count // 4)
            width += slow or bool(values[width] < GAP * values[count - 1])
        values, best, rest = values[:width], basis @ turn[:, :width], basis @ turn[:, width:]
        # The directions of this step: what the new vectors have left behind of the old ones.
        steps = rest @ np.linalg.qr(rest.T @ energies[:, active]).Q
        old = combined([*old, new], best, steps)
        masses = np.hstack([best, steps]).T @ masses @ np.hstack([best, steps])
        errors = np.r_[errors, np.full(width, np.inf)][:width]

        # A vector that has settled costs no more products, until all are measured at the end.
        unsettled = errors > RESIDUAL
        unsettled[:count] |= errors[:count].max() <= 10 * RESIDUAL
        active = np.flatnonzero(unsettled)
        vectors = old[0] if len(active) == width else old[0].take(active, axis=1)
        residuals, forces = side_by_side(
            partial(mass.dot, vectors), partial(stiffness.dot, vectors)
        )
        residuals *= -values[active]
        residuals += forces
        del forces
        new = roughly(values[active], residuals)
        products = residuals.T @ new
        del residuals, vectors
        errors[active] = np.sqrt(np.abs(products.diagonal()))
        worst = errors[:count].max()
        if worst <= RESIDUAL and np.count_nonzero(active < count) == count:
            # The carried products have drifted a little.
            energy, weight = side_by_side(
                partial(forms, stiffness, old[0]), partial(forms, mass, old[0])
            )
            return wanted_first(energy / weight, count), old[0] / np.sqrt(weight)
        least.append(min(least[-1], max(worst, RESIDUAL)))
        if not np.isfinite(worst) or _is_slow(least, worth):
            raise np.linalg.LinAlgError("The iteration has stalled.")
        progress(np.log(least[-1]) / np.log(RESIDUAL), "Finding the modes")
        # Residuals can be almost dependent, and the carried products would then drift.
        products = _definite((products + products.T) / 2)
        new = new @ orthonormalising(products, products.diagonal(), _DEPENDENT)


def _definite(products: FloatArray) -> FloatArray:
    """Without the negative directions that a different inverse for each column leaves."""
    scales = np.sqrt(np.maximum(np.abs(products.diagonal()), np.finfo(float).tiny))
    shares, axes = np.linalg.eigh(products / scales / scales[:, None])
    axes *= scales[:, None]
    return np.asarray(axes * np.abs(shares) @ axes.T)


def _is_slow(errors: list[float], worth: float) -> bool:
    if len(errors) <= _PATIENCE:
        return False
    fall, left = np.log(errors[-_PATIENCE] / errors[-1]), np.log(errors[-1] / RESIDUAL)
    return bool(fall < np.log(3) or left * (_PATIENCE - 1) > worth * fall)


def _bordered(
    known: FloatArray, old: list[FloatArray], new: FloatArray, matrix: sparse.csr_array
) -> FloatArray:
    """The products of old and new columns in a matrix, given those among the old."""
    image = matrix @ new
    column = np.vstack([part.T @ image for part in (*old, new)])
    products = block_diag(known, column[len(known) :])
    products[len(known) :], products[:, len(known) :] = column.T, column
    return np.asarray(products)
