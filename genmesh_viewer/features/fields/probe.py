"""Read a field of the Fields view on each side, or drop a pulse into its wave."""

from contextlib import suppress

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import dots, facet_centres, inward_normals, lengths
from genmesh_viewer.features.fields import view as fields
from genmesh_viewer.features.fields.basis_tool import side_in_sight
from genmesh_viewer.features.fields.options import PROBE_TOOL
from genmesh_viewer.features.fields.screen import settings as screen
from genmesh_viewer.features.fields.screen.reading import reading_at, value_text
from genmesh_viewer.features.fields.screen.view import scene_in
from genmesh_viewer.features.fields.solve import view as solve
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.features.fields.wave import view as wave
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import Hit
from genmesh_viewer.picture.inflated import working
from genmesh_viewer.picture.layers import Labels, Layer, Markers
from genmesh_viewer.picture.numbers import above_rounding
from genmesh_viewer.picture.subdivision import true_points
from genmesh_viewer.picture.tool import Pointer, Preview, Tool

_SNAP = 9.0
"""Within this many pixels of the fracture, the probe reads its sides."""
_ABOVE = 18.0


class Probe(Tool):
    name = PROBE_TOOL
    title = "Probe"
    shortcut = "Q"
    hint = (
        "Point at a field to read it, on each side of the fracture. In a wave, click for a pulse."
    )

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if _shows_screen(state):
            return _on_screen(state, pointer)
        inner, hit = working(state), pointer.hit
        field = fields.reading(inner) if fields.VIEW.in_sight(state) else None
        if hit is None:
            return Preview()
        if field is None:
            return Preview(text="Click to show a solved field, which the probe can read")
        cells, point, drawn = _snapped(state.mesh, pointer, hit)
        if inflates(state):
            seen = side_in_sight(inner.mesh, pointer, hit)
            cells = np.array([seen, seen ^ 1])
        with suppress(MeshError):
            values = field.evaluate(inner.mesh, cells, np.tile(point, (len(cells), 1)))
            label = "  |  ".join(f"{value:.4g}" for value in values).replace("-", "−")
            return Preview(_tag(pointer, drawn, label), _text(point, values), pointer.pixel)
        return Preview(text="The function has no finite value here")

    def click(self, state: State, pointer: Pointer) -> State:
        if _shows_screen(state):
            return state.saying(self.preview(state, pointer).text)
        subject, hit = state[fields.SUBJECT], pointer.hit
        if not fields.VIEW.in_sight(state) or subject not in fields.READINGS:
            state = fields.VIEW.brought_into_sight(state)
            known = subject in fields.READINGS
            return state.set(fields.SUBJECT, subject if known else solve.SUBJECT.name)
        if hit is None or subject != wave.SUBJECT.name:
            return state.saying(self.preview(state, pointer).text)
        cell = side_in_sight(working(state).mesh, pointer, hit) if inflates(state) else hit.cell
        if hit.in_section is not None:
            return films.with_pulse(state, cell, hit.in_section)
        points, pixels = _element(state.mesh, pointer, hit)
        return films.with_pulse(state, cell, _shares(pixels) @ points)


def _shows_screen(state: State) -> bool:
    return fields.VIEW.in_sight(state) and state[fields.SUBJECT] == screen.NAME


def _on_screen(state: State, pointer: Pointer) -> Preview:
    scene, total = scene_in(state), state[screen.DRAW] == "total"
    found = reading_at(scene, pointer.projection, pointer.pixel, total) if scene else None
    if scene is None or found is None:
        return Preview()
    point, values = found
    texts = [value_text(scene, value) for value in values.tolist()]
    said = ", ".join(texts) + (f" on its {len(texts)} sides" if len(texts) > 2 else "")
    if len(texts) == 2:
        said = f"{texts[0]} on this side, {texts[1]} on the other"
    where = ", ".join(f"{x:.5g}" for x in point)
    return Preview(
        _tag(pointer, point, "  |  ".join(texts)), f"At ({where}): {said}", pointer.pixel
    )


def _tag(pointer: Pointer, drawn: FloatArray, label: str) -> list[Layer]:
    above = drawn + _ABOVE * pointer.projection.pixel_size * _up(pointer)
    return [
        Markers("hover", drawn[None], paint=palette.HOVER, ring=palette.INK, through=True),
        Labels("reading", above[None], texts=[label], size=13),
    ]


def _up(pointer: Pointer) -> FloatArray:
    return np.asarray(pointer.projection.axes[1] @ pointer.projection.frame.axes)


def _text(point: FloatArray, values: FloatArray) -> str:
    where = f"At ({', '.join(f'{x:.5g}' for x in point)}): "
    if len(values) == 1:
        return f"{where}{values[0]:.6g}"
    if len(values) == 2:
        own, other = values
        jump = above_rounding(own - other, abs(own))
        return f"{where}{own:.6g} on this side, {other:.6g} on the other; jump {jump:.6g}"
    return f"{where}{', '.join(f'{value:.6g}' for value in values)} on its {len(values)} sides"


def _element(mesh: Mesh, pointer: Pointer, hit: Hit) -> tuple[FloatArray, FloatArray]:
    """The points of the element that was hit: in the mesh, and on screen from the cursor."""
    pixels = pointer.projection.to_screen(hit.outline)[:, :2] - np.array(pointer.pixel)
    return true_points(hit.target.patch, mesh, hit.row), pixels


def _shares(pixels: FloatArray) -> FloatArray:
    """The weights that make the origin, or the nearest point, a mean of an element's corners."""
    shares = np.zeros(len(pixels))
    if len(pixels) < 3:
        along = pixels[-1] - pixels[0]
        far = np.clip(-dots(pixels[0], along) / (dots(along, along) or 1.0), 0, 1)
        np.add.at(shares, [0, -1], [1 - far, far])
        return shares
    fans = np.array([[0, i, i + 1] for i in range(1, len(pixels) - 1)])
    x, y = pixels[fans].transpose(2, 0, 1)
    areas = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(x, -2, 1) * np.roll(y, -1, 1)
    areas *= np.sign(areas.sum(axis=1, keepdims=True))
    best = np.argmax(np.where(areas.any(axis=1), areas.min(axis=1), -np.inf))
    shares[fans[best]] = np.maximum(areas[best], np.finfo(float).tiny)
    return np.asarray(shares / shares.sum())


def _snapped(mesh: Mesh, pointer: Pointer, hit: Hit) -> tuple[IntArray, FloatArray, FloatArray]:
    """A cell on each side of the place pointed at, that place, and where it is drawn."""
    if hit.in_section is not None:
        return _in_section(mesh, pointer, hit, hit.in_section)
    points, pixels = _element(mesh, pointer, hit)
    shares, cells = _shares(pixels), np.array([hit.cell])
    vertex, nearest = mesh.cells.vertices[hit.corner], int(np.argmin(lengths(pixels)))
    corners = np.r_[hit.corner, mesh.cells.corners_at(np.array([vertex]))]
    sides = corners[np.sort(np.unique(mesh.subfacets(0).at(corners), return_index=True)[1])]
    at_vertex = np.array_equal(points[nearest], mesh.points[vertex])
    if len(sides) > 1 and at_vertex and lengths(pixels[nearest]) < _SNAP:
        return mesh.cells.corner_cells[sides], points[nearest], hit.outline[nearest]
    if mesh.is_cut(np.array([hit.facet]))[0] and mesh.dim > 1:
        on_facet = shares
        if mesh.dim == 2 and len(pixels) > 2:
            edges = np.column_stack([np.arange(len(pixels)), np.roll(np.arange(len(pixels)), -1)])
            feet = [np.bincount(edge, _shares(pixels[edge]), len(pixels)) for edge in edges]
            on_facet = np.array(feet)[np.argmin(lengths(np.array(feet) @ pixels))]
        if len(pixels) == 2 or lengths(on_facet @ pixels) < _SNAP:
            shares = on_facet
            cells = np.r_[cells, mesh.cells.facets.cell[mesh.uncut_twin[hit.facet]]]
    return cells, shares @ points, shares @ hit.outline


def _in_section(
    mesh: Mesh, pointer: Pointer, hit: Hit, point: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Inside a cell of a smooth slice or, beside the fracture, on it."""
    facet = np.array([hit.facet])
    normal = inward_normals(mesh, facet)[0]
    step = (facet_centres(mesh, facet)[0] - point) @ normal * normal
    if mesh.is_cut(facet)[0] and lengths(step) < _SNAP * pointer.projection.pixel_size:
        both = np.array([hit.facet, mesh.uncut_twin[hit.facet]])
        return mesh.cells.facets.cell[both], point + step, hit.point + step
    return np.array([hit.cell]), point, hit.point
