"""The best approximate eigenpairs in a given subspace."""

from functools import partial

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.linalg.dense import take_away
from genmesh.linalg.eigenpairs import Block
from genmesh.linalg.threads import side_by_side

_DEPENDENT = 1e-10


def ritz_pairs(block: Block, basis: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Rayleigh-Ritz on any columns, less their parts in the block's mass-orthonormal kernel.

    The values are upper bounds. Those for which the columns do not suffice are infinite.
    """

    def products(matrix: sparse.csr_array) -> tuple[FloatArray, FloatArray]:
        image = matrix @ basis
        return basis.T @ image, block.kernel.T @ image

    (gram, overlaps), (energies, _) = side_by_side(
        partial(products, block.mass),
        partial(products, block.stiffness),
        block.mass.nnz * basis.shape[1],
    )
    found, best = lowest_weights(energies, gram - overlaps.T @ overlaps, gram.diagonal())
    values, weights = np.full(block.count, np.inf), np.zeros((len(gram), block.count))
    values[: len(found)] = found[: block.count]
    weights[:, : len(found)] = best[:, : block.count]
    return values, take_away(basis @ weights, block.kernel.toarray(), overlaps @ weights)


def lowest_weights(
    energies: FloatArray, gram: FloatArray, squares: FloatArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """The Ritz values of columns with these products, and the weights of the Ritz vectors.

    `squares` are the columns' before a part was taken out of them, if one was.
    """
    whiten = orthonormalising(gram, gram.diagonal() if squares is None else squares, _DEPENDENT)
    values, rotation = np.linalg.eigh(whiten.T @ energies @ whiten)
    return values, whiten @ rotation


def orthonormalising(products: FloatArray, squares: FloatArray, least: float) -> FloatArray:
    """Weights that make columns with these products orthonormal.

    A combination is dropped as dependent if it keeps under the `least` share of their `squares`.
    """
    scales = np.where(squares > 0, squares, np.inf) ** -0.5
    shares, axes = np.linalg.eigh(products * scales * scales[:, None])
    sound = shares > least
    return np.asarray(scales[:, None] * axes[:, sound] / np.sqrt(shares[sound]))
