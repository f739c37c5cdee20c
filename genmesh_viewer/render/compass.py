"""The axes and the scale bar in the corner of a picture."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from genmesh_viewer.model.camera import Projection
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.numbers import round_below, written
from genmesh_viewer.render.lettering import AnyCard, text_width

WIDTH, _HEIGHT = 148.0, 52.0
_ARM, _RULER = 16.0, 84.0
_COLOURS = "#B3402E", "#2E7D46", "#2B62B0"


@dataclass(frozen=True)
class Compass:
    arms: tuple[tuple[int, float, float], ...]
    """Each axis in sight, the farthest first, with where its unit vector ends on screen."""
    length: float
    """What the scale bar stands for, or 0 where no one scale is true."""
    span: float
    """How long it is drawn."""

    def drawn(self, blank: Callable[[float, float], AnyCard]) -> AnyCard:
        card = blank(WIDTH if self.length else _HEIGHT, _HEIGHT)
        x, y = (WIDTH if self.length else _HEIGHT) - _HEIGHT / 2, _HEIGHT / 2
        if len(self.arms) < 3:
            # Two axes need not leave room to turn, so they stand level with the bar.
            x -= _ARM / 2 * sum(arm[1] for arm in self.arms)
            y -= _ARM * 0.8 * sum(arm[2] for arm in self.arms)
        for axis, right, down in self.arms:
            card.line(x, y, x + _ARM * right, y + _ARM * down, _COLOURS[axis], 1.6)
            far = _ARM + 5.5 / float(np.hypot(right, down))
            card.text(x + far * right - 3.3, y + far * down - 1, "xyz"[axis], _COLOURS[axis], 11)
        if self.length:
            end, level, text = 4 + _RULER, _HEIGHT / 2 + _ARM * 0.8, written(self.length)
            card.line(end - self.span, level, end, level, palette.INK, 1.2)
            for x in (end - self.span, end):
                card.line(x, level - 3.5, x, level + 3.5, palette.INK, 1.2)
            card.text(
                end - (self.span + text_width(text, 11)) / 2, level - 10, text, palette.INK, 11
            )
        return card


def of(projection: Projection, scale: float) -> Compass:
    """For a card that is drawn `scale` times as large."""
    frame = projection.frame
    right, up, toward = projection.axes @ frame.axes
    # The height of a relief is a value, and no direction in space.
    real = np.abs(frame.axes[2]) < 0.999 if frame.flat else np.ones(3, bool)
    arms = tuple(
        (int(axis), float(right[axis]), -float(up[axis]))
        for axis in np.argsort(toward)
        if real[axis] and np.hypot(right[axis], up[axis]) > 0.1
    )
    unit = projection.pixel_size * scale
    length = 0.0 if projection.converges else round_below(_RULER * unit)
    return Compass(arms, length, length / unit)
