"""Exact solves with a matrix that differs from a factored one in a few rows and columns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from genmesh.arrays import FloatArray, IntArray
from genmesh.progress import Progress
from genmesh.solvers.factorization import Solve

_COLUMNS = 16
_RESIDUAL = 1e-10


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
    """Solves with the new matrix. Raises `LinAlgError` if the border would cost too many digits.

    Removed unknowns are held at zero by multipliers, and added ones form a Schur complement.
    """

    def __init__(
        self, solve: Solve, matrix: sparse.csr_array, border: Border, progress: Progress
    ) -> None:
        self._solve, self._matrix = solve, matrix
        self._former, self._removed = border.former, border.removed
        self._added = added = np.flatnonzero(border.former < 0)
        common, held = np.flatnonzero(border.former >= 0), len(border.removed)
        self._latter = np.zeros(len(common) + held, np.int64)
        self._latter[border.former[common]] = common

        rows = matrix[added]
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
        self.extensions = self.carried(columns[:, held:])
        """For each added unknown, the vector of least energy that is 1 there and 0 at the rest."""
        self.extensions[added, np.arange(len(added))] = 1
        self._complement = cho_factor(rows @ self.extensions)

    def carried(self, vectors: FloatArray) -> FloatArray:
        """Old vectors (n, k) as new ones that vanish on the border, changed with least energy."""
        result = vectors.take(self._former, 0)
        result -= self._reactions @ cho_solve(self._compliance, vectors[self._removed])
        result[self._added] = 0
        return result

    def __call__(self, loads: FloatArray) -> FloatArray:
        """The solutions for loads of shape (n, k)."""
        old = loads.take(self._latter, 0)
        old[self._removed] = 0
        result = self.carried(self._solve(old))
        result += self.extensions @ cho_solve(self._complement, self.extensions.T @ loads)
        return result

    def check(self) -> None:
        """Raise unless a trial solve leaves a small residual."""
        loads = self._matrix @ np.random.default_rng(0).standard_normal((len(self._former), 1))
        scales = self._matrix.diagonal()[:, None]
        if not np.abs((self._matrix @ self(loads) - loads) / scales).max() < _RESIDUAL:
            raise np.linalg.LinAlgError("The border is too ill-conditioned.")
