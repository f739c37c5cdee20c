"""What a tool is: the meaning of the left mouse button."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from genmesh import Mesh
from genmesh.base.arrays import IntArray
from genmesh_viewer.model.camera import Pixel, Projection
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.state import State, Task
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import Hit, pick
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.patch import facet_patch
from genmesh_viewer.picture.picture import Picture


@dataclass(frozen=True, eq=False)
class Pointer:
    """The cursor over one viewport."""

    pixel: Pixel
    picture: Picture
    projection: Projection
    erasing: bool = False
    """Whether Shift is held."""

    @cached_property
    def hit(self) -> Hit | None:
        return pick(self.picture, self.projection, self.pixel)


@dataclass(frozen=True, eq=False)
class Preview:
    """What a tool draws over the picture, and what the status bar says of it."""

    layers: Sequence[Layer] = ()
    text: str = ""
    key: Hashable = None
    """Previews with the same text and key look the same, so the scene is not drawn again."""


class Tool:
    """Holds nothing itself: each event takes a state and returns the next."""

    name: str
    title: str
    shortcut: str
    hint: str
    icon = ""
    """An SVG path on a 24 by 24 grid. A tool with none is offered by its view, not the toolbar."""

    def applies(self, mesh: Mesh) -> bool:
        return True

    def offered(self, state: State) -> bool:
        """Whether the toolbar has it now."""
        return True

    def taken_up(self, state: State) -> State:
        """It was chosen from the menu or by its key."""
        return state

    def controls(self, state: State) -> Sequence[Control]:
        return ()

    def preview(self, state: State, pointer: Pointer) -> Preview:
        """What a click here would do."""
        return Preview()

    def click(self, state: State, pointer: Pointer) -> State | Task:
        """The button went down and up in one place."""
        return state

    def grabs(self, state: State, pointer: Pointer) -> bool:
        """Whether a drag from here is the tool's. If not, it moves the camera."""
        return False

    def paints(self, state: State) -> bool:
        """Whether the whole path of a drag counts. If not, moves may be skipped on a large mesh."""
        return False

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        """One step of a drag that the tool grabbed. Work in progress goes in `state.draft`."""
        return state

    def release(self, state: State, pointer: Pointer) -> State | Task:
        """The end of that drag."""
        return state

    def accept(self, state: State, erasing: bool) -> State | Task:
        """Enter was pressed, or the button clicked twice."""
        return state

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        """The draft and any handles, drawn in every viewport wherever the cursor is."""
        return ()


def lit_facets(
    name: str, mesh: Mesh, picture: Picture, facets: IntArray, colour: str = palette.HOVER
) -> Layer:
    """Some split facets, highlighted where a picture draws them."""
    patch = facet_patch(mesh, facets)
    style = {"edges": palette.INK, "lit": False, "width": 5.0, "size": 16, "spacing": 0.0}
    return patch.layer(name, picture.place(patch), colour, lift=3.0, **style)
