"""A folder for each thing that a user would name. None imports another.

Each has a `feature.py` whose `FEATURE` is one line of `app/registry.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.request import ExportedRequest
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Tool
from genmesh_viewer.picture.view import Page, View


@dataclass(frozen=True)
class Export:
    """A box in the Export dialog, and the request whose answer it adds to the file."""

    box: Toggle
    request: Callable[[State], ExportedRequest]


@dataclass(frozen=True, kw_only=True)
class Feature:
    """All that a feature adds to the application."""

    views: tuple[View, ...] = ()
    tools: tuple[Tool, ...] = ()
    pages: tuple[Page, ...] = ()
    """Tabs of the left dock."""
    sections: tuple[Callable[[State], Sequence[Control]], ...] = ()
    """Parts of the right dock, below the controls of the tool and the views."""
    overlays: tuple[Callable[[State, Picture], Picture], ...] = ()
    """What is drawn over every view."""
    exports: tuple[Export, ...] = ()
    steps: tuple[type[Step], ...] = ()
    """The kinds of step that it takes, so that projects can be read."""
