"""The one thing that the inspector explains and the camera can focus on."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray
from genmesh.geometry.measures import cell_centres, facet_centres, lengths
from genmesh_viewer.model.recipe.passage import Passage


@dataclass(frozen=True)
class Selection:
    kind: Literal["vertex", "edge", "facet", "cell"]
    ids: tuple[int, ...]
    """One vertex, the two vertices of an edge, one split facet, or one cell."""
    ridge: int = 0
    """Which ridge of a boundary facet its chain turns round."""
    step: int | None = None
    """How many cells of that chain are shown, if not all."""

    def vertices(self, mesh: Mesh) -> IntArray:
        if self.kind == "cell":
            return mesh.cells[self.ids[0]]
        if self.kind == "facet":
            row = mesh.cells.facet_vertices(np.array(self.ids))
            return row[row >= 0]
        return np.array(self.ids)

    def carried(self, passage: Passage) -> "Selection | None":
        """The same in another mesh, or its middle or first part, if that has any."""
        old, ids = passage.old, np.array(self.ids)
        found: tuple[int | None, ...] | None = None
        if self.kind == "vertex":
            found = (passage.vertex(self.ids[0]),)
        elif self.kind == "edge":
            found = passage.edge(self.ids[0], self.ids[1])
        elif self.kind == "cell":
            found = (passage.cell_at(self.ids[0], cell_centres(old, ids)[0]),)
        elif len(parts := passage.split_facets(ids)):
            away = lengths(facet_centres(passage.new, parts) - facet_centres(old, ids))
            found = (int(parts[away.argmin()]),)
        if found is None or None in found:
            return None
        moved = Selection(self.kind, tuple(i for i in found if i is not None), step=self.step)
        return replace(moved, ridge=self.ridge % len(moved.vertices(passage.new)))


def facet_selection(mesh: Mesh, facet: int) -> Selection:
    """A split facet. That of a curve has no ridges, and stands for its vertex."""
    chosen = Selection("facet", (int(facet),))
    return chosen if mesh.dim > 1 else Selection("vertex", (int(chosen.vertices(mesh)[0]),))
