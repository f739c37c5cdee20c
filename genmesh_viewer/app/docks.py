"""What the two docks hold, from top to bottom."""

from genmesh_viewer.app.lessons import page as lessons_page
from genmesh_viewer.app.tools import active_tool
from genmesh_viewer.app.views import shown_views
from genmesh_viewer.features.checks import page as problems_page
from genmesh_viewer.features.fracture.mesh_panel import group_controls, mesh_controls
from genmesh_viewer.features.fracture.panel import fracture_controls
from genmesh_viewer.features.inside.panel import plane_controls, visibility_controls
from genmesh_viewer.features.inspector import panel as inspector
from genmesh_viewer.features.inspector import topology
from genmesh_viewer.model.controls import Control, Heading
from genmesh_viewer.model.options import PAGE
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import Page


def _mesh_page(state: State) -> list[Control]:
    return [
        *mesh_controls(state),
        *plane_controls(state),
        *fracture_controls(state),
        *group_controls(state),
    ]


PAGES = {
    page.name: page
    for page in (
        Page("mesh", "Mesh", "The mesh, its fractures and its groups", _mesh_page),
        Page("inside", "Inside", "Hide cells to see and reach the inside", visibility_controls),
        problems_page.PAGE,
        lessons_page.PAGE,
    )
}
"""The tabs of the left dock."""


def shown_page(state: State) -> Page:
    return PAGES.get(state[PAGE], PAGES[PAGE.default])


def left(state: State) -> list[Control]:
    return list(shown_page(state).controls(state))


def right(state: State) -> list[Control]:
    found: list[Control] = []
    parts: list[Tool | Page] = [active_tool(state), *dict.fromkeys(shown_views(state))]
    for part in parts:
        if controls := part.controls(state):
            found += [Heading(part.title), *controls]
    return [*found, *inspector.controls(state), *topology.controls(state)]
