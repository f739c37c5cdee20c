"""The Modes view: the eigenvalues, and one mode in colour and height, or as arrows."""

from dataclasses import replace

import numpy as np

from genmesh.physics.adaptivity.estimate import Estimate
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.modes.request import LaplaceModes, modes_request
from genmesh_viewer.features.modes.settings import (
    CHOSEN,
    HEIGHT,
    METHOD,
    NAME,
    ORDER,
    PERIOD,
    PROBLEM,
    SHOW_EDGES,
    SHOW_ERROR,
    TOLERANCE,
)
from genmesh_viewer.features.modes.steps import AdaptToModes, adapting_to_modes
from genmesh_viewer.features.modes.tracks import followed, trace_of
from genmesh_viewer.jobs.worker import CANCELLED
from genmesh_viewer.model.controls import (
    Button,
    Chart,
    Control,
    Note,
    Series,
    Table,
    play_button,
)
from genmesh_viewer.model.estimates import awaited, error_text, warranted
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import Job, Result, State
from genmesh_viewer.model.visibility import SMOOTH
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.adaptation import adaptation_controls, error_picture, record_of
from genmesh_viewer.picture.curved_field import curved_picture, sampled
from genmesh_viewer.picture.fracture import fracture_picture
from genmesh_viewer.picture.picture import Picture, Scale
from genmesh_viewer.picture.scalar_field import scalar_picture
from genmesh_viewer.picture.slice import can_slice
from genmesh_viewer.picture.vector_field import vector_picture
from genmesh_viewer.picture.view import View

_AWAITED_ERROR = 0.01
"""What decides the digits shown until the estimate comes."""


def draw(state: State) -> Picture:
    result = state.results.get(NAME)
    if result and len(result.job.mesh) != len(state.mesh):
        # The inflation has just been switched on or off.
        result = None
    if result is None or result.value is None or not len(result.value.values):
        relief = _has_height(state) and state[HEIGHT] > 0 and not result
        bare = fracture_picture(state.set(parts.SHOW_EDGES, state[SHOW_EDGES]))
        return replace(bare, title="Modes", caption=_status(state), relief=relief)
    index, edges = spectrum.chosen_mode(state, result.value), state[SHOW_EDGES]
    swing, scale = np.cos(2 * np.pi * state.time / PERIOD), Scale.of(-1, 1, "u / peak")
    shape = result.value.shapes[index] * swing
    estimate = result.value.estimate
    if state[SHOW_ERROR] and isinstance(estimate, Estimate):
        picture = error_picture(state, estimate.shares[:, index], edges=edges)
    elif result.value.of_vectors:
        picture = vector_picture(state, shape, edges=edges)
    elif field := result.value.field:
        weights, base = result.value.weights[index] * swing, state.document.base
        picture = curved_picture(
            state,
            lambda fine: sampled(fine, base, field) @ weights,
            field.degree,
            scale,
            height=state[HEIGHT],
            edges=edges,
        )
    else:
        labels = result.job.mesh.subfacets(0).labels
        picture = scalar_picture(state, shape, labels, scale, height=state[HEIGHT], edges=edges)
    _, value, _, error = _row(result.value, index, isinstance(modes_request(state), LaplaceModes))
    title = f"Mode {index + 1}:  λ {'=' if result.final else '≤'} {value}"
    if isinstance(estimate, Estimate) and estimate.errors[index]:
        title += f"  (relative error {error})"
    return replace(picture, title=title, caption=_status(state))


def _has_height(state: State) -> bool:
    return frame_of(state.mesh).flat and isinstance(modes_request(state), LaplaceModes)


def _status(state: State) -> str:
    result = state.results.get(NAME)
    request = modes_request(state)
    if result is None or (result.job != request.job(state.mesh) and result.value is None):
        return "Finding the modes…"
    if result.job != request.job(state.mesh):
        return "Stale: this is from before the last change. Updating…"
    if not result.final:
        return "Provisional: a rough first answer, with eigenvalues too high. Polishing…"
    if result.error:
        return result.error
    if not len(result.value.values):
        if result.value.of_vectors:
            return "Too few edges lie off the conductors to carry a mode. Refine the mesh."
        return "Every vertex is held, so nothing can move. Free the boundary or the fracture."
    if isinstance(estimate := result.value.estimate, Estimate):
        verdict = f"Estimated errors up to {error_text(estimate.worst)}"
    elif isinstance(request, LaplaceModes):
        verdict = estimate or "Estimating the errors…"
    else:
        verdict = "The error of this mesh is not estimated"
    return f"{request.description(state.mesh)}. {verdict}"


def controls(state: State) -> list[Control]:
    result = state.results.get(NAME)
    found: list[Control] = [PROBLEM, _table(state, result)]
    if result and result.error == CANCELLED:
        found.append(Button("Find the modes", "Start again", lambda s: replace(s, results={})))
    elif result and result.value is not None:
        found += [*_zero_notes(result.value), *map(Note, result.value.notes)]
        if isinstance(result.value.estimate, Estimate):
            found += map(Note, result.value.estimate.notes)
        found += _chart(state, result.value) if not record_of(state, AdaptToModes) else []
    elif trace := trace_of(state, modes_request(state)):
        found += _chart(state, trace)
    found += [play_button(state), *modes_request(state).options.values()]
    found += [*([HEIGHT] if _has_height(state) else []), *[SMOOTH] * can_slice(state)]
    if isinstance(modes_request(state), LaplaceModes):
        found += [
            *adaptation_controls(state, AdaptToModes, TOLERANCE, adapting_to_modes, METHOD, ORDER),
            SHOW_ERROR,
        ]
    return found


def _zero_notes(solved: spectrum.Spectrum) -> list[Note]:
    zeros = solved.values == 0
    advice = " Ask for more modes to pass them." if zeros.all() else ""
    if solved.of_vectors and zeros.any():
        return [Note(f"Each zero is a static field, between conductors or round a hole.{advice}")]
    return (
        [Note(f"Each loose piece has a zero eigenvalue.{advice}")] if zeros.any() and advice else []
    )


def _chart(state: State, solved: spectrum.Spectrum | spectrum.Trace) -> list[Chart]:
    if not solved.trail:
        return []
    steps = [*solved.trail, (solved.values, spectrum.chosen_mode(state, solved))]
    edits = range(1 - len(steps), 1)
    count = min(len(values) for values, _ in steps)
    others = (Series(edits, [v[i] for v, _ in steps], palette.EDGE) for i in range(count))
    shown = Series(edits, [values[i] for values, i in steps], palette.SIDES[0], marked=True)
    tip = "The eigenvalues over the last edits, with that of the mode shown in bold"
    return [Chart("modes.chart", tip, "edits", "λ", (*others, shown))]


def _row(solved: spectrum.Spectrum, index: int, estimated: bool) -> tuple[str, str, str, str]:
    """A mode's number, eigenvalue, root and error, with the digits that the error warrants."""
    value, error, text = float(solved.values[index]), 0.0, ""
    if isinstance(solved.estimate, Estimate):
        error = float(solved.estimate.errors[index])
        text = error_text(error)
    elif estimated and not solved.estimate:
        error, text = _AWAITED_ERROR, "…"
    return str(index + 1), warranted(value, error), warranted(value**0.5, error / 2), text


def _table(state: State, result: Result | None) -> Table:
    solved, estimated = (
        result.value if result else None,
        isinstance(modes_request(state), LaplaceModes),
    )
    values, width = solved.values.tolist() if solved else [], 3 + estimated
    tip = (
        "Click a mode to show it. Its frequency is proportional to √λ. The error of λ is estimated"
    )
    return Table(
        "modes",
        tip,
        ("Mode", "λ", "√λ", "Error")[:width],
        [_row(solved, index, estimated)[:width] for index in range(len(values)) if solved],
        chosen=spectrum.chosen_mode(state, solved) if solved and values else None,
        visible_rows=8 if solved and solved.trail else 10,
        choose=lambda state, row: replace(state.set(CHOSEN, row), time=0.0),
    )


def _job(state: State) -> Job:
    request = modes_request(state)
    job = request.job(state.mesh)
    return awaited(job, state.results.get(NAME)) if isinstance(request, LaplaceModes) else job


VIEW = View(
    NAME,
    "Modes",
    "The Laplace, Maxwell or elastic modes of the fractured mesh",
    controls,
    draw=draw,
    job=_job,
    script=lambda state: modes_request(state).script(None),
    adopt=followed,
    edges=SHOW_EDGES,
    animated=lambda state: True,
    period=lambda state: PERIOD,
)
