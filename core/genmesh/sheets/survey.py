"""The sheets to report and draw for any mesh, as plain arrays.

Triangles and tets stand for their subdivision, whose sheets are known without making it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import NO_INDICES, BoolArray, IntArray, run_starts
from genmesh.base.caching import derived
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent
from genmesh.sheets.boxes import boxes_of
from genmesh.sheets.classes import find


@dataclass(frozen=True, eq=False)
class Survey:
    subdivided: bool
    """Whether these are the sheets of the subdivision, sheet i round generalized vertex i."""
    cells: IntArray
    """The cells that hold sheets, ascending."""
    labels: IntArray
    """The sheet of each axis of those cells or, if subdivided, round each of their corners."""
    flipped: BoolArray
    """Whether the sheet's direction is against that axis, or away from that corner."""
    moebius: BoolArray
    self_crossing: BoolArray
    sizes: IntArray
    """The number of quads or hexes that each sheet passes through."""
    family: IntArray
    """The sheet of the uncut mesh that each is a part of."""

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def ranking(self) -> IntArray:
        """The sheets with the Möbius ones first, and the large before the small."""
        return np.lexsort((-self.sizes, ~self.moebius))

    @cached_property
    def sibling(self) -> IntArray:
        """The place of each sheet among those of its family."""
        order = np.argsort(self.family, stable=True)
        each, found = np.arange(len(self)), np.empty(len(self), np.int64)
        found[order] = each - np.maximum.accumulate(each * run_starts(self.family[order]))
        return found

    def kind(self, sheet: int) -> str:
        if self.moebius[sheet]:
            return "Möbius, crossing" if self.self_crossing[sheet] else "Möbius"
        return "self-crossing" if self.self_crossing[sheet] else "orientable"


def survey(mesh: Mesh, progress: Progress = silent) -> Survey:
    """The sheets of the quads or hexes or, if every cell is a simplex, of the subdivision."""
    progress(0.0, "")
    return _survey(mesh)


@derived
def _survey(mesh: Mesh) -> Survey:
    if len(boxes_of(mesh.cells)):
        return _of_boxes(mesh)
    if len(mesh) and all(shape.is_simplex for shape in mesh.cells.shapes):
        return _of_simplices(mesh)
    none, table = np.zeros(0, bool), NO_INDICES.reshape(0, mesh.dim)
    return Survey(False, NO_INDICES, table, table > 0, none, none, NO_INDICES, NO_INDICES)


def _of_boxes(mesh: Mesh) -> Survey:
    sheets = find(mesh)
    family = np.empty(len(sheets), np.int64)
    family[sheets.labels] = find(mesh.uncut).labels
    flipped = sheets.graph.flipped.reshape(sheets.labels.shape)
    kinds = sheets.moebius, sheets.self_crossing
    return Survey(False, sheets.boxes, sheets.labels, flipped, *kinds, sheets.sizes, family)


def _of_simplices(mesh: Mesh) -> Survey:
    """In a simplex, the sheet round a corner crosses the box at each other corner, toward it."""
    vertices = mesh.subfacets(0)
    labels, none = vertices.local_to_global, np.zeros(len(vertices), bool)
    sizes = mesh.dim * np.bincount(vertices.labels)
    flipped = np.zeros(labels.shape, bool)
    return Survey(True, np.arange(len(mesh)), labels, flipped, none, none, sizes, vertices.parent)
