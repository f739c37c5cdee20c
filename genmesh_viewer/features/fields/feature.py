"""What the fields add to the application."""

from genmesh_viewer.features import Export, Feature
from genmesh_viewer.features.fields.aim import Aim
from genmesh_viewer.features.fields.basis_tool import Basis
from genmesh_viewer.features.fields.probe import Probe
from genmesh_viewer.features.fields.solve.problem import setup_of
from genmesh_viewer.features.fields.solve.steps import AdaptToSolution
from genmesh_viewer.features.fields.view import VIEW
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.picture.inflated import on_inflation

EXPORTED = Toggle(
    "export.solution",
    "Solution as point data",
    "Write u at the vertices, as Solve in the Fields view is set up",
    False,
)

FEATURE = Feature(
    views=(on_inflation(VIEW),),
    tools=(Basis(), Probe(), Aim()),
    steps=(AdaptToSolution,),
    exports=(Export(EXPORTED, setup_of),),
)
