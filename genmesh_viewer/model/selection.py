"""The one thing that the inspector explains and the camera can focus on."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from genmesh import Mesh
from genmesh.arrays import IntArray


@dataclass(frozen=True)
class Selection:
    kind: Literal["vertex", "edge", "facet", "cell"]
    ids: tuple[int, ...]
    """One vertex, the two vertices of an edge, one split facet, or one cell."""

    def vertices(self, mesh: Mesh) -> IntArray:
        if self.kind == "cell":
            return mesh.cells[self.ids[0]]
        if self.kind == "facet":
            row = mesh.cells.facet_vertices(np.array(self.ids))
            return row[row >= 0]
        return np.array(self.ids)
