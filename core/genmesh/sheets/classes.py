"""The classes of parallel generalized edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import NO_INDICES, BoolArray, IntArray, distinct, frozen
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.loops import SignedGraph
from genmesh.sheets.boxes import BOX, boxes_of, crossed_edges
from genmesh.sheets.crossings import crossing_graph
from genmesh.sheets.loops import short_reversing_walk


@dataclass(frozen=True, eq=False, repr=False)
class Sheets:
    """The sheets of a mesh, numbered from 0 in the order of their first cells."""

    mesh: Mesh
    boxes: IntArray
    """The quads or hexes of the mesh. It is internal."""
    graph: SignedGraph
    """Their crossings. It is internal."""

    def __len__(self) -> int:
        return len(self.moebius)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'sheet')}, {self.moebius.sum():,} Möbius>"

    @property
    def moebius(self) -> BoolArray:
        """Whether the edges of each sheet can have no consistent direction, shape (sheets,)."""
        return frozen(self.graph.twisted)

    @cached_property
    def self_crossing(self) -> BoolArray:
        """Whether each sheet passes through some cell more than once, shape (sheets,)."""
        return frozen(np.bincount(self.labels[self._repeats], minlength=len(self)) > 0)

    @cached_property
    def sizes(self) -> IntArray:
        """The number of cells that each sheet passes through, shape (sheets,)."""
        return frozen(np.bincount(self.labels[~self._repeats], minlength=len(self)))

    @cached_property
    def of_edges(self) -> IntArray:
        """The sheet of each of `mesh.subfacets(1)`; -1 for an edge of no quad or hex."""
        edges = self.mesh.subfacets(1)
        found = np.full(len(edges), -1)
        split = crossed_edges(self.mesh.cells, self.boxes)[0]
        found[edges.labels[split]] = self.labels.reshape(-1, 1)
        return frozen(found)

    @cached_property
    def directed_edges(self) -> IntArray:
        """The vertex ids of the tail and head of each of `mesh.subfacets(1)`, shape (edges, 2).

        They are consistent in every sheet, except along one seam of each Möbius sheet.
        """
        edges = self.mesh.subfacets(1)
        split, ends = crossed_edges(self.mesh.cells, self.boxes)
        found = edges.vertices.copy()
        turned = self.graph.flipped[:, None, None]
        found[edges.labels[split]] = np.where(turned, ends[..., ::-1], ends)
        return frozen(found)

    def cells(self, sheet: int) -> IntArray:
        """The cells that one sheet passes through, ascending."""
        return self.boxes[distinct(self._crossings(sheet) // self.mesh.dim)]

    def loop(self, sheet: int) -> IntArray:
        """The cells in turn of a short closed loop that reverses an edge; none unless Möbius."""
        return self.boxes[self.reversing_walk(sheet)[0] // self.mesh.dim]

    # What follows serves the other modules of the project and is not public.

    @property
    def labels(self) -> IntArray:
        """The sheet along each axis of each box, shape (boxes, dim)."""
        return self.graph.component.reshape(-1, self.mesh.dim)

    def reversing_walk(self, sheet: int) -> tuple[IntArray, BoolArray]:
        """The crossings of that loop, and whether an edge carried along runs against each."""
        crossings = self._crossings(sheet)
        if not self.moebius[sheet]:
            return NO_INDICES, np.zeros(0, bool)
        walk, against = short_reversing_walk(self.graph, crossings)
        return crossings[walk], against

    def _crossings(self, sheet: int) -> IntArray:
        if not isinstance(sheet, int | np.integer) or not 0 <= sheet < len(self):
            raise MeshError(f"There is no sheet {sheet}: the mesh has {len(self):,}, from 0.")
        return np.flatnonzero(self.graph.component == sheet)

    @cached_property
    def _repeats(self) -> BoolArray:
        """The crossings whose sheet is also that of an earlier axis of their box."""
        repeats = np.zeros(self.labels.shape, bool)
        for axis in range(self.mesh.dim):
            for earlier in range(axis):
                repeats[:, axis] |= self.labels[:, axis] == self.labels[:, earlier]
        return repeats


def find(mesh: Mesh) -> Sheets:
    """The sheets of the quads or hexes of a mesh. They stop at cuts and at other shapes."""
    if not len(boxes_of(mesh.cells)):
        raise MeshError(
            f"Sheets run through {BOX[mesh.dim].plural}, and this mesh has none. "
            "Subdivide it into them first."
        )
    return Sheets(mesh, *_linked(mesh))


@derived
def _linked(mesh: Mesh) -> tuple[IntArray, SignedGraph]:
    boxes = boxes_of(mesh.cells)
    return boxes, crossing_graph(mesh, boxes)
