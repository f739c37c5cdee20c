"""The marking tools, in the order of the toolbar."""

from genmesh_viewer.features import Feature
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
from genmesh_viewer.model.cracks.steps import GradeFronts, Knife

FEATURE = Feature(
    tools=(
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
    ),
    steps=(Knife, GradeFronts),
)
