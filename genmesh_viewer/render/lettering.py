"""Titles, legends and labels as images.

VTK's own text has no Greek and reads `$` and `|` in a group's name as markup.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Labels
from genmesh_viewer.picture.picture import Key, Scale

MARGIN = 8
_BACKING = (*palette.rgb(palette.PAPER), 215)
_LINE = 20
BAR = 150
_SMOOTHING = 2
"""Pillow draws shapes with hard edges, so they are drawn this much larger and reduced."""
_MOST_LABELS = 400


@cache
def _font(size: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    # Found without importing matplotlib, which would delay the start.
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(spec.origin).parent / "mpl-data/fonts/ttf" / name, size)


class Card(Protocol):
    """What a heading or a legend is drawn on, in logical pixels from its top left corner."""

    def text(
        self, x: float, y: float, text: str, colour: str, size: float = 12, bold: bool = False
    ) -> None: ...

    def mark(self, x: float, y: float, key: Key) -> None: ...

    def bar(self, x: float, y: float) -> None: ...


AnyCard = TypeVar("AnyCard", bound=Card)


class ImageCard:
    """A small image with a pale backing, drawn on in logical pixels."""

    def __init__(self, width: float, height: float, ratio: float) -> None:
        self._unit = ratio * _SMOOTHING
        size = (int(np.ceil(length * ratio)) * _SMOOTHING for length in (width, height))
        self._image = Image.new("RGBA", (next(size), next(size)), (*_BACKING[:3], 0))
        self._draw = ImageDraw.Draw(self._image)
        self._draw.rounded_rectangle(self._box(0, 0, width, height), 5 * self._unit, _BACKING)

    def _box(self, *edges: float) -> list[float]:
        return [edge * self._unit for edge in edges]

    def text(
        self, x: float, y: float, text: str, colour: str, size: float = 12, bold: bool = False
    ) -> None:
        font = _font(size * self._unit, bold)
        self._draw.text((x * self._unit, y * self._unit), text, colour, font, "lm")

    def mark(self, x: float, y: float, key: Key) -> None:
        square, width = self._box(x + 2, y - 5, x + 12, y + 5), round(self._unit)
        if key.mark == "line":
            self._draw.rectangle(self._box(x, y - 1.5, x + 14, y + 1.2), key.colour)
        elif key.mark == "square":
            self._draw.rectangle(square, key.colour, palette.EDGE, width)
        elif key.mark == "ring":
            self._draw.ellipse(square, palette.PAPER, key.colour, round(1.5 * width))
        else:
            self._draw.ellipse(square, key.colour)

    def bar(self, x: float, y: float) -> None:
        left, top, width, height = map(round, self._box(x, y - 5, BAR, 10))
        colours = Image.fromarray(palette.ramp(palette.DIVERGING)[None])
        self._image.paste(colours.resize((width, height)), (left, top))
        self._draw.rectangle(
            self._box(x + BAR / 2 - 0.4, y - 7, x + BAR / 2 + 0.4, y + 7), palette.INK
        )

    def finished(self) -> Image.Image:
        return self._image.reduce(_SMOOTHING)


@lru_cache(maxsize=1024)
def _width(text: str, size: float = 12, bold: bool = False) -> float:
    return _font(size * 4, bold).getlength(text) / 4


def _wrapped(text: str, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and _width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def heading(
    title: str, caption: str, room: float, blank: Callable[[float, float], AnyCard]
) -> AnyCard:
    """A title over its caption, at most `room` logical pixels wide."""
    lines = _wrapped(caption, room - 14)
    width = max([_width(title, 15, True), *map(_width, lines)]) + 14
    card = blank(width, 27 + 17 * len(lines))
    card.text(6, 13, title, palette.INK, 15, True)
    for index, line in enumerate(lines):
        card.text(6, 33 + 17 * index, line, palette.FAINT_INK)
    return card


def legend(
    entries: Iterable[Key | Scale], room: float, blank: Callable[[float, float], AnyCard]
) -> AnyCard:
    """The entries from left to right, wrapped to `room` logical pixels."""
    placed: list[tuple[float, float, Key | Scale]] = []
    x, y, widest = 6.0, 3 + _LINE / 2, 1.0
    for entry in entries:
        if isinstance(entry, Key):
            width = 19 + _width(_one_line(entry.text))
        else:
            width = _width(entry.low) + BAR + 12 + _width(entry.high)
        if placed and x + width > room - 6:
            x, y = 6.0, y + _LINE
        placed.append((x, y, entry))
        x, widest = x + width + 16, max(widest, x + width + 8)
    card = blank(widest, y + _LINE / 2 + 3)
    for x, y, entry in placed:
        if isinstance(entry, Key):
            card.mark(x, y, entry)
            card.text(x + 19, y, _one_line(entry.text), palette.INK)
        else:
            left = x + _width(entry.low) + 6
            card.text(x, y, entry.low, palette.INK)
            card.bar(left, y)
            card.text(left + BAR + 6, y, entry.high, palette.INK)
    return card


def _one_line(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 48 else text[:47] + "…"


def placed_labels(
    layers: Iterable[Labels], projection: Projection, scale: float
) -> Iterator[tuple[float, float, str, Labels]]:
    """The centre, text and layer of as many labels as fit without overlapping."""
    width, height = projection.size
    taken = np.zeros((int(height) + 1, int(width) + 1), bool)
    for layer in layers:
        screen = projection.to_screen(layer.points)[:, :2]
        inside = np.flatnonzero(((screen > 8) & (screen < np.array(projection.size) - 8)).all(1))
        # One candidate for each small square of the screen keeps the loop short.
        squares = (screen[inside] // 8).astype(np.int64) @ np.array([1, len(taken[0])])
        inside = inside[np.sort(np.unique(squares, return_index=True)[1])]
        for index in inside[:: len(inside) // _MOST_LABELS + 1]:
            (x, y), text = screen[index], layer.texts[index]
            half, rise = _width(text, layer.size * scale) / 2 + 2, 7 * scale
            box = taken[
                max(int(y - rise), 0) : int(y + rise), max(int(x - half), 0) : int(x + half)
            ]
            if not box.any():
                box[:] = True
                yield x, y, text, layer


def labels(
    layers: Iterable[Labels], projection: Projection, ratio: float, scale: float
) -> Image.Image:
    """An image of the whole viewport with the labels, their type `scale` times as large."""
    width, height = projection.size
    image = Image.new("RGBA", (round(width * ratio), round(height * ratio)), (*_BACKING[:3], 0))
    draw = ImageDraw.Draw(image)
    halo: dict[str, Any] = {"stroke_width": round(2 * ratio), "stroke_fill": palette.PAPER}
    for x, y, text, layer in placed_labels(layers, projection, scale):
        font = _font(layer.size * scale * ratio)
        draw.text((x * ratio, y * ratio), text, layer.colour, font, "mm", **halo)
    return image
