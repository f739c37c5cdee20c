"""A picture of a flat mesh as SVG or PDF. A field becomes bands of even colour."""

import warnings
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Page
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from genmesh import MeshError
from genmesh.base.arrays import FloatArray, IntArray, owners, spans
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Categories, Field, Labels, Lines, Markers, Solid, Surface
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.picture.presentation import line_scale, type_scale
from genmesh_viewer.render import lettering
from genmesh_viewer.render.density import edge_opacity, line_width, marker_diameter
from genmesh_viewer.render.dents import Dents
from genmesh_viewer.render.figure import Figure
from genmesh_viewer.render.headroom import headroom

_BANDS = ["#" + bytes(colour).hex() for colour in palette.ramp(palette.DIVERGING, 63)]
_SEAM = 0.5
"""Viewers leave a hairline between fills that only touch, so each is stroked this wide."""
_STYLE: Any = {"pdf.fonttype": 42, "svg.hashsalt": "genmesh", "text.parse_math": False}


def vector_drawing(state: State, picture: Picture, figure: Figure) -> bytes:
    """A logical pixel is a point of the page. A relief is drawn from above."""
    frame, (width, height), file = frame_of(state.mesh), figure.size, BytesIO()
    if not frame.flat:
        raise MeshError("Only a flat mesh can be drawn as SVG or PDF. Save this one as a PNG.")
    projection = Projection(state.camera, frame, figure.size, headroom=headroom(picture, width))
    layers = [*picture.layers, *picture.detail(projection)]
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page = Page((width / 72, height / 72), 72)
        axes = page.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        solids = [layer for layer in layers if isinstance(layer, Solid) and len(layer.points)]
        for layer in sorted(solids, key=lambda layer: (layer.through, layer.lift)):
            _draw(axes, layer, projection, line_scale(picture))
        _letter(axes, picture, [x for x in layers if isinstance(x, Labels)], projection)
        undated = {"Date" if figure.kind == "svg" else "CreationDate": None}
        page.savefig(file, format=figure.kind, transparent=figure.transparent, metadata=undated)
    return file.getvalue()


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
    paint, colours, index = layer.paint, _BANDS, np.zeros(len(firsts), np.int64)
    if isinstance(paint, Categories):
        colours, index = list(paint.colours), paint.index % len(paint.colours)
    elif isinstance(paint, Field):
        index = np.clip(_levels(paint)[firsts], 0, len(_BANDS) - 1).astype(np.int64)
    else:
        colours = [paint]
    for value in np.unique(index):
        yield colours[value], np.flatnonzero(index == value)


def _levels(field: Field) -> FloatArray:
    """Band k holds the levels from k to k + 1."""
    return (field.values / (field.limit or 1.0) + 1) / 2 * len(_BANDS)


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
    bands = np.clip(levels[triangles], 0, len(_BANDS) - 1).astype(np.int64)
    for band, colour in enumerate(_BANDS):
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


class _VectorCard:
    """A `lettering.Card` in the top left or the bottom left corner of the page."""

    def __init__(self, axes: Axes, scale: float, top: bool, width: float, height: float) -> None:
        margin, self._axes, self._scale = lettering.MARGIN, axes, scale
        down = margin if top else axes.get_ylim()[0] - margin - height * scale
        self._placed = Affine2D().scale(scale).translate(margin, down) + axes.transData
        self._shape(Rectangle((0, 0), width, height, fc=palette.PAPER, alpha=0.84))

    def _shape(self, shape: Circle | Rectangle) -> None:
        shape.set(transform=self._placed, zorder=4, snap=False)
        self._axes.add_artist(shape)

    def text(
        self, x: float, y: float, text: str, colour: str, size: float = 12, bold: bool = False
    ) -> None:
        font: Any = {"size": size * self._scale, "weight": "bold" if bold else "normal"}
        self._axes.text(
            x, y + 0.35 * size, text, c=colour, transform=self._placed, zorder=5, **font
        )

    def mark(self, x: float, y: float, key: Key) -> None:
        if key.mark == "line":
            self._shape(Rectangle((x, y - 1.4), 14, 2.8, fc=key.colour))
        elif key.mark == "square":
            self._shape(Rectangle((x + 2, y - 5), 10, 10, fc=key.colour, ec=palette.EDGE))
        else:
            inside = palette.PAPER if key.mark == "ring" else key.colour
            self._shape(Circle((x + 7, y), 4.3, fc=inside, ec=key.colour, lw=1.5 * self._scale))

    def bar(self, x: float, y: float) -> None:
        for index, colour in enumerate(_BANDS):
            left = lettering.BAR * index / len(_BANDS)
            self._shape(Rectangle((x + left, y - 5), lettering.BAR - left, 10, fc=colour))
        self._shape(Rectangle((x + lettering.BAR / 2 - 0.4, y - 7), 0.8, 14, fc=palette.INK))


def _letter(axes: Axes, picture: Picture, labels: list[Labels], projection: Projection) -> None:
    scale = type_scale(picture)
    halo = [withStroke(linewidth=3, foreground=palette.PAPER)]
    for x, y, text, layer in lettering.placed_labels(labels, projection, scale):
        size = layer.size * scale
        axes.text(
            x, y + 0.35 * size, text, c=layer.colour, size=size, ha="center", path_effects=halo
        )
    room = (projection.size[0] - 2 * lettering.MARGIN) / scale
    lettering.heading(picture.title, picture.caption, room, partial(_VectorCard, axes, scale, True))
    if picture.legend:
        lettering.legend(picture.legend, room, partial(_VectorCard, axes, scale, False))
