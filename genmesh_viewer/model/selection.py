"""The one thing that the inspector explains and the camera can focus on."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray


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


def facet_selection(mesh: Mesh, facet: int) -> Selection:
    """A split facet. That of a curve has no ridges, and stands for its vertex."""
    chosen = Selection("facet", (int(facet),))
    return chosen if mesh.dim > 1 else Selection("vertex", (int(chosen.vertices(mesh)[0]),))
