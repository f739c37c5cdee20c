"""The longest stall of the window on a million cells, for each kind of action.

The actions are found in the registry, the menus and the panels, so a new one is timed too.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from driver import LEFT, Event, click, longest_stall, open_mesh, opened_window, send, spots
from measuring import Row, duration
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtWidgets import QDialog

from genmesh.io.project.file import SUFFIX
from genmesh_viewer.app import docks
from genmesh_viewer.app.registry import TOOLS, VIEWS
from genmesh_viewer.features.marking.edits import mark
from genmesh_viewer.features.refinement.steps import refining_fronts
from genmesh_viewer.jobs.processes import SPARE
from genmesh_viewer.model.controls import Button, Buttons, Control, Table
from genmesh_viewer.model.options import (
    FOLLOW_FACETS,
    GAP,
    PAGE,
    PLAYING,
    TOOL,
    Choice,
    Count,
    Option,
    Slider,
    Toggle,
)
from genmesh_viewer.model.state import Action, State
from genmesh_viewer.model.visibility import PLANE_POSITION, SMOOTH
from genmesh_viewer.qt import preferences
from genmesh_viewer.qt.window import Window

Stall = tuple[str, str, float]
"""The kind of action, the action, and the seconds."""

_TARGET = 0.1
_COMMANDS = ("uncut_all", "undo", "redo", "undo", "split", "split", "focus", "fit", "copy_script")
_DIALOGS = ("export", "figure")


def _set(option: Option, value: object) -> Action:
    return lambda state: state.set(option, value)


def _actions(control: Control, state: State) -> Iterator[tuple[str, Action]]:
    """Some ways to use a control."""
    match control:
        case Toggle():
            yield control.label, _set(control, not state[control])
        case Choice():
            for value, label in control.choices:
                if value != state[control]:
                    yield f"{control.label}: {label}", _set(control, value)
        case Slider():
            yield control.label, _set(control, 0.57 * control.low + 0.43 * control.high)
        case Count() if state[control] < control.high:
            yield control.label, _set(control, state[control] + 1)
        case Buttons():
            for button in control.buttons:
                yield from _actions(button, state)
        case Button(enabled=True):
            yield control.label, control.action
        case Table(rows=[*_, _]):
            last = len(control.rows) - 1
            if control.choose:
                yield f"a row of {control.key}", lambda s: control.choose(s, last)
            if control.tick and control.ticks[last] is not None:
                ticked = not control.ticks[last]
                yield f"a tick of {control.key}", lambda s: control.tick(s, last, ticked)


class _Tour:
    """Tries one action after another. A job that an action starts is not waited for."""

    def __init__(self, window: Window) -> None:
        self.window, self.controller = window, window.controller
        self.viewport, self.home = window.viewports[0], window.controller.state

    def shown(self, start: Callable[[], object]) -> float:
        return longest_stall(self.window, start, lambda: not self.controller.backstage.busy)[0]

    def finished(self, start: Callable[[], object]) -> float:
        return longest_stall(self.window, start)[0]

    def played(self, until: float) -> float:
        return longest_stall(self.window, lambda: None, lambda: self.controller.state.time > until)[
            0
        ]

    def do(self, action: Action) -> float:
        return self.shown(partial(self.controller.perform, action))

    def command(self, name: str) -> Callable[[], None]:
        return self.window.bars.actions[name].trigger

    def back_to(self, state: State) -> None:
        while self.controller._task or self.controller._jobs:
            self.controller.cancel()
        self.do(lambda _: replace(state, camera=replace(state.camera)))

    def controls(self, kind: str, place: str, controls: Sequence[Control]) -> Iterator[Stall]:
        state = self.controller.state
        for control in controls:
            for label, action in _actions(control, state):

                def without_dialogs(state: State, action: Action = action) -> State:
                    outcome = action(state)
                    return outcome if isinstance(outcome, State) else state

                yield kind, f"{place}, {label}", self.do(without_dialogs)
                self.back_to(state)

    def views(self) -> Iterator[Stall]:
        for view in VIEWS.values():
            enter = self.command(f"view:{view.name}")
            yield "entering a view", view.title, self.shown(enter)
            if self.controller.busy:
                yield "results arriving", view.title, self.finished(lambda: None)
            state = self.controller.state
            yield from self.controls("a view's controls", view.title, [*view.controls(state), GAP])
            if view.animated(state):
                self.do(_set(PLAYING, True))
                yield "playing", view.title, self.played(state.time + 1)
                self.back_to(state)
            if view.name == "modes" and state.mesh.dim == 3:
                yield "the section", "Smooth slice", self.do(_set(SMOOTH, True))
                yield "the section", "moving a smooth slice", self.do(_set(PLANE_POSITION, 0.4))
                self.back_to(state)
            yield "a click", view.title, self.shown(partial(click, self.viewport, self.spot(0)))
            yield (
                "the camera",
                view.title,
                self.do(lambda s: replace(s, camera=replace(s.camera, zoom=9.0))),
            )
            self.viewport.leaveEvent(QEvent(QEvent.Type.Leave))
            self.back_to(self.home)

    def spot(self, index: int) -> QPoint:
        return spots(self.viewport, 4, seed=3)[index]

    def tools(self) -> Iterator[Stall]:
        for tool in TOOLS.values():
            if not tool.applies(self.home.mesh):
                continue
            yield from self.tool(tool.name, tool.title, self.home)
            if FOLLOW_FACETS in tool.controls(self.home):
                following = self.home.set(FOLLOW_FACETS, True)
                yield from self.tool(tool.name, f"{tool.title} along facets", following)

    def tool(self, name: str, title: str, start: State) -> Iterator[Stall]:
        mouse, kind = partial(send, self.viewport), "a tool's preview"
        self.back_to(start)
        yield kind, f"{title}, chosen", self.do(_set(TOOL, name))
        yield from self.controls(kind, title, TOOLS[name].controls(self.controller.state))
        for at in map(self.spot, range(2)):
            yield kind, f"{title}, hover", self.shown(partial(mouse, Event.MouseMove, at))
            yield "using a tool", f"{title}, click", self.shown(partial(click, self.viewport, at))
        for event, at in (
            (Event.MouseButtonPress, 2),
            (Event.MouseMove, 3),
            (Event.MouseButtonRelease, 3),
        ):
            yield (
                "using a tool",
                f"{title}, drag",
                self.shown(partial(mouse, event, self.spot(at), LEFT)),
            )
        yield "using a tool", f"{title}, Enter", self.shown(self.command("accept"))
        self.viewport.leaveEvent(QEvent(QEvent.Type.Leave))
        self.back_to(self.home)

    def tabs(self) -> Iterator[Stall]:
        for page in docks.PAGES.values():
            yield (
                "a tab",
                page.title,
                self.finished(partial(self.controller.do, _set(PAGE, page.name))),
            )
            if page is not docks.LESSONS:
                yield from self.controls("a tab", page.title, page.controls(self.controller.state))
        self.back_to(self.home)

    def edits(self) -> Iterator[Stall]:
        cells = self.home.mesh.cells.facets
        loose = np.arange(*cells.offsets[len(self.home.mesh) // 2 :][:2])
        yield "an edit", "freeing a piece", self.do(lambda s: mark(s, loose))
        for name in _COMMANDS:
            yield "a command", name, self.shown(self.command(name))
        self.back_to(self.home)
        for name in _DIALOGS:
            yield "a dialog", name, self.shown(self.command(name))
            for dialog in self.window.findChildren(QDialog):
                dialog.reject()
        self.do(refining_fronts)
        yield "a command", "Cancel", self.shown(self.controller.cancel)
        saving = self.window.saving
        save = partial(saving.write, preferences.home() / f"saved{SUFFIX}")
        yield "a command", "Save", longest_stall(self.window, save, lambda: not saving.busy)[0]
        self.back_to(self.home)

    def meshes(self) -> Iterator[Stall]:
        """The Refine tool, since a mesh refined all over would have 8M cells."""
        self.do(_set(TOOL, "refine"))
        yield "a new mesh", "Refine", self.finished(partial(click, self.viewport, self.spot(0)))
        assert self.controller.state.document.base is not self.home.document.base
        self.viewport.leaveEvent(QEvent(QEvent.Type.Leave))
        for name in ("undo", "redo"):
            yield "a new mesh", name, self.finished(self.command(name))


def rows() -> Iterator[Row]:
    with opened_window() as window:
        for dim, cells in ((3, "tets"), (2, "triangles")):
            stalls: dict[str, list[tuple[float, str]]] = {}
            stalls["opening"] = [(open_mesh(window, dim, "1M"), "a file")]
            tour = _Tour(window)
            for part in (tour.views, tour.tools, tour.tabs, tour.edits, tour.meshes):
                for kind, action, seconds in part():
                    stalls.setdefault(kind, []).append((seconds, action))
            for kind, found in stalls.items():
                seconds, action = max(found)
                job = f"longest stall, 1M {cells}: {kind} (worst of {len(found)}: {action})"
                yield Row(job, duration(seconds), "", "", "≤ 100 ms", seconds <= _TARGET)
    SPARE.keep(False)
