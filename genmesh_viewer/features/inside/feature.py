"""What hiding cells adds to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.inside.dig import Dig
from genmesh_viewer.features.inside.ghost import with_ghost
from genmesh_viewer.features.inside.panel import visibility_controls
from genmesh_viewer.features.inside.section import Section
from genmesh_viewer.picture.view import Page

FEATURE = Feature(
    tools=(Section(), Dig()),
    pages=(
        Page("inside", "Inside", "Hide cells to see and reach the inside", visibility_controls),
    ),
    overlays=(with_ghost,),
)
