"""The shape of second-order cells: the straight cell, plus a bulge for each further node.

A bulge is how far a node stands from the mean of the corners that it lies between. It is spread
over the cell by that node's quadratic basis function, its *bubble*.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, frozen
from genmesh.base.caching import derived
from genmesh.geometry.measures import lengths
from genmesh.geometry.quadrature import quadrature
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import SECOND_ORDER, SHAPES, Shape
from genmesh.mesh.source import ExtraNodes
from genmesh.spaces.lagrange.q1 import AS_BOX
from genmesh.spaces.lagrange.reference import (
    basis_slopes,
    basis_values,
    lattice_places,
    least_squares,
    located,
)

_STRAIGHT = 1e-9
"""A bulge below this share of its cell's size is rounding."""
_VISIBLE = 1e-4
"""The same for a file that was written with few digits. Smaller bulges are not worth a note."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """The bulges of the curved cells of a mesh."""

    rows: IntArray
    """The row of each cell, shape (cells,). All straight cells have row 0."""
    bulges: FloatArray
    """Shape (rows, nodes, 3), in the order of `SECOND_ORDER`, padded with zeros."""
    visible: bool

    def of(self, shape: Shape, cells: IntArray) -> FloatArray:
        """The bulges of some cells of one shape, shape (n, nodes, 3)."""
        padding = max(len(SECOND_ORDER[shape]) - self.bulges.shape[1], 0)
        found = self.bulges[self.rows[cells], : len(SECOND_ORDER[shape])]
        return np.pad(found, ((0, 0), (0, padding), (0, 0))) if padding else found

    def on_facets(
        self, shape: Shape, cells: IntArray, kind: Shape, corners: IntArray
    ) -> FloatArray:
        """Those of one facet of each cell, which has a `kind` and some local corners (n, k)."""
        columns = np.zeros(1 << shape.corners, np.int64)
        for column, between in enumerate(SECOND_ORDER[shape]):
            columns[sum(1 << corner for corner in between)] = column
        keys = np.column_stack([(1 << corners[:, row]).sum(axis=1) for row in SECOND_ORDER[kind]])
        return np.asarray(self.bulges[self.rows[cells, None], columns[keys]])


def curvature(mesh: Mesh) -> Curvature | None:
    """None if all cells are straight, or if the nodes fold one and so cannot be used."""
    return _curvature(mesh.uncut)[0] if mesh.source.extra_nodes else None


def straight_notes(mesh: Mesh, method: str = "") -> tuple[str, ...]:
    """What a result must say of curved cells. A `method` is one that takes them as straight."""
    if not mesh.source.extra_nodes:
        return ()
    found, notes = _curvature(mesh.uncut)
    if method and found and found.visible:
        return (*notes, f"The cells are curved, but {method} elements take them as straight.")
    return notes


def shape_of(block: ExtraNodes) -> Shape:
    return shapes.BY_NAME[block.type.rstrip("0123456789")]


def is_second_order(block: ExtraNodes) -> bool:
    """Whether its nodes are the first of `SECOND_ORDER`, with at least one on each edge."""
    table = SECOND_ORDER.get(shape_of(block), ())
    return block.nodes.shape[1] in (len(table), sum(len(row) == 2 for row in table))


@cache
def node_means(shape: Shape) -> FloatArray:
    """Each second-order node as a mean of the corners, shape (nodes, corners)."""
    units = np.eye(shape.corners)
    return frozen(np.array([units[list(row)].mean(axis=0) for row in SECOND_ORDER[shape]]))


def bubbles(shape: Shape, at: FloatArray) -> FloatArray:
    """The bubbles at reference points (q, dim), shape (q, nodes)."""
    if shape.is_simplex:
        return basis_values(shape, 2, at)[:, _in_lattice(shape)]
    return np.asarray(_box_factors(at)[0].prod(axis=0).T @ _on_box(shape))


def bubble_slopes(shape: Shape, at: FloatArray) -> FloatArray:
    """Their derivatives, shape (q, dim, nodes)."""
    if shape.is_simplex:
        return basis_slopes(shape, 2, at)[..., _in_lattice(shape)]
    factors, slopes = _box_factors(at)
    partial = np.array([s * np.delete(factors, i, 0).prod(axis=0) for i, s in enumerate(slopes)])
    return np.asarray(partial.transpose(2, 0, 1) @ _on_box(shape))


def located_in_curved(
    shape: Shape, corners: FloatArray, bulges: FloatArray, points: FloatArray
) -> FloatArray:
    """As `located`, for cells with bulges (n, nodes, 3)."""
    at, left = located(shape, corners, points), np.flatnonzero(bulges.any(axis=(1, 2)))
    corners, points = corners - corners[:, :1], points - corners[:, 0]
    sizes = lengths(corners).max(axis=1)
    highest = np.inf if shape.is_simplex or shape.corners == 2**shape.dim else 1 - 1e-12
    # Newton's method only halves the miss at the tip of a quarter-point cell.
    for _ in range(40):
        here, own, bent = at[left], corners[left], bulges[left]
        reached = basis_values(shape, 1, here)[:, None] @ own + bubbles(shape, here)[:, None] @ bent
        miss = points[left] - reached[:, 0]
        tangents = basis_slopes(shape, 1, here) @ own + bubble_slopes(shape, here) @ bent
        steps = least_squares(tangents, miss) * (lengths(miss) > 1e-13 * sizes[left])[:, None]
        at[left] = np.minimum(here + np.clip(steps, -0.5, 0.5), highest)
        if not len(left := left[np.abs(steps).max(axis=1) > 1e-10]):
            break
    return at


def bulge_at(mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
    """How far the curved cells move points (n, 3) of the straight ones (n,), shape (n, 3)."""
    moves, found = np.zeros((len(cells), 3)), curvature(mesh)
    if found is None:
        return moves
    bent = np.flatnonzero(found.rows[cells])
    kinds = mesh.cells.kinds[cells[bent]].astype(np.int64)
    for code in distinct(kinds):
        shape, alike = SHAPES[code], bent[kinds == code]
        for rows in np.split(alike, range(20_000, len(alike), 20_000)):
            at = located(shape, corner_points(mesh, shape, cells[rows]), points[rows])
            moves[rows] = (bubbles(shape, at)[:, None] @ found.of(shape, cells[rows]))[:, 0]
    return moves


def corner_points(mesh: Mesh, shape: Shape, cells: IntArray) -> FloatArray:
    """The corners of some cells of one shape, shape (n, corners, 3)."""
    corners = mesh.cells.offsets[cells, None] + np.arange(shape.corners)
    return np.asarray(mesh.points[mesh.cells.vertices[corners]])


@derived
def _curvature(base: Mesh) -> tuple[Curvature | None, tuple[str, ...]]:
    blocks = base.source.extra_nodes
    if others := [block.type for block in blocks if not is_second_order(block)]:
        return None, (f"Cells of type {others[0]} are taken as straight, between their corners.",)
    width = max(len(SECOND_ORDER[shape_of(block)]) for block in blocks)
    rows, tables, largest = np.zeros(len(base), np.int64), [np.zeros((1, width, 3))], 0.0
    for block in blocks:
        shape, count = shape_of(block), block.nodes.shape[1]
        corners = corner_points(base, shape, block.cells)
        origins, spokes = corners[:, :1], corners - corners[:, :1]
        given = base.points[block.nodes] - origins - node_means(shape)[:count] @ spokes
        sizes, heights = lengths(spokes).max(axis=1), lengths(given).max(axis=1)
        noise = 16 * np.finfo(np.float64).eps * np.abs(origins).max(axis=(1, 2))
        bent = np.flatnonzero((heights > _STRAIGHT * sizes + noise) & (sizes > 0))
        bulges = completion(shape, count) @ given[bent]
        if len(folded := block.cells[bent[_folded(shape, spokes[bent], bulges)]]):
            numbers = base.source.cell_numbers
            cell = folded[0] if numbers is None else numbers[folded[0]]
            return None, (f"The nodes of cell {cell} fold it, so all cells are taken as straight.",)
        rows[block.cells[bent]] = sum(map(len, tables)) + np.arange(len(bent))
        tables.append(np.pad(bulges, ((0, 0), (0, width - bulges.shape[1]), (0, 0))))
        largest = max(largest, (heights[bent] / sizes[bent]).max(initial=0))
    return Curvature(rows, np.concatenate(tables), largest > _VISIBLE) if largest else None, ()


def _folded(shape: Shape, spokes: FloatArray, bulges: FloatArray) -> BoolArray:
    """Which cells face against their straight selves somewhere."""
    folded = np.zeros(len(spokes), bool)
    for at in quadrature(shape, 4)[0][:, None]:
        straight = basis_slopes(shape, 1, at) @ spokes
        curved = straight + bubble_slopes(shape, at) @ bulges
        folded |= np.linalg.det(curved @ straight.mT) <= 0
    return folded


@cache
def completion(shape: Shape, count: int) -> FloatArray:
    """All bulges from the first `count`, as serendipity cells have them; shape (nodes, count)."""
    table = SECOND_ORDER[shape]
    if count == len(table):
        return np.eye(count)
    inside = [[{*edge} <= {*row} for edge in table[:count]] for row in table]
    return frozen(np.array(inside) * np.array([[2 / len(row)] for row in table]))


@cache
def _in_lattice(shape: Shape) -> IntArray:
    return lattice_places(np.rint(2 * node_means(shape)).astype(np.int64), 2)


def _box_factors(at: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The factors of the quadratic basis of a box, and their slopes; shapes (dim, 3^dim, q)."""
    x = at.T
    values = np.array([(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)])
    slopes = np.array([4 * x - 3, 4 - 8 * x, 4 * x - 1])
    chosen = np.array([*product(range(3), repeat=len(x))]).T, np.arange(len(x))[:, None]
    return values[chosen], slopes[chosen]


@cache
def _on_box(shape: Shape) -> FloatArray:
    """The bubbles at the nodes of the box whose corners merge into a shape; (3^dim, nodes)."""
    table = [frozenset(row) for row in SECOND_ORDER[shape]]
    merged = np.array(list(map(int, AS_BOX[shape])))
    places = 2 * np.array(shapes.BOX_CORNERS)[: len(merged), : shape.dim]
    nodes = np.array([*product(range(3), repeat=shape.dim)])
    values, spans = np.zeros((len(nodes), len(table))), (nodes == 1).sum(axis=1)
    for row in np.argsort(spans):
        under = merged[(np.abs(places - nodes[row]) < 2).all(axis=1)]
        shares = np.bincount(under, minlength=shape.corners) / len(under)
        if frozenset(under.tolist()) in table:
            values[row, table.index(frozenset(under.tolist()))] = 1
        elif spans[row] == 2:
            values[row] = [4 * shares[[*edge]].prod() * (len(edge) == 2) for edge in table]
        elif spans[row] == 3:
            values[row] = values[spans == 2].sum(axis=0) / 2 - values[spans == 1].sum(axis=0) / 4
    return frozen(values)
