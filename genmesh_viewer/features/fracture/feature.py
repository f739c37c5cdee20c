"""What the Fracture view and the Mesh tab add to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.fracture.lit_group import with_lit_group
from genmesh_viewer.features.fracture.mesh_panel import group_controls, mesh_controls
from genmesh_viewer.features.fracture.panel import fracture_controls
from genmesh_viewer.features.fracture.view import VIEW
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.edits.refinement import Refine
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.view import Page


def _mesh_page(state: State) -> list[Control]:
    return [*mesh_controls(state), *group_controls(state), *fracture_controls(state)]


FEATURE = Feature(
    views=(VIEW,),
    pages=(Page("mesh", "Mesh", "The mesh, its fractures and its groups", _mesh_page),),
    overlays=(with_lit_group,),
    steps=(Refine,),
)
