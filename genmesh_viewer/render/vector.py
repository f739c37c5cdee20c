"""A picture of a flat mesh as SVG or PDF. A field becomes bands of even colour."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Page
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from genmesh import MeshError
from genmesh.base.arrays import FloatArray, IntArray, owners, spans
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Categories, Field, Labels, Lines, Markers, Solid, Surface
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.presentation import line_scale
from genmesh_viewer.render.density import edge_opacity, line_width, marker_diameter
from genmesh_viewer.render.dents import Dents
from genmesh_viewer.render.figure import Figure
from genmesh_viewer.render.headroom import headroom
from genmesh_viewer.render.vector_lettering import letter

_BANDS = len(palette.bands(palette.DIVERGING))
_SEAM = 0.5
"""Viewers leave a hairline between fills that only touch, so each is stroked this wide."""
_STYLE: Any = {"pdf.fonttype": 42, "svg.hashsalt": "genmesh", "text.parse_math": False}


def vector_drawing(state: State, pictures: Sequence[Picture], figure: Figure) -> bytes:
    """A logical pixel is a point of the page. A relief is drawn from above."""
    frame, (width, height), file = frame_of(state.mesh), figure.size, BytesIO()
    if not frame.flat:
        raise MeshError("Only a flat mesh can be drawn as SVG or PDF. Save this one as a PNG.")
    share = 1 / len(pictures)
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page = Page((width / 72, height / 72), 72)
        for index, picture in enumerate(pictures):
            box, size = (index * share, 0, share, 1), (width * share, height)
            axes = page.add_axes(box, xlim=(0, size[0]), ylim=(height, 0))
            free = headroom(picture, size[0])
            _picture(axes, picture, Projection(state.camera, frame, size, headroom=free))
        undated = {"Date" if figure.kind == "svg" else "CreationDate": None}
        page.savefig(file, format=figure.kind, transparent=figure.transparent, metadata=undated)
    return file.getvalue()


def _picture(axes: Axes, picture: Picture, projection: Projection) -> None:
    axes.set_axis_off()
    layers = [*picture.layers, *picture.detail(projection)]
    solids = [layer for layer in layers if isinstance(layer, Solid) and len(layer.points)]
    for layer in sorted(solids, key=lambda layer: (layer.through, layer.lift)):
        _draw(axes, layer, projection, line_scale(picture))
    letter(axes, picture, [x for x in layers if isinstance(x, Labels)], projection)


def _add(axes: Axes, path: Path, fill: Any, stroke: Any, width: float, **style: Any) -> None:
    style = {"joinstyle": "round", "capstyle": "round", "snap": False, **style}
    axes.add_artist(PathPatch(path, fc=fill or "none", ec=stroke or "none", lw=width, **style))


def _polygons(corners: FloatArray, offsets: IntArray) -> Path:
    codes = np.full(len(corners), Path.LINETO)
    codes[offsets[:-1]] = Path.MOVETO
    closed = np.insert(corners, offsets[1:], corners[offsets[:-1]], axis=0)
    return Path(closed, np.insert(codes, offsets[1:], Path.CLOSEPOLY))


def _discs(centres: FloatArray, radius: float) -> Path:
    circle = Path.unit_circle()
    points = centres[:, None] + radius * np.asarray(circle.vertices)
    return Path(points.reshape(-1, 2), np.tile(np.asarray(circle.codes), len(centres)))


def _by_colour(layer: Solid, firsts: IntArray) -> Iterator[tuple[str, IntArray]]:
    """Each colour with the elements that have it, given a point of each element."""
    paint, colours, index = layer.paint, list[str](), np.zeros(len(firsts), np.int64)
    if isinstance(paint, Categories):
        colours, index = list(paint.colours), paint.index % len(paint.colours)
    elif isinstance(paint, Field):
        colours = list(palette.bands(paint.colours))
        index = np.clip(_levels(paint)[firsts], 0, _BANDS - 1).astype(np.int64)
    else:
        colours = [paint]
    for value in np.unique(index):
        yield colours[value], np.flatnonzero(index == value)


def _levels(field: Field) -> FloatArray:
    """Band k holds the levels from k to k + 1."""
    return (field.values / (field.limit or 1.0) + 1) / 2 * _BANDS


def _draw(axes: Axes, layer: Solid, projection: Projection, scale: float) -> None:
    screen = projection.to_screen(layer.points)[:, :2]
    add = partial(_add, axes, alpha=layer.opacity)
    if isinstance(layer, Lines):
        ends, width = layer.indices.reshape(-1, 2), line_width(layer, projection)
        for colour, chosen in _by_colour(layer, ends[:, 0]):
            codes = np.tile([Path.MOVETO, Path.LINETO], len(chosen))
            add(Path(screen[ends[chosen].ravel()], codes), None, colour, scale * width)
    elif isinstance(layer, Markers):
        radius = scale * marker_diameter(layer, projection) / 2
        if layer.ring:
            add(_discs(screen, radius), layer.ring, None, 0)
        for colour, chosen in _by_colour(layer, np.arange(len(screen))):
            add(_discs(screen[chosen], radius * (0.7 if layer.ring else 1)), colour, None, 0)
    elif isinstance(layer, Surface) and len(layer.indices):
        _fill(axes, layer, projection)
        if layer.edges and (opacity := edge_opacity(layer, projection) * layer.opacity) > 0:
            outlines = _polygons(screen[layer.indices], layer.offsets)
            add(outlines, None, layer.edges, 0.8 * scale, alpha=opacity)


def _fill(axes: Axes, layer: Surface, projection: Projection) -> None:
    if isinstance(layer.paint, Field) and len(layer.indices) > 3 * (len(layer.offsets) - 1):
        # A fan from one corner would spill out of a polygon that is not convex.
        parts = [part for part in Dents(layer).layers(layer, 0.0) if isinstance(part, Surface)]
    else:
        parts = [layer]
    for part in parts:
        screen = projection.to_screen(part.points)[:, :2]
        for colour, path in _fills(part, screen):
            _add(axes, path, colour, colour, _SEAM * (layer.opacity == 1), alpha=layer.opacity)


def _fills(layer: Surface, screen: FloatArray) -> Iterator[tuple[str, Path]]:
    indices, offsets = layer.indices, layer.offsets
    if not isinstance(layer.paint, Field):
        for colour, chosen in _by_colour(layer, indices[offsets[:-1]]):
            corners, starts = spans(offsets, chosen)
            yield colour, _polygons(screen[indices[corners]], starts)
        return
    owner, corner = owners(offsets), np.arange(len(indices))
    middle = corner[(corner > offsets[owner]) & (corner < offsets[owner + 1] - 1)]
    triangles = indices[np.column_stack([offsets[owner[middle]], middle, middle + 1])]
    levels = _levels(layer.paint)
    triangles = np.take_along_axis(triangles, np.argsort(levels[triangles], axis=1), axis=1)
    bands = np.clip(levels[triangles], 0, _BANDS - 1).astype(np.int64)
    for band, colour in enumerate(palette.bands(layer.paint.colours)):
        # Each band covers all of a triangle that lies above its floor, and the next paints over it.
        if len(met := triangles[(bands[:, 0] <= band) & (band <= bands[:, 2])]):
            quads = _above(screen[met], levels[met], band if band else -np.inf)
            yield colour, _polygons(quads.reshape(-1, 2), 4 * np.arange(len(met) + 1))


def _above(corners: FloatArray, levels: FloatArray, floor: float) -> FloatArray:
    """The part above a level of triangles whose corners ascend, shape (n, 4, 2)."""

    def crossing(low: int, high: int) -> FloatArray:
        rise, short = levels[:, high] - levels[:, low], np.maximum(floor - levels[:, low], 0)
        share = np.minimum(short, rise) / np.where(rise > 0, rise, 1)
        return np.asarray(corners[:, low] + share[:, None] * (corners[:, high] - corners[:, low]))

    second = np.where(levels[:, 1:2] >= floor, crossing(0, 1), crossing(1, 2))
    return np.stack([crossing(0, 2), second, crossing(1, 2), corners[:, 2]], axis=1)
