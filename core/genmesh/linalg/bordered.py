"""Exact solves with a matrix that differs from a factored one in a few rows and columns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, cho_factor, cho_solve

from genmesh.base.arrays import FloatArray, IntArray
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

    Removed unknowns are held at zero by multipliers, and added ones form a Schur complement.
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

        links = rows.tocoo()
        old = border.former[links.col]
        columns = np.zeros((len(self._latter), len(border)))
        columns[border.removed, np.arange(held)] = 1
        columns[old[old >= 0], held + links.row[old >= 0]] = -links.data[old >= 0]
        for start in range(0, len(border), _COLUMNS):
            progress(start / len(border), "Updating")
            columns[:, start : start + _COLUMNS] = solve(columns[:, start : start + _COLUMNS])
        self._reactions = columns[:, :held].take(border.former, 0)
        self._compliance = cho_factor(columns[border.removed, :held])
        # For each added unknown, the vector of least energy that is 1 there and 0 at the others.
        self._extensions = self._carried(columns[:, held:])
        self._extensions[added, np.arange(len(added))] = 1
        self._energies = rows @ self._extensions
        self._complement = cho_factor(self._energies)

    def subspace(self, vectors: FloatArray, energies: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Old vectors carried over and then the extensions, as columns.

        `energies` are the vectors' products in the old matrix. Those of the columns in the new
        one are returned too: they need no product with it.
        """
        held = vectors[self._removed]
        carried = energies - held.T @ cho_solve(self._compliance, held)
        basis = np.hstack([self._carried(vectors), self._extensions])
        return basis, block_diag(carried, self._energies)

    def _carried(self, vectors: FloatArray) -> FloatArray:
        """Old vectors (n, k) as new ones that vanish on the border, changed with least energy."""
        result = vectors.take(self._former, 0)
        result -= self._reactions @ cho_solve(self._compliance, vectors[self._removed])
        result[self._added] = 0
        return result

    def __call__(self, loads: FloatArray) -> FloatArray:
        """The solutions for loads of shape (n, k)."""
        old = loads.take(self._latter, 0)
        old[self._removed] = 0
        result = self._carried(self._solve(old))
        result += self._extensions @ cho_solve(self._complement, self._extensions.T @ loads)
        return result
