"""The features, and the views, tools and tabs that they bring, in the order of the window."""

from importlib import import_module

from genmesh_viewer.features import Feature
from genmesh_viewer.model.options import FIRST_VIEW, SECOND_VIEW, SPLIT, TOOL
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import View

FEATURES: tuple[Feature, ...] = tuple(
    import_module(f"genmesh_viewer.features.{folder}.feature").FEATURE
    for folder in (
        "fracture",
        "marking",
        "refinement",
        "inside",
        "inspector",
        "bearings",
        "boundary",
        "sheets",
        "modes",
        "fields",
        "stress",
        "checks",
    )
)

VIEWS = {view.name: view for feature in FEATURES for view in feature.views}
TOOLS = {tool.name: tool for feature in FEATURES for tool in feature.tools}
EXPORTS = tuple(export for feature in FEATURES for export in feature.exports)
STEPS = {step.kind: step for feature in FEATURES for step in feature.steps}


def shown_views(state: State) -> list[View]:
    """The view of each viewport in use."""
    options = (FIRST_VIEW, SECOND_VIEW) if state[SPLIT] else (FIRST_VIEW,)
    return [VIEWS.get(state[option], VIEWS[option.default]) for option in options]


def active_tool(state: State) -> Tool:
    """The chosen tool or, if that does not apply to this mesh, the first."""
    tool = TOOLS.get(state[TOOL])
    return tool if tool and tool.applies(state.mesh) else TOOLS[TOOL.default]
