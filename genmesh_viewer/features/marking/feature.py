"""The marking tools, in the order of the toolbar."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.marking.brush import Brush
from genmesh_viewer.features.marking.click import Click
from genmesh_viewer.features.marking.disc import Disc
from genmesh_viewer.features.marking.fill import Fill
from genmesh_viewer.features.marking.grow import Grow
from genmesh_viewer.features.marking.interface import Interface
from genmesh_viewer.features.marking.knife.curves import Stroke, Waypoints
from genmesh_viewer.features.marking.knife.network import Scatter
from genmesh_viewer.features.marking.knife.panel import crack_section
from genmesh_viewer.features.marking.knife.sheets import Sheets
from genmesh_viewer.features.marking.knife.switch import Switch
from genmesh_viewer.features.marking.match import Match
from genmesh_viewer.features.marking.network import Network
from genmesh_viewer.features.marking.path import Path
from genmesh_viewer.features.marking.segment import Segment
from genmesh_viewer.model.cracks.steps import Knife

FEATURE = Feature(
    tools=(
        Click(),
        Brush(),
        Switch(Path(), Waypoints()),
        Switch(Segment(), Stroke()),
        Switch(Disc(), Sheets()),
        Fill(),
        Grow(),
        Interface(),
        Switch(Network(), Scatter()),
        Match(),
    ),
    sections=(crack_section,),
    steps=(Knife,),
)
