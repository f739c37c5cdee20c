"""One sheet in detail, worked out on its own cells alone so that a big mesh costs little more."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh import Mesh, sheets
from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct
from genmesh.base.caching import derived
from genmesh.sheets.growth import Growth, grow
from genmesh.sheets.survey import Survey
from genmesh_viewer.features.sheets.pieces import Pieces, first_seed, pattern_of, sheet_of_seed
from genmesh_viewer.features.sheets.settings import SEED, Found
from genmesh_viewer.model.state import State

_HAIR = 0.004
_SMOOTH_QUADS = 4000


@dataclass(frozen=True, eq=False)
class Study:
    sheet: int
    pieces: Pieces
    growth: Growth
    seed: int
    """The edge that it grows from, as a flat index into `growth.edges`."""
    walk: IntArray
    """The pieces in turn of a loop that reverses an edge. None unless the sheet is Möbius."""
    against: BoolArray
    """Whether the edge that is carried round runs against each of those pieces."""

    @cached_property
    def last_step(self) -> int:
        return int(self.growth.steps.max())

    @derived
    def grown(self, step: int) -> Pieces:
        pieces = self.pieces
        return Pieces(pieces.mesh, pieces.survey, pieces.crossings[self.growth.steps <= step])

    @derived
    def arrows(self, step: int, gap: float) -> tuple[FloatArray, FloatArray, BoolArray]:
        """The midpoint and the vector of each edge directed by some step, and which clash."""
        chosen, clashing = self.growth.arrows(step)
        if not step:
            chosen, clashing = np.array([self.seed]), np.array([False])
        return self.pieces.midpoints(gap)[chosen], self._vectors(gap)[chosen], clashing

    @derived
    def faces(self, step: int, gap: float) -> tuple[FloatArray, FloatArray]:
        """The corners of the pieces grown by some step, a hair toward the heads and the tails.

        Each piece is split into smaller ones, so that a twisted one looks smooth.
        """
        grown = self.growth.steps <= step
        middle = self.pieces.midpoints(gap).reshape(-1, 4, 3)[grown]
        hair = _HAIR * self._vectors(gap).reshape(-1, 4, 3)[grown]
        weights = _bilinear(int(np.clip((_SMOOTH_QUADS / len(self.pieces)) ** 0.5, 1, 8)))
        return (weights @ (middle + hair)).reshape(-1, 3), (weights @ (middle - hair)).reshape(
            -1, 3
        )

    def _vectors(self, gap: float) -> FloatArray:
        ends = self.pieces.ends(gap)
        # The seed sets out as the overview draws it.
        signs = np.where(self.growth.flipped, -1.0, 1.0)
        signs *= self.pieces.signs[self.seed // ends.shape[1]]
        return ((ends[:, :, 1] - ends[:, :, 0]) * signs[:, None, None]).reshape(-1, 3)

    @derived
    def track(self, gap: float) -> tuple[FloatArray, FloatArray]:
        """Points round the loop, from the clash and back to it, and the edge carried to each."""
        growth, walk = self.growth, self.walk
        points = self.pieces.midpoints(gap).reshape(len(self.pieces), -1, 3)[walk]
        vectors = self._vectors(gap).reshape(len(self.pieces), -1, 3)[walk]
        sides = growth.flipped[walk] ^ self.against
        vectors[sides != sides[0]] *= -1
        edges = growth.edges[walk]
        shared = (edges[:, :, None] == np.roll(edges, 1, axis=0)[:, None]).any(axis=2)
        weights = np.stack([shared, np.ones_like(shared)], axis=1)
        weights = weights / weights.sum(axis=2, keepdims=True)
        points, vectors = ((weights @ table).reshape(-1, 3) for table in (points, vectors))
        start = 2 * int(np.argmax(sides != sides[0]))
        turn = slice(start, start + len(points) + 1)
        vectors = np.vstack([vectors, -vectors])[turn]
        return np.vstack([points, points])[turn], -vectors if start else vectors


def _bilinear(parts: int) -> FloatArray:
    """The weights of the corners of a quad in those of its parts, shape (4·parts², 4)."""
    starts = np.indices((parts, parts)).reshape(2, -1, 1)
    u, v = (starts + np.array([[[0, 1, 1, 0]], [[0, 0, 1, 1]]])).reshape(2, -1) / parts
    return np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])


def studied(state: State, found: Found) -> tuple[Study | None, bool]:
    """The sheet that is isolated or else the first Möbius one, and whether it is isolated."""
    survey, dim = found.survey, found.mesh.dim
    if sheet_of_seed(survey, dim, state[SEED]) is not None:
        return study_of(survey, found.mesh, state[SEED]), True
    if not survey.moebius.any():
        return None, False
    return study_of(survey, found.mesh, first_seed(survey, dim, int(survey.ranking[0]))), False


@derived
def study_of(survey: Survey, mesh: Mesh, seed: int) -> Study:
    pattern, sheet = pattern_of(mesh.dim, survey.subdivided), sheet_of_seed(survey, mesh.dim, seed)
    assert sheet is not None
    near = survey.cells[distinct(np.flatnonzero(survey.labels == sheet) // survey.labels.shape[1])]
    if len(survey.cells) < len(mesh):
        near = mesh.cells.around(distinct(mesh.cells.take(near).vertices))
    part = Mesh(mesh.points, *mesh.part(near)[:2])
    local = sheets.find(sheets.subdivide(part).mesh if survey.subdivided else part)
    rows = np.searchsorted(survey.cells, near if survey.subdivided else near[local.boxes])
    numbers = (rows[:, None] * len(pattern) + np.arange(len(pattern))).ravel()
    crossing, edge = int(np.searchsorted(numbers, seed // pattern.width)), seed % pattern.width
    growth = grow(local, crossing, edge)
    walk, against = local.reversing_walk(int(local.labels.flat[crossing]))
    return Study(
        sheet,
        Pieces(mesh, survey, numbers[growth.crossings]),
        growth,
        int(np.searchsorted(growth.crossings, crossing)) * pattern.width + edge,
        np.searchsorted(growth.crossings, walk),
        against,
    )
