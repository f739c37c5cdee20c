"""The numbers of a crack, to read and to type."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import FloatArray
from genmesh.cracks import Arc, Disc, Ellipse, Polygon, Segment
from genmesh.cracks.crack import Crack
from genmesh.geometry.attitude import normal_of, strike_and_dip
from genmesh.geometry.measures import unit
from genmesh_viewer.features.marking.knife.grips import (
    corners_of,
    following,
    handle_of,
    with_corner,
)
from genmesh_viewer.model.controls import Numbers
from genmesh_viewer.model.cracks.placed import Placed
from genmesh_viewer.model.cracks.tasks import reshaping
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State, Task
from genmesh_viewer.picture.handle import Handle

ATTITUDE = (
    "In degrees. The strike runs clockwise from y, with z up, and the plane dips to its right"
)
_LISTED = 8
"""The corners of a shape that has more are only dragged."""

Field = tuple[str, str, tuple[float, ...], Callable[[FloatArray], Crack]]
"""A label, a tip, the values, and the shape that other values give."""


def shape_fields(crack: Placed, mesh: Mesh) -> list[Numbers]:
    def control(field: Field) -> Numbers:
        label, tip, values, shape = field
        key = "crack." + label.lower().replace(",", "").replace(" ", "_")

        def typed(state: State, new: tuple[float, ...]) -> Task:
            task = reshaping(state, crack, shape(np.array(new)))
            # The newest wins only where it is the one number in its row, or it would undo others.
            return replace(task, subject=f"{key} {crack.name}" * (len(new) == 1))

        return Numbers(key, label, tip, values, typed)

    fields = [*_corners(crack.shape, mesh)]
    if isinstance(crack.shape, Segment):
        fields += _segment(crack.shape, mesh)
    if handle := handle_of(crack.shape, mesh):
        fields[:0] = _sheet(crack.shape, handle)
    return list(map(control, fields))


def direction(values: FloatArray) -> FloatArray:
    if not values.any():
        raise MeshError("A direction must not be zero.")
    return unit(values / np.abs(values).max())


def _corners(shape: Crack, mesh: Mesh) -> Iterator[Field]:
    corners = corners_of(shape)
    word = "Corner" if isinstance(shape, Polygon) else "Point"
    labels = [f"{word} {number + 1}" for number in range(len(corners))]
    if isinstance(shape, Segment | Arc):
        labels = ["Start", *["Middle"] * isinstance(shape, Arc), "End"]
    width = 2 if frame_of(mesh).flat and not corners[:, 2].any() else 3

    def field(index: int) -> Field:
        def moved(point: FloatArray) -> Crack:
            return with_corner(shape, index, np.pad(point, (0, 3 - width)))

        return labels[index], ", ".join("xyz"[:width]), tuple(corners[index, :width]), moved

    return map(field, range(len(corners) * (len(corners) <= _LISTED)))


def _segment(shape: Segment, mesh: Mesh) -> Iterator[Field]:
    (start, end), frame = shape.corners, frame_of(mesh)

    def stretched(length: FloatArray) -> Crack:
        if length[0] <= 0:
            raise MeshError("The length must be above 0.")
        return with_corner(shape, 1, start + length * unit(end - start))

    def turned(angle: FloatArray) -> Crack:
        along = normal_of(-float(angle[0]), 90)[:2] @ frame.axes[:2]
        return with_corner(shape, 1, start + shape.measure * along)

    yield "Length", "From the start, which stays, straight to the end", (shape.measure,), stretched
    if frame.flat:
        x, y = frame.axes[:2] @ (end - start)
        tip = "In degrees, anticlockwise from the horizontal. It turns about the start"
        yield "Angle", tip, (round(float(np.degrees(np.arctan2(y, x))), 10),), turned


def _sheet(shape: Crack, handle: Handle) -> Iterator[Field]:
    def facing(normal: FloatArray) -> Crack:
        return following(shape, handle, handle.facing(normal))

    def centred(centre: FloatArray) -> Crack:
        return following(shape, handle, replace(handle, centre=centre))

    units = "In the units of the mesh"
    yield "Centre", "x, y, z", tuple(handle.centre), centred
    if isinstance(shape, Disc):
        yield "Radius", units, (shape.radius,), lambda r: replace(shape, radius=float(r[0]))
    if isinstance(shape, Ellipse):
        yield "Radii", units, shape.radii, lambda radii: replace(shape, radii=tuple(radii.tolist()))
        tip = "The direction of the first radius"
        yield (
            "Axis",
            tip,
            tuple(handle.axes[0].round(12)),
            lambda a: replace(shape, major=tuple(a.tolist())),
        )
    yield "Strike, dip", ATTITUDE, strike_and_dip(handle.normal), lambda a: facing(normal_of(*a))
    yield "Normal", "x, y, z", tuple(handle.normal.round(12)), lambda n: facing(direction(n))
