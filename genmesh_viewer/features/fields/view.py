"""The Fields view: one of several subjects, chosen from a list.

A subject is itself a `View`, whose controls, picture, job and animation are passed on. All share
`state.results[NAME]`, which may hold the result of another subject: look at its request.
"""

from collections.abc import Callable

from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields import options
from genmesh_viewer.features.fields.basis import view as basis
from genmesh_viewer.features.fields.interpolate import view as interpolate
from genmesh_viewer.features.fields.screen import view as screen
from genmesh_viewer.features.fields.solve import view as solve
from genmesh_viewer.features.fields.wave import view as wave
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.picture.view import View

NAME = options.NAME
SUBJECTS: dict[str, View] = {
    m.SUBJECT.name: m.SUBJECT for m in (solve, wave, screen, interpolate, basis)
}
READINGS: dict[str, Callable[[State], Piecewise | None]] = {
    m.SUBJECT.name: m.reading for m in (solve, wave, interpolate)
}

SUBJECT = Choice(
    "fields.subject",
    "Show",
    "Which kind of field to show",
    solve.SUBJECT.name,
    tuple((subject.name, subject.title) for subject in SUBJECTS.values()),
)


def _subject(state: State) -> View:
    return SUBJECTS[state[SUBJECT]]


def reading(state: State) -> Piecewise | None:
    """The field that the probe reads, if there is one."""
    return READINGS[state[SUBJECT]](state) if state[SUBJECT] in READINGS else None


def _adopted(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    adopt = _subject(state).adopt
    return adopt(state, result, earlier) if adopt else (state, result)


def _controls(state: State) -> list[Control]:
    return [SUBJECT, *_subject(state).controls(state)]


VIEW = View(
    NAME,
    "Fields",
    "Solutions, waves, interpolants and basis functions that jump across the fracture",
    _controls,
    draw=lambda state: _subject(state).draw(state),
    job=lambda state: _subject(state).job(state),
    adopt=_adopted,
    edges=options.EDGES,
    bare=lambda state: _subject(state).bare(state),
    animated=lambda state: _subject(state).animated(state),
    has_gap=lambda state: _subject(state).has_gap(state),
    script=lambda state: _subject(state).script(state),
    period=lambda state: _subject(state).period(state),
)
