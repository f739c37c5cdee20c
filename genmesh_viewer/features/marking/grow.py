"""Move the front of the active fracture one cell forward or back."""

from collections.abc import Sequence

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES
from genmesh.base.caching import derived
from genmesh.facets.fronts import beyond_front, touching_front
from genmesh.fracture.named import Fracture
from genmesh_viewer.features.marking.proposal import Marking, Proposal, commit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Control, Note
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview


class Grow(Marking):
    name = "grow"
    title = "Grow"
    shortcut = "G"
    icon = "M8 12c2-3 6-3 8 0-2 3-6 3-8 0M5 9l-3 3 3 3M19 9l3 3-3 3"
    hint = "Click or press Enter to grow the active fracture at its front, with Shift to shrink it."

    def controls(self, state: State) -> Sequence[Control]:
        name = state.document.fractures[state.document.active].name
        if not len(_step(state, True).facets):
            return [Note(f"“{name}” has no front to move. Cut a crack that ends inside the body.")]
        grow = Button("Grow", "Cut the lit facets (Enter)", lambda s: self.accept(s, False))
        tip = "Uncut the facets at the front (Shift+Enter)"
        shrink = Button("Shrink", tip, lambda s: self.accept(s, True))
        text = f"Yellow: growing “{name}” will {_step(state, False).summary(state.mesh, False)}."
        return [Note(text), Buttons((grow, shrink))]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        step = _step(state, pointer.erasing)
        layers = step.layers(state.mesh, pointer.picture, True) if pointer.erasing else ()
        return Preview(layers, f"Click to {step.summary(state.mesh, pointer.erasing)}", step)

    def click(self, state: State, pointer: Pointer) -> State:
        return self.accept(state, pointer.erasing)

    def accept(self, state: State, erasing: bool) -> State:
        return commit(state, _step(state, erasing), erasing)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        return _step(state, False).layers(state.mesh, picture, False)


def _step(state: State, erasing: bool) -> Proposal:
    return _ring(state.mesh, state.document.fractures[state.document.active], erasing)


@derived
def _ring(mesh: Mesh, fracture: Fracture, erasing: bool) -> Proposal:
    if not fracture.enabled or not len(fracture.facets):
        return Proposal(NO_INDICES)
    return Proposal((touching_front if erasing else beyond_front)(mesh, fracture.facets))
