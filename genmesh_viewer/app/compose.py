"""A view's picture with what is drawn over every view."""

from collections.abc import Callable

from genmesh_viewer.app.lessons.marks import with_lesson
from genmesh_viewer.features.checks.marks import with_problems
from genmesh_viewer.features.inside.ghost import with_ghost
from genmesh_viewer.features.inspector.overlay import with_selection
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.presentation import with_presentation
from genmesh_viewer.picture.view import View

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
