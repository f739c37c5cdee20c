"""What a view shows of its error: its colours, and the passes of refinement with their chart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.spaces.methods import uses_hho
from genmesh_viewer.model.controls import Button, Chart, Control, Note, Series
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.adaptation import MOST_UNKNOWNS, TRACE, Adapt, Glimpse, Record
from genmesh_viewer.model.estimates import error_text
from genmesh_viewer.model.options import Choice, Count, Number
from genmesh_viewer.model.state import WATCHED, Action, Result, State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.curved_field import curved_picture
from genmesh_viewer.picture.picture import Picture, Scale
from genmesh_viewer.picture.view import View

_DECADES = 2


def error_picture(state: State, shares: FloatArray, *, edges: bool) -> Picture:
    """Each cell's share of an error against an even one, on a logarithmic scale."""
    levels = np.log10(np.clip(shares * len(shares), 10.0**-_DECADES, 10.0**_DECADES)) / _DECADES
    scale = Scale("mean ÷ 100", "mean × 100")
    return curved_picture(state, lambda fine: levels[fine.cells], 1, scale, edges=edges)


def adaptation_controls(
    state: State, kind: type[Adapt], tolerance: Number, start: Action, method: Choice, order: Count
) -> list[Control]:
    if uses_hho(state.mesh, state[order], state[method]):
        return [Note("HHO has no error estimate, so it cannot refine to a tolerance.")]
    tip = "Solve, estimate the error and refine where it arises, again and again"
    found: list[Control] = [Button("Refine to a tolerance", tip, start), tolerance, MOST_UNKNOWNS]
    record = record_of(state, kind)
    return [*found, _chart(record), *map(Note, record.notes)] if record else found


def record_of(state: State, kind: type[Adapt]) -> Record | None:
    """That of the step which made the present mesh, if it is of some kind."""
    record: Record | None = state.traces.get(TRACE)
    fits = record and isinstance(record.step, kind) and record.cells == len(state.mesh)
    return record if fits else None


def _chart(record: Record) -> Chart:
    unknowns, errors = zip(*record.history, strict=True)
    ends = unknowns[0], max(unknowns[-1], 2 * unknowns[0])
    goal = Series(ends, [record.step.tolerance] * 2, palette.INK)
    found = Series(unknowns, errors, palette.SIDES[0], marked=True)
    tip = "The estimated relative error after each pass. The level line is the tolerance"
    return Chart("adaptation.chart", tip, "unknowns", "error", (goal, found), True, 8)


def watching(view: View, kind: type[Adapt], name: str) -> View:
    """The view, on the mesh of each pass while one of its steps is being taken.

    It keeps its result under a `name`.
    """

    def seen(state: State) -> State | None:
        result = state.results.get(WATCHED)
        glimpse = result and result.value
        if not (isinstance(glimpse, Glimpse) and isinstance(glimpse.record.step, kind)):
            return None
        inner = State(_document(glimpse), state.settings, camera=state.camera, time=state.time)
        inner = replace(inner, traces={TRACE: glimpse.record})
        job = view.job(inner)
        assert job and result
        return replace(inner, results={name: Result(job, glimpse.answer), WATCHED: result})

    def draw(state: State) -> Picture:
        if not (inner := seen(state)):
            return view.draw(state)
        history = inner.traces[TRACE].history
        caption = (
            f"Refining, pass {len(history)}: an estimated error of {error_text(history[-1][1])} "
            f"on {history[-1][0]:,} unknowns"
        )
        # Its cells are not the document's yet, so none can be clicked.
        return replace(view.draw(inner), caption=caption, targets=(), place=parts.opened(state))

    def controls(state: State) -> Sequence[Control]:
        return view.controls(seen(state) or state)

    return replace(view, draw=draw, controls=controls, bare=lambda s: view.bare(seen(s) or s))


@derived
def _document(glimpse: Glimpse) -> Document:
    return Document.of(glimpse.mesh, "")
