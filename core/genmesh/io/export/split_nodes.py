"""The nodes of an export: one for each side of a cut, or for each generalized vertex."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import IntArray, distinct, owners, positions, run_starts, spans
from genmesh.base.caching import derived
from genmesh.fracture.counts import split_vertices
from genmesh.io.contents import joined
from genmesh.io.export.request import Request
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import ExtraNodes
from genmesh.mesh.topology.components import components, lowest_members
from genmesh.mesh.topology.pairing import pair_by_vertices


@dataclass(frozen=True, eq=False)
class Nodes:
    """The points of a mesh, followed by their further copies."""

    parent: IntArray
    """The point under each node."""
    corners: IntArray
    """The node at each corner."""
    extra: tuple[ExtraNodes, ...]


def nodes_for(mesh: Mesh, request: Request, extra: tuple[ExtraNodes, ...] = ()) -> Nodes:
    if request.content == "unsplit":
        return Nodes(np.arange(len(mesh.points)), mesh.cells.vertices, extra)
    return split_nodes(mesh, extra, holds_together(mesh, request))


def holds_together(mesh: Mesh, request: Request) -> bool:
    """Whether some cells that only branch or touch are to keep the nodes that they share.

    A mesh with an adjacency of its own, such as an inflation, is parted as that says.
    """
    if request.every_vertex or request.content != "split":
        return False
    return len(split_vertices(mesh.uncut)[0]) > 0 and is_ordinary(mesh.uncut)


@derived
def is_ordinary(base: Mesh) -> bool:
    return np.array_equal(pair_by_vertices(base.cells), base.twin)


def split_nodes(mesh: Mesh, extra: tuple[ExtraNodes, ...], together: bool = False) -> Nodes:
    vertices, firsts = mesh.subfacets(0), mesh.cells.used_vertices
    leader = _leaders(mesh) if together else np.arange(len(vertices))
    stays = leader == np.arange(len(leader))
    parent = np.r_[np.arange(len(mesh.points)), vertices.parent[stays][len(firsts) :]]
    node = np.r_[firsts, np.arange(len(mesh.points), len(parent))][np.cumsum(stays)[leader] - 1]
    corners = node[vertices.labels]
    if not extra:
        return Nodes(parent, corners, extra)
    cells = joined([np.repeat(part.cells, part.nodes.shape[1]) for part in extra])
    nodes = joined([part.nodes.ravel() for part in extra])
    near = mesh.cells.around(distinct(np.r_[mesh.cut_vertices, split_vertices(mesh)[0]]))
    uses = np.flatnonzero(np.isin(nodes, nodes[np.isin(cells, near)]))
    uses = uses[np.lexsort((cells[uses], nodes[uses]))]
    side = _sides(mesh, cells[uses], nodes[uses])
    if together:
        whole = _sides(mesh.uncut, cells[uses], nodes[uses])
        side = _rejoined(mesh, cells[uses], nodes[uses], side, whole)
    points = nodes[uses[lowest_members(side)]]
    further = ~run_starts(points)
    nodes[uses] = np.where(further, len(parent) + np.cumsum(further) - 1, points)[side]
    parts = np.split(nodes, np.cumsum([part.nodes.size for part in extra]))[:-1]
    extra = tuple(
        replace(part, nodes=own.reshape(part.nodes.shape))
        for part, own in zip(extra, parts, strict=True)
    )
    return Nodes(np.r_[parent, points[further]], corners, extra)


@derived
def _leaders(mesh: Mesh) -> IntArray:
    """For each generalized vertex, the lowest one that no cut parts it from."""
    cells, vertices = mesh.cells, mesh.subfacets(0)
    corners = cells.corners_at(split_vertices(mesh.uncut)[0])
    corners = corners[np.lexsort((corners, cells.vertices[corners]))]
    side, whole = vertices.at(corners), mesh.uncut.subfacets(0).at(corners)
    label = _rejoined(mesh, cells.corner_cells[corners], cells.vertices[corners], side, whole)
    lowest, leader = np.full(len(label), len(vertices)), np.arange(len(vertices))
    np.minimum.at(lowest, label, side)
    leader[side] = lowest[label]
    return leader


def _sides(mesh: Mesh, cells: IntArray, nodes: IntArray) -> IntArray:
    """A label for each use of a node, sorted by node and cell, shared across paired facets."""
    use, other, _ = _facing(mesh, cells, nodes)
    return components(len(cells), use, other)


def _facing(mesh: Mesh, cells: IntArray, nodes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """The pairs of uses that face each other, and the split facet between them."""
    facets, offsets = spans(mesh.cells.facets.offsets, cells)
    use, twin = owners(offsets), mesh.twin[facets]
    across = nodes[use] * len(mesh) + mesh.cells.facets.cell[twin]
    other = positions(nodes * len(mesh) + cells, across)
    linked = (twin >= 0) & (other >= 0)
    return use[linked], other[linked], facets[linked]


def _rejoined(
    mesh: Mesh, cells: IntArray, points: IntArray, side: IntArray, whole: IntArray
) -> IntArray:
    """Labels for uses of points that differ only across cuts.

    `side` follows the pairing, and `whole` the pairing before any cut. Where the latter already
    parts a point, two cells hold together if they share a further vertex that is not along a cut.
    What touches at the point alone goes with the first side.
    """
    count, uses = len(mesh.points), np.arange(len(cells))
    use, _, facets = _facing(mesh.uncut, cells, points)
    cut = mesh.is_cut(facets)
    rows = mesh.cells.facet_vertices(facets[cut])
    on_cut = (points[use[cut], None] * count + rows)[rows >= 0]
    corners, offsets = spans(mesh.cells.offsets, cells)
    use, far = owners(offsets), mesh.cells.vertices[corners]
    parted = np.isin(points, points[whole != whole[_first_alike(points)]])
    keys = points[use] * count + far
    kept = parted[use] & (far != points[use]) & ~np.isin(keys, on_cut)
    here, there = use[kept], use[kept][_first_alike(keys[kept])]
    body = components(len(uses), np.r_[uses, here], np.r_[_first_alike(whole), there])
    heads = lowest_members(body)
    first, second = (uses, here, heads), (_first_alike(side), there, _first_alike(points)[heads])
    return components(len(uses), np.concatenate(first), np.concatenate(second))


def _first_alike(values: IntArray) -> IntArray:
    """For each value, the first place at which it stands."""
    _, first, which = np.unique(values, return_index=True, return_inverse=True)
    return first[which]
