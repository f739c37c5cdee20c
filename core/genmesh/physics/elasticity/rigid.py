"""The rigid motions that the supports leave to each piece."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, sums
from genmesh.spaces.vector import VectorSpace


@dataclass(frozen=True, eq=False)
class Freedom:
    motions: FloatArray
    """At each unknown, the m motions of its piece; zero for one that is held. Shape (n, m)."""
    pieces: IntArray
    """The piece of each unknown."""
    free: BoolArray
    """Which motions each piece has, shape (pieces, m)."""

    def basis(self, mass: sparse.sparray) -> sparse.csr_array:
        """The motions as mass-orthonormal columns, piece after piece."""
        count, size = self.free.shape
        gram = _grams(self.pieces, self.motions, mass @ self.motions, count)
        gram += np.eye(size) * ~self.free[:, None] * gram.max(initial=0)
        scaled = np.linalg.inv(np.linalg.cholesky(gram))
        motions = np.zeros_like(self.motions)
        for column in range(size):
            motions += scaled[:, :, column][self.pieces] * self.motions[:, column, None]
        columns = self.pieces[:, None] * size + np.arange(size)
        entries = motions.ravel(), columns.ravel(), size * np.arange(len(motions) + 1)
        whole = sparse.csr_array(entries, (len(motions), count * size))
        return whole[:, np.flatnonzero(self.free)]

    def pins(self, candidates: int) -> IntArray:
        """An unknown for each motion, among the first few, to stop them and strain nothing."""
        rest, pieces, pins = self.motions[:candidates].copy(), self.pieces[:candidates], []
        for turn in range(int(self.free.sum(axis=1).max())):
            # Each pin is where the motions that are still free are largest.
            sizes = (rest**2).sum(axis=1)
            largest, best = np.zeros(len(self.free)), np.zeros(len(self.free), np.int64)
            np.maximum.at(largest, pieces, sizes)
            found = np.flatnonzero(sizes == largest[pieces])
            best[pieces[found]] = found
            loose = self.free.sum(axis=1) > turn
            stopped = (rest[best] / np.sqrt(np.where(loose, largest, np.inf))[:, None])[pieces]
            rest -= stopped * (rest * stopped).sum(axis=1, keepdims=True)
            pins.append(best[loose])
        return np.concatenate(pins)


def freedom_of(space: VectorSpace, held: BoolArray) -> Freedom:
    """For the held unknowns as a flat mask."""
    motions, pieces = space.rigid_motions.reshape(len(space), -1), space.pieces.repeat(space.dim)
    count, size = int(pieces.max()) + 1, motions.shape[1]
    values, turns = np.linalg.eigh(_grams(pieces[held], motions[held], motions[held], count))
    free = values <= 1e-13 * values[:, -1:]
    turns, left = turns * free[:, None], np.zeros_like(motions)
    for column in range(size if free.any() else 0):
        left += motions[:, column, None] * turns[:, column][pieces]
    left[held] = 0
    return Freedom(left, pieces, free)


def _grams(pieces: IntArray, first: FloatArray, second: FloatArray, count: int) -> FloatArray:
    rows = [sums(pieces, column[:, None] * second, count) for column in first.T]
    return np.stack(rows, axis=1).astype(np.float64)
