"""The modes of a mesh that is being edited."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from genmesh.errors import MeshError
from genmesh.linalg.bordered import Bordered
from genmesh.linalg.threads import one_thread
from genmesh.mesh.mesh import Mesh
from genmesh.physics.modes.factored import Factored, confirmed, converged, suits
from genmesh.physics.modes.laplace import Modes, check_request, laplace_modes
from genmesh.physics.modes.pencil import Pencil, Unknowns
from genmesh.progress import Progress, part_of, silent

# A border has a dense column for each of its unknowns. These limit their number.
_IDLE_BORDER = 6
_WIDEST_BORDER = 120
_BORDER_ENTRIES = 12_000_000
# Beyond this many entries in the matrix, two factors are not held at once.
_LARGE = 1_000_000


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
    """Follows the lowest P1 or Q1 modes through successive cuts of one mesh.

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
        if self._result and self._result.pencil.mesh.uncut is not mesh.uncut:
            self._result = None
        result = self._result
        if not (result and result.count == count and unknowns.same_as(result.pencil.unknowns)):
            known = self._factored or result
            pencil = known.pencil.edited(unknowns) if known else Pencil.assembled(unknowns)
            del known, result
            modes = yield from self._update(pencil, count, progress)
            if modes is None:
                modes = self._start(pencil, count, part_of(progress, 0.1, 1))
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
        large = pencil.mass().nnz > _LARGE
        if self._factored and self._factored.vectors.size:
            border = pencil.unknowns.border(self._factored.pencil.unknowns)
            if len(border) <= (_widest(pencil) // 2 if large else _IDLE_BORDER):
                return
        if large:
            self._factored = None
        if factored := Factored.of(pencil, progress):
            self._factored = factored.with_modes(modes)

    def _update(
        self, pencil: Pencil, count: int, progress: Progress
    ) -> Generator[tuple[Modes, bool], None, Modes | None]:
        """Yield an estimate and return the modes, or return None if the old factor will not do."""
        old = self._factored
        if not old or not len(pencil.unknowns.free) or not suits(old.shift, pencil):
            return None
        border = pencil.unknowns.border(old.pencil.unknowns)
        if len(border) > _widest(pencil):
            return None
        with suppress(np.linalg.LinAlgError, MeshError):
            with one_thread():
                rows = pencil.shifted_rows(old.shift, border.former < 0)
                bordered = Bordered(old.solve, rows, border, part_of(progress, 0, 0.1))
                estimate = old.estimate(pencil, count, bordered)
            if estimate is not None:
                yield estimate, False
            del estimate
            modes = converged(pencil, count, bordered, old.shift, part_of(progress, 0.1, 1))
            return confirmed(pencil, modes, count)
        return None

    def _start(self, pencil: Pencil, count: int, progress: Progress) -> Modes:
        self._factored = None
        self._factored = new = Factored.of(pencil, part_of(progress, 0, 0.6))
        if not new:
            return laplace_modes(pencil, pencil.unknowns.fixed, count, progress)
        return converged(pencil, count, new.solve, new.shift, part_of(progress, 0.6, 1))


def _widest(pencil: Pencil) -> int:
    return min(_WIDEST_BORDER, max(_BORDER_ENTRIES // len(pencil), 4 * _IDLE_BORDER))
