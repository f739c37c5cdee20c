"""The periodic pairs of a file, from its node numbers to the points of a mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, mapped, positions, set_keys, stacked
from genmesh.base.wording import counted
from genmesh.io.contents import Block, joined
from genmesh.io.file_numbers import Numbering
from genmesh.io.node_orders import between
from genmesh.mesh.source import Periodic


def periodic_links(
    given: Sequence[Periodic], numbering: Numbering, cells: Sequence[Block], notes: list[str]
) -> tuple[Periodic, ...]:
    links, lost = [], 0
    for link in given:
        pairs = numbering.find(link.pairs)
        known = (pairs >= 0).all(axis=1) & (link.dim in range(4))
        lost += int(np.count_nonzero(~known))
        if known.any():
            usable = len(link.affine) == 16 and np.isfinite(link.affine).all()
            links.append(Periodic(link.dim, pairs[known], link.affine if usable else ()))
    if lost:
        notes.append(f"Skipped {counted(lost, 'periodic pair')} of nodes that the file lacks.")
    if links:
        middles = _middles(cells, joined([link.pairs.ravel() for link in links]))
        links = [_completed(link, *middles) if link.dim else link for link in links]
    return tuple(links)


def _middles(cells: Sequence[Block], paired: IntArray) -> tuple[IntArray, IntArray]:
    """The second-order nodes whose corners are all paired, and those corners, padded."""
    nodes, corners = [], [NO_INDICES.reshape(0, 1)]
    for block in cells:
        first, places = block.type.shape.corners, between(block.type.shape.name)
        if first < block.type.nodes <= first + len(places):
            held = np.isin(block.nodes[:, :first], paired)
            for column, place in zip(block.nodes.T[first:], places, strict=False):
                chosen = held[:, place].all(axis=1)
                nodes.append(column[chosen])
                corners.append(block.nodes[chosen][:, place])
    different, rows = np.unique(joined(nodes), return_index=True)
    return different, stacked(corners)[rows]


def _completed(link: Periodic, nodes: IntArray, corners: IntArray) -> Periodic:
    """With the second-order nodes, which Gmsh leaves out and a refinement turns into corners."""
    if not len(nodes):
        return link
    pairs = link.pairs[np.argsort(link.pairs[:, 0])]
    images = mapped(pairs[:, 1], positions(pairs[:, 0], corners))
    own = ((images >= 0) | (corners < 0)).all(axis=1) & ~np.isin(nodes, pairs[:, 0])
    keys = set_keys(np.vstack([corners, images[own]]))
    order = np.argsort(keys[: len(nodes)])
    found = mapped(nodes[order], positions(keys[order], keys[len(nodes) :]))
    added = np.column_stack([nodes[own], found])[found >= 0]
    return replace(link, pairs=np.vstack([link.pairs, added]))
