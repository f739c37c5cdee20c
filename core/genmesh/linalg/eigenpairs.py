"""The lowest eigenpairs of K u = λ M u, for symmetric K ≥ 0 and M > 0.

The pencil is split into its independent *blocks*. Equal blocks then cannot hide each other's
eigenvalues, blocks of very different scale do not spoil each other's accuracy, and each
eigenvector lives on one block.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, offsets_of
from genmesh.linalg.lanczos import lanczos_pairs
from genmesh.linalg.rounding import EPSILON, HARMLESS, beyond_precision
from genmesh.linalg.threads import one_thread
from genmesh.progress import Progress, part_of, silent

_DENSE_SIZE = 150
_DENSE_ENTRIES = 2**20


@dataclass(frozen=True, eq=False)
class Block:
    """A block that dense algebra does not suit, and the number of pairs wanted of it."""

    unknowns: IntArray
    stiffness: sparse.csr_array
    mass: sparse.csr_array
    count: int
    kernel: sparse.csr_array


Method = Callable[[Block, Progress], tuple[FloatArray, FloatArray]]
"""Finds the lowest values of a block outside its kernel, and their vectors as columns."""


def from_cold(
    block: Block, progress: Progress, least_shift: float = 0.0
) -> tuple[FloatArray, FloatArray]:
    pencil = block.stiffness, block.mass
    return lanczos_pairs(*pencil, block.count, block.kernel, progress, least_shift)


@dataclass(frozen=True)
class _Candidates:
    """Eigenpairs of blocks of one size."""

    values: FloatArray
    """Shape (pairs,)."""
    unknowns: IntArray
    """The unknowns of each pair's block, shape (pairs, size)."""
    vectors: FloatArray
    """The entries at those unknowns, shape (pairs, size)."""


def lowest_eigenpairs(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    kernel: sparse.csr_array,
    progress: Progress = silent,
    method: Method = from_cold,
) -> tuple[FloatArray, FloatArray]:
    """The lowest non-zero eigenvalues, ascending, and mass-orthonormal vectors, shape (n, count).

    The columns of `kernel` are a basis of the null space of `stiffness`, each within one block.
    Fewer pairs than `count` are returned only where there are no more.
    """
    size = mass.shape[0]
    count = min(count, size - kernel.shape[1])
    if count <= 0:
        return np.zeros(0), np.zeros((size, 0))
    try:
        with one_thread():
            found = list(_candidates(stiffness, mass, count, kernel, progress, method))
    except np.linalg.LinAlgError:
        raise beyond_precision("the eigenvalues") from None
    values = np.concatenate([part.values for part in found])
    chosen = np.argsort(values, stable=True)[:count]
    vectors = np.zeros((len(chosen), size))
    starts = offsets_of(np.array([len(part.values) for part in found]))
    for part, start in zip(found, starts, strict=False):
        columns = np.flatnonzero((chosen >= start) & (chosen < start + len(part.values)))
        rows = chosen[columns] - start
        for column, row in zip(columns, rows, strict=True):
            vectors[column][part.unknowns[row]] = _signed(part.vectors[row])
    return values[chosen], vectors.T


def is_connected(matrix: sparse.csr_array) -> bool:
    """Whether a symmetric matrix is one block. That is much quicker to tell than its blocks."""
    return bool(len(breadth_first_order(matrix, 0, return_predecessors=False)) == matrix.shape[0])


def _candidates(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    kernel: sparse.csr_array,
    progress: Progress,
    method: Method,
) -> Iterator[_Candidates]:
    """Eigenpairs of all blocks, among which are the lowest `count`."""
    block = np.zeros(mass.shape[0], np.int64)
    if not is_connected(mass):
        _, block = connected_components(abs(stiffness) + abs(mass), directed=False)
    sizes = np.bincount(block)
    members, offsets = np.argsort(block, stable=True), offsets_of(sizes)
    columns = sparse.csc_array(kernel)
    kernel_block = block[columns.indices[columns.indptr[:-1]]]
    nullities = np.bincount(kernel_block, minlength=len(sizes))
    done = 0
    for size in distinct(sizes):
        dense = size <= max(_DENSE_SIZE, 5 * count)
        alike = np.flatnonzero(sizes == size)
        step = max(_DENSE_ENTRIES // size**2, 1) if dense else 1
        for batch in np.split(alike, range(step, len(alike), step)):
            unknowns = members[offsets[batch, None] + np.arange(size)]
            flat = unknowns.ravel()
            report = part_of(progress, done / len(block), (done + len(flat)) / len(block))
            done += len(flat)
            pencil = stiffness, mass
            if len(sizes) > 1:
                pencil = stiffness[flat][:, flat], mass[flat][:, flat]
            sound = np.zeros(len(batch), bool)
            if dense:
                report(0, "Finding the modes")
                with suppress(np.linalg.LinAlgError):
                    pairs, sound = _dense_pairs(*pencil, count, unknowns, nullities[batch])
                    yield pairs
            for index, own in zip(batch[~sound], unknowns[~sound], strict=True):
                if wanted := min(count, size - nullities[index]):
                    if len(batch) > 1:
                        pencil = stiffness[own][:, own], mass[own][:, own]
                    null = kernel[own][:, np.flatnonzero(kernel_block == index)]
                    values, vectors = method(Block(own, *pencil, wanted, null), report)
                    yield _Candidates(values, np.broadcast_to(own, vectors.T.shape), vectors.T)


def _dense_pairs(
    stiffness: sparse.csr_array,
    mass: sparse.csr_array,
    count: int,
    unknowns: IntArray,
    nullities: IntArray,
) -> tuple[_Candidates, BoolArray]:
    """The lowest pairs of a pencil that has equally large blocks along its diagonal.

    They come from the blocks that are marked as sound. In the others, rounding would mix the
    wanted modes with each other or with the kernel.
    """
    size = unknowns.shape[1]
    stiffnesses, masses = _diagonal_blocks(stiffness, size), _diagonal_blocks(mass, size)
    # Shifted and inverted, or the huge eigenvalues of tiny cells would drown the lowest ones.
    shifts = np.linalg.trace(stiffnesses) / np.linalg.trace(masses)
    whiten = np.linalg.inv(np.linalg.cholesky(stiffnesses + shifts[:, None, None] * masses))
    vectors = whiten.mT @ np.linalg.eigh(-whiten @ masses @ whiten.mT).eigenvectors
    with np.errstate(all="ignore"):
        vectors /= np.sqrt((vectors * (masses @ vectors)).sum(axis=1, keepdims=True))
    values = (vectors * (stiffnesses @ vectors)).sum(axis=1)
    ranks = np.arange(size) - nullities[:, None]
    wanted = (ranks >= 0) & (ranks < count)
    null = np.einsum("nii,nij->nj", stiffnesses, vectors**2).max(1, initial=0, where=ranks < 0)
    sound = EPSILON * np.maximum(shifts, null) < HARMLESS * values.min(
        1, initial=np.inf, where=wanted
    )
    sound &= EPSILON * values.max(1, initial=0, where=wanted) < HARMLESS**0.5 * shifts
    block, rank = np.nonzero(wanted & sound[:, None])
    lowest = np.argsort(values[block, rank], stable=True)[:count]
    block, rank = block[lowest], rank[lowest]
    return _Candidates(values[block, rank], unknowns[block], vectors[block, :, rank]), sound


def _diagonal_blocks(matrix: sparse.csr_array, size: int) -> FloatArray:
    entries = matrix.tocoo()
    blocks = np.zeros((matrix.shape[0], size))
    blocks[entries.row, entries.col % size] = entries.data
    return blocks.reshape(-1, size, size)


def _signed(vector: FloatArray) -> FloatArray:
    """The vector with its first large entry positive.

    The largest entry would not do: a symmetric mesh has two of opposite sign, and rounding
    would choose between them. No symmetry is likely to produce the ratio used here.
    """
    sizes = np.abs(vector)
    return vector if vector[np.argmax(sizes > 0.83 * sizes.max())] > 0 else -vector
