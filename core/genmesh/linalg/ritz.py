"""The best approximate eigenpairs in a given subspace."""

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.linalg.eigenpairs import Block

_DEPENDENT = 1e-10


def ritz_pairs(
    block: Block, basis: FloatArray, shifted: FloatArray | None, shift: float
) -> tuple[FloatArray, FloatArray]:
    """Rayleigh-Ritz on any columns, less their parts in the block's mass-orthonormal kernel.

    `shifted` holds the columns' products in K + shift M, if they are known.
    The values are upper bounds. Those for which the columns do not suffice are infinite.
    """
    weighted = block.mass @ basis
    gram, overlaps = basis.T @ weighted, block.kernel.T @ weighted
    scales = np.where(gram.diagonal() > 0, gram.diagonal(), np.inf) ** -0.5
    squares, axes = np.linalg.eigh((gram - overlaps.T @ overlaps) * scales * scales[:, None])
    whiten = scales[:, None] * axes[:, squares > _DEPENDENT] / squares[squares > _DEPENDENT] ** 0.5
    energies = basis.T @ (block.stiffness @ basis) if shifted is None else shifted - shift * gram
    found, rotation = np.linalg.eigh(whiten.T @ energies @ whiten)
    values, weights = np.full(block.count, np.inf), np.zeros((len(gram), block.count))
    values[: len(found)] = found[: block.count]
    weights[:, : len(found)] = whiten @ rotation[:, : block.count]
    rows = weights.T @ basis.T
    for null, shares in zip(block.kernel.T.toarray(), overlaps @ weights, strict=True):
        rows -= shares[:, None] * null
    return values, rows.T
