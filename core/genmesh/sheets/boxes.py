"""Quads and hexes, together called boxes, and the parallel edges along each of their axes.

A *crossing* is one passage of a sheet through a box: box b along axis a is crossing b·dim + a.
"""

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells

BOX = {1: shapes.LINE, 2: shapes.QUAD, 3: shapes.HEXAHEDRON}

PLACES = np.array([(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
"""Where each corner lies in the unit box."""

PARALLEL = {
    1: np.array([[(0, 1)]]),
    2: np.array([[(0, 1), (3, 2)], [(0, 3), (1, 2)]]),
    3: np.array(
        [
            [(0, 1), (3, 2), (7, 6), (4, 5)],
            [(0, 3), (1, 2), (5, 6), (4, 7)],
            [(0, 4), (1, 5), (2, 6), (3, 7)],
        ]
    ),
}
"""The tail and head corners of the edges along each axis, in order round it."""

LOCAL_EDGES = {
    2: np.array([[0, 2], [3, 1]]),
    3: np.array([[0, 1, 3, 2], [4, 5, 7, 6], [8, 9, 11, 10]]),
}
"""The same edges, by their place among the split edges of the box."""


def check_dimension(cells: Cells) -> None:
    if cells.dim < 2:
        raise MeshError("Sheets run through surfaces and volumes. A curve has no parallel edges.")


def boxes_of(cells: Cells) -> IntArray:
    """The quads of a surface or the hexes of a volume, ascending."""
    check_dimension(cells)
    return np.flatnonzero(cells.kinds == BOX[cells.dim].code)


def box_vertices(cells: Cells, boxes: IntArray) -> IntArray:
    """The vertex ids of some ascending boxes, shape (boxes, corners)."""
    if len(boxes) == len(cells):
        return cells.vertices.reshape(-1, 2**cells.dim)
    return cells.vertices[cells.offsets[boxes, None] + np.arange(2**cells.dim)]


def crossed_edges(cells: Cells, boxes: IntArray) -> tuple[IntArray, IntArray]:
    """The split edges of each crossing, shape (crossings, k), and their ends along its axis.

    The ends are vertex ids, shape (crossings, k, 2).
    """
    local = LOCAL_EDGES[cells.dim]
    edges = cells.split(1).offsets[boxes, None, None] + local
    ends = box_vertices(cells, boxes)[:, PARALLEL[cells.dim]]
    return edges.reshape(-1, local.shape[1]), ends.reshape(-1, local.shape[1], 2)
