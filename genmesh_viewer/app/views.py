"""The views, in the order of the toolbar."""

from genmesh_viewer.features.boundary import view as boundary
from genmesh_viewer.features.fields import view as fields
from genmesh_viewer.features.fracture import view as fracture
from genmesh_viewer.features.inspector import adjacency
from genmesh_viewer.features.modes import view as modes
from genmesh_viewer.features.sheets import view as sheets
from genmesh_viewer.model.options import FIRST_VIEW, SECOND_VIEW, SPLIT
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.inflated import on_inflation
from genmesh_viewer.picture.view import View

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
