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
_NUMBERS = 12
_BETWEEN_NUMBERS = 14
BAR = 220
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

    def bar(self, x: float, y: float, colours: tuple[str, ...]) -> None: ...

    def line(
        self, x: float, y: float, to_x: float, to_y: float, colour: str, width: float
    ) -> None: ...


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

    def bar(self, x: float, y: float, colours: tuple[str, ...]) -> None:
        left, top, width, height = map(round, self._box(x, y - 5, BAR, 10))
        ramp = Image.fromarray(palette.ramp(colours)[None])
        self._image.paste(ramp.resize((width, height)), (left, top))

    def line(self, x: float, y: float, to_x: float, to_y: float, colour: str, width: float) -> None:
        self._draw.line(self._box(x, y, to_x, to_y), colour, max(round(width * self._unit), 1))

    def finished(self) -> Image.Image:
        return self._image.reduce(_SMOOTHING)


@lru_cache(maxsize=1024)
def text_width(text: str, size: float = 12, bold: bool = False) -> float:
    return _font(size * 4, bold).getlength(text) / 4


def _wrapped(text: str, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def heading(
    title: str, caption: str, room: float, blank: Callable[[float, float], AnyCard]
) -> AnyCard:
    """A title over its caption, at most `room` logical pixels wide."""
    lines = _wrapped(caption, room - 14)
    width = max([text_width(title, 15, True), *map(text_width, lines)]) + 14
    top = 27 if title else 5
    card = blank(width, top + 17 * len(lines))
    card.text(6, 13, title, palette.INK, 15, True)
    for index, line in enumerate(lines):
        card.text(6, top + 6 + 17 * index, line, palette.FAINT_INK)
    return card


def legend(
    entries: Iterable[Key | Scale], room: float, blank: Callable[[float, float], AnyCard]
) -> AnyCard:
    """The entries from left to right, wrapped to `room` logical pixels."""
    placed: list[tuple[float, float, Key | Scale]] = []
    x, y, widest, below = 6.0, 3 + _LINE / 2, 1.0, 0
    for entry in entries:
        if isinstance(entry, Key):
            width = 19 + text_width(_one_line(entry.text))
        else:
            width = _bar_start(entry) + BAR + text_width(entry.high, 11) / 2
        if placed and x + width > room - 6:
            x, y, below = 6.0, y + _LINE + below, 0
        placed.append((x, y, entry))
        below = _NUMBERS if isinstance(entry, Scale) else below
        x, widest = x + width + 16, max(widest, x + width + 8)
    card = blank(widest, y + _LINE / 2 + 3 + below)
    for x, y, entry in placed:
        if isinstance(entry, Key):
            card.mark(x, y, entry)
            card.text(x + 19, y, _one_line(entry.text), palette.INK)
        else:
            card.text(x, y, _one_line(entry.name), palette.INK)
            _numbered_bar(card, x + _bar_start(entry), y, entry)
    return card


def _bar_start(scale: Scale) -> float:
    name = text_width(_one_line(scale.name)) + 10 if scale.name else 0
    return max(name, text_width(scale.low, 11) / 2)


def _numbered_bar(card: Card, x: float, y: float, scale: Scale) -> None:
    """With its ends, and as even a choice of the numbers between as has room."""
    card.bar(x, y, scale.colours)

    def apart(first: tuple[float, str], second: tuple[float, str]) -> bool:
        needed = (text_width(first[1], 11) + text_width(second[1], 11)) / 2 + _BETWEEN_NUMBERS
        return abs(first[0] - second[0]) * BAR >= needed

    ends, ticks = ((0.0, scale.low), (1.0, scale.high)), scale.ticks
    # A minus must not crowd out just one of a pair.
    crowded = {t[1].lstrip("−") for t in ticks if not all(apart(t, end) for end in ends)}
    while True:
        shown = [tick for tick in ticks if tick[1].lstrip("−") not in crowded]
        if all(map(apart, shown, shown[1:])):
            break
        ticks = ticks[next((i for i, tick in enumerate(ticks) if tick[1] == "0"), 0) % 2 :: 2]
    for place, text in (*ends, *shown):
        at = x + BAR * place
        card.line(at, y + 2, at, y + 8, palette.INK, 1)
        card.text(at - text_width(text, 11) / 2, y + 16, text, palette.INK, 11)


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
            half, rise = text_width(text, layer.size * scale) / 2 + 2, 7 * scale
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
