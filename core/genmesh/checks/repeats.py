"""Cells with the same vertices, and how to tell a fault from the two sides of an inflation."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, distinct, equal_pairs, positions, set_keys
from genmesh.base.caching import derived
from genmesh.checks.finding import Places, gathered
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import OWN_ADJACENCY


@derived
def _likeness(mesh: Mesh) -> IntArray:
    """A label for each cell, equal where cells have the same vertices."""
    labels, start = np.empty(len(mesh), np.int64), 0
    for size in distinct(mesh.cells.sizes):
        cells = np.flatnonzero(mesh.cells.sizes == size)
        rows = mesh.cells.vertices[mesh.cells.offsets[cells, None] + np.arange(size)]
        labels[cells] = start + np.unique(set_keys(rows), return_inverse=True)[1]
        start += len(cells)
    return labels


def doubled(mesh: Mesh) -> BoolArray:
    """Which cells have the same vertices as another, for good reason or not."""
    labels = _likeness(mesh)
    return np.asarray(np.bincount(labels)[labels] > 1)


@derived
def repeated_cells(mesh: Mesh) -> Places:
    """The sets of cells with the same vertices that are not the two sides of an inflation."""
    faulty = doubled(mesh)
    own = mesh.source.format == OWN_ADJACENCY
    if faulty.any() and (own or mesh.dim < 3):
        first, second = equal_pairs(_likeness(mesh))
        sides = _are_sides(mesh, first, second, own)
        faulty[first[sides]] = faulty[second[sides]] = False
    return gathered(np.flatnonzero(faulty), _likeness(mesh)[faulty])


def _are_sides(mesh: Mesh, first: IntArray, second: IntArray, own: bool) -> BoolArray:
    """A cell listed twice makes its facets branch, where an inflation pairs them."""
    cell, labels = mesh.cells.facets.cell, _likeness(mesh)
    paired = np.flatnonzero(mesh.twin >= 0)
    if own:
        linked = np.bincount(cell[paired], minlength=len(mesh)) > 0
        return np.asarray(linked[first] & linked[second])
    outward = paired[labels[cell[paired]] != labels[cell[mesh.twin[paired]]]]
    joined = positions(distinct(cell[outward]), np.arange(len(mesh))) >= 0
    # Two cells that join only each other are an inflation when built so, and not in a plain file.
    closed = np.bincount(cell[paired], minlength=len(mesh)) == np.diff(mesh.cells.facets.offsets)
    pillow = closed[first] & (not mesh.source.format)
    return np.asarray((joined[first] & joined[second]) | pillow)
