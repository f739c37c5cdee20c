"""Measure a distance between two points, and an angle between three."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh.geometry.measures import lengths
from genmesh_viewer.features.bearings.place import Place, coordinates, place_under
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Control, Note
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Labels, Layer, Markers, segments
from genmesh_viewer.picture.numbers import written
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview, Tool

_SNAP = 9.0
_COLOUR = "#6236E8"


@dataclass(frozen=True, eq=False)
class Tape:
    """One, two or three places."""

    places: tuple[Place, ...]

    @property
    def distances(self) -> list[str]:
        steps = np.diff([place.point for place in self.places], axis=0)
        return [written(length, 6) for length in lengths(steps)]

    @property
    def angle(self) -> str:
        """At the middle place, if there is one."""
        if len(self.places) < 3:
            return ""
        first, second = (end.point - self.places[1].point for end in self.places[::2])
        return f"{np.degrees(np.arctan2(lengths(np.cross(first, second)), first @ second)):.5g}°"

    @property
    def reading(self) -> str:
        if len(self.places) < 2:
            return ""
        angle = f", at an angle of {self.angle}" if self.angle else ""
        return f"Distance {' then '.join(self.distances)}{angle}."


class Measure(Tool):
    name = "measure"
    title = "Measure"
    shortcut = "T"
    icon = "M3 16L16 3l5 5L8 21zM7 12l2 2M10 9l3 3M13 6l2 2"
    hint = "Click two points for a distance, and a third for the angle. Points snap to vertices."

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if (place := place_under(state.mesh, pointer, _SNAP)) is None:
            return Preview()
        mark = Markers(
            "hover", place.drawn[None], paint=palette.HOVER, ring=palette.INK, through=True
        )
        text = _extended(state, place).reading or "Click to measure from here"
        return Preview([mark] * place.at_vertex, text, place.at_vertex and tuple(place.drawn))

    def click(self, state: State, pointer: Pointer) -> State:
        if (place := place_under(state.mesh, pointer, _SNAP)) is None:
            return state
        tape = _extended(state, place)
        return replace(state, draft=tape, notice=tape.reading)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if not _places(state):
            return ()
        tape: Tape = state.draft
        drawn = np.array([place.drawn for place in tape.places])
        ends = np.stack([drawn[:-1], drawn[1:]], axis=1)
        up = 14 * projection.pixel_size * projection.axes[1] @ projection.frame.axes
        texts = [*tape.distances, *filter(None, [tape.angle])]
        spots = np.vstack([ends.mean(axis=1), drawn[1:-1]]) + up
        return [
            segments("tape", ends, paint=_COLOUR, width=2.0, through=True),
            Markers("tape ends", drawn, paint=_COLOUR, size=9, through=True),
            Labels("tape readings", spots, texts=texts, colour=_COLOUR, size=13),
        ]

    def controls(self, state: State) -> Sequence[Control]:
        if not (places := _places(state)):
            return [Note("Click a point of the mesh.")]
        precision = 1e-6 * frame_of(state.mesh).radius
        rows = [(name, place.point) for name, place in zip("ABC", places, strict=False)]
        rows += [("B − A", place.point - places[0].point) for place in places[1:2]]
        lines = [f"{n} = ({', '.join(coordinates(state.mesh, p, precision))})" for n, p in rows]
        return [Note("\n".join([*lines, state.draft.reading]).strip())]


def _places(state: State) -> tuple[Place, ...]:
    return state.draft.places if isinstance(state.draft, Tape) else ()


def _extended(state: State, place: Place) -> Tape:
    """A fourth place starts another, and the last one again adds nothing."""
    if (known := _places(state)) and np.array_equal(known[-1].point, place.point):
        return Tape(known)
    return Tape((*known, place) if len(known) < 3 else (place,))
