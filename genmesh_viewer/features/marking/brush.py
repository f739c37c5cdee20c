"""Paint facets by dragging over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh_viewer.features.marking.proposal import Marking, Proposal, commit
from genmesh_viewer.model.camera import Pixel, Projection
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Slider
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.strokes import brush_ring, swept_facets
from genmesh_viewer.picture.tool import Pointer, Preview

RADIUS = Slider("brush.radius", "Size", "The radius of the brush on screen", 8.0, 2.0, 80.0)


@dataclass(frozen=True, eq=False)
class _Stroke:
    painted: Proposal
    erasing: bool

    def carried(self, passage: Passage) -> "_Stroke":
        return replace(self, painted=Proposal(passage.facet_ids(self.painted.facets)))


class Brush(Marking):
    name = "brush"
    title = "Brush"
    shortcut = "B"
    icon = "M20 4l-8.5 7 2 2zM11 11.5c-4 0-3 5.5-7 7.5 5 2 10-1 9-5.5"
    hint = "Drag over facets to cut them, with Shift to uncut. Right-drag moves the view."

    def controls(self, state: State) -> Sequence[Control]:
        return [RADIUS]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        ring = brush_ring(pointer, state[RADIUS])
        if isinstance(stroke := state.draft, _Stroke):
            text = f"Release to {stroke.painted.summary(state.mesh, stroke.erasing)}"
            return Preview([ring], text, pointer.pixel)
        dab = Proposal(_swept(state, pointer.pixel, pointer))
        layers = [*dab.layers(state.mesh, pointer.picture, pointer.erasing), ring]
        text = f"Brush: {dab.summary(state.mesh, pointer.erasing)}"
        return Preview(layers, text if layers[1:] else "", pointer.pixel)

    def click(self, state: State, pointer: Pointer) -> State:
        return commit(state, Proposal(_swept(state, pointer.pixel, pointer)), pointer.erasing)

    def grabs(self, state: State, pointer: Pointer) -> bool:
        return pointer.projection.from_above or pointer.hit is not None

    def paints(self, state: State) -> bool:
        return True

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        earlier = state.draft.painted.facets if isinstance(state.draft, _Stroke) else NO_INDICES
        painted = Proposal(np.union1d(earlier, _swept(state, previous.pixel, pointer)))
        return replace(state, draft=_Stroke(painted, pointer.erasing))

    def release(self, state: State, pointer: Pointer) -> State:
        stroke = state.draft
        return (
            commit(state, stroke.painted, stroke.erasing) if isinstance(stroke, _Stroke) else state
        )

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if not isinstance(stroke := state.draft, _Stroke):
            return ()
        return stroke.painted.layers(state.mesh, picture, stroke.erasing)


def _swept(state: State, start: Pixel, pointer: Pointer) -> IntArray:
    return state.mesh.facet_ids(swept_facets(state.mesh, start, pointer, state[RADIUS]))
