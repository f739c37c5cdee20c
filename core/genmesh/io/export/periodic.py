"""Periodic pairs on the nodes of a split mesh: each side is paired with the side opposite."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import IntArray, distinct, owners, positions, run_starts, spans
from genmesh.base.wording import counted
from genmesh.io.contents import joined
from genmesh.io.export.split_nodes import Nodes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import Periodic


def split_links(mesh: Mesh, nodes: Nodes) -> tuple[list[Periodic], list[str]]:
    """The links by node indices, and a note on the nodes that they hold together again."""
    links, split = [], distinct(nodes.parent[len(mesh.points) :])
    closed: list[IntArray] = []
    for link in mesh.source.periodic:
        pairs, parted = link.pairs, np.isin(link.pairs, split).any(axis=1)
        if parted.any():
            # The link of a corner knows no neighbours, but those of the same map do.
            alike = [other.pairs for other in mesh.source.periodic if _alike(link, other)]
            sides = _paired_sides(mesh, nodes, pairs[parted], np.vstack(alike))
            left = ~np.isin(pairs[parted, 0], nodes.parent[sides[:, 0]])
            for ends in sides.T:
                ends = np.sort(ends)
                closed.append(nodes.parent[ends[~run_starts(ends)]])
            closed.append(pairs[parted][left, 0])
            pairs = np.vstack([pairs[~parted], pairs[parted][left], sides])
        links.append(replace(link, pairs=pairs))
    count = len(distinct(joined(closed)))
    note = (
        f"At {counted(count, 'periodic node')} the opposite boundary is not cut in the same way, "
        "so the periodic pairs do not keep the sides apart there."
    )
    return links, [note] if count else []


def _alike(link: Periodic, other: Periodic) -> bool:
    if not link.affine or not other.affine:
        return link is other or not link.dim
    return bool(np.allclose(link.affine, other.affine, 1e-9, 1e-9 * np.abs(link.affine).max()))


def _paired_sides(mesh: Mesh, nodes: Nodes, pairs: IntArray, known: IntArray) -> IntArray:
    """The pairs of copies that have a `known` pair of neighbours, off the cuts, in their cells."""
    cells = joined(
        [mesh.cells.corner_cells, *(np.repeat(p.cells, p.nodes.shape[1]) for p in nodes.extra)]
    )
    used = joined([nodes.corners, *(part.nodes.ravel() for part in nodes.extra)])
    count, tables = len(mesh.points), []
    for column in range(2):
        image, pair = np.full((2, count), -1)
        image[known[:, column]], pair[pairs[:, column]] = known[:, 1], pairs[:, 1]
        uses = np.flatnonzero(pair[nodes.parent[used]] >= 0)
        corners, offsets = spans(mesh.cells.offsets, cells[uses])
        node, far = used[uses][owners(offsets)], mesh.cells.vertices[corners]
        kept = (image[far] >= 0) & (far != nodes.parent[node])
        keys = pair[nodes.parent[node]] * count + image[far]
        table = np.unique(np.column_stack([keys, node])[kept], axis=0)
        # A neighbour along a cut is seen from both sides, and so tells neither.
        repeated = table[~run_starts(table[:, 0]), 0]
        tables.append(table[~np.isin(table[:, 0], repeated)])
    here, there = tables
    found = positions(there[:, 0], here[:, 0])
    return np.unique(np.column_stack([here[found >= 0, 1], there[found[found >= 0], 1]]), axis=0)
