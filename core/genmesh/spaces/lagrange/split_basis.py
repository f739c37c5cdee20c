"""The split basis of any degree: one unknown for each side of each Lagrange node.

The sides of a node are the generalized copies of the subfacet that it lies inside.
"""

from math import comb

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.quadratic import number_quadratic_nodes
from genmesh.spaces.lagrange.reference import lattice, lattice_places, node_weights


def number_nodes(mesh: Mesh, order: int) -> IntArray:
    """The unknown at each node of each cell, shape (cells, nodes). Generalized vertices lead."""
    if order == 1:
        return mesh.subfacets(0).local_to_global
    if not all(shape.is_simplex for shape in mesh.cells.shapes):
        return number_quadratic_nodes(mesh, {s: node_weights(s, 2) for s in mesh.cells.shapes})
    (shape,), nodes, vertices = mesh.cells.shapes, lattice(mesh.dim, order), mesh.cells.table
    unknowns, start = np.empty((len(mesh), len(nodes)), np.int64), 0
    for dim in range(min(mesh.dim + 1, order)):
        subfacets, inside = mesh.subfacets(dim), comb(order - 1, dim)
        if dim in (0, mesh.dim):
            local = np.arange(shape.corners).reshape(-1, dim + 1)
        else:
            local = np.array(shape.facets if dim == mesh.dim - 1 else shape.edges)
        before = len(lattice(dim, order)) - inside
        for corners, labels in zip(local, subfacets.local_to_global.T, strict=True):
            # Neighbours agree on the order of a subfacet's nodes by sorting its vertex ids.
            ranks = np.argsort(vertices[:, corners], axis=1)
            own = nodes[:, corners]
            for node in np.flatnonzero((own > 0).all(axis=1) & (own.sum(axis=1) == order)):
                place = lattice_places(own[node][ranks], order) - before
                unknowns[:, node] = start + inside * labels + place
        start += inside * len(subfacets)
    return unknowns
