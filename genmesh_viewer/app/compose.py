"""A view's picture with what is drawn over every view."""

from genmesh_viewer.app.lessons.marks import with_lesson
from genmesh_viewer.app.registry import FEATURES
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.curved_cells import with_curved_cells
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.presentation import with_presentation
from genmesh_viewer.picture.view import View

_OVERLAYS = (
    *(o for feature in FEATURES for o in feature.overlays),
    with_curved_cells,
    with_lesson,
    with_presentation,
)


def compose(view: View, state: State) -> Picture:
    picture = view.draw(state)
    for overlay in _OVERLAYS:
        picture = overlay(state, picture)
    return picture
