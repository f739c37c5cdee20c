"""Arrows on edges, the clash of a Möbius sheet, and the arrow that is carried round it."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import lengths, unit
from genmesh_viewer.features.sheets.study import Study
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.arrows import arrows
from genmesh_viewer.picture.layers import Categories, Labels, Layer, Lines, Markers

CLASH = palette.HOVER
CARRIED = "#00A878"
LEGIBLE = 20.0
"""The pixels that an edge needs to hold an arrow."""

_LONGEST = 62.0
_LABEL_REACH = 130.0
_MOST_CLASHES = 24
_MOST_ARROWS = 2500
_LAP, _REST = 6.0, 2.0
"""The seconds that the carried arrow takes to go round, and then stands reversed."""
PERIOD = _LAP + _REST


def edge_arrows(
    name: str,
    projection: Projection,
    midpoints: FloatArray,
    vectors: FloatArray,
    paint: str | Categories,
    share: float = 0.72,
) -> Layer:
    """An arrow on each edge in sight or, where they would crowd, on some."""
    screen = projection.to_screen(midpoints)
    chosen = np.flatnonzero((np.abs(screen[:, :2] / projection.size - 0.5) < 0.55).all(axis=1))
    pixels = lengths(vectors[chosen]) / projection.pixel_size
    if len(chosen) > _MOST_ARROWS or (len(chosen) and np.median(pixels) < LEGIBLE):
        kept = _nearest_in_each_square(screen[chosen], 1.4 * LEGIBLE)
        chosen, pixels = chosen[kept], pixels[kept]
    sizes = np.clip(share * pixels, 0.8 * LEGIBLE, _LONGEST) * projection.pixel_size
    drawn = unit(vectors[chosen]) * sizes[:, None]
    if isinstance(paint, Categories):
        paint = Categories(paint.index[chosen], paint.colours)
    return arrows(name, midpoints[chosen] - drawn / 2, drawn, paint, lift=6.0)


def _nearest_in_each_square(screen: FloatArray, side: float) -> IntArray:
    order = np.argsort(-screen[:, 2].round(), stable=True)
    squares = (screen[order, :2] // side).astype(np.int64) @ np.array([1, 2**20])
    return order[np.unique(squares, return_index=True)[1]]


def clash(projection: Projection, midpoints: FloatArray, vectors: FloatArray) -> list[Layer]:
    """Two arrows head to head on each edge that has been given both directions."""
    if len(midpoints) > _MOST_CLASHES:
        # Both arrows of an edge are listed together, and stay together.
        pairs = np.linspace(0, len(midpoints) // 2 - 1, _MOST_CLASHES // 2).astype(np.int64)
        kept = (2 * pairs[:, None] + np.arange(2)).ravel()
        midpoints, vectors = midpoints[kept], vectors[kept]
    sizes = np.clip(0.5 * lengths(vectors) / projection.pixel_size, 1.8 * LEGIBLE, _LONGEST)
    drawn = unit(vectors) * sizes[:, None] * projection.pixel_size
    heads = arrows("clash", midpoints - drawn, drawn, CLASH, lift=12.0)
    halo = Markers("clash.halo", midpoints, paint=palette.INK, ring=CLASH, size=13, through=True)
    below = _below(projection, np.vstack([midpoints, midpoints - drawn]))
    label = Labels("clash.label", below, texts=["the arrows clash here"], size=13)
    return [replace(heads, through=True), halo, label]


def _below(projection: Projection, points: FloatArray) -> FloatArray:
    """A place for a label, just under some points on the screen."""
    screen = projection.to_screen(points)
    x, width = float(screen[:, 0].mean()), projection.size[0]
    if 0 < x < width:
        x = min(max(x, _LABEL_REACH), width - _LABEL_REACH)
    return projection.to_mesh((x, screen[:, 1].max() + 24))[None]


def loop(study: Study, gap: float) -> Layer:
    points = study.track(gap)[0]
    steps = np.arange(len(points) - 1)
    indices = np.column_stack([steps, steps + 1]).ravel()
    return Lines("loop", points, indices=indices, paint=palette.INK, width=2.0, lift=10.0)


def carried(projection: Projection, study: Study, gap: float, time: float) -> list[Layer]:
    """The arrow on its way round the loop, its trail, and how it pointed when it set out."""
    points, vectors = study.track(gap)
    distances = np.r_[0, np.cumsum(lengths(np.diff(points, axis=0)))]
    share = min(time % PERIOD / _LAP, 1.0)
    stops = np.r_[np.arange(0, share, 1 / 36), share] * distances[-1]
    places, along = (
        np.column_stack([np.interp(stops, distances, column) for column in table.T])
        for table in (points, vectors)
    )
    size = float(np.clip(0.8 * np.median(lengths(vectors)) / projection.pixel_size, 56, 100))
    drawn = unit(along) * size * projection.pixel_size
    trail = palette.mixed(CARRIED, palette.PAPER, 0.55)
    layers: list[Layer] = [
        replace(arrows("carried.trail", places[1:-1], 0.62 * drawn[1:-1], trail), through=True),
        replace(arrows("carried.start", places[:1], drawn[:1], palette.INK), through=True),
        replace(arrows("carried", places[-1:], drawn[-1:], CARRIED, lift=20.0), through=True),
    ]
    text = "back where it began, and reversed" if share == 1 else "it set out like this"
    below = _below(projection, places[0] + np.array([[1.0], [-1.0]]) * drawn[0])
    return [*layers, Labels("carried.label", below, texts=[text], size=13)]
