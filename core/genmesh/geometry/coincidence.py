"""Nodes that lie on one another, and cells that have the same vertices."""

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, set_keys
from genmesh.base.caching import derived
from genmesh.geometry.measures import ROUNDING
from genmesh.geometry.signed_measures import scaled_points, shortest_edges
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components, lowest_members

NEARNESS = 1e-5
"""Points coincide within this share of the shortest edge of any cell at either."""
_NEIGHBOURS = 8


def node_uses(mesh: Mesh) -> tuple[IntArray, IntArray]:
    """The cell and the point of each corner, then of each further node of a higher-order cell."""
    extra = mesh.source.extra_nodes
    cells = [np.repeat(block.cells, block.nodes.shape[1]) for block in extra]
    return (
        np.concatenate([mesh.cells.corner_cells, *cells]),
        np.concatenate([mesh.cells.vertices, *(block.nodes.ravel() for block in extra)]),
    )


@derived
def first_coincident(mesh: Mesh) -> IntArray:
    """For each point, the lowest node of a cell at its place, shape (points,).

    A corner never coincides with a mid-side node: that is a hanging node, which no weld mends.
    """
    cells, nodes = node_uses(mesh)
    reach = np.full(len(mesh.points), np.inf)
    np.minimum.at(reach, nodes, NEARNESS * shortest_edges(mesh)[cells])
    further = np.zeros(len(reach), bool)
    further[nodes] = True
    further[mesh.cells.vertices] = False
    first = np.arange(len(reach))
    for chosen in (mesh.cells.used_vertices, np.flatnonzero(further)):
        if len(chosen) > 1:
            labels = _clusters(scaled_points(mesh)[chosen], reach[chosen])
            first[chosen] = chosen[lowest_members(labels)][labels]
    return first


def _clusters(points: FloatArray, reach: FloatArray) -> IntArray:
    from scipy.spatial import KDTree

    # Equal points go first: a tree cannot divide a crowd of them.
    order = np.lexsort(points.T)
    fresh = np.r_[True, (points[order[1:]] != points[order[:-1]]).any(axis=1)]
    kept = order[fresh]
    reach = np.minimum.reduceat(reach[order], np.flatnonzero(fresh)) + ROUNDING
    bound = reach[np.isfinite(reach)].max(initial=ROUNDING)
    tree = KDTree(points[kept], balanced_tree=False)
    nearest = tree.query(tree.data, [2], distance_upper_bound=bound)[0][:, 0]
    close = np.flatnonzero(np.isfinite(reach) & (nearest <= reach))
    apart, others = tree.query(tree.data[close], _NEIGHBOURS, distance_upper_bound=bound)
    row, slot = np.nonzero(apart <= np.minimum(reach[close, None], np.r_[reach, 0][others]))
    first = np.r_[order, kept[close[row]]]
    second = np.r_[kept[np.cumsum(fresh) - 1], kept[others[row, slot]]]
    return components(len(points), first, second)


@derived
def likeness(mesh: Mesh) -> IntArray:
    """A label for each cell, equal where cells have the same vertices."""
    labels, start = np.empty(len(mesh), np.int64), 0
    for size in distinct(mesh.cells.sizes):
        cells = np.flatnonzero(mesh.cells.sizes == size)
        rows = mesh.cells.vertices[mesh.cells.offsets[cells, None] + np.arange(size)]
        labels[cells] = start + np.unique(set_keys(rows), return_inverse=True)[1]
        start += len(cells)
    return labels


def doubled(mesh: Mesh) -> BoolArray:
    """Which cells have the same vertices as another, for good reason or not."""
    labels = likeness(mesh)
    return np.asarray(np.bincount(labels)[labels] > 1)
