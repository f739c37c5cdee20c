"""What the modes add to the application."""

from genmesh_viewer.features import Export, Feature
from genmesh_viewer.features.modes.problems import VIEW, shown_request
from genmesh_viewer.features.modes.settings import NAME
from genmesh_viewer.features.modes.steps import AdaptToModes
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.picture.adaptation import watching
from genmesh_viewer.picture.inflated import on_inflation

EXPORTED = Toggle(
    "export.modes", "Modes as arrays", "Write the modes as the Modes view is set up", False
)

FEATURE = Feature(
    views=(on_inflation(watching(VIEW, AdaptToModes, NAME)),),
    steps=(AdaptToModes,),
    exports=(Export(EXPORTED, shown_request),),
)
