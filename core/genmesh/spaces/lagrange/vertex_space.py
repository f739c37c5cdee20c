"""What all spaces with one unknown at each generalized vertex share."""

import numpy as np

from genmesh.base.arrays import IntArray, distinct
from genmesh.geometry.refusals import require_cells
from genmesh.mesh.mesh import Mesh


class VertexSpace:
    def __init__(self, mesh: Mesh) -> None:
        require_cells(mesh)
        self._mesh = mesh
        self._vertices = mesh.subfacets(0)

    def __len__(self) -> int:
        return len(self._vertices)

    def on_facets(self, facets: IntArray) -> IntArray:
        corners = self._mesh.cells.facets.corners[facets]
        return distinct(self._vertices.labels[corners[corners >= 0]])

    def pieces(self) -> IntArray:
        pieces = np.empty(len(self), np.int64)
        pieces[self._vertices.labels] = self._mesh.pieces()[self._mesh.cells.corner_cells]
        return pieces
