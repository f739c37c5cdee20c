"""The graph of crossings, whose components are the sheets."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.loops import SignedGraph
from genmesh.mesh.topology.pairing import paired_facets, restrict
from genmesh.sheets.boxes import BOX, PLACES, box_vertices, crossed_edges
from genmesh.sheets.contraction import ContractedGraph

Links = tuple[IntArray, IntArray, BoolArray]

_CHUNK = 2**14
"""Boxes at a time, few enough to stay in the processor's cache."""


def crossing_graph(mesh: Mesh, boxes: IntArray) -> SignedGraph:
    """Crossings that share a generalized edge, opposed where their axes run against each other."""
    rows = box_vertices(mesh.cells, boxes)
    if len(boxes) == len(mesh):
        return ContractedGraph(mesh.dim * len(boxes), *_across_facets(rows, mesh.twin, mesh.dim))
    across = _across_facets(rows, restrict(mesh.cells, mesh.twin, boxes)[1], mesh.dim)
    first, second, opposed = zip(across, _round_other_cells(mesh, boxes), strict=True)
    return ContractedGraph(mesh.dim * len(boxes), np.r_[first], np.r_[second], np.r_[opposed])


def _across_facets(rows: IntArray, twin: IntArray, dim: int) -> Links:
    """Generalized edges are joined through paired facets, so these links alone join sheets."""
    darts = np.empty((len(rows), 2 * dim, dim - 1), np.uint8)
    for start in range(0, len(rows), _CHUNK):
        darts[start : start + _CHUNK] = _facet_darts(rows[start : start + _CHUNK], dim)
    near = paired_facets(twin)
    sides = near, twin[near]
    here, there = (darts.reshape(-1, dim - 1).take(side, axis=0) for side in sides)
    first, second = (
        (np.repeat(side // (2 * dim) * dim, dim - 1) + (found >> 1).ravel())
        for side, found in zip(sides, (here, there), strict=True)
    )
    return first, second, ((here ^ there) & 1).astype(bool).ravel()


def _facet_darts(rows: IntArray, dim: int) -> NDArray[np.uint8]:
    """The edges out of the lowest vertex of each facet, the one to the lower neighbour first.

    Twins agree on those edges. Each is given as a *dart*: twice its axis, plus 1 if against it.
    """
    corners = rows.T[np.array(BOX[dim].facets).T]
    if dim == 2:
        case = (corners[0] > corners[1]).astype(np.uint8)
    else:
        a, b, c, d = corners
        odd = np.minimum(b, d) < np.minimum(a, c)
        late = (odd & (d < b)) | (~odd & (c < a))
        backward = ((odd & (a < c)) | (~odd & (d < b))) ^ late
        case = np.uint8(4) * late + np.uint8(2) * odd + backward
    table = _dart_table(dim)
    case += np.arange(2 * dim, dtype=np.uint8)[:, None] * np.uint8(table.shape[1])
    return np.asarray(table.reshape(-1, dim - 1).take(case.T, axis=0))


@cache
def _dart_table(dim: int) -> NDArray[np.uint8]:
    def dart(tail: int, head: int) -> int:
        axis = int(np.argmax(PLACES[tail] != PLACES[head]))
        return 2 * axis + int(PLACES[tail, axis])

    if dim == 2:
        return np.array([[[dart(a, b)], [dart(b, a)]] for a, b in shapes.QUAD.facets], np.uint8)
    turns = [(lowest, way) for lowest in range(4) for way in (1, -1)]
    return np.array(
        [
            [[dart(facet[i], facet[(i + step) % 4]) for step in (way, -way)] for i, way in turns]
            for facet in shapes.HEXAHEDRON.facets
        ],
        np.uint8,
    )


def _round_other_cells(mesh: Mesh, boxes: IntArray) -> Links:
    """Two hexes with only other shapes between them can still share a generalized edge."""
    labels = mesh.subfacets(1).labels
    edges, ends = crossed_edges(mesh.cells, boxes)
    found, falling = labels[edges].ravel(), (ends[..., 0] > ends[..., 1]).ravel()
    uses = np.bincount(labels)
    order = np.flatnonzero((np.bincount(found, minlength=len(uses)) < uses)[found])
    order = order[np.argsort(found[order], stable=True)]
    alike = found[order[1:]] == found[order[:-1]]
    first, second = order[:-1][alike], order[1:][alike]
    return first // edges.shape[1], second // edges.shape[1], falling[first] != falling[second]
