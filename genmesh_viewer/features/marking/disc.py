"""Cut a volume along a disc or a whole plane, placed with a handle or by numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES
from genmesh.base.caching import derived
from genmesh.facets.planes import near_disc, near_plane
from genmesh.geometry.measures import bounds, unit
from genmesh_viewer.features.marking.proposal import Proposal, Proposing
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Control, Numbers
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import Number, Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.handle import HINTS, Grip, Handle
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview

WHOLE = Toggle("disc.whole", "Whole plane", "Cut right through the body, with no rim", False)
NORMAL = tuple(
    Number(f"disc.normal.{axis}", f"Normal {axis}", f"The {axis} part of the normal", default)
    for axis, default in zip("xyz", (0.0, 0.0, 1.0), strict=True)
)


@dataclass(frozen=True, eq=False)
class _Held:
    grip: Grip
    handle: Handle
    """As it was when the drag began."""


class Disc(Proposing):
    name = "disc"
    title = "Disc"
    shortcut = "D"
    icon = "M3 15a9 4.5 0 1 0 18 0 9 4.5 0 1 0-18 0M12 15V3M9.5 5.5L12 3l2.5 2.5"
    hint = "Drag the knobs, or click a face to centre the disc. Enter cuts, Shift+Enter uncuts."

    def applies(self, mesh: Mesh) -> bool:
        return mesh.dim == 3

    def proposal(self, state: State) -> Proposal:
        base = state.document.base
        *centre, radius = (state[option] for option in place_options(base))
        normal = tuple(state[option] for option in NORMAL)
        return _proposal(base, tuple(centre), normal, None if state[WHOLE] else radius)

    def controls(self, state: State) -> Sequence[Control]:
        size = [] if state[WHOLE] else [place_options(state.document.base)[-1]]
        centre, normal = place_rows(state)
        return [*self.buttons(state), WHOLE, centre, *size, normal, across()]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        handle = handle_of(state)
        grip = state.draft.grip if isinstance(state.draft, _Held) else handle.grip_at(pointer)
        if grip and not pointer.erasing:
            return Preview(handle.layers(pointer.projection, grip), HINTS[grip])
        return super().preview(state, pointer)

    def click(self, state: State, pointer: Pointer) -> State:
        handle = handle_of(state)
        if not pointer.hit or handle.grip_at(pointer):
            return state
        return placed(state, replace(handle, centre=pointer.hit.point))

    def grabs(self, state: State, pointer: Pointer) -> bool:
        return handle_of(state).grip_at(pointer) is not None

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        held = state.draft
        if not isinstance(held, _Held):
            if not (grip := handle_of(state).grip_at(start)):
                return state
            held = _Held(grip, handle_of(state))
        return placed(replace(state, draft=held), held.handle.dragged(held.grip, start, pointer))

    def release(self, state: State, pointer: Pointer) -> State:
        return replace(state, draft=None)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        return [*super().overlay(state, picture, projection), *handle_of(state).layers(projection)]


@derived
def place_options(base: Mesh) -> tuple[Number, ...]:
    """The centre and the radius, whose defaults bury a disc in the middle of this mesh."""
    low, high = bounds(base)
    centre = (
        Number(f"disc.centre.{axis}", f"Centre {axis}", f"The {axis} of the centre", middle)
        for axis, middle in zip("xyz", ((low + high) / 2).tolist(), strict=True)
    )
    radius = float((high - low)[:2].min()) / 4
    return *centre, Number("disc.radius", "Radius", "In the units of the mesh", radius, 0.0)


@derived
def _proposal(
    base: Mesh, centre: tuple[float, ...], normal: tuple[float, ...], radius: float | None
) -> Proposal:
    if not any(normal):
        return Proposal(NO_INDICES)
    place = np.array(centre, float), np.array(normal) / np.abs(normal).max()
    return Proposal(near_plane(base, *place) if radius is None else near_disc(base, *place, radius))


def handle_of(state: State) -> Handle:
    *centre, radius = (state[option] for option in place_options(state.document.base))
    normal = np.array([state[option] for option in NORMAL], float)
    normal = unit(normal / np.abs(normal).max()) if normal.any() else np.eye(3)[2]
    if state[WHOLE]:
        radius = frame_of(state.mesh).radius
    return Handle(np.array(centre, float), normal, radius, not state[WHOLE])


def placed(state: State, handle: Handle) -> State:
    """With the numbers that a move of the handle changed. The others stay as they were typed."""
    old, (*centre, radius) = handle_of(state), place_options(state.document.base)
    parts = (
        (centre, old.centre, handle.centre),
        (NORMAL, old.normal, handle.normal),
        ([radius], np.array([old.radius]), np.array([handle.radius])),
    )
    for options, before, after in parts:
        if (before != after).any():
            for option, value in zip(options, after.tolist(), strict=True):
                state = state.set(option, value)
    return state


def place_rows(state: State) -> list[Numbers]:
    """The centre and the normal, laid out as they are for a crack that is cut."""

    def row(name: str, options: Sequence[Number]) -> Numbers:
        def typed(state: State, values: tuple[float, ...]) -> State:
            if options is NORMAL and not any(values):
                raise MeshError("The normal must not be zero.")
            for option, value in zip(options, values, strict=True):
                state = state.set(option, value)
            return state

        values = tuple(state[option] for option in options)
        return Numbers(
            f"disc.{name}", name.capitalize(), f"x, y and z of the {name}", values, typed
        )

    return [row("centre", place_options(state.document.base)[:3]), row("normal", NORMAL)]


def across() -> Buttons:
    return Buttons(tuple(map(_across, range(3))))


def _across(axis: int) -> Button:
    def turn(state: State) -> State:
        return placed(state, replace(handle_of(state), normal=np.eye(3)[axis]))

    return Button(f"⊥ {'xyz'[axis]}", f"Point the normal along {'xyz'[axis]}", turn)
