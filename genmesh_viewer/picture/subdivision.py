"""Patches cut into small simplices, on which a curved field is drawn as a linear one."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from genmesh import Mesh
from genmesh.base.arrays import (
    NO_INDICES,
    BoolArray,
    FloatArray,
    IntArray,
    mapped,
    offsets_of,
    owners,
    spans,
)
from genmesh.base.caching import derived
from genmesh.geometry.measures import row_centres
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh.spaces.lagrange.curved import bulge_at, curvature
from genmesh.spaces.lagrange.reference import lattice, lattice_places
from genmesh_viewer.picture.patch import Patch

_MOST = 160_000
"""The small triangles that a patch may be cut into."""
_SMOOTH = 12_000
"""How many make even a coarse mesh look smooth."""
_FINEST = 16


@dataclass(frozen=True, eq=False)
class Subdivision:
    """Points on a patch, each seen from one cell, and the simplices between them."""

    patch: Patch
    elements: IntArray
    """The element of the patch that each point belongs to."""
    simplices: IntArray
    """Shape (n, dim + 1)."""
    edges: IntArray
    """The points along the edges of the patch's polygons, two by two."""
    weights: sparse.csr_array | None = None
    """Each point as a mean of the patch's points. None if they are those very points."""
    bulges: FloatArray | float = 0.0
    """How far curved cells move each point from that mean."""

    @property
    def cells(self) -> IntArray:
        return self.patch.cells[self.elements]

    def spread(self, values: FloatArray) -> FloatArray:
        """Values at the points of the patch, carried linearly to these."""
        return values if self.weights is None else np.asarray(self.weights @ values)

    def simplices_in(self, cells: IntArray) -> IntArray:
        """Which simplices lie in some cells, ascending."""
        order, owner = self._by_cell
        ends = np.searchsorted(owner, np.column_stack([cells, cells + 1]).ravel())
        return np.sort(order[spans(ends, 2 * np.arange(len(cells)))[0]])

    @cached_property
    def _by_cell(self) -> tuple[IntArray, IntArray]:
        owner = self.patch.cells[self.elements[self.simplices[:, 0]]]
        order = np.argsort(owner)
        return order, owner[order]

    def at(self, simplices: IntArray) -> "Subdivision":
        """Just some simplices, given by their points, of one whose points are means."""
        assert self.weights is not None
        points, own = simplices.ravel(), np.arange(simplices.size).reshape(simplices.shape)
        bulges = self.bulges[points] if isinstance(self.bulges, np.ndarray) else 0.0
        weights = self.weights[points]
        return Subdivision(self.patch, self.elements[points], own, NO_INDICES, weights, bulges)

    def welding(self) -> sparse.csr_array:
        """The matrix that averages values over those points that are one point of the patch."""
        if self.weights is None:
            return sparse.eye_array(len(self.elements), format="csr")
        # Points are the same when they are the same mean. Whole numbers keep the test exact.
        shares = self.weights.copy()
        shares.data = np.rint(shares.data * 2**12)
        tags = np.random.default_rng(0).integers(2**48, size=shares.shape[1])
        _, same, counts = np.unique(shares.astype(np.int64) @ tags, False, True, True)
        spread = sparse.eye_array(len(counts), format="csr")[same]
        return sparse.csr_array(spread @ sparse.diags_array(1 / counts) @ spread.T)

    def places(self, mesh: Mesh) -> FloatArray:
        """Where the points lie in the mesh, whatever gap or shrinking they are drawn with."""
        return self.spread(true_points(self.patch, mesh)) + self.bulges

    @derived
    def opened(self, gap: float) -> FloatArray:
        return self.spread(self.patch.opened(gap)) + self.bulges

    @derived
    def rows(self) -> tuple[IntArray, IntArray]:
        """What to draw, as indices and offsets."""
        if self.weights is None:
            return self.patch.indices, self.patch.offsets
        return self.simplices.ravel(), np.arange(len(self.simplices) + 1) * (self.patch.dim + 1)


def true_points(patch: Patch, mesh: Mesh, some: IntArray | None = None) -> FloatArray:
    """Where the points of a patch, or some of them, lie in the mesh."""
    some = np.arange(len(patch.rest)) if some is None else some
    real = some < len(patch.corners)
    points = mesh.points.take(mesh.cells.vertices[patch.corners.take(some, mode="clip")], axis=0)
    if not real.all():
        rows = mapped(patch.corners, patch.lens_rows[some[~real] - len(patch.corners)])
        points[~real] = row_centres(mesh.points, mapped(mesh.cells.vertices, rows))
    return points


def steps_for(body: Patch, sides: Patch, mesh: Mesh, degree: int) -> int:
    """Into how many parts to cut each edge, or 0 if the patches are too large to be cut at all."""
    count = max(sum(len(p.indices) - p.dim * len(p.cells) for p in (body, sides)), 1)
    room, smooth = (int((n / count) ** (1 / max(body.dim, 1))) for n in (_MOST, _SMOOTH))
    if room < 2:
        return 0
    if curvature(mesh):
        degree = max(degree, 3)
    if degree == 1 and all(shape.is_simplex for shape in mesh.cells.shapes):
        return 1
    return min(max(smooth, degree + 1), room, _FINEST)


@derived
def bent(fine: Subdivision, mesh: Mesh) -> Subdivision:
    """The subdivision on the curved cells of a second-order mesh."""
    if not curvature(mesh):
        return fine
    return replace(fine, bulges=bulge_at(mesh, fine.cells, fine.places(mesh)))


@derived
def subdivided(patch: Patch, steps: int) -> Subdivision:
    """With no steps, elements share the patch's points. Otherwise each simplex has its own."""
    coarse, element, on_edge = _fans(patch)
    if not steps:
        elements = np.zeros(len(patch.rest), np.int64)
        if len(coarse) == len(patch.cells):
            elements[coarse] = element[:, None]
        else:
            elements[patch.indices] = owners(patch.offsets)
        return Subdivision(patch, elements, coarse, NO_INDICES)
    shares, (simplices, edges) = lattice(patch.dim, steps) / steps, _pattern(patch.dim, steps)
    count, first = len(coarse) * len(shares), np.arange(len(coarse))[:, None, None] * len(shares)
    entries = (
        np.tile(shares.ravel(), len(coarse)),
        np.repeat(coarse, len(shares), axis=0).ravel(),
        np.arange(count + 1) * (patch.dim + 1),
    )
    return Subdivision(
        patch,
        np.repeat(element, len(shares)),
        (first + simplices).reshape(-1, patch.dim + 1),
        (first + edges)[on_edge].ravel() if patch.dim == 2 else NO_INDICES,
        sparse.csr_array(entries, (count, len(patch.rest))),
    )


def _fans(patch: Patch) -> tuple[IntArray, IntArray, BoolArray]:
    """Simplices that fill the elements, their elements, and their true edges."""
    if patch.dim < 2:
        rows = patch.indices.reshape(-1, patch.dim + 1)
        return rows, np.arange(len(rows)), np.zeros((len(rows), 3), bool)
    if len(patch.indices) == 3 * len(patch.cells):
        rows = patch.indices.reshape(-1, 3)
        return rows, np.arange(len(rows)), np.ones((len(rows), 3), bool)
    entries, starts = triangulated(patch.rest, patch.indices, patch.offsets)
    element = owners(starts)
    strides = entries[:, [2, 0, 1]] - entries[:, [1, 2, 0]]
    return patch.indices[entries], element, strides % np.diff(patch.offsets)[element, None] == 1


@cache
def _pattern(dim: int, steps: int) -> tuple[IntArray, IntArray]:
    """The small simplices of one simplex, and the segments along the edge opposite each corner."""
    if not dim:
        return np.zeros((1, 1), np.int64), NO_INDICES
    units = np.eye(dim + 1, dtype=np.int64)
    below = lattice(dim, steps - 1) if steps > 1 else 0 * units[:1]
    upright = lattice_places(below[:, None] + units, steps)
    if dim == 1:
        return upright, NO_INDICES
    upturned = lattice_places(below[below[:, 0] > 0, None] - units[0] + 1 - units, steps)
    edges = [np.delete(upright[below[:, i] == 0], i, axis=1).ravel() for i in range(3)]
    return np.vstack([upright, upturned]), np.array(edges)


def contour_segments(
    triangles: IntArray, values: FloatArray, points: FloatArray, bands: int
) -> FloatArray:
    """The ends, two by two, of the lines that part the range -1 to 1 into some bands.

    Lines lie at the middle of each band, so that a field that is flat at zero or at an end of
    its range has none there.
    """
    heights = (values + 1) * bands / 2 - 0.500001
    a, b, c = np.floor(heights).astype(np.int32).take(triangles).T
    crossed = np.flatnonzero((a != b) | (a != c))
    triangles, at = triangles.take(crossed, axis=0), np.array([x.take(crossed) for x in (a, b, c)])
    lowest, highest = at.min(axis=0), at.max(axis=0)
    starts = offsets_of(highest - lowest)
    which = owners(starts)
    levels = (lowest[which] + 1 + np.arange(len(which)) - starts[which])[:, None]
    here = triangles.take(which, axis=0)
    below = heights.take(here) < levels
    entries = np.flatnonzero(below != np.roll(below, 1, axis=1))
    row = entries // 3
    first, second = here.take(entries), here.take(3 * row + (entries - 1) % 3)
    share = (levels.take(row) - heights[first]) / (heights[second] - heights[first])
    start = points.take(first, axis=0)
    return np.asarray(start + share[:, None] * (points.take(second, axis=0) - start))
