"""What the axes and the Measure tool add to the application."""

from dataclasses import replace

from genmesh_viewer.features import Feature
from genmesh_viewer.features.bearings.measure import Measure
from genmesh_viewer.model.options import AXES
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture


def _with_axes(state: State, picture: Picture) -> Picture:
    return replace(picture, axes=state[AXES])


FEATURE = Feature(tools=(Measure(),), overlays=(_with_axes,))
