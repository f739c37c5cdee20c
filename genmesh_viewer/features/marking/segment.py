"""Cut a surface along a dragged segment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.facets.chains import near_segment
from genmesh.geometry.measures import lengths, row_sizes
from genmesh_viewer.features.marking.proposal import Marking, Proposal, commit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments
from genmesh_viewer.picture.layers import Layer, Lines, Markers
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview

_SNAP = 10.0
"""From how many pixels away an end jumps onto the fracture, to make a junction."""


@dataclass(frozen=True, eq=False)
class _Dragged:
    ends: FloatArray
    edges: Proposal
    erasing: bool

    def carried(self, passage: Passage) -> "_Dragged":
        return replace(self, edges=Proposal(near_segment(passage.new, *self.ends)))


class Segment(Marking):
    name = "segment"
    title = "Segment"
    shortcut = "D"
    icon = "M7 17L17 7M3 19a2 2 0 1 0 4 0 2 2 0 1 0-4 0M17 5a2 2 0 1 0 4 0 2 2 0 1 0-4 0"
    hint = "Drag a crack, with Shift to uncut. Its ends snap onto the fracture."

    def applies(self, mesh: Mesh) -> bool:
        return mesh.dim == 2

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if isinstance(drag := state.draft, _Dragged):
            return Preview((), f"Release to {drag.edges.summary(state.mesh, drag.erasing)}")
        if (joint := _joint(state.mesh, pointer)) is None:
            return Preview()
        return Preview([_ends(joint[None])], "Drag from here to branch off", joint.tobytes())

    def click(self, state: State, pointer: Pointer) -> State:
        return state.saying("Hold the button and drag from one end of the crack to the other.")

    def grabs(self, state: State, pointer: Pointer) -> bool:
        return _place(state.mesh, pointer) is not None

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        mesh, drag = state.mesh, state.draft
        first = drag.ends[0] if isinstance(drag, _Dragged) else _place(mesh, start)
        if first is None or (last := _place(mesh, pointer)) is None:
            return state
        edges = Proposal(near_segment(mesh.uncut, first, last))
        return replace(state, draft=_Dragged(np.array([first, last]), edges, pointer.erasing))

    def release(self, state: State, pointer: Pointer) -> State:
        drag = state.draft
        return commit(state, drag.edges, drag.erasing) if isinstance(drag, _Dragged) else state

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if not isinstance(drag := state.draft, _Dragged):
            return ()
        layers = drag.edges.layers(state.mesh, picture, drag.erasing)
        if not picture.relief:
            chord = Lines("chord", drag.ends, indices=np.arange(2), width=1.0, through=True)
            layers += [chord, _ends(drag.ends)]
        return layers


def _ends(points: FloatArray) -> Layer:
    return Markers("ends", points, paint=palette.HOVER, ring=palette.INK, size=11, through=True)


def _under(mesh: Mesh, pointer: Pointer) -> FloatArray | None:
    """The position under the cursor, which may be outside a flat mesh."""
    if pointer.projection.from_above:
        return pointer.projection.to_mesh(pointer.pixel)
    return mesh.points[mesh.cells.vertices[pointer.hit.corner]] if pointer.hit else None


def _joint(mesh: Mesh, pointer: Pointer) -> FloatArray | None:
    """The vertex of the fracture that the cursor snaps to."""
    if (point := _under(mesh, pointer)) is None or not len(mesh.cut_facets):
        return None
    rows = mesh.cells.facet_vertices(mesh.cut_facets)
    ends = mesh.points[rows] - point
    away = distances_to_segments(ends[:, 0], ends[:, 1])
    edge = int(np.argmin(away))
    reach = max(_SNAP * pointer.projection.pixel_size, row_sizes(mesh.points, rows[[edge]])[0] / 3)
    vertex = rows[edge, np.argmin(lengths(ends[edge]))]
    return mesh.points[vertex] if away[edge] <= reach else None


def _place(mesh: Mesh, pointer: Pointer) -> FloatArray | None:
    joint = _joint(mesh, pointer)
    return _under(mesh, pointer) if joint is None else joint
