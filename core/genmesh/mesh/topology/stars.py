"""What lies round one subfacet: its sides and bridges, and the chain of cells round a ridge.

Sides are the components of Definition 2.11 of "Fractured meshes" and chains are its Lemma 3.1.
Bridges are Definition 6.9 of "Jump-preserving polynomial interpolation in non-manifold
polyhedra". All of it looks at one star only, so its cost does not grow with the mesh.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from genmesh.base.arrays import (
    NO_INDICES,
    BoolArray,
    IntArray,
    distinct,
    following,
    positions,
    set_keys,
    spans,
)
from genmesh.errors import MeshError
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.components import components


@dataclass(frozen=True, eq=False)
class Star:
    """The cells that hold one subfacet. Each side is one generalized subfacet."""

    cells: IntArray
    """Ascending."""
    sides: IntArray
    """The side of each cell, numbered in the order of their lowest cells."""
    facets: IntArray
    """The split facets that hold the subfacet, ascending."""
    bridges: dict[tuple[int, int], list[tuple[int, int]]]
    """For two sides, lower first, the unpaired split facets by which they face each other."""

    @property
    def side_count(self) -> int:
        return int(self.sides.max(initial=-1)) + 1


@dataclass(frozen=True, eq=False)
class Chain:
    """The cells met in turning round a ridge, from one boundary facet to its neighbour."""

    cells: IntArray
    facets: IntArray
    """The split facets by which each cell is entered and left, shape (cells, 2)."""


def facets_holding(cells: Cells, vertices: IntArray) -> IntArray:
    """The split facets that have a vertex, an edge or a whole face, given by its vertex ids."""
    if positions(cells.used_vertices, vertices[:1])[0] < 0:
        return NO_INDICES
    facets = spans(cells.facets.offsets, cells.around(vertices[:1]))[0]
    return facets[_holds(cells.facet_vertices(facets), vertices)]


def _holds(rows: IntArray, wanted: IntArray) -> BoolArray:
    if len(wanted) == 2:
        # The diagonal of a face is none of its edges.
        (a, b), after = wanted, following(rows)
        return np.asarray((((rows == a) & (after == b)) | ((rows == b) & (after == a))).any(axis=1))
    has_all = (rows[:, :, None] == wanted).any(axis=1).all(axis=1)
    if len(wanted) > 2:
        has_all &= (np.isin(rows, wanted) | (rows < 0)).all(axis=1)
    return np.asarray(has_all)


def star_of(cells: Cells, twin: IntArray, vertices: IntArray) -> Star:
    """The star of a vertex, an edge or a face. It is empty if the mesh has no such subfacet."""
    facets = facets_holding(cells, vertices)
    if not len(facets):
        return Star(NO_INDICES, NO_INDICES, NO_INDICES, {})
    members = distinct(cells.facets.cell[facets])
    owner = np.searchsorted(members, cells.facets.cell[facets])
    across = positions(facets, twin[facets])
    sides = components(len(members), owner[across >= 0], owner[across[across >= 0]])

    unpaired = np.flatnonzero(across < 0)
    keys = set_keys(cells.facet_vertices(facets))[unpaired]
    bridges: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for key in distinct(keys):
        alike = unpaired[keys == key]
        uses = sorted(zip(sides[owner[alike]].tolist(), facets[alike].tolist(), strict=True))
        for (side, facet), (other_side, other) in combinations(uses, 2):
            if side != other_side:
                bridges.setdefault((side, other_side), []).append((facet, other))
    return Star(members, sides, facets, dict(sorted(bridges.items())))


def ridges_of(cells: Cells, facet: int) -> IntArray:
    """The vertex ids of each ridge of a split facet, shape (ridges, dim - 1)."""
    return cells.vertices[_ridge_corners(cells, facet)]


def _ridge_corners(cells: Cells, facet: int) -> IntArray:
    row = cells.facets.corners[facet]
    row = row[row >= 0]
    if cells.dim < 2:
        return np.zeros((0, 0), np.int64)
    return row[:, None] if cells.dim == 2 else np.column_stack([row, np.roll(row, -1)])


def chain_round(cells: Cells, twin: IntArray, facet: int, ridge: int) -> Chain:
    """The chain from an unpaired split facet round one of its ridges, a row of `ridges_of`."""
    split, wanted = cells.facets, np.sort(ridges_of(cells, facet)[ridge])
    steps: dict[int, int] = {}
    while True:
        cell = split.cell[facet]
        own = np.arange(split.offsets[cell], split.offsets[cell + 1])
        # Corners, unlike vertices, stay distinct in a collapsed cell.
        holds = _holds(split.corners[own], _ridge_corners(cells, facet)[ridge])
        others = own[holds & (own != facet)]
        if len(others) != 1 or facet in steps:
            raise MeshError("The chain breaks off at a cell that is collapsed or not closed.")
        steps[facet] = int(others[0])
        if (facet := int(twin[others[0]])) < 0:
            facets = np.array(list(steps.items()))
            return Chain(split.cell[facets[:, 0]], facets)
        same = (np.sort(ridges_of(cells, facet), axis=1) == wanted).all(axis=1)
        if not same.any():
            raise MeshError("The chain breaks off at a pair of facets whose edges differ.")
        ridge = int(np.argmax(same))
