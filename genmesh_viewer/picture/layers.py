"""Things to draw, as plain arrays in the mesh's coordinates. Widths are in logical pixels.

A layer keeps its actor for as long as it keeps its name, and an array is sent to VTK again only
when it is another object. So views cache whatever has not changed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh_viewer.picture import palette


@dataclass(frozen=True, eq=False)
class Categories:
    """A colour for each polygon, segment or marker, from a short list that wraps round."""

    index: IntArray
    colours: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Field:
    """A value at each point, coloured from -limit to limit."""

    values: FloatArray
    limit: float
    colours: tuple[str, ...] = palette.DIVERGING


Paint = str | Categories | Field


@dataclass(frozen=True, eq=False)
class Drawn:
    name: str
    points: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Solid(Drawn):
    paint: Paint = palette.INK
    opacity: float = 1.0
    lift: float = 0.0
    """How many pixels nearer the viewer it is drawn, to win over what it lies on."""
    through: bool = False
    """Whether it shows through everything else."""
    spacing: float = 0.0
    """The typical distance between its elements. Detail thins out as that gets small on screen."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface(Solid):
    """Polygons, as flat rows of point indices."""

    indices: IntArray
    offsets: IntArray
    edges: str | None = None
    edge_opacity: float = 1.0
    lit: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(Solid):
    """Segments, as point indices two by two."""

    indices: IntArray
    width: float = 1.5
    lift: float = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Markers(Solid):
    """A disc at each point."""

    size: float = 10.0
    ring: str | None = palette.PAPER
    lift: float = 5.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Labels(Drawn):
    """A text at each point. Where two would overlap, the earlier one wins."""

    texts: Sequence[str]
    colour: str = palette.INK
    size: float = 11


Layer = Surface | Lines | Markers | Labels


def segments(name: str, ends: FloatArray, **style: Any) -> Lines:
    """A layer of separate segments, from their ends two by two, shape (..., 3)."""
    return Lines(name, ends.reshape(-1, 3), indices=np.arange(ends.size // 3), **style)
