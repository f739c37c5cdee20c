"""The tools, in the order of the toolbar."""

from genmesh_viewer.features.fields.basis.tool import Basis
from genmesh_viewer.features.fields.probe import Probe
from genmesh_viewer.features.inside.dig import Dig
from genmesh_viewer.features.inside.section import Section
from genmesh_viewer.features.inspector.tool import Inspect
from genmesh_viewer.features.marking.brush import Brush
from genmesh_viewer.features.marking.click import Click
from genmesh_viewer.features.marking.disc import Disc
from genmesh_viewer.features.marking.fill import Fill
from genmesh_viewer.features.marking.grow import Grow
from genmesh_viewer.features.marking.interface import Interface
from genmesh_viewer.features.marking.match import Match
from genmesh_viewer.features.marking.network import Network
from genmesh_viewer.features.marking.path import Path
from genmesh_viewer.features.marking.segment import Segment
from genmesh_viewer.features.sheets.tool import Sheet
from genmesh_viewer.model.options import TOOL
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Tool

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
