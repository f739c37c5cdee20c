"""Presentation mode: large type and thick lines, for the back of a lecture hall."""

from dataclasses import replace

from genmesh_viewer.model.options import PRESENTING
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture


def with_presentation(state: State, picture: Picture) -> Picture:
    return replace(picture, presenting=True) if state[PRESENTING] else picture


def type_scale(picture: Picture) -> float:
    return 1.4 if picture.presenting else 1.0


def line_scale(picture: Picture) -> float:
    """For markers too."""
    return 1.7 if picture.presenting else 1.0
