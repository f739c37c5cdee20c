"""From what the user names, a file or an example, to a document."""

from dataclasses import replace
from pathlib import Path

import genmesh
from genmesh.examples import EXAMPLES
from genmesh.examples.specimens import LOADED
from genmesh.fracture.inflation import is_multi_screen
from genmesh.io.project.file import is_project, read_project
from genmesh.io.reader import read_for_checking
from genmesh.progress import Progress, silent
from genmesh_viewer.app.cuts import NO_CUTS, Cuts
from genmesh_viewer.app.project import restored
from genmesh_viewer.features.boundary import view as boundary
from genmesh_viewer.features.checks.findings import facing_violations
from genmesh_viewer.features.fields import view as fields
from genmesh_viewer.features.fields.options import HEIGHT
from genmesh_viewer.features.fields.screen import settings as screen
from genmesh_viewer.features.fields.solve.problem import ORDER
from genmesh_viewer.features.fields.wave import view as wave
from genmesh_viewer.features.modes import settings as modes
from genmesh_viewer.features.stress import settings as stress
from genmesh_viewer.features.stress.presets import with_room
from genmesh_viewer.model.cracks.framing import framed
from genmesh_viewer.model.cracks.placed import placed_cracks
from genmesh_viewer.model.document import Document, Origin, stamp_of
from genmesh_viewer.model.elasticity.body import Body
from genmesh_viewer.model.options import (
    AXES,
    FIRST_VIEW,
    GAP,
    PERSPECTIVE,
    PLAYING,
    PRESENTING,
    SECOND_VIEW,
    SPLIT,
    Text,
)
from genmesh_viewer.model.state import Job, State, Task

EXAMPLE_PREFIX = "example:"
OPENING_EXAMPLE = "example:network"

_CARRIED_OVER = {
    o.key for o in (GAP, FIRST_VIEW, SECOND_VIEW, SPLIT, PRESENTING, AXES, PERSPECTIVE)
}
"""The settings that are about the window, not about one mesh."""
_SUITED = Text("view.suited", "View", "The view that was chosen for this mesh, not by the user", "")
_FIELD = {FIRST_VIEW.key: fields.VIEW.name, ORDER.key: 2, HEIGHT.key: 0.0}
_SCREEN = {FIRST_VIEW.key: fields.VIEW.name, fields.SUBJECT.key: screen.NAME}
_SHOWCASES: dict[str, dict[str, object]] = {
    "star-screen": {**_SCREEN, screen.DIRECTION.key: "0, 1"},
    "corner-reflector": {
        **_SCREEN,
        screen.DIRECTION.key: "-1, 0.5, -0.7",
        screen.WAVENUMBER.key: 8.5,
        screen.PLANE.key: "z",
        screen.POSITION.key: -0.42,
        PLAYING.key: True,
    },
    "random-network": _FIELD,
    "compact-tension": {FIRST_VIEW.key: stress.NAME},
    "penny": {FIRST_VIEW.key: stress.NAME},
    "cracked-beam": {FIRST_VIEW.key: modes.NAME, modes.PROBLEM.key: "elastic", PLAYING.key: True},
    "bittencourt": {FIRST_VIEW.key: stress.NAME, stress.STEP.key: 0.3, stress.STEPS.key: 16},
    "branched-obstacle": {**_FIELD, fields.SUBJECT.key: wave.SUBJECT.name, PLAYING.key: True},
}
"""The settings of the examples that are there to show a field."""


def load(
    name: str, cuts: Cuts = NO_CUTS, progress: Progress = silent
) -> tuple[Document, list[str]]:
    """The document of a file or an `example:NAME` with some cuts, and warnings about it."""
    state, warnings = load_state(name, cuts, progress)
    return state.document, warnings


def load_state(
    name: str, cuts: Cuts = NO_CUTS, progress: Progress = silent
) -> tuple[State, list[str]]:
    """The same as `load`, with the view that a project holds."""
    state = _read(name, progress)
    document, base = state.document, state.document.base
    # The notes of a project's mesh were given when that mesh was first read.
    warnings = list(filter(None, [state.notice] if document.origin.path else base.source.notes))
    document, more = cuts.made_in(document, progress)
    new = [c for c in placed_cracks(document) if c.index >= len(state.document.recipe.steps)]
    state = state.edited(document).saying("")
    return framed(state, new) if new else state, warnings + more


def example_state(name: str, options: tuple[tuple[str, int], ...] = ()) -> State:
    document = Document.of(genmesh.example(name, **dict(options)), EXAMPLES[name].title)
    origin = Origin(example=name, options=options)
    state = State(replace(document, origin=origin), _SHOWCASES.get(name, {}))
    if name not in LOADED:
        return state
    body = {option.key: value for option, value in Body.of(*LOADED[name]).settings().items()}
    return with_room(replace(state, settings={**state.settings, **body}))


def _read(name: str, progress: Progress) -> State:
    if name.startswith(EXAMPLE_PREFIX):
        return example_state(name.removeprefix(EXAMPLE_PREFIX))
    path = Path(name).absolute()
    if is_project(path):
        origin = Origin(path, stamp_of(path))
        return restored(read_project(name, progress=progress), origin)
    document = Document.of(read_for_checking(name, progress=progress), path.name)
    return State(replace(document, origin=Origin(source=path)))


def opening(name: str, cuts: Cuts = NO_CUTS) -> Task:
    """The task that replaces the state by a file or an example, if that can be read."""

    def finish(state: State, loaded: tuple[State, list[str]]) -> State:
        opened, warnings = loaded
        if not opened.document.origin.path:
            kept = {key: value for key, value in state.settings.items() if key in _CARRIED_OVER}
            if state[FIRST_VIEW] == state[_SUITED]:
                kept.pop(FIRST_VIEW.key, None)
            if is_multi_screen(opened.mesh):
                opened = opened.set(FIRST_VIEW, boundary.VIEW.name)
                warnings = [*warnings, "The mesh branches, so it is shown inflated."]
            if suited := opened.settings.get(FIRST_VIEW.key):
                opened = opened.set(_SUITED, suited if suited != kept.get(FIRST_VIEW.key) else "")
            opened = replace(opened, settings={**kept, **opened.settings})
        return facing_violations(opened).saying(" ".join(warnings))

    arguments = name, cuts
    return Task(
        Job(f"Opening {Path(name).name}", load_state, arguments), finish, replaces_mesh=True
    )
