"""The facets, edges and points of groups as elements, one for each side that they have."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, distinct, mapped, positions, set_keys, stacked
from genmesh.base.caching import derived
from genmesh.geometry.inside_out import outward_corners
from genmesh.io.contents import Block, by_value, loop_type
from genmesh.io.elements import ElementType, element_type
from genmesh.io.export.cell_blocks import is_above_second_order
from genmesh.io.export.split_nodes import Nodes
from genmesh.io.node_orders import between
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Placed:
    """Elements of one dimension, perhaps with repeats."""

    nodes: IntArray
    """The nodes at their corners, padded."""
    corners: IntArray
    """The same as corners of a cell; all -1 for an element that lies on none."""


def on_facets(mesh: Mesh, nodes: Nodes, facets: IntArray) -> Placed:
    """Some split facets, facing out of their cells."""
    corners = outward_corners(mesh, facets)
    return Placed(mapped(nodes.corners, corners), corners)


def on_cells(mesh: Mesh, nodes: Nodes, rows: IntArray) -> Placed:
    """Padded rows of vertex ids, once on each cell that has them all, or else as they are."""
    cells, count = mesh.cells, len(mesh.points)
    usable = np.flatnonzero(positions(cells.used_vertices, rows[:, 0]) >= 0)
    anchors = cells.corners_at(rows[usable, 0])
    # Each anchor's corners follow one another, so a row's share is the size of its star.
    star_sizes = _star_sizes(cells)[rows[usable, 0]]
    row, cell = np.repeat(usable, star_sizes), cells.corner_cells[anchors]
    near = distinct(rows[rows >= 0])
    near = cells.corners_at(near[positions(cells.used_vertices, near) >= 0])
    keys = cells.vertices[near] * len(mesh) + cells.corner_cells[near]
    order = np.argsort(keys)
    near, keys, corners = near[order], keys[order], anchors[:, None]
    for column in rows.T[1:]:
        found = mapped(near, positions(keys, column[row] * len(mesh) + cell))
        kept = (found >= 0) | (column[row] < 0)
        row, cell, corners = row[kept], cell[kept], np.column_stack([corners, found])[kept]
    strays = np.delete(rows, row, axis=0)
    if rows.shape[1] == 1:
        # A higher-order node is no corner, but has copies all the same.
        copies = count + np.flatnonzero(np.isin(nodes.parent[count:], strays))
        strays = np.vstack([strays, copies[:, None]])
    return Placed(
        np.vstack([mapped(nodes.corners, corners), strays]),
        np.vstack([corners, np.full_like(strays, -1)]),
    )


def merged(
    mesh: Mesh, nodes: Nodes, parts: list[Placed], cut: IntArray
) -> tuple[Placed, list[IntArray]]:
    """The different elements, in order of first mention, and which of them each part lists.

    The sides of a `cut` or branching facet, given by its vertex ids, differ even on equal nodes.
    """
    rows, corners = stacked([p.nodes for p in parts]), stacked([p.corners for p in parts])
    keys = set_keys(stacked([cut, mapped(nodes.parent, rows)]))
    sided = np.isin(keys[len(cut) :], keys[: len(cut)]) & (corners[:, 0] >= 0)
    side = np.where(sided, len(nodes.parent) + mesh.cells.corner_cells[corners[:, 0]], -1)
    _, first, which = np.unique(set_keys(np.column_stack([rows, side])), True, True)
    order = np.argsort(first)
    which, first = np.argsort(order)[which], first[order]
    ends = np.cumsum([len(part.nodes) for part in parts])
    return Placed(rows[first], corners[first]), np.split(which, ends)[:-1]


def lower_blocks(mesh: Mesh, nodes: Nodes, placed: Placed, first: int) -> Iterator[Block]:
    """Elements with ids from `first`, and with the second-order nodes of their cells."""
    for size, chosen in by_value((placed.nodes >= 0).sum(axis=1)):
        shape = loop_type(size).shape
        others = middle_nodes(mesh, nodes, placed.corners[chosen, :size], between(shape.name))
        present: BoolArray = others >= 0
        counts = present.cumprod(axis=1).sum(axis=1)
        counts[counts < (size if size > 2 else 1)] = 0
        for count, alike in by_value(counts):
            rows = np.hstack([placed.nodes[chosen[alike], :size], others[alike, :count]])
            yield Block(ElementType(shape, size + count), rows, first + chosen[alike])


def middle_nodes(mesh: Mesh, nodes: Nodes, corners: IntArray, places: list[list[int]]) -> IntArray:
    """The node between each list of columns of `corners`, or -1, shape (rows, places)."""
    found = np.full((len(corners), len(places)), -1)
    for part in nodes.extra:
        if is_above_second_order(kind := element_type(part.type)):
            continue
        row_of = np.full(len(mesh), -1)
        row_of[part.cells] = np.arange(len(part.cells))
        cells = mapped(mesh.cells.corner_cells, corners[:, 0])
        chosen = np.flatnonzero(mapped(row_of, cells) >= 0)
        bits = 1 << (corners[chosen] - mesh.cells.offsets[cells[chosen], None])
        columns = np.full(1 << kind.shape.corners, -1)
        for column, place in enumerate(between(kind.shape.name)[: part.nodes.shape[1]]):
            columns[sum(1 << corner for corner in place)] = column
        for slot, place in enumerate(places):
            own = columns[np.bitwise_or.reduce(bits[:, place], axis=1)]
            found[chosen, slot] = np.where(own < 0, -1, part.nodes[row_of[cells[chosen]], own])
    return found


@derived
def _star_sizes(cells: Cells) -> IntArray:
    return np.bincount(cells.vertices)
