"""Starting a lesson, moving through it and leaving it."""

from dataclasses import dataclass, replace
from pathlib import Path

from genmesh_viewer.app.lessons.exercises import Exercise, prepare
from genmesh_viewer.app.lessons.reader import Lesson
from genmesh_viewer.model.document import Document, Origin
from genmesh_viewer.model.options import FOLLOW_FACETS, PAGE, PRESENTING
from genmesh_viewer.model.state import Job, State, Task

NAME = "lessons"
_KEY = "lessons.bookmark"


@dataclass(frozen=True, eq=False)
class Bookmark:
    """Where the reader is. It is not JSON, so a project never holds one, and what is opened
    from a file is never taken for practice that may be dropped."""

    lesson: Lesson
    exercises: tuple[Exercise, ...]
    index: int = 0

    @property
    def exercise(self) -> Exercise:
        return self.exercises[self.index]


@dataclass(frozen=True, eq=False)
class _InPlaceOf:
    """The identity of a document that takes the place of one of a lesson."""

    practice: object


def drops_only_practice(old: Document, new: Document) -> bool:
    """Whether one document may replace the other without a question about unsaved changes."""
    return isinstance(new.identity, _InPlaceOf) and new.identity.practice is old.identity


def bookmark_of(state: State) -> Bookmark | None:
    found = state.settings.get(_KEY)
    return found if isinstance(found, Bookmark) else None


def starting(path: Path) -> Task:
    def finish(state: State, prepared: tuple[Lesson, tuple[Exercise, ...]]) -> State:
        return at_step(state, Bookmark(*prepared), 0)

    return Task(Job("Opening the lesson", prepare, (path,)), finish, replaces_mesh=True)


def at_step(state: State, bookmark: Bookmark, index: int) -> State:
    """The scene of a step, whatever the reader has done before."""
    bookmark = replace(bookmark, index=index)
    return _showing(state, bookmark, bookmark.exercise.scene)


def answered(state: State, bookmark: Bookmark) -> State:
    return _showing(state, bookmark, bookmark.exercise.answer)


def left(state: State) -> State:
    """With no lesson. Its mesh stays, and counts as the user's work from the next edit on."""
    settings = {key: value for key, value in state.settings.items() if not key.startswith(NAME)}
    settings.pop(FOLLOW_FACETS.key, None)
    return replace(state, document=_successor(state, state.document), settings=settings, notice="")


def _showing(state: State, bookmark: Bookmark, scene: State) -> State:
    settings = {**scene.settings, PRESENTING.key: state[PRESENTING], PAGE.key: NAME, _KEY: bookmark}
    # An exercise names the facets of its own mesh, which the knife would replace.
    settings[FOLLOW_FACETS.key] = True
    shown = State(_successor(state, scene.document), settings, selection=scene.selection)
    step = bookmark.exercise.step
    stays = scene.document.base is state.document.base and not (step.zoom or step.centre)
    # From the result for other cuts, the Modes view would follow its mode to another row.
    results = state.results if scene.document.holds_the_same_as(state.document) else {}
    return replace(shown, camera=state.camera if stays else scene.camera, results=results)


def _successor(state: State, document: Document) -> Document:
    """A document that is new to the window, and tied to no file of the teacher's."""
    identity = _InPlaceOf(state.document.identity) if bookmark_of(state) else object()
    return replace(document, identity=identity, origin=Origin())
