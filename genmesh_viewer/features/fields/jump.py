"""The jump of a field, drawn on both sides of the fracture."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.features.fields.options import CONTOURS, EDGES, HEIGHT
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.curved_field import Coloured, Range, drawn_parts, fine_layer, sampled
from genmesh_viewer.picture.layers import Field, Layer, Surface
from genmesh_viewer.picture.picture import Picture, Target
from genmesh_viewer.picture.scalar_field import rise_of
from genmesh_viewer.picture.subdivision import Subdivision

CAPTION = "On each side of the fracture, the value there less the value opposite"


@derived
def _jumps(sides: Subdivision, base: Mesh, field: Piecewise) -> FloatArray:
    opposite = base.cells.facets.cell[base.twin[sides.patch.facets[sides.elements]]]
    own = sampled(sides, base, field)
    jumps = own - field.evaluate(base, opposite, sides.places(base))
    # Rounding must not be blown up to fill the colour bar.
    return np.where(np.abs(jumps) > 1e-10 * np.abs(own).max(initial=0), jumps, 0)


def jump_picture(state: State, field: Piecewise) -> Picture:
    mesh, place = state.mesh, parts.opened(state)
    sides = drawn_parts(state, field.degree)[1]
    jumps, points = _jumps(sides, state.document.base, field), sides.opened(state[GAP])
    ends = Range.of(jumps, -jumps)
    values, rise = ends.scaled(jumps), rise_of(state, state[HEIGHT])
    caption = CAPTION if jumps.any() else "There is no jump anywhere"
    if not len(mesh.cut_facets):
        caption = "Nothing is cut, so nothing jumps. Click an interior facet to cut it"
    picture = Picture("", caption, [], parts.targets(state, place), place, (ends.scale,))
    layers: list[Layer]
    if mesh.dim == 3:
        part, (front, keys) = Coloured("fracture", sides, points, values), parts.front(state, place)
        layers = [*part.layers(True, False, state[CONTOURS]), *front, parts.outline(state, place)]
        return replace(
            picture,
            layers=layers,
            targets=[Target(sides.patch, place(sides.patch))],
            legend=(ends.scale, *keys),
            detail=part.edges if state[EDGES] else picture.detail,
        )
    body, paint = parts.body(state), Field(values, 1.0)
    style: dict[str, object] = {
        "edges": palette.EDGE if state[EDGES] else None,
        "lit": not frame_of(mesh).flat,
    }
    layers = [parts.outline(state, place)]
    if mesh.dim == 2 and rise.any():
        layers += _fences(sides, points, values, rise)
        style |= {"opacity": 0.45}
    else:
        layers += [
            fine_layer("rims", sides, points, palette.INK, width=6.0, size=16),
            fine_layer("fracture", sides, points, paint, width=4.0, size=12, lift=6.0),
        ]
    layers.append(body.layer("body", place(body), palette.CELL, **style))
    return replace(picture, layers=layers, relief=mesh.dim == 2 and bool(rise.any()))


def _fences(
    sides: Subdivision, points: FloatArray, values: FloatArray, rise: FloatArray
) -> list[Layer]:
    """Each side as a wall that is as high as its jump."""
    tops, segments = points + np.outer(values, rise), sides.simplices
    quads = np.hstack([segments, segments[:, ::-1] + len(points)])
    walls = Surface(
        "fracture",
        np.vstack([points, tops]),
        paint=Field(np.tile(values, 2), 1.0),
        indices=quads.ravel(),
        offsets=4 * np.arange(len(quads) + 1),
        lit=False,
    )
    return [
        walls,
        fine_layer("feet", sides, points, palette.OUTLINE, width=1.0),
        fine_layer("rims", sides, tops, palette.INK, width=1.5),
    ]
