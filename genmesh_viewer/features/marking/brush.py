"""Paint facets by dragging over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import inward_normals, lengths
from genmesh_viewer.features.marking.proposal import Marking, Proposal, commit
from genmesh_viewer.model.camera import Pixel, Projection
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Slider
from genmesh_viewer.model.passage import Passage
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments, pick
from genmesh_viewer.picture.layers import Layer, Lines
from genmesh_viewer.picture.picture import Picture, Target
from genmesh_viewer.picture.tool import Pointer, Preview

RADIUS = Slider("brush.radius", "Size", "The radius of the brush on screen", 8.0, 2.0, 80.0)

_MOST_SAMPLES = 24
_RING = 40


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
        ring = _ring(pointer, state[RADIUS])
        if isinstance(stroke := state.draft, _Stroke):
            text = f"Release to {stroke.painted.summary(state.mesh, stroke.erasing)}"
            return Preview([ring], text, pointer.pixel)
        dab = Proposal(_swept(state, pointer.pixel, pointer))
        layers = [*dab.layers(state.mesh, pointer.picture, pointer.erasing), ring]
        return Preview(layers, f"Brush: {dab.summary(state.mesh, pointer.erasing)}", pointer.pixel)

    def click(self, state: State, pointer: Pointer) -> State:
        return commit(state, Proposal(_swept(state, pointer.pixel, pointer)), pointer.erasing)

    def grabs(self, state: State, pointer: Pointer) -> bool:
        return pointer.projection.from_above or pointer.hit is not None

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
    """The facets in sight whose middles the brush covers on its way from a pixel to the cursor."""
    mesh, projection, radius = state.mesh, pointer.projection, state[RADIUS]
    stroke = np.array([start, pointer.pixel])
    found, places = [NO_INDICES], [np.zeros((0, 3))]
    for target in pointer.picture.targets:
        if target.patch.dim and len(target.patch.cells):
            screen = projection.to_screen(_middles(target))
            x, y = screen[:, 0], screen[:, 1]
            (left, top), (right, bottom) = stroke.min(axis=0) - radius, stroke.max(axis=0) + radius
            near = np.flatnonzero((x >= left) & (x <= right) & (y >= top) & (y <= bottom))
            near = near[distances_to_segments(*(stroke[:, None] - screen[near, :2])) <= radius]
            found.append(target.patch.facets[near])
            places.append(screen[near])
    facets = np.concatenate(found)
    if not projection.from_above:
        facets = _in_sight(mesh, facets, np.concatenate(places), stroke, radius, pointer)
    return mesh.facet_ids(facets)


def _in_sight(
    mesh: Mesh,
    facets: IntArray,
    screen: FloatArray,
    stroke: FloatArray,
    radius: float,
    pointer: Pointer,
) -> IntArray:
    """Those of some facets that are about as near as what the stroke hits, and the faces hit."""
    projection = pointer.projection
    count = min(int(np.ceil(lengths(stroke[1] - stroke[0]) / radius)) + 1, _MOST_SAMPLES)
    samples = np.linspace(stroke[1], stroke[0], count)
    hits = [hit for x, y in samples if (hit := pick(pointer.picture, projection, (x, y)))]
    if not hits:
        return NO_INDICES
    struck = projection.to_screen(np.array([hit.point for hit in hits]))
    apart = lengths(screen[:, None, :2] - struck[:, :2])
    deeper = struck[apart.argmin(axis=1), 2] - screen[:, 2]
    seen = deeper <= 2 * apart.min(axis=1) + radius
    if mesh.dim == 2:
        return np.asarray(facets[seen])
    seen &= inward_normals(mesh, facets) @ projection.toward_viewer < 0
    return np.concatenate([facets[seen], [hit.facet for hit in hits]])


@derived
def _middles(target: Target) -> FloatArray:
    """Where the middle of each of a patch's `facets` is drawn."""
    patch, points = target.patch, target.points[target.patch.indices]
    if not patch.of_cells:
        return np.add.reduceat(points, patch.offsets[:-1]) / np.diff(patch.offsets)[:, None]
    after = np.arange(1, len(points) + 1)
    after[patch.offsets[1:] - 1] = patch.offsets[:-1]
    return (points + points[after]) / 2


def _ring(pointer: Pointer, radius: float) -> Layer:
    projection, angles = pointer.projection, np.linspace(0, 2 * np.pi, _RING, endpoint=False)
    right, up, _ = projection.axes @ projection.frame.axes * radius * projection.pixel_size
    around = np.outer(np.cos(angles), right) + np.outer(np.sin(angles), up)
    indices = np.roll(np.repeat(np.arange(_RING), 2), -1)
    points = projection.to_mesh(pointer.pixel) + around
    return Lines("brush", points, indices=indices, paint=palette.INK, through=True, lift=400.0)
