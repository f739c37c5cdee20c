"""What the inspector adds to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.inspector import panel, topology
from genmesh_viewer.features.inspector.adjacency import VIEW
from genmesh_viewer.features.inspector.overlay import with_selection
from genmesh_viewer.features.inspector.tool import Inspect

FEATURE = Feature(
    views=(VIEW,),
    tools=(Inspect(),),
    sections=(panel.controls, topology.controls),
    overlays=(with_selection,),
)
