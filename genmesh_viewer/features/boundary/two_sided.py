"""The two sides of a fracture or of a bare screen, as the Boundary view draws them."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, mapped
from genmesh.base.caching import derived
from genmesh.fracture.inflation import intrinsic_inflation, side_normals
from genmesh.fracture.sides import extrinsic_inflation, turning_back
from genmesh.fracture.table import among, side_places, side_table
from genmesh.geometry.measures import inward_normals
from genmesh.geometry.orientation import orientation_graph
from genmesh.mesh.incremental import Earlier, incremental, spliced
from genmesh.mesh.topology.components import lowest_members, subfacet_components
from genmesh_viewer.model.visibility import Hiding, visible_cells
from genmesh_viewer.picture.gap import (
    Opening,
    inflated_shifts,
    opening_of,
    side_directions,
    side_widths,
)
from genmesh_viewer.picture.patch import Patch, cell_patch, tabled_patch

_NO_LENSES = NO_INDICES, np.zeros((0, 3))


@dataclass(frozen=True, eq=False)
class TwoSided:
    inflation: Mesh
    patch: Patch
    elements: IntArray
    """The cell of the inflation that each element of the patch draws."""


def normals_of(sides: TwoSided, mesh: Mesh, elements: IntArray) -> FloatArray:
    """For some elements, the unit vector into the space that each faces."""
    if sides.patch.of_cells:
        return side_normals(sides.inflation)[sides.elements[elements]]
    return inward_normals(mesh, sides.patch.facets[elements])


def _moving_all(shifts: FloatArray) -> Opening:
    return Opening(np.arange(len(shifts)), shifts, *_NO_LENSES)


@derived
def of_fracture(mesh: Mesh, open_rim: bool, hiding: Hiding) -> TwoSided:
    """The sides of the cut facets that touch a shown cell."""
    table = side_table(mesh)
    labels, opening = _parted(mesh) if open_rim else (table.labels, opening_of(mesh))
    columns = [mesh.cut_pairs.ravel(), table.cells, table.corners, table.vertices, labels]
    if hiding != Hiding():
        shown = visible_cells(mesh.uncut, hiding)[table.cells]
        rows = np.flatnonzero(np.repeat(shown[::2] | shown[1::2], 2))
        columns = [column.take(rows, axis=0) for column in columns]
    facets, cells, corners, vertices, labels = columns
    table = replace(table, cells=cells, corners=corners, vertices=vertices, labels=labels)
    patch = tabled_patch(mesh, facets, table, opening)
    return TwoSided(extrinsic_inflation(mesh), patch, side_places(mesh, patch.facets))


def _parted(mesh: Mesh) -> tuple[IntArray, Opening]:
    """A label for each corner of the sides when they are parted along the front too, and how
    those move."""
    leaders, shifts = _corner_groups(mesh)
    used = np.zeros(leaders.size + 1, bool)
    used[leaders] = True
    entries = np.flatnonzero(used[:-1])
    return leaders, Opening(entries, shifts.reshape(-1, 3).take(entries, axis=0), *_NO_LENSES)


@incremental
def _corner_groups(
    mesh: Mesh, earlier: Earlier[tuple[IntArray, FloatArray]] | None
) -> tuple[IntArray, FloatArray]:
    """For each entry of the `side_table`, the first that is drawn at the same point, and at those
    first ones the shift. Both depend only on the cuts round its vertex."""
    table = side_table(mesh)
    width = table.corners.shape[1]
    if earlier:
        sides = table.sides_holding(earlier.touched)
        fresh, former = among(earlier.touched, table.vertices[sides]), earlier.former_sides
        leaders, shifts = (spliced(old, former, -1) for old in earlier.value)
        moves, kept = np.zeros(len(earlier.value[0]) + 1, np.int64), np.flatnonzero(former >= 0)
        moves[former[kept]] = (kept - former[kept]) * width
        leaders += moves.take(leaders // width)
    else:
        sides, fresh = np.arange(len(table.corners)), table.corners >= 0
        leaders, shifts = np.full(table.corners.shape, -1), np.zeros((*table.corners.shape, 3))
    facets, corners = mesh.cut_pairs.ravel()[sides], table.corners[sides]
    inflation = mesh.boundary_on(facets) if earlier else extrinsic_inflation(mesh)
    groups = subfacet_components(
        inflation.cells, inflation.with_cuts(turning_back(inflation)).twin, 0
    )
    # One corner can lie on two sides, where its cell has two cut facets. They meet there.
    different, which = np.unique(corners[corners >= 0], return_inverse=True)
    group_of, members = np.empty_like(different), np.full(corners.shape, -1)
    group_of[which] = groups
    members[corners >= 0] = group_of[which]
    entries = (sides[:, None] * width + np.arange(width))[corners >= 0][lowest_members(groups)]
    moved = side_directions(inward_normals(mesh, facets), members, len(entries))
    moved *= side_widths(mesh, facets, members, len(entries))[:, None]
    leaders[sides] = np.where(fresh, mapped(entries, members), leaders[sides])
    shifts.reshape(-1, 3)[entries[members[fresh]]] = moved[members[fresh]]
    return leaders, shifts


@derived
def of_screen(screen: Mesh, open_rim: bool, hiding: Hiding) -> TwoSided:
    """The sides of the shown cells of a curve or a surface."""
    inflation = intrinsic_inflation(screen).mesh
    cells = np.flatnonzero(np.repeat(visible_cells(screen.uncut, hiding), 2))
    side = inflation.cells.facets.cell
    parted = inflation.with_cuts(np.flatnonzero(open_rim & (side[inflation.twin] == side ^ 1)))
    opening = _moving_all(inflated_shifts(parted))
    patch = cell_patch(inflation, cells, opening=opening, labels=parted.subfacets(0).labels)
    return TwoSided(inflation, patch, cells)


@derived
def back_sides(sides: TwoSided, screen: Mesh) -> IntArray:
    """1 for each element on the back of a screen, whose cells need not be oriented alike."""
    return sides.elements % 2 ^ orientation_graph(screen).flipped[sides.elements // 2]
