"""The views, in the order of the toolbar."""

from genmesh_viewer.model.options import FIRST_VIEW, SECOND_VIEW, SPLIT
from genmesh_viewer.model.state import State
from genmesh_viewer.scene.inflated import on_inflation
from genmesh_viewer.scene.view import View
from genmesh_viewer.scene.views import adjacency, boundary, fields, fracture, modes, sheets

VIEWS = {
    view.name: view
    for view in (
        fracture.VIEW,
        adjacency.VIEW,
        boundary.VIEW,
        sheets.VIEW,
        on_inflation(modes.VIEW),
        on_inflation(fields.VIEW),
    )
}


def shown_views(state: State) -> list[View]:
    """The view of each viewport in use."""
    options = (FIRST_VIEW, SECOND_VIEW) if state[SPLIT] else (FIRST_VIEW,)
    return [VIEWS.get(state[option], VIEWS[option.default]) for option in options]
