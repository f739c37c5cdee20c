"""Which cells are inside out, and which facets wind inward."""

from functools import cache
from itertools import product

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, reversed_rows
from genmesh.base.caching import derived
from genmesh.geometry.measures import cones, wound_inward
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import Shape

_CHUNK = 2**11


def signed_volumes(shape: Shape, corners: FloatArray) -> FloatArray:
    """The volumes of solids with these corners, shape (n, k, 3); negative if inside out."""
    x, y, z = np.subtract(corners.T[:, 1:], corners.T[:, :1], order="C")
    partial = (_volume_form(shape) @ z).reshape(len(x), *y.shape)
    return np.asarray(np.einsum("in,in->n", np.einsum("ijn,jn->in", partial, y), x))


@cache
def _volume_form(shape: Shape) -> FloatArray:
    """A volume is linear in the x, the y and the z of the corners after the first, which is at
    the origin. These are its coefficients, shape ((k - 1)², k - 1)."""
    units = np.array(list(product(np.eye(shape.corners)[1:], repeat=3))).mT
    starts = shape.corners * np.arange(len(units))[:, None]
    parts = [cones(units.reshape(-1, 3), starts + face, np.zeros(3))[1] for face in shape.facets]
    return np.asarray(np.sum(parts, axis=0).reshape(-1, shape.corners - 1))


def inside_out(shape: Shape, points: FloatArray, rows: IntArray) -> BoolArray:
    """Which solids have negative volume, or which polygons run clockwise in x and y."""
    # Dividing by a power of two is exact, and keeps products from overflowing or vanishing.
    reach = np.abs(points[rows[:_CHUNK]]).max(initial=0)
    columns = np.ldexp(points.T, -np.frexp(reach)[1], order="C")
    if shape.dim == 2:
        x, y = (c.take(rows.T[1:]) - c.take(rows[:, 0]) for c in columns[:2])
        return np.asarray((x[:-1] * y[1:] - y[:-1] * x[1:]).sum(axis=0) < 0)
    chunks = np.array_split(rows, len(rows) // _CHUNK + 1)
    return np.concatenate([signed_volumes(shape, columns.take(c.T, 1).T) < 0 for c in chunks])


def in_xy_plane(points: FloatArray) -> bool:
    """Whether points have one z, up to rounding."""
    extent = np.ptp(points, axis=0)
    return bool(extent[2] <= 1e-12 * extent.max())


@derived
def is_plane(mesh: Mesh) -> bool:
    """Whether a mesh is two-dimensional and parallel to the xy plane."""
    return mesh.dim == 2 and in_xy_plane(mesh.points[mesh.cells.used_vertices])


@derived
def inverted_cells(mesh: Mesh) -> BoolArray:
    """The cells with negative volume, or clockwise in the xy plane. Polyhedra are never."""
    inverted = np.zeros(len(mesh), bool)
    if mesh.dim == 3 or is_plane(mesh):
        for shape, cells, corners in mesh.cells.blocks():
            if shape is not shapes.POLYHEDRON:
                inverted[cells] = inside_out(shape, mesh.points, mesh.cells.vertices[corners])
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
