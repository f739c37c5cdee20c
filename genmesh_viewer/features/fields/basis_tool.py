"""Pick the basis function that the Fields view shows."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.fracture.inflation import side_normals
from genmesh.geometry.measures import cell_centres, lengths
from genmesh_viewer.features.fields import view as fields
from genmesh_viewer.features.fields.basis import function as basis
from genmesh_viewer.features.fields.basis.function import Flag
from genmesh_viewer.features.fields.basis.view import SUBJECT, TOOL_NAME
from genmesh_viewer.features.fields.options import NAME
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.hits import Hit, distances_to_segments
from genmesh_viewer.picture.inflated import working
from genmesh_viewer.picture.layers import Layer, Lines, Markers
from genmesh_viewer.picture.tool import Pointer, Preview, Tool
from genmesh_viewer.picture.vector_field import placed_corners
from genmesh_viewer.picture.view import in_sight

_VERTEX_REACH = 0.25
"""How near a corner counts as on it, as a share of the distance to the next corner."""
_EDGE_REACH = 0.4
"""How near an edge counts as on it, as a share of its distance from the centre."""


class Basis(Tool):
    name = TOOL_NAME
    title = "Basis function"
    shortcut = "W"
    icon = "M2 17l7 4 13-4M2 17L11 3l-2 18M11 3l11 14"
    hint = (
        "Click a vertex, an edge or a face from one side for its basis function. Shift: the cell."
    )

    def applies(self, mesh: Mesh) -> bool:
        return all(shape.is_simplex and shape.dim for shape in mesh.cells.shapes)

    def offered(self, state: State) -> bool:
        return in_sight(state, NAME)

    def taken_up(self, state: State) -> State:
        return fields.VIEW.brought_into_sight(state).set(fields.SUBJECT, SUBJECT.name)

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if not pointer.hit:
            return Preview()
        flag, points = _pointed_at(state, pointer, pointer.hit)
        lit: Layer = Markers("hover", points, paint=palette.HOVER, size=16, through=True)
        if flag.degree:
            ends = np.column_stack(np.triu_indices(len(points), 1)).ravel()
            lit = Lines(
                "hover", points, indices=ends, paint=palette.HOVER, width=4, through=True, lift=6
            )
        name = basis.flag_name(working(state).mesh, flag)
        return Preview([lit], f"Click for the basis function of {name}", flag)

    def click(self, state: State, pointer: Pointer) -> State:
        if not pointer.hit:
            return state
        flag, _ = _pointed_at(state, pointer, pointer.hit)
        state = self.taken_up(state)
        return basis.choosing(state, working(state).mesh, flag)


def _pointed_at(state: State, pointer: Pointer, hit: Hit) -> tuple[Flag, FloatArray]:
    """The subfacet under the cursor, and its points as drawn."""
    mesh, cell, place = working(state).mesh, hit.cell, pointer.picture.place
    if inflates(state):
        cell, place = side_in_sight(mesh, pointer, hit), parts.opened(state)
    drawn = placed_corners(mesh, mesh.cells.offsets[cell] + np.arange(mesh.dim + 1), place)
    pixels = pointer.projection.to_screen(drawn)[:, :2] - np.array(pointer.pixel)
    corners, hidden = np.arange(mesh.dim + 1), []
    if mesh.dim == 3:
        hidden = [hit.facet - mesh.cells.facets.offsets[cell]]
        corners = np.delete(corners, hidden)
    degree, order = _nearest(pixels[corners])
    degree = mesh.dim if pointer.erasing else degree
    ordered = [int(corner) for corner in (*corners[order], *hidden)]
    return Flag(cell, degree, tuple(ordered)), drawn[ordered[: degree + 1]]


def _nearest(pixels: FloatArray) -> tuple[int, list[int]]:
    """The degree of the subfacet at the origin, and all corners with that subfacet's first."""
    order, away = np.argsort(lengths(pixels)).tolist(), lengths(pixels)
    if away[order[0]] <= _VERTEX_REACH * lengths(pixels[order[1]] - pixels[order[0]]):
        return 0, order
    if len(pixels) == 2:
        return 1, order
    starts, ends, centre = np.roll(pixels, -1, axis=0), np.roll(pixels, -2, axis=0), pixels.mean(0)
    distances = distances_to_segments(starts, ends)
    opposite = int(np.argmin(distances))
    depth = distances_to_segments(starts - centre, ends - centre)[opposite]
    order = [*(corner for corner in order if corner != opposite), opposite]
    return 1 if distances[opposite] <= _EDGE_REACH * depth else 2, order


def side_in_sight(inflation: Mesh, pointer: Pointer, hit: Hit) -> int:
    """The side of a screen's cell that faces the viewer or, on a curve, the cursor."""
    first, outward = 2 * hit.cell, pointer.projection.toward_viewer
    if inflation.dim == 1:
        outward = hit.point - cell_centres(inflation, np.array([first]))[0]
    return first + int(side_normals(inflation)[first] @ outward < 0)
