"""What the two docks hold, from top to bottom."""

from genmesh_viewer.model import visibility
from genmesh_viewer.model.controls import Control, Heading
from genmesh_viewer.model.mesh_panel import group_controls, mesh_controls
from genmesh_viewer.model.state import State
from genmesh_viewer.scene.tool import Tool
from genmesh_viewer.scene.tools import active_tool
from genmesh_viewer.scene.view import View
from genmesh_viewer.scene.views import shown_views


def left(state: State) -> list[Control]:
    return [
        *mesh_controls(state),
        *group_controls(state),
        *visibility.controls(state),
    ]


def right(state: State) -> list[Control]:
    found: list[Control] = []
    parts: list[Tool | View] = [active_tool(state), *dict.fromkeys(shown_views(state))]
    for part in parts:
        if controls := part.controls(state):
            found += [Heading(part.title), *controls]
    return found
