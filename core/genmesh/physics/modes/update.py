"""The modes of a cut that differs little from one that is factored."""

from functools import partial

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.linalg.bordered import Border, Bordered
from genmesh.linalg.deflation import RoughPairs
from genmesh.linalg.eigenpairs import Block
from genmesh.linalg.lanczos import wanted_first
from genmesh.linalg.lobpcg import lobpcg_pairs
from genmesh.linalg.multilevel_pairs import stirred
from genmesh.linalg.ritz import lowest_weights, ritz_pairs
from genmesh.linalg.sketch import relaxed
from genmesh.physics.modes.factored import SPARE, Factored, suits
from genmesh.physics.modes.guesses import provisional
from genmesh.physics.modes.laplace import Modes
from genmesh.physics.modes.pencil import Pencil
from genmesh.progress import Progress
from genmesh.spaces.methods import mesh_notes

# An estimate errs by a small part of what the edit changed. Beyond this, it is iterated once.
_SLIGHT = 0.01
_STIRRED = 1e-5
"""The random share of a warm start. Were it absent, old modes could hide a new one."""


class Update:
    """Rayleigh-Ritz on the old modes and the border, which needs only the border's rows."""

    def __init__(self, old: Factored, pencil: Pencil, border: Border, progress: Progress) -> None:
        self._old, self._pencil = old, pencil
        stiffness, mass = pencil.free_rows(border.former < 0)
        self._bordered = Bordered(old.solve, stiffness + old.shift * mass, border, progress)
        self._values, self._weights = np.zeros(0), np.zeros((0, 0))
        if old.vectors.size:
            gram = self._bordered.products(old.vectors, old.gram, old.pencil.free_mass, mass)
            energies = self._bordered.energies(old.vectors, old.energies) - old.shift * gram
            self._values, self._weights = lowest_weights(energies, gram)

    def estimate(self, count: int) -> Modes | None:
        """Provisional modes, if the old ones are enough."""
        old, pencil = self._old, self._pencil
        if old.vectors.shape[1] < count + SPARE // 2:
            return None
        if modes := self._in_one_piece(count):
            return modes
        if not suits(old.shift, pencil):
            return None
        modes = provisional(pencil, count, partial(_best_in, self._columns(slice(None))))
        if modes is None or _is_slight(modes.values[modes.values > 0], old.values[old.values > 0]):
            return modes
        loads = (pencil.mass() @ modes.vectors[:, modes.values > 0])[pencil.unknowns.free]
        return provisional(pencil, count, partial(_best_in, self._bordered(loads)))

    def converged(self, count: int, progress: Progress) -> Modes:
        """Raises `MeshError` if rounding has spoilt the solves through the border."""
        warm = self._from_these if self._old.is_warm else None
        return self._old.converged(self._pencil, count, self._bordered, progress, warm)

    def _in_one_piece(self, count: int) -> Modes | None:
        """The estimate with no whole matrix, if the mesh was one piece and little has changed.

        A piece that came loose would show here as one more value near zero.
        """
        old, pencil, values = self._old, self._pencil, self._values[:count].copy()
        zeros = int(not len(pencil.unknowns.fixed))
        if old.pencil.pieces().any() or zeros != (old.values[0] == 0):
            return None
        if not zeros < count <= len(values):
            return None
        if not _is_slight(values[zeros:], old.values[zeros:]):
            return None
        vectors = columns = self._columns(slice(count))
        if zeros:
            values[0], vectors[:, 0] = 0, old.vectors[0, 0]
        else:
            vectors = np.zeros((len(pencil), count))
            vectors[pencil.unknowns.free] = columns
        return Modes(values, vectors, pencil, mesh_notes(pencil.mesh), pencil.mesh)

    def _columns(self, which: slice) -> FloatArray:
        """Some Ritz vectors."""
        return self._bordered.columns(self._old.vectors, self._weights[:, which])

    def _from_these(self, block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
        zeros, known = block.kernel.shape[1], min(len(self._values), len(self._old.values))
        if known - zeros < block.count:
            raise np.linalg.LinAlgError("Too few modes are known.")
        which, wanted = slice(zeros, known), max(block.count - SPARE, 1)
        pairs = RoughPairs(self._values[which], self._columns(which))
        if not pairs.values[0] > 0:
            raise np.linalg.LinAlgError("The constant has not been told from the modes.")
        width, kernel = pairs.width(wanted), block.kernel.toarray()
        smoothed = partial(relaxed, block.stiffness, None, sweeps=4)
        guess = stirred(pairs.vectors, width, _STIRRED, block.mass, kernel, smoothed)
        roughly = partial(
            pairs.beyond(width).shifted, partial(self._bordered, solve=self._old.rough)
        )
        pencil = block.stiffness, block.mass
        values, vectors = lobpcg_pairs(*pencil, wanted, kernel, guess, roughly, progress)
        rest = slice(len(values), block.count)
        values = wanted_first(np.r_[values, pairs.values[rest]], len(values))
        return values[: block.count], np.hstack([vectors[:, : block.count], pairs.vectors[:, rest]])


def _is_slight(new: FloatArray, old: FloatArray) -> bool:
    return len(new) <= len(old) and np.allclose(new, old[: len(new)], _SLIGHT, 0)


def _best_in(basis: FloatArray, block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
    return ritz_pairs(block, basis if len(block.unknowns) == len(basis) else basis[block.unknowns])
