"""The tools, in the order of the toolbar."""

from genmesh_viewer.model.options import TOOL
from genmesh_viewer.model.state import State
from genmesh_viewer.scene.tool import Tool
from genmesh_viewer.scene.tools.basis import Basis
from genmesh_viewer.scene.tools.brush import Brush
from genmesh_viewer.scene.tools.click import Click
from genmesh_viewer.scene.tools.dig import Dig
from genmesh_viewer.scene.tools.disc import Disc
from genmesh_viewer.scene.tools.fill import Fill
from genmesh_viewer.scene.tools.grow import Grow
from genmesh_viewer.scene.tools.inspect import Inspect
from genmesh_viewer.scene.tools.interface import Interface
from genmesh_viewer.scene.tools.match import Match
from genmesh_viewer.scene.tools.network import Network
from genmesh_viewer.scene.tools.path import Path
from genmesh_viewer.scene.tools.probe import Probe
from genmesh_viewer.scene.tools.section import Section
from genmesh_viewer.scene.tools.segment import Segment
from genmesh_viewer.scene.tools.sheet import Sheet

TOOLS: dict[str, Tool] = {
    tool.name: tool
    for tool in (
        Click(),
        Brush(),
        Path(),
        Segment(),
        Disc(),
        Fill(),
        Grow(),
        Interface(),
        Network(),
        Match(),
        Inspect(),
        Sheet(),
        Basis(),
        Probe(),
        Section(),
        Dig(),
    )
}


def active_tool(state: State) -> Tool:
    """The chosen tool or, if that does not apply to this mesh, the first."""
    tool = TOOLS.get(state[TOOL])
    return tool if tool and tool.applies(state.mesh) else TOOLS[TOOL.default]
