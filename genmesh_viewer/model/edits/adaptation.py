"""Refining to a tolerance, as a step that the Modes and Fields views both offer and show."""

import time
from abc import abstractmethod
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any

from genmesh import Mesh, MeshError
from genmesh.mesh.map import MeshMap
from genmesh.physics.adaptivity.passes import BUDGET, FINEST, Pass
from genmesh.progress import Progress
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.estimates import error_text
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import Count, Number
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import Job, State, Task

MOST_UNKNOWNS = Count(
    "refine.budget", "Budget", "Refining stops at this many unknowns, and says so", BUDGET, 10
)
TRACE = "adaptation"
"""The key in `State.traces` of the last `Record`."""

_GLIMPSE_SECONDS = 0.35
"""How long each pass stays on screen, at least."""


def tolerance_option(key: str, error: str, default: float) -> Number:
    tip = f"Refine until the estimated relative error {error} is below this"
    return Number(key, "Tolerance", tip, default, FINEST, 0.5)


@dataclass(frozen=True, eq=False)
class Record:
    """How a step has fared."""

    step: "Adapt"
    cells: int
    history: tuple[tuple[int, float], ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Glimpse:
    """One pass, with the answer that the view draws on its mesh."""

    mesh: Mesh
    answer: Any
    record: Record


@dataclass(frozen=True, eq=False)
class Adapted(MeshMap):
    record: Record


@dataclass(frozen=True, eq=False, kw_only=True)
class Adapt(Step):
    label = "Refining to a tolerance"
    reads_cuts = True
    tolerance: float
    budget: int

    @abstractmethod
    def passes(self, mesh: Mesh, progress: Progress) -> Iterator[Pass[Any]]: ...

    @abstractmethod
    def answer(self, done: Pass[Any]) -> Any:
        """What its view holds for a pass."""

    def apply(self, mesh: Mesh, progress: Progress) -> Adapted:
        (last,) = deque(self.passes(mesh, progress), 1)
        return self._adapted(last)

    def watched(self, mesh: Mesh, progress: Progress) -> Generator[Glimpse, None, Adapted]:
        """As `apply`, with a glimpse of each pass."""
        due = 0.0
        for last in self.passes(mesh, progress):
            glimpse = Glimpse(last.map.mesh, self.answer(last), self._record(last))
            time.sleep(max(due - time.monotonic(), 0))
            due = time.monotonic() + _GLIMPSE_SECONDS
            yield glimpse
        return self._adapted(last)

    def edit(self, done: Adapted) -> str:
        return "refine to a tolerance"

    def notice(self, done: Adapted) -> str:
        history, error = done.record.history, done.record.history[-1][1]
        if error > self.tolerance:
            return done.record.notes[0]
        start = (
            f"Refined into {cells_text(done.mesh)}" if history[1:] else "No cell had to be split"
        )
        return f"{start}: the estimated error is {error_text(error)}."

    def _record(self, done: Pass[Any]) -> Record:
        notes = tuple(note for note in done.notes if note not in done.estimate.notes)
        return Record(self, len(done.map.mesh), done.history, notes)

    def _adapted(self, last: Pass[Any]) -> Adapted:
        return Adapted(**last.map.__getstate__(), record=self._record(last))


def adapting(state: State, step: Adapt) -> Task:
    if inflates(state):
        raise MeshError(
            "This view shows the inflation, which is not the mesh that would be refined. Press "
            "“Work on the inflation” in the Boundary view first."
        )
    task = taking(state, step)

    def finish(state: State, done: Adapted) -> State:
        if len(done.record.history) == 1 and len(done.mesh) == len(state.mesh):
            return state.saying(step.notice(done))
        state = task.finish(state, done)
        return replace(state, traces={**state.traces, TRACE: done.record})

    return replace(task, job=Job(step.label, step.watched, (state.mesh,)), finish=finish)
