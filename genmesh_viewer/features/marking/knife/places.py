"""The point of a surface that the cursor means."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray
from genmesh.geometry.measures import dots, lengths
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture.tool import Pointer

_ONTO_CUT, _ONTO_BOUNDARY, _ONTO_VERTEX = 10.0, 6.0, 4.0
"""From how many pixels away a point snaps."""


@dataclass(frozen=True, eq=False)
class Place:
    point: FloatArray
    on_fracture: bool = False


def place_at(mesh: Mesh, pointer: Pointer, without: IntArray = NO_INDICES) -> Place | None:
    """It snaps onto the boundary and the cut facets, but for some, and so leaves no thin gap."""
    if (point := _under(mesh, pointer)) is None:
        return None
    pixel = pointer.projection.pixel_size
    for facets, reach in (
        (np.setdiff1d(mesh.cut_facets, without), _ONTO_CUT),
        (mesh.outer_facets, _ONTO_BOUNDARY),
    ):
        if len(facets):
            ends = mesh.points[mesh.cells.facet_vertices(facets)]
            along = ends[:, 1] - ends[:, 0]
            shares = dots(point - ends[:, 0], along) / dots(along, along).clip(np.finfo(float).tiny)
            feet = ends[:, 0] + shares.clip(0, 1)[:, None] * along
            edge = int(lengths(feet - point).argmin())
            if lengths(feet[edge] - point) <= reach * pixel:
                away = lengths(ends[edge] - feet[edge])
                near = away.min() <= _ONTO_VERTEX * pixel
                return Place(ends[edge, away.argmin()] if near else feet[edge], reach == _ONTO_CUT)
    return Place(point)


def _under(mesh: Mesh, pointer: Pointer) -> FloatArray | None:
    """It may be outside a flat mesh, and there has no more digits than a pixel gives."""
    frame, projection = frame_of(mesh), pointer.projection
    if projection.from_above:
        point = projection.to_mesh(pointer.pixel)
    elif pointer.hit:
        point = pointer.hit.point
    else:
        return None
    if not frame.flat:
        return point
    point = point.round(-int(np.floor(np.log10(projection.pixel_size)))) + 0.0
    return np.asarray(
        point - (point - mesh.points[mesh.cells.vertices[0]]) @ frame.axes[2] * frame.axes[2]
    )


def coordinates(points: FloatArray) -> tuple[tuple[float, ...], ...]:
    """Some points for a shape, without z if that is 0 for all."""
    return tuple(map(tuple, (points if points[:, 2].any() else points[:, :2]).tolist()))
