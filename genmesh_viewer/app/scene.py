"""What the window shows of one state: its pictures, its controls and its counts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from genmesh_viewer.app import docks
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.registry import active_tool, shown_views
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.names import counts_text, inflation_counts_text
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.view import View

Dock = Callable[[State], Sequence[Control]]


class Scene:
    """Each part is made when it is first read, unless an earlier scene has it still right."""

    def __init__(self, state: State, earlier: Scene | None = None) -> None:
        self.state = state
        self._pictures: dict[str, Picture] = {}
        self._controls: dict[Dock, Sequence[Control]] = {}
        self._counts = ""
        if earlier is None:
            return
        if not state.differs(earlier.state, ignoring=("notice", "camera", "time")):
            self._controls, self._counts = dict(earlier._controls), earlier._counts
        for view in shown_views(state):
            unseen = ("notice", "camera", "draft", *(() if view.animated(state) else ("time",)))
            if view.name in earlier._pictures and not state.differs(earlier.state, ignoring=unseen):
                self._pictures[view.name] = earlier._pictures[view.name]

    def picture(self, view: View) -> Picture:
        if view.name not in self._pictures:
            self._pictures[view.name] = compose(view, self.state)
        return self._pictures[view.name]

    def controls(self, dock: Dock) -> Sequence[Control]:
        if dock not in self._controls:
            self._controls[dock] = dock(self.state)
        return self._controls[dock]

    def counts(self) -> str:
        if not self._counts:
            state = self.state
            inflated = any(view.inflating for view in shown_views(state)) and inflates(state)
            self._counts = (inflation_counts_text if inflated else counts_text)(state.mesh)
        return self._counts

    def prepared(self, like: Projection | None = None) -> Scene:
        """With every part made, and the caches filled for a viewport like the given one."""
        state = self.state
        # A fault comes again, and is reported, when the window reads that part.
        with suppress(Exception):
            frame, _ = frame_of(state.mesh), self.counts()
            # The export dialog asks for these as it opens.
            state.document.base.subfacets(0)
            for dock in (docks.left, docks.right):
                self.controls(dock)
            for view in shown_views(state):
                picture = self.picture(view)
                view.verdict(state)
                for layer in picture.layers:
                    frame.drawn(layer.points)
                if like:
                    seen = replace(like, camera=state.camera, frame=frame, relief=picture.relief)
                    _ = seen.scale, picture.detail(seen)
                    active_tool(state).overlay(state, picture, seen)
        return self
