"""Exact cracks in a surface: dragged in one stroke, or clicked point by point."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from genmesh import MeshError
from genmesh.base.arrays import FloatArray
from genmesh.cracks import Arc, Polyline, Segment
from genmesh.cracks.crack import Crack
from genmesh.facets.chains import near_segment
from genmesh.geometry.measures import lengths
from genmesh_viewer.features.marking.knife.cutter import (
    Cutter,
    Sketch,
    cut,
    dots,
    file_button,
    lit,
    picked,
)
from genmesh_viewer.features.marking.knife.panel import front_size_or_crack
from genmesh_viewer.features.marking.knife.places import coordinates, drawn, place_at
from genmesh_viewer.features.marking.knife.settings import FRONT_SIZE
from genmesh_viewer.features.marking.proposal import Proposal, commit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Control, Note
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import State, Task
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.handle import REACH
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.strokes import bends, off_chord
from genmesh_viewer.picture.tool import Pointer, Preview

STROKE = Choice(
    "knife.stroke",
    "Shape",
    "What a drag draws. An arc passes through the farthest point of the stroke",
    "segment",
    (("segment", "Straight"), ("arc", "Arc"), ("freehand", "Freehand")),
)
_TREMOR = 2.5
"""A stroke is straightened wherever that moves it by fewer pixels."""


class Stroke(Cutter):
    def controls(self, state: State) -> Sequence[Control]:
        return [STROKE, file_button(state.mesh), *front_size_or_crack(state)]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        sketch = state.draft
        if isinstance(sketch, Sketch) and sketch.shape and not sketch.crack:
            return Preview((), f"Release to cut a crack of length {sketch.shape.measure:.4g}")
        if (handles := super().preview(state, pointer)).text:
            return handles
        if not (place := place_at(state.mesh, pointer)) or not place.on_fracture:
            return Preview()
        layer = dots("joint", drawn(state.mesh, pointer.picture, place.point[None]), palette.HOVER)
        return Preview([layer], "Drag from here to branch off", place.point.tobytes())

    def click(self, state: State, pointer: Pointer) -> State:
        advice = "Hold the button and drag from one end of the crack to the other."
        return picked(state, pointer) or state.saying(advice)

    def grabs(self, state: State, pointer: Pointer) -> bool:
        return super().grabs(state, pointer) or place_at(state.mesh, pointer) is not None

    def paints(self, state: State) -> bool:
        return state[STROKE] != "segment"

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        if super().grabs(state, start):
            return super().drag(state, start, previous, pointer)
        mesh, sketch = state.mesh, state.draft
        if isinstance(sketch, Sketch) and sketch.start is start.pixel:
            points = sketch.points
        elif first := place_at(mesh, start):
            points = first.point[None]
        else:
            return state
        if not (last := place_at(mesh, pointer)):
            return state
        # Only the ends snap onto the fracture, or a stroke would run along it where it crosses.
        passed = place_at(mesh, previous, mesh.cut_facets) if len(points) > 1 else None
        points = np.vstack([points[:-1], passed.point] if passed else [points])
        points = np.vstack([points, last.point])
        shape = _stroked(state[STROKE], points, pointer.projection.pixel_size)
        return replace(state, draft=Sketch(points, shape, start.pixel))

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if isinstance(sketch := state.draft, Sketch) and not sketch.crack:
            state = replace(state, draft=replace(sketch, points=sketch.points[[0, -1]]))
        return super().overlay(state, picture, projection)


def _stroked(kind: str, points: FloatArray, pixel: float) -> Crack | None:
    """The shape of a stroke, if it has one yet."""
    with suppress(MeshError):
        if kind == "freehand":
            if (
                lengths(points[-1] - points[0])
                < REACH * pixel
                < lengths(np.ptp(points, axis=0)) / 3
            ):
                points = np.vstack([points[:-1], points[0]])
            return Polyline(coordinates(points[bends(points, _TREMOR * pixel)]))
        away = off_chord(points)
        if kind == "arc" and away.max() > _TREMOR * pixel:
            with suppress(MeshError):
                return Arc(*coordinates(points[[0, int(away.argmax()), -1]]))
        return Segment(*coordinates(points[[0, -1]]))
    return None


class Waypoints(Cutter):
    def controls(self, state: State) -> Sequence[Control]:
        if not (route := route_of(state)):
            return [Note("Click where the path starts."), *front_size_or_crack(state)]
        ready = route.shape is not None
        go = Button("Cut", "Cut the lit path (Enter)", lambda s: self.accept(s, False), ready)
        back = Button("Take back", "Forget the last waypoint", _without_last)
        return [Buttons((go, back)), FRONT_SIZE]

    def grip_at(self, state: State, pointer: Pointer) -> int | None:
        grip = None if route_of(state) else super().grip_at(state, pointer)
        return grip if isinstance(grip, int) else None

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if (handles := super().preview(state, pointer)).text or not (
            longer := _longer(state, pointer)
        ):
            return handles
        layers = lit([longer.shape] if longer.shape else [], state.mesh, pointer.picture)
        last = drawn(state.mesh, pointer.picture, longer.points[-1:])
        layers.append(dots("next waypoint", last, palette.HOVER))
        text = (
            "Click to add a waypoint, double-click to cut"
            if longer.shape
            else "Click to start a path here"
        )
        return Preview(layers, text, longer.points.tobytes())

    def click(self, state: State, pointer: Pointer) -> State:
        return replace(state, draft=_longer(state, pointer) or state.draft, notice="")

    def accept(self, state: State, erasing: bool) -> State | Task:
        if not (route := route_of(state)) or not route.shape:
            return state.saying("A path needs two waypoints or more. Click them first.")
        if not erasing:
            return cut(state, [route.shape])
        legs = [near_segment(state.document.base, *ends) for ends in pairwise(route.points)]
        return commit(state, Proposal(np.unique(np.concatenate(legs))), True)


def route_of(state: State) -> Sketch | None:
    """The points that have been clicked."""
    return state.draft if isinstance(state.draft, Sketch) and state.draft.start is None else None


def _through(points: FloatArray) -> Sketch | None:
    return (
        Sketch(points, Polyline(coordinates(points)) if len(points) > 1 else None)
        if len(points)
        else None
    )


def _longer(state: State, pointer: Pointer) -> Sketch | None:
    """A click on an earlier waypoint means just that point, so that a loop can be closed."""
    route = route_of(state)
    if not (place := place_at(state.mesh, pointer)):
        return None
    if not route:
        return Sketch(place.point[None])
    away = lengths(route.points - place.point) / pointer.projection.pixel_size
    if away[-1] < REACH / 2:
        return route
    point = route.points[away.argmin()] if away.min() < REACH else place.point
    return (
        route if (point == route.points[-1]).all() else _through(np.vstack([route.points, point]))
    )


def _without_last(state: State) -> State:
    return (
        replace(state, draft=_through(route.points[:-1])) if (route := route_of(state)) else state
    )
