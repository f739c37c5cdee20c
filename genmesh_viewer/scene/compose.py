"""A view's picture with what is drawn over every view."""

from collections.abc import Callable

from genmesh_viewer.model.state import State
from genmesh_viewer.scene.ghost import with_ghost
from genmesh_viewer.scene.inspector.drawing import with_selection
from genmesh_viewer.scene.lessons.marks import with_lesson
from genmesh_viewer.scene.picture import Picture
from genmesh_viewer.scene.presentation import with_presentation
from genmesh_viewer.scene.problem_marks import with_problems
from genmesh_viewer.scene.view import View

ADDITIONS: tuple[Callable[[State, Picture], Picture], ...] = (
    with_ghost,
    with_selection,
    with_problems,
    with_lesson,
    with_presentation,
)


def compose(view: View, state: State) -> Picture:
    picture = view.draw(state)
    for add in ADDITIONS:
        picture = add(state, picture)
    return picture
