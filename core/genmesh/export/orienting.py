"""Which cells are inside out, and which facets wind inward."""

import numpy as np

from genmesh import shapes
from genmesh.arrays import BoolArray, IntArray, equal_pairs, following, mapped, set_keys
from genmesh.caching import derived
from genmesh.export.output import in_xy_plane
from genmesh.formats.recognising import inside_out
from genmesh.geometry import cell_centres, cell_normals, dots, row_areas, row_centres
from genmesh.mesh import Mesh
from genmesh.topology.components import signed_components

_CHUNK = 2**15


@derived
def is_plane(mesh: Mesh) -> bool:
    """Whether a mesh is two-dimensional and parallel to the xy plane."""
    return mesh.dim == 2 and in_xy_plane(mesh.points[mesh.cells.used_vertices])


@derived
def inverted_cells(mesh: Mesh) -> BoolArray:
    """The cells with negative volume, or clockwise in the xy plane. Polyhedra are never."""
    if is_plane(mesh):
        return np.asarray(cell_normals(mesh, np.arange(len(mesh)))[:, 2] < 0)
    inverted = np.zeros(len(mesh), bool)
    for shape, cells, corners in mesh.cells.blocks():
        if shape.dim == 3 and shape.corners:
            for start in range(0, len(cells), _CHUNK):
                points = mesh.points[mesh.cells.vertices[corners[start : start + _CHUNK]]]
                inverted[cells[start : start + _CHUNK]] = inside_out(shape, points - points[:, :1])
    return inverted


def outward_corners(mesh: Mesh, facets: IntArray) -> IntArray:
    """The corners of some split facets, padded, wound as on a positively oriented cell."""
    rows = mesh.cells.facets.corners[facets]
    return np.where(_inward(mesh.uncut)[facets, None], reversed_rows(rows), rows)


def reversed_rows(rows: IntArray) -> IntArray:
    """Padded rows, each back to front."""
    places = (rows >= 0).sum(axis=1, keepdims=True) - 1 - np.arange(rows.shape[1])
    return np.take_along_axis(rows, places, axis=1)


@derived
def _inward(mesh: Mesh) -> BoolArray:
    split = mesh.cells.facets
    inward = inverted_cells(mesh)[split.cell]
    faces = np.flatnonzero(mesh.cells.kinds[split.cell] == shapes.POLYHEDRON.code)
    if not len(faces):
        return inward
    # Faces of one cell agree when they run along their common edge in opposite directions.
    corners = split.corners[faces]
    face = np.nonzero(corners >= 0)[0]
    edges = np.column_stack([corners[corners >= 0], following(corners)[corners >= 0]])
    first, second = equal_pairs(set_keys(edges))
    shell, turned, _ = signed_components(
        len(faces), face[first], face[second], edges[first, 0] == edges[second, 0]
    )
    rows = mapped(mesh.cells.vertices, corners)
    arms = row_centres(mesh.points, rows) - cell_centres(mesh, split.cell[faces])
    cones = dots(row_areas(mesh.points, rows), arms) * np.where(turned, -1, 1)
    inward[faces] = turned ^ (np.bincount(shell, cones) < 0)[shell]
    return inward
