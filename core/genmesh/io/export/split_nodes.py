"""One node for each generalized vertex, and for each side of a higher-order node."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import IntArray, distinct, owners, positions, run_starts, spans
from genmesh.fracture.counts import split_vertices
from genmesh.io.contents import joined
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import ExtraNodes
from genmesh.mesh.topology.components import components, lowest_members


@dataclass(frozen=True, eq=False)
class Nodes:
    """The points of a mesh, followed by their further copies."""

    parent: IntArray
    """The point under each node."""
    corners: IntArray
    """The node at each corner."""
    extra: tuple[ExtraNodes, ...]


def unsplit_nodes(mesh: Mesh, extra: tuple[ExtraNodes, ...]) -> Nodes:
    return Nodes(np.arange(len(mesh.points)), mesh.cells.vertices, extra)


def split_nodes(mesh: Mesh, extra: tuple[ExtraNodes, ...]) -> Nodes:
    vertices, firsts = mesh.subfacets(0), mesh.cells.used_vertices
    parent = np.r_[np.arange(len(mesh.points)), vertices.parent[len(firsts) :]]
    corners = np.r_[firsts, np.arange(len(mesh.points), len(parent))][vertices.labels]
    if not extra:
        return Nodes(parent, corners, extra)
    cells = joined([np.repeat(part.cells, part.nodes.shape[1]) for part in extra])
    nodes = joined([part.nodes.ravel() for part in extra])
    near = mesh.cells.around(distinct(np.r_[mesh.cut_vertices, split_vertices(mesh)[0]]))
    uses = np.flatnonzero(np.isin(nodes, nodes[np.isin(cells, near)]))
    uses = uses[np.lexsort((cells[uses], nodes[uses]))]
    side = _sides(mesh, cells[uses], nodes[uses])
    points = nodes[uses[lowest_members(side)]]
    further = ~run_starts(points)
    nodes[uses] = np.where(further, len(parent) + np.cumsum(further) - 1, points)[side]
    parts = np.split(nodes, np.cumsum([part.nodes.size for part in extra]))[:-1]
    extra = tuple(
        replace(part, nodes=own.reshape(part.nodes.shape))
        for part, own in zip(extra, parts, strict=True)
    )
    return Nodes(np.r_[parent, points[further]], corners, extra)


def _sides(mesh: Mesh, cells: IntArray, nodes: IntArray) -> IntArray:
    """A label for each use of a node, sorted by node and cell, shared across paired facets."""
    facets, offsets = spans(mesh.cells.facets.offsets, cells)
    use, twin = owners(offsets), mesh.twin[facets]
    across = nodes[use] * len(mesh) + mesh.cells.facets.cell[twin]
    other = positions(nodes * len(mesh) + cells, across)
    linked = (twin >= 0) & (other >= 0)
    return components(len(cells), use[linked], other[linked])
