"""Exact solves with a matrix that differs from a factored one in a few rows and columns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, cho_factor, cho_solve

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.linalg.dense import combined, take_away
from genmesh.linalg.factorization import Solve
from genmesh.progress import Progress

_COLUMNS = 16


@dataclass(frozen=True, eq=False)
class Border:
    """How the unknowns of two symmetric matrices correspond. They agree on the common ones."""

    former: IntArray
    """The old number of each new unknown, or -1 for one that is added."""
    removed: IntArray
    """The old unknowns that are gone."""

    def __len__(self) -> int:
        return int(np.count_nonzero(self.former < 0)) + len(self.removed)


class Bordered:
    """Solves with the new matrix. Raises `LinAlgError` if rounding makes it indefinite.

    Removed unknowns are held at zero by multipliers, and added ones form a Schur complement. The
    *extension* of an added unknown is the vector of least energy that is 1 there and 0 at the
    others. Old vectors are *carried* over by making them vanish on the border with least energy.
    """

    def __init__(
        self, solve: Solve, rows: sparse.csr_array, border: Border, progress: Progress
    ) -> None:
        """`solve` is the old matrix's, and `rows` are the added ones of the new matrix."""
        self._solve = solve
        self._former, self._removed = border.former, border.removed
        self._added = np.flatnonzero(border.former < 0)
        common, held = np.flatnonzero(border.former >= 0), len(border.removed)
        self._latter = np.zeros(len(common) + held, np.int64)
        self._latter[border.former[common]] = common

        # The loads of the border lie on a few old unknowns, which are `_near`.
        self._near = np.union1d(border.removed, border.former[rows.indices])
        self._near = self._near[self._near >= 0]
        links, corner = self._parted(rows)
        forces = np.hstack([self._near[:, None] == border.removed, -links.T])
        parts = []
        for start in range(0, max(len(border), 1), _COLUMNS):
            progress(start / max(len(border), 1), "Updating")
            loads = np.zeros((len(self._latter), min(_COLUMNS, len(border) - start)))
            loads[self._near] = forces[:, start : start + _COLUMNS]
            parts.append(solve(loads))
        responses = parts[0] if len(parts) == 1 else np.hstack(parts)
        self._compliance = cho_factor(responses[border.removed, :held])
        weights = np.eye(len(border))
        weights[:held, held:] = responses[border.removed, held:]
        weights[:held] = -cho_solve(self._compliance, weights[:held])
        # The responses are nearly alike, so their products would cancel to twice as many digits.
        self._shapes = responses @ weights
        """Old vectors: for each removed unknown one that cancels a 1 there, then the extensions."""
        self._energies = corner + links @ self._shapes[self._near, held:]
        self._complement = cho_factor(self._energies)

    def __call__(self, loads: FloatArray, solve: Solve | None = None) -> FloatArray:
        """The solutions for loads of shape (n, k), perhaps with a rougher solve of the old."""
        old = loads.take(self._latter, 0)
        old[self._removed] = 0
        forces = loads[self._added] + self._shapes[:, len(self._removed) :].T @ old
        added = cho_solve(self._complement, forces)
        old = np.asarray((solve or self._solve)(old), np.float64)
        weights = np.vstack([old[self._removed], added])
        return self._renumbered(take_away(old, self._shapes, -weights), added)

    def columns(self, vectors: FloatArray, weights: FloatArray) -> FloatArray:
        """Combinations of some old vectors, carried over, and then of the extensions."""
        (old,) = combined([vectors, self._shapes], self._mixing(vectors) @ weights)
        return self._renumbered(old, weights[vectors.shape[1] :])

    def energies(self, vectors: FloatArray, old: FloatArray) -> FloatArray:
        """The products of those columns in the new matrix, given the vectors' in the old one."""
        held = vectors[self._removed]
        return np.asarray(
            block_diag(old - held.T @ cho_solve(self._compliance, held), self._energies)
        )

    def products(
        self, vectors: FloatArray, old: FloatArray, matrix: sparse.csr_array, rows: sparse.csr_array
    ) -> FloatArray:
        """The same for another old matrix that has gained `rows`, with no others than `_near`."""
        shapes, mixing = self._shapes, self._mixing(vectors)
        image = matrix @ shapes
        beside = vectors.T @ image
        products = mixing.T @ np.block([[old, beside], [beside.T, shapes.T @ image]])
        links, corner = self._parted(rows)
        near = np.hstack([vectors[self._near], shapes[self._near]]) @ mixing
        added = np.eye(len(corner), len(products), vectors.shape[1])
        across = added.T @ (links @ near + corner @ added / 2)
        return np.asarray(products @ mixing + across + across.T)

    def _parted(self, rows: sparse.csr_array) -> tuple[FloatArray, FloatArray]:
        """The entries of added rows at the near old unknowns, and at the added ones."""
        links = rows[:, self._latter[self._near]].toarray()
        links[:, np.searchsorted(self._near, self._removed)] = 0
        return links, rows[:, self._added].toarray()

    def _mixing(self, vectors: FloatArray) -> FloatArray:
        """The carried vectors and the extensions, as weights of the vectors and the shapes."""
        carried = np.vstack([np.eye(vectors.shape[1]), vectors[self._removed]])
        return np.asarray(block_diag(carried, np.eye(len(self._added))))

    def _renumbered(self, old: FloatArray, added: FloatArray) -> FloatArray:
        new = old.take(self._former, 0)
        new[self._added] = added
        return new
