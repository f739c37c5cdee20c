"""The gap: how far each generalized vertex moves into its own side when the slider is at 1."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    averages,
    distinct,
    owners,
    positions,
    spans,
    sums,
)
from genmesh.base.caching import derived
from genmesh.fracture.inflation import is_inflated, side_normals
from genmesh.fracture.sides import unopened_facets
from genmesh.fracture.table import among, side_table
from genmesh.geometry.measures import (
    cell_centres,
    dots,
    facet_centres,
    inward_normals,
    row_areas,
    row_centres,
    row_sizes,
)
from genmesh.mesh.incremental import Earlier, incremental, spliced
from genmesh_viewer.model.frame import frame_of

_WIDTH = 0.35
"""How far a side moves, in local edge lengths."""
_LONGEST = 2.0
"""Where two cut facets meet at a sharp angle, the vertex between them moves at most this much."""
_LEFT_OF_A_CELL = 0.15
"""The share of its measure that a cell keeps at least."""
_TO_BERNSTEIN = np.array([[6, 0, 0, 0], [-5, 18, -9, 2], [2, -9, 18, -5], [0, 0, 0, 6]]) / 6
"""From the values of a cubic at 0, 1/3, 2/3 and 1."""


@dataclass(frozen=True, eq=False)
class Opening:
    moved: IntArray
    """Generalized vertices, ascending."""
    shifts: FloatArray
    lenses: IntArray
    """The split facets that open by bulging, because no vertex of theirs is split; ascending."""
    bulges: FloatArray
    """The shift of the centre of each."""

    def shift_of(self, labels: IntArray) -> FloatArray:
        """The shift of some generalized vertices."""
        if len(labels) == len(self.moved) and np.array_equal(labels, self.moved):
            return self.shifts
        place = positions(self.moved, labels)
        return np.vstack([self.shifts, np.zeros(3)]).take(place, axis=0)


@incremental
def _moves(
    mesh: Mesh, earlier: Earlier[tuple[IntArray, IntArray, FloatArray]] | None
) -> tuple[IntArray, IntArray, FloatArray]:
    """The generalized vertices that move (ascending), their vertices and shifts."""
    vertices, table = mesh.generalized_vertices, side_table(mesh)
    labels, corners = vertices.of_split()
    on_sides = among(table.present, labels)
    moved, parents = labels[on_sides], mesh.cells.vertices[corners[on_sides]]
    shifts, fresh = np.zeros((len(moved), 3)), np.arange(len(moved))
    facets, rows = mesh.cut_pairs.ravel(), table.labels
    if earlier:
        # The neighbours of an edit may have been held back by the vertices that it moves.
        near = distinct(mesh.cells.take(mesh.cells.around(earlier.touched)).vertices)
        _, old_parents, old_shifts = earlier.value
        changed = among(near, parents)
        fresh, kept = np.flatnonzero(changed), np.flatnonzero(~among(near, old_parents))
        former = np.full(len(moved), -1)
        former[~changed] = kept
        shifts = spliced(old_shifts, former, 0.0)
        sides = table.sides_holding(near)
        facets, rows = facets[sides], rows[sides]
    members = positions(moved[fresh], rows)
    facets, members = facets[(members >= 0).any(axis=1)], members[(members >= 0).any(axis=1)]
    walls = _walls(mesh, moved[fresh], parents[fresh])
    shifts[fresh] = side_directions(inward_normals(mesh, facets), members, len(fresh), walls)
    shifts[fresh] *= side_widths(mesh, facets, members, len(fresh))[:, None]
    return moved, parents, _without_inversion(mesh, moved, parents, shifts, fresh)


@derived
def opening_of(mesh: Mesh) -> Opening:
    """Shifts that open the fracture, keep its front closed, and turn no cell inside out."""
    vertices, (moved, _, shifts) = mesh.subfacets(0), _moves(mesh)
    lenses = np.sort(mesh.cut_pairs[unopened_facets(mesh)].ravel())
    if is_inflated(mesh):
        apart = inflated_shifts(mesh)
        apart[moved] += shifts
        moved, shifts = np.arange(len(vertices)), apart
    return Opening(moved, shifts, lenses, _bulges(mesh, lenses))


def inflated_shifts(inflation: Mesh) -> FloatArray:
    """The shift of every generalized vertex of an inflation, toward the space that it faces."""
    vertices, cells = inflation.subfacets(0), inflation.cells
    edge = np.median(row_sizes(inflation.points, cells.table[:: len(cells) // 1000 + 1]))
    width = min(_WIDTH / 2 * float(edge), 0.025 * frame_of(inflation).radius)
    return width * side_directions(side_normals(inflation), vertices.local_to_global, len(vertices))


def side_directions(
    normals: FloatArray, members: IntArray, count: int, walls: FloatArray | float = 0.0
) -> FloatArray:
    """For each of `count` vertices, the d with n·d = 1 in least squares over its facets' normals.

    `members` lists the vertices of each facet, with -1 for none. `walls` holds a quadratic form
    for each vertex, of directions that it should not move in.
    """
    facet, slot = np.nonzero(members >= 0)
    vertex = members[facet, slot]
    uses = np.maximum(np.bincount(vertex, minlength=count), 1)
    matrices = _projectors(normals[facet], vertex, count) / uses[:, None, None] + walls
    means = sums(vertex, normals[facet], count) / uses[:, None]
    # The damping picks the shortest solution, and ignores a slight roughness of the fracture.
    directions = np.linalg.solve(matrices + 0.03 * np.eye(3), means[..., None])[..., 0]
    excess = np.linalg.norm(directions, axis=1, keepdims=True) / _LONGEST
    return np.asarray(directions / np.maximum(excess, 1))


def side_widths(mesh: Mesh, facets: IntArray, members: IntArray, count: int) -> FloatArray:
    """How far each vertex moves: a share of the size of the split facets that it is a member of."""
    facet, slot = np.nonzero(members >= 0)
    vertex = members[facet, slot]
    return _WIDTH * averages(vertex, _facet_sizes(mesh, facets)[facet], count)


def _facet_sizes(mesh: Mesh, facets: IntArray) -> FloatArray:
    if mesh.dim == 1:
        return 2 * _depths(mesh, facets)
    return row_sizes(mesh.points, mesh.cells.facet_vertices(facets))


def _depths(mesh: Mesh, facets: IntArray) -> FloatArray:
    """How far the centre of its cell is from each split facet."""
    inward = cell_centres(mesh, mesh.cells.facets.cell[facets]) - facet_centres(mesh, facets)
    return np.abs(dots(inward, inward_normals(mesh, facets)))


def _projectors(normals: FloatArray, vertex: IntArray, count: int) -> FloatArray:
    return sums(vertex, normals[:, :, None] * normals[:, None, :], count)


def _walls(mesh: Mesh, moved: IntArray, parents: IntArray) -> FloatArray:
    """Keeps the mouth of a fracture on the outer boundary."""
    vertices = mesh.subfacets(0)
    near = spans(mesh.cells.facets.offsets, mesh.cells.around(distinct(parents)))[0]
    outer = near[mesh.uncut_twin[near] < 0]
    members = positions(moved, vertices.at(mesh.cells.facets.corners[outer]))
    facet, slot = np.nonzero(members >= 0)
    return 4 * _projectors(inward_normals(mesh, outer)[facet], members[facet, slot], len(moved))


def _bulges(mesh: Mesh, lenses: IntArray) -> FloatArray:
    heights = np.minimum(_WIDTH * _facet_sizes(mesh, lenses), _depths(mesh, lenses))
    return inward_normals(mesh, lenses) * heights[:, None]


def _without_inversion(
    mesh: Mesh, moved: IntArray, parents: IntArray, shifts: FloatArray, changed: IntArray
) -> FloatArray:
    """The shifts, shortened round each cell that the changed ones would crush."""
    vertices = mesh.subfacets(0)
    # One more row, of zeros, serves every vertex that stays.
    shifts = np.vstack([shifts, np.zeros(3)])
    shortened = changed
    for factor in [0.7] * 12 + [0.0] * len(moved):
        near = mesh.cells.around(distinct(parents[shortened]))
        corners, offsets = spans(mesh.cells.offsets, near)
        place = positions(moved, vertices.at(corners))
        crushed = _crushed(mesh, near, shifts[place])
        shortened = distinct(place[crushed[owners(offsets)] & (place >= 0)])
        if not len(shortened):
            break
        shifts[shortened] *= factor
    return shifts[:-1]


def _crushed(mesh: Mesh, chosen: IntArray, shifts: FloatArray) -> BoolArray:
    """Which cells lose too much of a cone from their centre to a facet, given corner shifts."""
    cells = mesh.cells.take(chosen)
    facets = cells.facets
    # The cones of a simplex are all alike, so one of them stands for the cell.
    tested = facets.offsets[:-1] if all(s.is_simplex for s in cells.shapes) else slice(None)
    rows, owner = facets.corners[tested], facets.cell[tested]

    def cones(points: FloatArray) -> FloatArray:
        apexes = averages(cells.corner_cells, points, len(cells))[owner]
        rises = row_centres(points, rows) - apexes
        if cells.dim == 3:
            return dots(row_areas(points, rows), rises)[:, None]
        if cells.dim == 2:
            return np.cross(points[rows[:, 1]] - points[rows[:, 0]], rises)
        return rises

    rest = mesh.points[cells.vertices]
    before = cones(rest)
    # A cone's measure is a cubic in the gap, and no less than its least Bernstein coefficient.
    samples = [dots(cones(rest + third / 3 * shifts), before) for third in range(4)]
    failed = (_TO_BERNSTEIN @ samples).min(axis=0) < _LEFT_OF_A_CELL * samples[0]
    return np.bincount(owner[failed], minlength=len(cells)) > 0
