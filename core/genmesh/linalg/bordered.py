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
        self._added = added = np.flatnonzero(border.former < 0)
        common, held = np.flatnonzero(border.former >= 0), len(border.removed)
        self._latter = np.zeros(len(common) + held, np.int64)
        self._latter[border.former[common]] = common

        # The loads of the border lie on a few old unknowns, which are `_near`.
        self._near = np.union1d(border.removed, border.former[rows.indices])
        self._near = self._near[self._near >= 0]
        links, corner = self._parted(rows)
        self._loads = np.hstack([self._near[:, None] == border.removed, -links.T])
        parts = []
        for start in range(0, max(len(border), 1), _COLUMNS):
            progress(start / max(len(border), 1), "Updating")
            loads = np.zeros((len(self._latter), min(_COLUMNS, len(border) - start)))
            loads[self._near] = self._loads[:, start : start + _COLUMNS]
            parts.append(solve(loads))
        self._responses = parts[0] if len(parts) == 1 else np.hstack(parts)
        works = self._loads.T @ self._responses[self._near]
        self._compliance = cho_factor(works[:held, :held])
        self._extensions = self._holding(works[:held, held:])
        """As weights of the responses."""
        self._extensions[held:] = np.eye(len(added))
        self._energies = corner - works[held:] @ self._extensions
        self._complement = cho_factor(self._energies)

    def __call__(self, loads: FloatArray, solve: Solve | None = None) -> FloatArray:
        """The solutions for loads of shape (n, k), perhaps with a rougher solve of the old."""
        old = loads.take(self._latter, 0)
        old[self._removed] = 0
        old = np.asarray((solve or self._solve)(old), np.float64)
        forces = loads[self._added] + self._extensions.T @ (self._loads.T @ old[self._near])
        added = cho_solve(self._complement, forces)
        weights = self._holding(old[self._removed]) + self._extensions @ added
        return self._renumbered(take_away(old, self._responses, -weights), added)

    def columns(self, vectors: FloatArray, weights: FloatArray) -> FloatArray:
        """Combinations of some old vectors, carried over, and then of the extensions."""
        own, added = np.split(weights, [vectors.shape[1]])
        responses = self._holding(vectors[self._removed] @ own) + self._extensions @ added
        (old,) = combined([vectors, self._responses], np.vstack([own, responses]))
        return self._renumbered(old, added)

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
        # The responses are nearly alike, and their products would cancel to twice as many digits.
        held = len(self._removed)
        shapes = self._responses @ np.hstack([self._holding(np.eye(held)), self._extensions])
        mixing = block_diag(
            np.vstack([np.eye(vectors.shape[1]), vectors[self._removed]]), np.eye(len(self._added))
        )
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

    def _holding(self, removed: FloatArray) -> FloatArray:
        """The weights of the responses that cancel some values at the removed unknowns."""
        reactions = cho_solve(self._compliance, removed)
        return np.vstack([-reactions, np.zeros((len(self._added), removed.shape[1]))])

    def _renumbered(self, old: FloatArray, added: FloatArray) -> FloatArray:
        new = old.take(self._former, 0)
        new[self._added] = added
        return new
