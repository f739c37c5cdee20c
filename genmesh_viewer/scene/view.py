"""What a view is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from genmesh.progress import silent
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.state import Job, Result, State
from genmesh_viewer.scene.picture import Picture


@dataclass(frozen=True)
class View:
    """Pure functions of the state: the picture, the controls, and the slow work behind them."""

    name: str
    title: str
    tip: str
    draw: Callable[[State], Picture]
    controls: Callable[[State], Sequence[Control]] = lambda state: ()
    job: Callable[[State], Job | None] = lambda state: None
    """Its result comes back as `state.results[name]`."""
    adopt: Callable[[Result, Result | None], Result] = lambda result, earlier: result
    """Fits a new result to the one that it replaces."""
    animated: Callable[[State], bool] = lambda state: False
    """Whether the picture depends on `state.time`."""

    def outstanding_job(self, state: State) -> Job | None:
        """The view's job, unless the state holds its result."""
        job, result = self.job(state), state.results.get(self.name)
        return None if result and result.job == job else job

    def completed(self, state: State) -> State:
        """The state with the view's job done here and now, for use without a window."""
        if job := self.outstanding_job(state):
            value = job.function(*job.arguments, progress=silent)
            return self.with_result(state, Result(job, value))
        return state

    def with_result(self, state: State, result: Result) -> State:
        result = self.adopt(result, state.results.get(self.name))
        return replace(state, results={**state.results, self.name: result})
