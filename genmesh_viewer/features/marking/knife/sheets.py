"""Exact cracks in a volume, placed with the Disc tool's handle or by one click on the surface."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from genmesh import MeshError
from genmesh.base.arrays import FloatArray
from genmesh.cracks import Disc, Ellipse, Plane, Polygon
from genmesh.cracks.crack import Crack
from genmesh.geometry.attitude import normal_of, strike_and_dip
from genmesh.geometry.measures import inward_normals, lengths, unit
from genmesh_viewer.features.marking.disc import (
    NORMAL,
    WHOLE,
    across,
    place_options,
    place_rows,
    placed,
)
from genmesh_viewer.features.marking.disc import handle_of as disc_handle
from genmesh_viewer.features.marking.knife.curves import route_of
from genmesh_viewer.features.marking.knife.cutter import (
    Cutter,
    Sketch,
    cut,
    dots,
    file_button,
    lit,
    picked,
)
from genmesh_viewer.features.marking.knife.fields import ATTITUDE
from genmesh_viewer.features.marking.knife.grips import chain
from genmesh_viewer.features.marking.knife.panel import crack_controls
from genmesh_viewer.features.marking.knife.places import (
    at_rest,
    dragged_handle,
    drawn,
    drawn_handle,
    in_plane,
)
from genmesh_viewer.features.marking.knife.settings import FRONT_SIZE, held_crack, put_down
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Control, Note, Numbers
from genmesh_viewer.model.options import Choice, Number
from genmesh_viewer.model.state import State, Task
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.handle import HINTS, Handle
from genmesh_viewer.picture.layers import Layer, segments
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview

SHEET = Choice(
    "knife.sheet",
    "Shape",
    "The shape of the next crack",
    "disc",
    (("disc", "Disc"), ("ellipse", "Ellipse"), ("polygon", "Polygon"), ("half", "Surface crack")),
)
ASPECT = Number(
    "knife.aspect", "Aspect", "The second radius, or the depth, over the radius", 0.5, 0.01, 100.0
)
MAJOR = tuple(
    Number(f"knife.major.{axis}", axis, "The direction of the first radius", default)
    for axis, default in zip("xyz", (1.0, 0.0, 0.0), strict=True)
)
_ADVICE = {
    "polygon": "Place the plane, then click the corners in it. With none, it is a rectangle.",
    "half": "Click the outer surface to plant a half ellipse there, normal to it.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Placing(Sketch):
    """The handle of the next crack is being dragged."""

    handle: Handle


class Sheets(Cutter):
    """It has the handle of the chosen crack until that is put down, and then that of the next."""

    def controls(self, state: State) -> Sequence[Control]:
        if held_crack(state):
            return crack_controls(state)
        radius = place_options(state.document.base)[-1]
        kind, handle = _kind(state), _handle(state)
        found: list[Control] = [WHOLE] if kind == "plane" else [WHOLE, SHEET]
        found += [Note(_ADVICE[kind])] if kind in _ADVICE else []
        go = Button(
            "Cut", "Cut the lit shape (Enter)", lambda s: self.accept(s, False), kind != "half"
        )
        found.append(Buttons((go, file_button(state.mesh))))
        centre, normal = place_rows(state)
        found += [centre] * (kind != "half")
        found += [radius] * (kind != "plane") + [ASPECT] * (kind not in ("plane", "disc"))
        attitude = Numbers(
            "disc.attitude", "Strike, dip", ATTITUDE, strike_and_dip(handle.normal), _tilted
        )
        found += [attitude, normal, across(), FRONT_SIZE]
        return [*found, *crack_controls(state)]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if (handles := super().preview(state, pointer)).text:
            return handles
        if _kind(state) == "half":
            with suppress(MeshError):
                shape = _planted(state, pointer)
                return Preview(
                    _half(state, pointer.picture, shape), "Click to plant this crack", shape
                )
        elif not held_crack(state) and (grip := _seen(state, pointer).grip_at(pointer)):
            return Preview(_seen(state, pointer).layers(pointer.projection, grip), HINTS[grip])
        return Preview()

    def click(self, state: State, pointer: Pointer) -> State | Task:
        kind, handle = _kind(state), _handle(state)
        if super().grabs(state, pointer):
            return state
        if kind == "polygon" and not held_crack(state):
            route, point = route_of(state), in_plane(state.mesh, handle, pointer)
            return replace(
                state, draft=Sketch(np.vstack([route.points, point]) if route else point[None])
            )
        if self.grabs(state, pointer) or not pointer.hit:
            return state
        if chosen := picked(state, pointer):
            return chosen
        if kind == "half":
            return cut(state, [_planted(state, pointer)])
        return placed(put_down(state), replace(handle, centre=at_rest(pointer)))

    def grabs(self, state: State, pointer: Pointer) -> bool:
        if held_crack(state):
            return super().grabs(state, pointer)
        free = _kind(state) != "half" and not route_of(state)
        return free and _seen(state, pointer).grip_at(pointer) is not None

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        if held_crack(state):
            return super().drag(state, start, previous, pointer)
        held = state.draft
        if not isinstance(held, Placing) or held.start is not start.pixel:
            held = Placing(np.zeros((0, 3)), start=start.pixel, handle=_handle(state))
        if not (grip := drawn_handle(state.mesh, start.picture, held.handle).grip_at(start)):
            return state
        handle = dragged_handle(state.mesh, held.handle, grip, start, pointer)
        if handle.major is not None:
            aspect = min(max(handle.minor / handle.radius, ASPECT.low), ASPECT.high)
            state = state.set(ASPECT, aspect)
            for option, value in zip(MAJOR, handle.axes[0].tolist(), strict=True):
                state = state.set(option, value)
        return placed(replace(state, draft=held), handle)

    def accept(self, state: State, erasing: bool) -> State | Task:
        if held_crack(state):
            return put_down(state).saying("Place the next crack, and press Enter to cut it.")
        if _kind(state) == "half":
            return state.saying(_ADVICE["half"])
        return cut(state, [_shape(state)])

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if held_crack(state):
            return super().overlay(state, picture, projection)
        if _kind(state) == "half":
            return ()
        handle, layers = drawn_handle(state.mesh, picture, _handle(state)), []
        with suppress(MeshError):
            layers = lit([_shape(state)], state.mesh, picture)
        if route := route_of(state):
            points = drawn(state.mesh, picture, route.points)
            path = segments("to cut", chain(points), paint=palette.HOVER, width=4.0, through=True)
            return [
                *(layers or [path][: len(route.points) - 1]),
                dots("ends", points, palette.HOVER),
            ]
        return [*layers, *handle.layers(projection)]


def _kind(state: State) -> str:
    return "plane" if state[WHOLE] else state[SHEET]


def _handle(state: State) -> Handle:
    handle = disc_handle(state)
    if _kind(state) in ("plane", "disc"):
        return handle
    major = np.array([state[option] for option in MAJOR], float)
    if lengths(np.cross(major, handle.normal)) <= 0.01 * lengths(major):
        major = handle.axes[0]
    return replace(handle, major=major, minor=handle.radius * state[ASPECT])


def _seen(state: State, pointer: Pointer) -> Handle:
    return drawn_handle(state.mesh, pointer.picture, _handle(state))


def _tilted(state: State, attitude: tuple[float, ...]) -> State:
    return placed(state, replace(disc_handle(state), normal=normal_of(*attitude)))


def _shape(state: State) -> Crack:
    kind, handle = _kind(state), _handle(state)
    centre, normal = tuple(handle.centre), tuple(state[option] for option in NORMAL)
    if kind == "plane":
        return Plane(centre, normal)
    if kind == "disc":
        return Disc(centre, normal, handle.radius)
    if kind == "ellipse":
        return Ellipse(centre, normal, (handle.radius, handle.minor), tuple(handle.axes[0]))
    if route := route_of(state):
        return Polygon(tuple(route.points))
    signs = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
    return Polygon(tuple(handle.centre + signs * (handle.radius, handle.minor) @ handle.axes[:2]))


def _planted(state: State, pointer: Pointer) -> Ellipse:
    """Its normal is the direction along the surface that is nearest the tool's normal."""
    base, handle = state.document.base, _handle(state)
    if not (hit := pointer.hit) or hit.in_section is not None or base.twin[hit.facet] >= 0:
        raise MeshError("That face is inside the body. Click the outer surface.")
    inward = inward_normals(base, np.array([hit.facet]))[0]
    along = np.cross(handle.normal, inward)
    along = unit(along if lengths(along) > 0.2 else np.cross(handle.axes[1], inward))
    on_face = base.points[base.cells.facet_vertices(np.array([hit.facet]))[0, 0]]
    point = at_rest(pointer)
    centre = point - (point - on_face) @ inward * inward
    normal = np.cross(inward, along) + 0.0
    return Ellipse(tuple(centre), tuple(normal), (handle.radius, handle.minor), tuple(along + 0.0))


def _half(state: State, picture: Picture, shape: Ellipse) -> list[Layer]:
    """The half that is in the body."""
    angles = np.r_[np.linspace(0, np.pi, 37), 0]
    ring: FloatArray = np.column_stack([np.cos(angles), np.sin(angles)]) * shape.radii
    ends = chain(drawn(state.mesh, picture, shape.frame[0] + ring * (1, -1) @ shape.frame[1][:2]))
    return [segments("to cut", ends, paint=palette.HOVER, width=4.0, through=True)]
