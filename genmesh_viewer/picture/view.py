"""What a view is, and what a page of the left dock is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from genmesh.progress import silent
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import FIRST_VIEW, SECOND_VIEW, SPLIT, Toggle
from genmesh_viewer.model.state import Job, Result, State, final_value
from genmesh_viewer.picture.parts import SHOW_EDGES
from genmesh_viewer.picture.picture import Picture

COUNTS = 'print(len(mesh), "cells,", len(mesh.subfacets(0)), "generalized vertices")'
"""The script of a view that computes nothing else."""


def in_sight(state: State, view: str) -> bool:
    return view in (state[FIRST_VIEW], state[SPLIT] and state[SECOND_VIEW])


@dataclass(frozen=True)
class Page:
    """Pure functions of the state: some controls, and the slow work behind them."""

    name: str
    title: str
    tip: str
    controls: Callable[[State], Sequence[Control]]
    job: Callable[[State], Job | None] = lambda state: None
    """Runs only while the page is in sight. Its result comes back as `state.results[name]`."""
    adopt: Callable[[State, Result, Result | None], tuple[State, Result]] | None = None
    """Fits a new result, and the settings, to the result that it replaces."""
    badge: Callable[[State], str] = lambda state: ""
    """A count to follow the title of its tab."""

    def outstanding_job(self, state: State) -> Job | None:
        """The job, unless the state holds its result."""
        job, result = self.job(state), state.results.get(self.name)
        return None if result and result.final and result.job == job else job

    def completed(self, state: State) -> State:
        """The state with the job done here and now, for use without a window."""
        while job := self.outstanding_job(state):
            value = final_value(job.function(*job.arguments, progress=silent))
            state = self.with_result(state, Result(job, value))
        return state

    def with_result(self, state: State, result: Result) -> State:
        if self.adopt:
            state, result = self.adopt(state, result, state.results.get(self.name))
        return replace(state, results={**state.results, self.name: result})


@dataclass(frozen=True, kw_only=True)
class View(Page):
    """A page with a picture."""

    draw: Callable[[State], Picture]
    animated: Callable[[State], bool] = lambda state: False
    """Whether the picture depends on `state.time`."""
    period: Callable[[State], float] = lambda state: 0.0
    """The seconds after which the picture repeats itself, where it is animated."""
    has_gap: Callable[[State], bool] = lambda state: len(state.mesh.cut_facets) > 0
    """Whether the gap moves anything."""
    script: Callable[[State], str] = lambda state: COUNTS
    """Python that computes from `mesh` what is shown."""
    verdict: Callable[[State], tuple[str, bool] | None] = lambda state: None
    """A few words for the status bar, and whether they are an alarm."""
    edges: Toggle = SHOW_EDGES
    """The setting that View > Edges switches."""
    bare: Callable[[State], bool] = lambda state: False
    """Whether it shows the edges of the mesh itself, as when it waits. Those are then switched."""
    inflating: bool = False
    """Whether it shows the inflation of a bare screen, when that is switched on."""

    def edges_in(self, state: State) -> Toggle:
        return SHOW_EDGES if self.bare(state) else self.edges

    def in_sight(self, state: State) -> bool:
        return in_sight(state, self.name)

    def brought_into_sight(self, state: State) -> State:
        return state if self.in_sight(state) else state.set(FIRST_VIEW, self.name)
