"""The modes of a mesh that is being edited."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.base.memory import return_free_memory
from genmesh.errors import MeshError
from genmesh.linalg.eigenpairs import Block, from_cold
from genmesh.linalg.lobpcg import GUARDS
from genmesh.linalg.multilevel_pairs import MultilevelPairs, is_iterated
from genmesh.linalg.threads import one_thread
from genmesh.mesh.mesh import Mesh
from genmesh.physics.modes.factored import Factored, suits
from genmesh.physics.modes.guesses import from_before, from_nothing
from genmesh.physics.modes.laplace import Modes, check_request, laplace_modes
from genmesh.physics.modes.pencil import Pencil, Unknowns
from genmesh.physics.modes.update import Update
from genmesh.progress import Attempt, Progress, part_of, silent

# A border has a dense column for each of its unknowns. These limit their number.
_IDLE_BORDER = 6
_WIDEST_BORDER = 120
_BORDER_ENTRIES = 12_000_000
# Beyond this many entries in the matrix, two factors are not held at once.
_LARGE = 1_000_000
# So few unknowns are solved before a guess could be drawn.
_QUICK = 3000


@dataclass(frozen=True, eq=False)
class _Result:
    pencil: Pencil
    count: int
    modes: Modes
    """With any spare ones."""

    def wanted(self) -> Modes:
        values, vectors = self.modes.values[: self.count], self.modes.vectors[:, : self.count]
        return replace(self.modes, values=values.copy(), vectors=vectors.copy())


class LiveModes:
    """Follows the lowest P1 or Q1 modes through successive cuts and local changes of a mesh.

    All it keeps are immutable values, each true by itself, so any call may be given up midway.
    """

    def __init__(self) -> None:
        self._factored: Factored | None = None
        self._result: _Result | None = None

    def solve(
        self,
        mesh: Mesh,
        count: int,
        boundary: str = "neumann",
        fracture: str = "neumann",
        progress: Progress = silent,
    ) -> Iterator[tuple[Modes, bool]]:
        """Any provisional modes, each with False, and then those of `eigenmodes` with True."""
        check_request(count, boundary, fracture)
        progress(0, "Assembling")
        count, unknowns = int(count), Unknowns(mesh, boundary, fracture)
        if self._factored and self._factored.pencil.mesh.uncut is not mesh.uncut:
            self._factored = None
        result = self._result
        if not (result and result.count == count and unknowns.same_as(result.pencil.unknowns)):
            known = self._factored or result
            if known and known.pencil.mesh.uncut is mesh.uncut:
                pencil = known.pencil.edited(unknowns)
            else:
                pencil = Pencil.assembled(unknowns)
            del known, result
            attempt = Attempt(progress)
            modes = yield from self._update(pencil, count, attempt)
            if modes is None:
                modes = yield from self._start(pencil, count, attempt.rest())
            self._result = result = _Result(pencil, count, modes)
            if self._factored and unknowns.same_as(self._factored.pencil.unknowns):
                self._factored = self._factored.with_modes(modes)
        progress(1, "Finding the modes")
        yield result.wanted(), True

    def upkeep(self, progress: Progress = silent) -> None:
        """Factor the last converged problem, if it has moved far from the one last factored."""
        if not self._result:
            return
        pencil, modes = self._result.pencil, self._result.modes
        if not self._factored and is_iterated(pencil.mesh.dim, len(pencil.unknowns.free)):
            return
        large = pencil.mass().nnz > _LARGE
        old, widest = self._factored, _widest(pencil) // 2 if large else _IDLE_BORDER
        if (
            not (old and old.vectors.size)
            or len(pencil.unknowns.border(old.pencil.unknowns)) > widest
        ):
            del old
            if large:
                self._factored = None
            if factored := Factored.of(pencil, part_of(progress, 0, 0.8)):
                self._factored = factored.with_modes(modes)
        if self._factored:
            self._factored = self._factored.prepared(part_of(progress, 0.8, 1))

    def _update(
        self, pencil: Pencil, count: int, progress: Progress
    ) -> Generator[tuple[Modes, bool], None, Modes | None]:
        """Yield an estimate and return the modes, or return None if the old factor will not do."""
        old = self._factored
        if not old or not len(pencil.unknowns.free):
            return None
        border = pencil.unknowns.border(old.pencil.unknowns)
        if len(border) > _widest(pencil):
            return None
        with suppress(np.linalg.LinAlgError, MeshError):
            with one_thread():
                update = Update(old, pencil, border, part_of(progress, 0, 0.1))
                estimate = update.estimate(count)
            if estimate is not None:
                yield estimate, False
            del estimate
            if not suits(old.shift, pencil):
                return None
            return update.converged(count, part_of(progress, 0.1, 1))
        return None

    def _start(
        self, pencil: Pencil, count: int, progress: Progress
    ) -> Generator[tuple[Modes, bool], None, Modes]:
        """Yield a guess if one is to be had, and return the modes, with no use of an old factor."""
        self._factored, guess, old = None, None, self._result
        free, fixed = pencil.unknowns.free, pencil.unknowns.fixed
        iterated = is_iterated(pencil.mesh.dim, len(free), count)
        with one_thread():
            if old and len(free) > _QUICK:
                guess = from_before(pencil, count, old.pencil.unknowns, old.modes)
            if guess is None and iterated:
                guess = from_nothing(pencil, count + GUARDS)
        if guess is not None:
            yield _Result(pencil, count, guess).wanted(), False
        if iterated:
            return_free_memory()
            # The guess takes the place of the last result, which is as large.
            self._result = old = None if guess is None else _Result(pencil, 0, guess)
            vectors = None if guess is None else guess.vectors[:, np.sum(guess.values == 0) :]
            if vectors is not None and len(fixed):
                vectors = vectors[free]
            otherwise, attempt = partial(_if_minor, len(free)), Attempt(progress)
            method = MultilevelPairs(guess=vectors, spare=GUARDS, otherwise=otherwise)
            with suppress(_NeedsFactorError):
                return laplace_modes(pencil, fixed, count + GUARDS, attempt, method)
            progress = attempt.rest()
        self._factored = new = Factored.of(pencil, part_of(progress, 0, 0.6))
        if not new:
            return laplace_modes(pencil, fixed, count, progress)
        return new.converged(pencil, count, new.solve, part_of(progress, 0.6, 1))


class _NeedsFactorError(Exception):
    """Most of the mesh has to be factored, and that factor is worth keeping for later edits."""


def _if_minor(unknowns: int, block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
    if 2 * len(block.unknowns) >= unknowns:
        raise _NeedsFactorError
    return from_cold(block, progress)


def _widest(pencil: Pencil) -> int:
    return min(_WIDEST_BORDER, max(_BORDER_ENTRIES // len(pencil), 4 * _IDLE_BORDER))
