"""A lesson is played through once when it starts, which gives each step a scene and an answer."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.geometry.measures import lengths, row_centres
from genmesh.mesh.topology.pairing import paired_facets
from genmesh.progress import Progress, silent
from genmesh_viewer.app.lessons.reader import Goal, Lesson, Place, Step, blaming, read_lesson
from genmesh_viewer.app.lessons.vocabulary import EDITS, SETTINGS
from genmesh_viewer.app.sources import EXAMPLE_PREFIX, load_state
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.elasticity.body import OPTIONS as BODY
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.inflation import INFLATE, inflates
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State


@dataclass(frozen=True, eq=False)
class Exercise:
    step: Step
    scene: State
    answer: State

    def is_done(self, state: State) -> bool:
        goal, document, answer = self.step.goal, state.document, self.answer
        if goal.edit:
            return (
                document.base is not self.scene.document.base
                and document.edit == answer.document.edit
                and len(document.base) == len(answer.document.base)
            )
        return (
            self.has_its_mesh(state)
            and not len(self.facets_to_click(state))
            and (not goal.inspect or state.selection == answer.selection)
            and all(_setting(state, key) == value for key, value in goal.set.items())
        )

    def has_its_mesh(self, state: State) -> bool:
        return state.document.base is self.scene.document.base

    def facets_to_click(self, state: State) -> IntArray:
        """The facet ids that have yet to be cut or uncut, the reader's slips included."""
        if not self.has_its_mesh(state):
            return NO_INDICES
        wanted = self.scene if self.step.goal.edit else self.answer
        return np.setxor1d(state.mesh.cut_facets, wanted.mesh.cut_facets)

    def has_slips(self, state: State) -> bool:
        """Whether the reader has cut or uncut a facet that the step does not ask for."""
        return not np.isin(self.facets_to_click(state), self.facets_to_click(self.scene)).all()


def prepare(path: Path, progress: Progress = silent) -> tuple[Lesson, tuple[Exercise, ...]]:
    lesson, exercises = read_lesson(path), list[Exercise]()
    for index, step in enumerate(lesson.steps):
        progress(index / len(lesson.steps), f"Step {index + 1}")
        with blaming(f"{path.name}, step {index + 1}"):
            start = _opened(step.mesh, path) if step.mesh else exercises[-1].answer
            scene = _scene(step, start)
            exercises.append(Exercise(step, scene, _answer(step.goal, scene)))
            if exercises[-1].is_done(scene):
                raise MeshError("The goal is met before the reader does anything.")
    return lesson, tuple(exercises)


def _setting(state: State, key: str) -> object:
    # The default of that switch depends on the mesh.
    return inflates(state) if key == INFLATE.key else state[SETTINGS[key]]


def _opened(name: str, lesson: Path) -> State:
    """With no setting but its materials, supports and loads."""
    state = load_state(name if name.startswith(EXAMPLE_PREFIX) else str(lesson.parent / name))[0]
    keys = state.settings.keys() & {option.key for option in BODY.values()}
    return State(state.document, {key: state.settings[key] for key in keys})


def _scene(step: Step, start: State) -> State:
    document = start.document
    if step.fracture is not None:
        bare = Document(document.base, document.title)
        document = bare.marked(_facets_at(document.base, step.fracture))
    camera = replace(start.camera, zoom=step.zoom) if step.zoom else start.camera
    if step.centre:
        x, y, z = frame_of(document.base).to_display(np.array(step.centre)).tolist()
        camera = replace(camera, focus=(x, y, z))
    return State(document, {**start.settings, **step.settings}, camera=camera)


def _answer(goal: Goal, scene: State) -> State:
    document, base = scene.document, scene.document.base
    if goal.click:
        facets = _facets_at(base, goal.click)
        cut = scene.mesh.is_cut(facets)
        return scene.edited(document.unmarked(facets[cut]).marked(facets[~cut]))
    if goal.inspect:
        used = base.cells.used_vertices
        vertex = used[np.argmin(lengths(base.points[used] - goal.inspect))]
        return replace(scene, selection=Selection("vertex", (int(vertex),)))
    if goal.set:
        answer = replace(scene, settings={**scene.settings, **goal.set})
        if any(_setting(answer, key) != value for key, value in goal.set.items()):
            raise MeshError("This mesh cannot be inflated.")
        return answer
    outcome = EDITS[goal.edit](scene).completed(scene)
    if outcome.document.base is base or not len(outcome.mesh):
        raise MeshError(f"There is nothing to {goal.edit} in this mesh.")
    return outcome


def _facets_at(base: Mesh, places: tuple[Place, ...]) -> IntArray:
    """The ids of the interior facets whose centres are nearest to some places."""
    interior = paired_facets(base.twin)
    if places and not len(interior):
        raise MeshError("This mesh has no interior facet to cut.")
    centres = row_centres(base.points, base.cells.facet_vertices(interior))
    return interior[[int(np.argmin(lengths(centres - place))) for place in places]]
