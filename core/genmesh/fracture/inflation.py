"""Inflation: the two-sided mesh of a fracture or a screen (section 4 of "Fractured meshes")."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, equal_pairs, run_starts, set_keys
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.fracture.counts import branching
from genmesh.fracture.sides import extrinsic_inflation
from genmesh.geometry.measures import (
    cell_centres,
    cell_normals,
    dots,
    facet_centres,
    inward_normals,
    lengths,
    plane_normal,
    unit,
)
from genmesh.mesh.cells import Cells
from genmesh.mesh.corner_order import mirroring, moved_facets, reordered
from genmesh.mesh.map import MeshMap, carry
from genmesh.mesh.mesh import Mesh, ordinary_mesh
from genmesh.mesh.source import Source
from genmesh.mesh.topology.pairing import twins_of_pairs


@dataclass(frozen=True, eq=False)
class Inflation(MeshMap):
    """The intrinsic inflation of a screen. Cell 2i is cell i of the screen; 2i + 1 its reverse."""

    corners: IntArray
    """The screen's corner under each corner."""
    overlapping: IntArray
    """Pairs of the screen's cells with no angle between them, whose order is a guess; (n, 2)."""


def inflate(mesh: Mesh, *, extrinsic: bool = False) -> Mesh:
    """The two-sided mesh of the fracture or, where nothing is cut, of the curve or surface itself.

    Cells 2i and 2i + 1 are the sides of one facet, each oriented toward the space that it faces.
    The intrinsic inflation closes round every free edge. The `extrinsic` one is found through
    the surrounding cells, and stays open where the fracture reaches the outer boundary.
    """
    return inflated(mesh, extrinsic).mesh


def inflated(mesh: Mesh, extrinsic: bool = False) -> MeshMap:
    """The map to that mesh. A side of a fracture descends from the cell that it faces."""
    if extrinsic:
        sides, facets = _oriented_extrinsic(mesh), mesh.cut_pairs
    elif len(mesh.cut_facets):
        sides, pairs = inflate_screen(screen_of(mesh)), mesh.cut_pairs
        backward = dots(side_normals(sides)[::2], inward_normals(mesh, mesh.cut_facets)) < 0
        facets = np.where(backward[:, None], pairs[:, ::-1], pairs)
    else:
        return _without_overlaps(mesh)
    parents = mesh.cells.facets.cell[facets.ravel()]
    bare = MeshMap.on_same_points(sides, parents, np.full(len(sides.twin), -1))
    # The groups, and what the file said of its cells, are about the body and not its fracture.
    source = Source(point_numbers=mesh.source.point_numbers, point_labels=mesh.source.point_labels)
    source = replace(source, origin_numbers=mesh.source.file_elements(len(mesh)))
    return carry(replace(mesh.uncut, groups=(), source=source), bare, intact=False)


def inflate_screen(screen: Mesh) -> Mesh:
    """The intrinsic inflation of a curve or a surface, refused where its facets overlap."""
    return _without_overlaps(screen).mesh


def _without_overlaps(screen: Mesh) -> Inflation:
    inflation = intrinsic_inflation(screen)
    if len(pairs := inflation.overlapping):
        x, y, z = cell_centres(screen, pairs[0]).mean(axis=0)
        raise MeshError(
            f"{counted(len(pairs), 'pair')} of facets overlap exactly, first near "
            f"({x:.6g}, {y:.6g}, {z:.6g}), so their order round a shared edge is not defined."
        )
    return inflation


def screen_of(mesh: Mesh) -> Mesh:
    """The cut facets as an ordinary mesh of their own."""
    rows = mesh.cells.facet_vertices(mesh.cut_facets)
    return ordinary_mesh(mesh.points, Cells.of_rows(mesh.dim - 1, rows))


def is_multi_screen(mesh: Mesh) -> bool:
    """Whether it is a branching surface in space, or a branching curve in a plane."""
    return mesh.dim in (1, 2) and len(branching(mesh)) > 0 and can_inflate(mesh)


def can_inflate(mesh: Mesh) -> bool:
    """Whether the cells have two sides in the space that they span."""
    return mesh.dim in (1, 2) and (plane_normal(mesh) is None) == (mesh.dim == 2)


@derived
def is_inflated(mesh: Mesh) -> bool:
    """Whether every cell of a curve or a surface has one copy, facing the other way."""
    if mesh.uncut is not mesh:
        return is_inflated(mesh.uncut)
    if mesh.dim not in (1, 2) or not len(mesh) or len(mesh) % 2:
        return False
    if (np.bincount(mesh.cells.vertices) % 2).any():
        return False
    first, second = equal_pairs(set_keys(mesh.cells.table))
    normals = side_normals(mesh)
    return 2 * len(first) == len(mesh) and bool((dots(normals[first], normals[second]) < 0).all())


def side_normals(mesh: Mesh) -> FloatArray:
    """The unit normal of each cell: by the right-hand rule, or to the left of a plane curve."""
    if mesh.dim == 2:
        return unit(cell_normals(mesh, np.arange(len(mesh))))
    ends = mesh.points[mesh.cells.vertices.reshape(-1, 2)]
    return unit(np.cross(_up(mesh), ends[:, 1] - ends[:, 0]))


def _up(mesh: Mesh) -> FloatArray:
    normal = plane_normal(mesh)
    return np.array([0.0, 0.0, 1.0]) if normal is None else normal


@derived
def intrinsic_inflation(screen: Mesh) -> Inflation:
    """Pairs each side with the next one round every edge. A cut edge is free on both its cells."""
    if screen.dim not in (1, 2):
        raise MeshError(
            "Only a fracture, a surface or a plane curve can be inflated. "
            "Name a fracture to inflate."
        )
    if screen.dim == 1 and plane_normal(screen) is None and len(branching(screen)):
        raise MeshError("Curves that branch in space have no order round a vertex to inflate by.")
    cells = screen.cells
    doubled = cells.take(np.repeat(np.arange(len(cells)), 2))
    order = mirroring(doubled, np.arange(len(doubled)) % 2 == 1)
    moved = moved_facets(doubled, order)
    # A split facet on the front of its cell, and the same on the back.
    front = np.arange(len(screen.twin)) + cells.facets.offsets[cells.facets.cell]
    back = moved[front + cells.sizes[cells.facets.cell]]
    here, onward, forward, overlapping = _fans(screen)
    twin = twins_of_pairs(
        len(moved), np.where(forward, front, back)[here], np.where(forward, back, front)[onward]
    )
    facets = np.empty(len(moved), np.int64)
    facets[front] = facets[back] = np.arange(len(front))
    owner = doubled.corner_cells
    corners = order - doubled.offsets[owner] + cells.offsets[owner // 2]
    sides = Mesh(screen.points, doubled.with_vertices(doubled.vertices[order]), twin)
    bare = MeshMap.on_same_points(sides, np.arange(len(sides)) // 2, facets)
    done = carry(screen.uncut, bare, intact=False)
    return Inflation(**vars(done), corners=corners, overlapping=overlapping)


def _fans(screen: Mesh) -> tuple[IntArray, IntArray, BoolArray, IntArray]:
    """Every split facet and the next one anticlockwise round its edge; whether the front of its
    cell faces that way; and the pairs of cells that overlap."""
    facets = np.arange(len(screen.twin))
    rows = screen.cells.facet_vertices(facets)
    if screen.dim == 2:
        forward = rows[:, 0] < rows[:, 1]
        axes = unit(screen.points[rows.max(axis=1)] - screen.points[rows.min(axis=1)])
    else:
        forward = screen.cells.facets.corners[:, 0] % 2 == 0
        axes = np.broadcast_to(_up(screen), (len(rows), 3))
    keys = set_keys(rows)
    keys[screen.cut_pairs.ravel()] = -1 - screen.cut_pairs.ravel()
    _, first, fan = np.unique(keys, return_index=True, return_inverse=True)
    blades = inward_normals(screen, facets)
    along, across = dots(blades, blades[first][fan]), np.cross(blades[first][fan], blades)
    angles = np.arctan2(dots(across, axes), along)
    here = np.lexsort((angles, fan))
    starts = np.flatnonzero(run_starts(fan[here]))
    onward = np.roll(here, -1)
    onward[np.roll(starts, -1) - 1] = here[starts]
    # Rounding the coordinates turns a blade by about this much.
    cells = screen.cells.facets.cell
    centres = facet_centres(screen, facets)
    heights = np.abs(dots(cell_centres(screen, cells) - centres, blades))
    blur = 4 * np.finfo(float).eps * (lengths(centres) + heights)
    apart = lengths(blades[here] - blades[onward]) * np.minimum(heights[here], heights[onward])
    touching = (here != onward) & (apart <= blur[here]) & (heights[here] * heights[onward] > 0)
    pairs = np.sort(cells[np.column_stack([here, onward])[touching]], axis=1)
    return here, onward, forward, np.unique(pairs, axis=0)


def _oriented_extrinsic(mesh: Mesh) -> Mesh:
    if not len(mesh.cut_facets):
        raise MeshError("The extrinsic inflation is that of a fracture, and nothing is cut.")
    sides = extrinsic_inflation(mesh)
    if mesh.dim < 2 or can_inflate(mesh):
        # A curve in a curved surface has no left or right: it keeps the induced orientation.
        return sides
    backward = dots(side_normals(sides), inward_normals(mesh, mesh.cut_pairs.ravel())) < 0
    return reordered(sides, mirroring(sides.cells, backward)).mesh
