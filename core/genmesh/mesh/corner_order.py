"""Listing the corners of cells in another order, which renumbers their split facets."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, mapped, set_keys
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.map import MeshMap, carry
from genmesh.mesh.mesh import Mesh


def mirroring(cells: Cells, chosen: BoolArray) -> IntArray:
    """The order of corners that reverses the orientation of the chosen cells."""
    order = np.arange(len(cells.vertices))
    for shape, members, corners in cells.blocks():
        corners = corners[chosen[members]]
        if shape is shapes.POLYHEDRON and len(corners):
            raise MeshError("A general polyhedron has no order of corners to reverse.")
        order[corners] = corners[:, shapes.MIRRORED.get(shape, slice(None, None, -1))]
    return order


def moved_facets(cells: Cells, order: IntArray) -> IntArray:
    """The new number of each split facet, once corner c holds what corner `order[c]` held."""
    corners = cells.facets.corners
    old, new = np.split(set_keys(np.vstack([corners, mapped(order, corners)])), 2)
    moved = np.empty(len(corners), np.int64)
    moved[np.argsort(old)] = np.argsort(new)
    return moved


def reordered(mesh: Mesh, order: IntArray) -> MeshMap:
    """The same mesh under a symmetry of each cell. It must have no higher-order nodes."""
    return with_corners(mesh, mesh.cells.vertices[order], moved_facets(mesh.cells, order))


def with_corners(mesh: Mesh, vertices: IntArray, moved: IntArray) -> MeshMap:
    """The same, given the vertex at each corner and the new number of each split facet."""
    former = np.empty_like(moved)
    former[moved] = np.arange(len(moved))
    twin = np.append(moved, -1)[mesh.uncut_twin[former]]
    new = Mesh(mesh.points, mesh.cells.with_vertices(vertices), twin)
    return carry(mesh, MeshMap.on_same_points(new, np.arange(len(mesh)), former), intact=True)
