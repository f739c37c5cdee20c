"""Points that nothing uses, that lie on one another, or at which solids merely touch."""

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.checks.finding import Places, gathered
from genmesh.fracture.counts import branching, split_vertices
from genmesh.geometry.coincidence import first_coincident, node_uses
from genmesh.mesh.mesh import Mesh


def unused_points(mesh: Mesh) -> IntArray:
    """The points that are no node of a cell and belong to no group, ascending."""
    if mesh.source.nodes_dropped:
        return NO_INDICES
    used = np.zeros(len(mesh.points), bool)
    used[node_uses(mesh)[1]] = True
    for group in mesh.groups:
        if group.dim < mesh.dim:
            used[group.members[group.members >= 0]] = True
    return np.flatnonzero(~used)


def coincident_points(mesh: Mesh) -> Places:
    """The sets of nodes of cells that lie at one place."""
    first = first_coincident(mesh)
    points = np.flatnonzero(np.bincount(first)[first] > 1)
    return gathered(points, first[points])


def hinges(base: Mesh) -> IntArray:
    """The vertices of a volume that have several sides with no cut, off its branching facets.

    On a surface such a vertex is a point contact.
    """
    if base.dim < 3:
        return NO_INDICES
    return np.setdiff1d(split_vertices(base)[0], base.cells.facet_vertices(branching(base)))
