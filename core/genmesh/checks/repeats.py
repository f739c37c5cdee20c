"""Cells with the same vertices, and how to tell a fault from the two sides of an inflation."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, distinct, equal_pairs, positions
from genmesh.base.caching import derived
from genmesh.checks.finding import Places, gathered
from genmesh.geometry.coincidence import doubled, likeness
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import OWN_ADJACENCY


@derived
def repeated_cells(mesh: Mesh) -> Places:
    """The sets of cells with the same vertices that are not the two sides of an inflation."""
    faulty = doubled(mesh)
    own = mesh.source.format == OWN_ADJACENCY
    if faulty.any() and (own or mesh.dim < 3):
        first, second = equal_pairs(likeness(mesh))
        sides = _are_sides(mesh, first, second, own)
        faulty[first[sides]] = faulty[second[sides]] = False
    return gathered(np.flatnonzero(faulty), likeness(mesh)[faulty])


def _are_sides(mesh: Mesh, first: IntArray, second: IntArray, own: bool) -> BoolArray:
    """A cell listed twice makes its facets branch, where an inflation pairs them."""
    cell, labels = mesh.cells.facets.cell, likeness(mesh)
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
