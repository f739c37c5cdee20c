"""Listing the corners of cells in another order, which renumbers their split facets."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, mapped, set_keys
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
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


def reordered(mesh: Mesh, order: IntArray) -> Mesh:
    """The same mesh under a symmetry of each cell. It must have no higher-order nodes."""
    moved = moved_facets(mesh.cells, order)
    twin = np.empty_like(moved)
    twin[moved] = mapped(moved, mesh.uncut_twin)
    cells = mesh.cells.with_vertices(mesh.cells.vertices[order])
    base = replace(mesh.uncut, cells=cells, uncut_twin=twin)
    return base.with_cuts(moved[mesh.cut_facets])
