"""Second-order nodes: giving them to straight cells, and finding those between vertices."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, mapped, positions, set_keys, stacked
from genmesh.geometry.measures import row_centres
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import SECOND_ORDER, Shape
from genmesh.mesh.source import ExtraNodes
from genmesh.remesh.edges import edge_key
from genmesh.spaces.lagrange.curved import shape_of

EDGES = {
    shape.name: np.array([row for row in rows if len(row) == 2])
    for shape, rows in SECOND_ORDER.items()
}
"""The edges in the order of their nodes."""


def second_order(mesh: Mesh, full: bool = False) -> MeshMap:
    """A first-order mesh with a node in the middle of each edge and, if `full`, quad and hex."""
    blocks, tables, old = [], [], np.arange(len(mesh.points))
    for shape, cells, _ in mesh.cells.blocks():
        count = sum(full or len(row) == 2 for row in SECOND_ORDER[shape])
        blocks.append((f"{shape.name}{shape.corners + count}", cells))
        tables.append(vertices_round(mesh, shape, cells, count))
    under = stacked(tables)
    _, first, new = np.unique(set_keys(under), return_index=True, return_inverse=True)
    numbers = np.split(len(old) + new, np.cumsum([len(rows) for rows in tables])[:-1])
    nodes = [
        ExtraNodes(kind, cells, added.reshape(len(cells), -1))
        for (kind, cells), added in zip(blocks, numbers, strict=True)
    ]
    points = np.vstack([mesh.points, row_centres(mesh.points, under[first])])
    bare = MeshMap(
        Mesh(points, mesh.cells, mesh.uncut_twin),
        np.arange(len(mesh)),
        np.arange(len(mesh.uncut_twin)),
        old,
        means(len(old), old[:, None], under[first]),
    )
    return carry(mesh, bare, intact=True, extra_nodes=nodes)


def nodes_between(mesh: Mesh, under: IntArray) -> IntArray:
    """The second-order node between each padded row of vertices, or -1."""
    if not (blocks := mesh.source.extra_nodes):
        return np.full(len(under), -1)
    rows = stacked([vertices_round(mesh, shape_of(b), b.cells, b.nodes.shape[1]) for b in blocks])
    nodes = np.concatenate([block.nodes.ravel() for block in blocks])
    keys = set_keys(stacked([rows, under]))
    known, first = np.unique(keys[: len(rows)], return_index=True)
    return mapped(nodes[first], positions(known, keys[len(rows) :]))


def edge_nodes(mesh: Mesh) -> tuple[IntArray, IntArray, BoolArray]:
    """The keys of the edges that have a node, ascending; those nodes; and which are of boxes."""
    keys, nodes, boxed = [], [], []
    for block in sorted(mesh.source.extra_nodes, key=lambda b: not b.type.startswith("t")):
        shape = shape_of(block)
        count = len(EDGES[shape.name])
        keys.append(edge_key(*vertices_round(mesh, shape, block.cells, count).T))
        nodes.append(block.nodes[:, :count].ravel())
        boxed.append(np.full(len(keys[-1]), not shape.is_simplex))
    held = np.flatnonzero(np.concatenate(nodes) >= 0)
    found, first = np.unique(np.concatenate(keys)[held], return_index=True)
    return found, np.concatenate(nodes)[held[first]], np.concatenate(boxed)[held[first]]


def vertices_round(mesh: Mesh, shape: Shape, cells: IntArray, count: int) -> IntArray:
    """The vertices between which each of the first nodes of some cells lies, in padded rows."""
    local = stacked([np.array([row]) for row in SECOND_ORDER[shape][:count]])
    rows = mesh.cells.vertices[mesh.cells.offsets[cells, None, None] + np.maximum(local, 0)]
    return np.where(local < 0, -1, rows).reshape(-1, local.shape[1])
