"""Which cells are inside out, and which facets wind inward."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, reversed_rows
from genmesh.base.caching import derived
from genmesh.geometry.measures import cell_normals, wound_inward
from genmesh.io.export.output import in_xy_plane
from genmesh.io.plain_shapes import inside_out
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh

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


@derived
def _inward(mesh: Mesh) -> BoolArray:
    split = mesh.cells.facets
    inward = inverted_cells(mesh)[split.cell]
    faces = np.flatnonzero(mesh.cells.kinds[split.cell] == shapes.POLYHEDRON.code)
    inward[faces] = wound_inward(mesh, faces)
    return inward
