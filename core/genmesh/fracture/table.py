"""The corners of the cut facets as one compact table, which an edit changes in a few rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, mapped
from genmesh.base.caching import derived
from genmesh.mesh.incremental import Earlier, incremental, spliced
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.vertices import Vertices


@dataclass(frozen=True, eq=False)
class SideTable:
    """A padded row for each split facet of `mesh.cut_pairs.ravel()`.

    Reading these from the tables of a large mesh would miss the processor's cache at each entry.
    """

    cells: IntArray
    corners: IntArray
    vertices: IntArray
    labels: IntArray
    """The generalized vertices."""
    numbering: Vertices

    @cached_property
    def present(self) -> IntArray:
        """Its labels, each once, ascending."""
        used = np.zeros(self.labels.max(initial=0) + 2, bool)
        used[self.labels] = True
        return np.flatnonzero(used[:-1])

    def holding(self, vertices: IntArray) -> IntArray:
        """The cut facets, by their places in the mesh's list, that have any of some vertices."""
        return self._holding(vertices.astype(np.int64).tobytes())

    @derived
    def _holding(self, vertices: bytes) -> IntArray:
        entries = np.flatnonzero(among(np.frombuffer(vertices, np.int64), self.vertices))
        return np.unique(entries // (2 * self.vertices.shape[1]))

    def sides_holding(self, vertices: IntArray) -> IntArray:
        """The rows of both sides of those."""
        return (2 * self.holding(vertices)[:, None] + np.arange(2)).ravel()


def among(some: IntArray, values: IntArray) -> BoolArray:
    """Which values are among some vertices, by a table. -1 is not."""
    flags = np.zeros(max(some.max(initial=0), values.max(initial=0)) + 2, bool)
    flags[some] = True
    flags[-1] = False
    return flags.take(values)


@incremental
def side_table(mesh: Mesh, earlier: Earlier[SideTable] | None) -> SideTable:
    split, numbering = mesh.cells.facets, mesh.generalized_vertices
    facets = (mesh.cut_pairs[earlier.former < 0] if earlier else mesh.cut_pairs).ravel()
    corners = split.corners[facets]
    columns = split.cell[facets], corners, mapped(mesh.cells.vertices, corners)
    if not earlier:
        return SideTable(*columns, numbering.at(corners), numbering)
    old, former = earlier.value, earlier.former_sides
    cells, corners, vertices = (
        spliced(kept, former, new)
        for kept, new in zip((old.cells, old.corners, old.vertices), columns, strict=True)
    )
    labels = numbering.renumbered(old.numbering, spliced(old.labels, former, -1))
    changed = np.flatnonzero(among(earlier.touched, vertices))
    labels.flat[changed] = numbering.at(corners.flat[changed])
    return SideTable(cells, corners, vertices, labels, numbering)


def side_places(mesh: Mesh, facets: IntArray) -> IntArray:
    """Where some cut split facets stand in `mesh.cut_pairs.ravel()`."""
    if np.array_equal(facets, mesh.cut_pairs.ravel()):
        return np.arange(len(facets))
    lower = np.minimum(facets, mesh.uncut_twin[facets])
    return np.asarray(2 * np.searchsorted(mesh.cut_facets, lower) + (facets != lower))
