"""Cut a smooth stretch of facets with one click."""

from collections.abc import Sequence

from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh.facets.bends import filled
from genmesh_viewer.features.marking.edits import toggle_facet
from genmesh_viewer.features.marking.proposal import Marking, Proposal, commit
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Number
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Pointer, Preview

ANGLE = Number(
    "fill.angle", "Angle, °", "The sharpest bend from one facet to the next", 5.0, 0.0, 180.0
)


class Fill(Marking):
    name = "fill"
    title = "Fill"
    shortcut = "F"
    icon = "M9 3l8 8-7 7-7-7 6-6M3 11h14M20 14c-3 4-1 6 0 6s3-2 0-6"
    hint = "Click a facet to cut all that carry on from it within the angle, with Shift to uncut."

    def controls(self, state: State) -> Sequence[Control]:
        return [ANGLE]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if not (hit := pointer.hit):
            return Preview()
        mesh, erasing = state.mesh, pointer.erasing
        if mesh.uncut_twin[hit.facet] < 0:
            return Preview((), "A fill cannot start on the outer boundary")
        stretch = _stretch(mesh, hit.facet, state[ANGLE], erasing)
        layers = stretch.layers(mesh, pointer.picture, erasing)
        return Preview(layers, f"Click to {stretch.summary(mesh, erasing)}", stretch)

    def click(self, state: State, pointer: Pointer) -> State:
        if not (hit := pointer.hit):
            return state
        if state.mesh.uncut_twin[hit.facet] < 0:
            # Which changes nothing, and says why.
            return toggle_facet(state, hit.facet)
        stretch = _stretch(state.mesh, hit.facet, state[ANGLE], pointer.erasing)
        return commit(state, stretch, pointer.erasing)


@derived
def _stretch(mesh: Mesh, facet: int, angle: float, erasing: bool) -> Proposal:
    return Proposal(filled(mesh.uncut, facet, angle, mesh.cut_facets if erasing else None))
