"""Holds the state, its history and the work in the background, and signals every change."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from genmesh import MeshError
from genmesh.base.memory import return_free_memory
from genmesh_viewer.app.docks import PAGES, shown_page
from genmesh_viewer.app.registry import VIEWS, shown_views
from genmesh_viewer.app.scene import Scene
from genmesh_viewer.jobs.service import attempt
from genmesh_viewer.jobs.worker import CANCELLED, Worker
from genmesh_viewer.model.camera import Camera, Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.history import Entry, History, body_edit
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import PLAYING
from genmesh_viewer.model.state import (
    WATCHED,
    Action,
    ColourChoice,
    FileChoice,
    Job,
    Result,
    State,
    Task,
)
from genmesh_viewer.qt.backstage import Backstage, is_large
from genmesh_viewer.qt.showing import Showing, on_rows_of
from genmesh_viewer.qt.turns import Turns

_PAGES = {**PAGES, **VIEWS}
_TASK = "task"
_FRAME_MILLISECONDS = 33


def _draw_unseen(state: State, like: Projection | None) -> None:
    """Fill the caches of a new mesh on a worker's thread, so that the window need not stall."""
    Scene(state).prepared(like)
    return_free_memory()


def _outcome(action: Action, state: State) -> State | Task | FileChoice | ColourChoice:
    try:
        return action(state)
    except MeshError as refusal:
        return state.saying(str(refusal))


class Controller(QObject):
    changed = Signal()
    """The state is another, or the scene is. What is slow to show is read from the scene."""
    closing = Signal()
    failed = Signal(str, str)
    """What was being done, and why it could not be."""
    progressed = Signal(str, float)
    """The step in hand and the fraction done; no step when all work has ended."""
    file_wanted = Signal(object)
    colour_wanted = Signal(object)
    _reported = Signal(str, float, str)
    _finished = Signal(str, object)

    def __init__(self, state: State, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self.history = History()
        self.before_replacing: Callable[[Document, Callable[[], None]], None] = lambda _, go: go()
        """Gets a newly opened document, and calls back if it may take the present one's place."""
        self.projection: Callable[[], Projection] | None = None
        """How the mesh is seen now, so that a new one can be shown in the same way."""
        self._jobs: dict[str, Job] = {}
        self._task: tuple[Task, Worker, Callable[[Action], None]] | None = None
        self._watched: list[Any] = []
        self._afterwards: list[Callable[[], None]] = []
        self._solver = Worker(self._reported.emit, self._finished.emit)
        self._retired: Worker | None = None
        self._closed = False
        self.backstage = Backstage(self)
        self.turns = Turns(self.backstage, lambda: self.state)
        self._showing = Showing(state, self.backstage, self)
        self._showing.changed.connect(self.changed)
        self._reported.connect(self._report)
        self._finished.connect(self._finish)
        self._clock = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._clock.timeout.connect(self._tick)
        self._last_tick = 0.0

    @property
    def busy(self) -> bool:
        return bool(self._jobs or self._task) or self.backstage.busy

    @property
    def scene(self) -> Scene:
        return self._showing.scene

    @property
    def caught_up(self) -> bool:
        """Whether the scene shows all that has been asked for."""
        return self.turns.idle and self.scene.state is self.state

    @property
    def errand(self) -> str:
        """The label of a task under way whose outcome would be missed, if any."""
        task = self._task[0] if self._task else None
        return task.job.label if task and (task.edits or not task.replaces_mesh) else ""

    def after_edits(self, then: Callable[[], object], promise: str = "") -> None:
        """Call something once every edit asked for so far is in the state, or has been given up.

        If that means waiting for a task, the user is told so, and given the promise.
        """

        def unless_editing() -> None:
            if not (self._task and self._task[0].edits):
                then()
                return
            self._afterwards.append(partial(self.after_edits, then, promise))
            if promise:
                self._show(self.state.saying(f"{self.errand} is still under way. {promise}"))

        self.turns.take(unless_editing)

    def do(self, action: Action) -> None:
        """Apply an action. If it changes the document or its loads, that is one undo step."""
        self.turns.take(lambda: self._accept(_outcome(action, self.state)))

    def perform(self, action: Action) -> None:
        """The same for an action that touches no widget, and so can be worked out backstage."""
        self.turns.take(partial(self.turns.work_out, partial(_outcome, action), self._accept))

    def perform_as_shown(self, action: Action) -> None:
        """The same for the action of a control, which is refused if that is out of date."""
        self.perform(on_rows_of(self.scene.state, action))

    def look(self, camera: Camera) -> None:
        """Move the camera of the scene, whatever is being worked out."""
        if self.scene.state.document.base is self.state.document.base:
            self._show(replace(self.state, camera=camera))

    def _accept(self, outcome: State | Task | FileChoice | ColourChoice) -> None:
        if isinstance(outcome, FileChoice):
            self.file_wanted.emit(outcome)
            return
        if isinstance(outcome, ColourChoice):
            self.colour_wanted.emit(outcome)
            return
        if isinstance(outcome, Task):
            self._start(outcome, self.perform if outcome.replaces_mesh else self.do)
            return
        if outcome.document.identity is self.state.document.identity:
            self._apply(outcome)
        else:
            apply = partial(self._apply, outcome)
            self.before_replacing(outcome.document, partial(self.turns.take, apply))

    def _apply(self, outcome: State) -> None:
        old, new = self.state.document, outcome.document
        if new.identity is not old.identity:
            self._end_task()
            self.history = History()
        elif (edited := new.base is not old.base or new.fractures is not old.fractures) or (
            edit := body_edit(self.state, outcome)
        ):
            if not edited:
                outcome = replace(outcome, document=replace(new, edit=edit))
            if self.history.record(old, outcome.document, self.state.settings):
                outcome = outcome.saying(f"{outcome.notice} {self.history.reach()}".lstrip())
        self._show(outcome)

    def undo(self) -> None:
        self.turns.take(lambda: self._travel(self.history.past, self.history.undo))

    def redo(self) -> None:
        self.turns.take(lambda: self._travel(self.history.future, self.history.redo))

    def _travel(self, entries: deque[Entry], move: Callable[..., object]) -> None:
        def settle(reached: State) -> None:
            move(self.state.document, reached.document, self.state.settings)
            self._show(reached)

        def arrive(reach: Callable[[State], Any]) -> None:
            if entries and entries[-1] is entry:
                self.turns.work_out(reach, settle)
            else:
                self._show(self.state.saying("That was dropped, as there has been an edit since."))

        if entries:
            entry = entries[-1]
            if task := entry.task(self.state.document):
                self._start(task, arrive)
            else:
                arrive(entry.reached)

    def cancel(self) -> None:
        """Stop the task if there is one, and otherwise the views' jobs."""
        self.turns.take(self._cancel)

    def _cancel(self) -> None:
        state = self.state
        if self._task:
            task, _, then = self._task
            values = tuple(self._watched)
            self._end_task()
            if task.salvage and values:
                self._show(state.saying(CANCELLED))
                then(partial(task.salvage, values))
                return
        else:
            self._solver.cancel()
            for name, job in self._jobs.items():
                state = _PAGES[name].with_result(state, Result(job, error=CANCELLED))
            self._jobs.clear()
        self._show(state.saying(CANCELLED))

    def close(self) -> None:
        self._closed = True
        self._afterwards.clear()
        self._clock.stop()
        self._end_task()
        self._retire(None)
        self._solver.close()
        self.backstage.close()
        self.closing.emit()

    def announce(self) -> None:
        """Tell the listeners of the present state, and start the work that it needs."""
        self._show(self.state)

    def _show(self, state: State) -> None:
        if self._closed:
            return
        old, new = self.state.document, state.document
        if new.base is not old.base:
            self._solver.cancel()
            self._jobs.clear()
            if new.identity is old.identity and self.projection:
                kept = self.projection().onto(frame_of(new.base))
                state = replace(state, camera=kept.moved_like(self.state.camera, state.camera))
        if not self._task and WATCHED in state.results:
            state = replace(state, results={k: r for k, r in state.results.items() if k != WATCHED})
        self.state = state
        views = shown_views(state)
        for page in (*views, shown_page(state)):
            job = page.outstanding_job(state)
            if job is None:
                # An undo can make the result in hand the right one again.
                self._jobs.pop(page.name, None)
            elif job != self._jobs.get(page.name):
                self._jobs[page.name] = job
                self._solver.submit(page.name, job)
                self._report(page.name, 0.0, "")
        if not (state[PLAYING] and any(view.animated(state) for view in views)):
            self._clock.stop()
        elif not self._clock.isActive():
            self._last_tick = time.monotonic()
            self._clock.start()
        if not (self._jobs or self._task):
            self.progressed.emit("", 0.0)
        self._showing.follow(state, self.projection)

    def _tick(self) -> None:
        # Frames that are slower than the clock would otherwise keep backstage busy for good.
        if self.turns.taken or self.backstage.busy:
            return
        earlier, self._last_tick = self._last_tick, time.monotonic()
        self._show(replace(self.state, time=self.state.time + self._last_tick - earlier))

    def _start(self, task: Task, then: Callable[[Action], None]) -> None:
        if self._task and task.subject and task.subject == self._task[0].subject:
            self._end_task()
        if self._task:
            label = self._task[0].job.label
            self._show(self.state.saying(f"{label} is still under way. Wait for it, or cancel it."))
            return
        state, like = self.state, self.projection() if self.projection else None

        def prepared(key: str, result: Result) -> None:
            if task.replaces_mesh and result.final and not result.error:
                self._reported.emit(key, 0.0, "Preparing the picture")
                attempt(lambda: _draw_unseen(task.finish(state, result.value), like))
            self._finished.emit(key, result)

        self._task = task, Worker(self._reported.emit, prepared), then
        self._task[1].submit(_TASK, task.job)
        self._report(_TASK, 0.0, "")

    def _end_task(self) -> None:
        if self._task and (self._task[0].replaces_mesh or is_large(self.state)):
            self._retire(self._task[1])
        elif self._task:
            self._task[1].close()
        self._task, self._watched = None, []
        # Not at once, since the outcome of the task has yet to take its turn.
        while self._afterwards:
            QTimer.singleShot(0, self, self._afterwards.pop(0))

    def _retire(self, worker: Worker | None) -> None:
        """A large process takes a while to end, so only the worker before is waited for."""
        earlier, self._retired = self._retired, worker
        if earlier:
            earlier.close()
        if worker:
            worker.dismiss()

    def _report(self, key: str, fraction: float, step: str) -> None:
        job = (self._task[0].job if key == _TASK else None) if self._task else self._jobs.get(key)
        if job:
            text = job.label if step in ("", job.label) else f"{job.label}: {step}"
            self.progressed.emit(text, fraction)

    def _finish_task(self, task: Task, then: Callable[[Action], None], result: Result) -> None:
        self._end_task()
        self.announce()
        if result.error:
            self._show(self.state.saying(result.error))
            self.failed.emit(task.job.label, result.error)
        else:
            then(lambda state: task.finish(state, result.value))

    def _finish(self, key: str, result: Result) -> None:
        self.turns.take(partial(self._receive, key, result))

    def _receive(self, key: str, result: Result) -> None:
        def adopt(state: State) -> None:
            if result.final:
                self._jobs.pop(key, None)
            self._show(state)

        if key == _TASK and self._task and self._task[0].job is result.job:
            if result.final:
                self._finish_task(self._task[0], self._task[2], result)
            else:
                self._watched += [result.value] if self._task[0].salvage else []
                self._show(replace(self.state, results={**self.state.results, WATCHED: result}))
        elif self._jobs.get(key) is result.job:
            self.turns.work_out(lambda state: _PAGES[key].with_result(state, result), adopt)
