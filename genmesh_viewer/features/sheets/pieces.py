"""Where sheets are drawn: in each box, a piece through the midpoints of its parallel edges.

Crossings are numbered as in the mesh of boxes, which for simplices is their subdivision. A *seed*
is one edge of a crossing: crossing · edges per crossing + edge.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import BoolArray, FloatArray, IntArray, positions
from genmesh.base.caching import derived
from genmesh.geometry.measures import lengths
from genmesh.mesh import shapes
from genmesh.sheets.boxes import LOCAL_EDGES, PARALLEL
from genmesh.sheets.subdivision import corner_boxes
from genmesh.sheets.survey import Survey
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.gap import opening_of
from genmesh_viewer.picture.layers import Layer, Lines, Paint, Surface, segments

# The pink of the palette is left out, since it could be taken for the alarm.
_CALM = tuple(colour for colour in palette.CATEGORIES if colour not in ("#CC79A7", "#F0E442"))
COLOURS = (*_CALM, palette.ALARM)


@derived
def colour_indices(survey: Survey) -> IntArray:
    """A colour for each sheet. A cut leaves other sheets theirs, and gives the parts two."""
    calm = (survey.family + survey.family // len(_CALM) + survey.sibling) % len(_CALM)
    return np.where(survey.moebius, len(_CALM), calm)


@dataclass(frozen=True, eq=False)
class Pattern:
    """The crossings of one cell."""

    ends: FloatArray
    """The weights of the cell's corners in each tail and head, shape (crossings, k, 2, corners)."""
    columns: IntArray
    """The column of `Survey.labels` that holds the sheet of each."""

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def width(self) -> int:
        """The edges per crossing."""
        return int(self.ends.shape[1])


@cache
def pattern_of(dim: int, subdivided: bool) -> Pattern:
    if not subdivided:
        return Pattern(np.eye(2**dim)[PARALLEL[dim]], np.arange(dim))
    template = corner_boxes(shapes.TRIANGLE if dim == 2 else shapes.TETRA, dim + 1)
    under = np.array([[corner in node for corner in range(dim + 1)] for node in template.nodes])
    nodes = template.cells.table[:, PARALLEL[dim]].reshape(-1, 2 ** (dim - 1), 2)
    ends = (under / under.sum(axis=1, keepdims=True))[nodes]
    return Pattern(ends, (ends[:, 0, 1] - ends[:, 0, 0]).argmax(axis=1))


@dataclass(frozen=True, eq=False)
class Pieces:
    """Some crossings of the sheets of a survey, in any cut of its mesh."""

    mesh: Mesh
    survey: Survey
    crossings: IntArray

    def __len__(self) -> int:
        return len(self.crossings)

    @property
    def pattern(self) -> Pattern:
        return pattern_of(self.mesh.dim, self.survey.subdivided)

    @cached_property
    def _entries(self) -> tuple[IntArray, IntArray]:
        rows, local = np.divmod(self.crossings, len(self.pattern))
        return rows, self.pattern.columns[local]

    @cached_property
    def sheets(self) -> IntArray:
        return self.survey.labels[self._entries]

    @cached_property
    def colours(self) -> IntArray:
        return colour_indices(self.survey)[self.sheets]

    @cached_property
    def signs(self) -> FloatArray:
        """1 where the sheet's direction is from tail to head, and otherwise -1."""
        return np.where(self.survey.flipped[self._entries], -1.0, 1.0)

    @derived
    def ends(self, gap: float) -> FloatArray:
        """The tail and head of each edge, shape (pieces, k, 2, 3)."""
        rest, shifts = self._motion
        return rest + gap * shifts

    @derived
    def midpoints(self, gap: float) -> FloatArray:
        """The corners of the pieces, shape (pieces · k, 3)."""
        ends = self.ends(gap).reshape(-1, 2, 3)
        return (ends[:, 0] + ends[:, 1]) / 2

    @cached_property
    def spacing(self) -> float:
        """The typical length of an edge."""
        sample = self._motion[0][:: len(self) // 1000 + 1]
        return float(np.median(lengths(sample[:, :, 1] - sample[:, :, 0]))) if len(self) else 0.0

    @cached_property
    def _motion(self) -> tuple[FloatArray, FloatArray]:
        mesh, opening = self.mesh, opening_of(self.mesh)
        cells, local = self.survey.cells[self._entries[0]], self.crossings % len(self.pattern)
        count = self.pattern.ends.shape[-1]
        corners = mesh.cells.offsets[cells, None] + np.arange(count)
        weights = self.pattern.ends.reshape(len(self.pattern), -1, count)[local]
        moves = opening.shift_of(mesh.subfacets(0).labels[corners.ravel()]).reshape(-1, count, 3)
        shape = len(self), self.pattern.width, 2, 3
        rest = (weights @ mesh.points[mesh.cells.vertices[corners]]).reshape(shape)
        shifts = (weights @ moves).reshape(shape)
        if mesh.dim == 2 and not self.survey.subdivided:
            edges = mesh.cells.facets.offsets[cells, None] + LOCAL_EDGES[2][local]
            lens = positions(opening.lenses, edges)
            shifts[lens >= 0] += opening.bulges[lens[lens >= 0], None]
        return rest, shifts

    @cached_property
    def _rows(self) -> tuple[IntArray, IntArray]:
        count = len(self) * self.pattern.width
        return np.arange(count), np.arange(0, count + 1, self.pattern.width)

    def layer(self, name: str, gap: float, paint: Paint, width: float, **style: Any) -> Layer:
        """The pieces as curves of some width, or as a surface."""
        (indices, offsets), points = self._rows, self.midpoints(gap)
        if self.mesh.dim == 2:
            return Lines(name, points, indices=indices, paint=paint, width=width, **style)
        style = {"edges": palette.INK, "edge_opacity": 0.4, "spacing": self.spacing, **style}
        return Surface(name, points, indices=indices, offsets=offsets, paint=paint, **style)

    @derived
    def rim_layer(self, name: str, gap: float, colour: str) -> Lines:
        """The four sides of each piece of a surface."""
        indices = (4 * np.arange(len(self))[:, None] + np.array([0, 1, 1, 2, 2, 3, 3, 0])).ravel()
        return Lines(name, self.midpoints(gap), indices=indices, paint=colour, width=1.0)

    @derived
    def edge_layer(self, name: str, gap: float, colour: str, width: float) -> Lines:
        """The edges that the pieces cross."""
        return segments(name, self.ends(gap), paint=colour, width=width, lift=1.0)


def crossings_in(survey: Survey, dim: int, rows: IntArray, wanted: BoolArray | None) -> IntArray:
    """The crossings in some rows of a survey: all, or those of the sheets with a true entry."""
    pattern = pattern_of(dim, survey.subdivided)
    if wanted is not None:
        rows = rows[wanted[survey.labels[rows]].any(axis=1)]
    found = rows[:, None] * len(pattern) + np.arange(len(pattern))
    if wanted is None:
        return found.ravel()
    return np.asarray(found[wanted[survey.labels[rows][:, pattern.columns]]])


def sheet_of_seed(survey: Survey, dim: int, seed: int) -> int | None:
    """The sheet of a seed, unless the mesh has no such seed."""
    pattern = pattern_of(dim, survey.subdivided)
    row, local = divmod(seed // pattern.width, len(pattern))
    return int(survey.labels[row, pattern.columns[local]]) if 0 <= row < len(survey.cells) else None


@derived
def first_seed(survey: Survey, dim: int, sheet: int) -> int:
    pattern = pattern_of(dim, survey.subdivided)
    row, column = divmod(int(np.argmax(survey.labels == sheet)), int(survey.labels.shape[1]))
    return (row * len(pattern) + int(np.argmax(pattern.columns == column))) * pattern.width
