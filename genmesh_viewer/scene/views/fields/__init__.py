"""The Fields view: one of several subjects, chosen from a list.

A subject is itself a `View`, whose controls, picture, job and animation are passed on. All share
`state.results[NAME]`, which may hold the result of another subject: look at its `job.function`.
"""

from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import State
from genmesh_viewer.scene.view import View
from genmesh_viewer.scene.views.fields import basis
from genmesh_viewer.scene.views.fields.options import NAME

SUBJECTS = {subject.name: subject for subject in (basis.SUBJECT,)}

SUBJECT = Choice(
    "fields.subject",
    "Show",
    "Which kind of field to show",
    basis.SUBJECT.name,
    tuple((subject.name, subject.title) for subject in SUBJECTS.values()),
)


def _subject(state: State) -> View:
    return SUBJECTS[state[SUBJECT]]


def _controls(state: State) -> list[Control]:
    return [SUBJECT, *_subject(state).controls(state)]


VIEW = View(
    NAME,
    "Fields",
    "Basis functions and other fields that jump across the fracture",
    _controls,
    draw=lambda state: _subject(state).draw(state),
    job=lambda state: _subject(state).job(state),
    animated=lambda state: _subject(state).animated(state),
)
