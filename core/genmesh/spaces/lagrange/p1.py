"""Piecewise linear functions, with one unknown at each generalized vertex."""

from itertools import combinations

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.assembly import assemble_symmetric
from genmesh.spaces.lagrange.simplices import column_dots, simplex_geometry
from genmesh.spaces.lagrange.vertex_space import VertexSpace


class P1(VertexSpace):
    """The `Space` of hat functions on segments, triangles or tets."""

    def __init__(self, mesh: Mesh) -> None:
        super().__init__(mesh)
        self._measures, self._gradients = simplex_geometry(mesh)

    def stiffness(self) -> sparse.csr_array:
        diagonal = np.array([column_dots(gradient, gradient) for gradient in self._gradients])
        upper = np.array([column_dots(*pair) for pair in combinations(self._gradients, 2)])
        return self._assemble(diagonal * self._measures, upper * self._measures)

    def mass(self) -> sparse.csr_array:
        corners = self._mesh.dim + 1
        entry = self._measures / (corners * (corners + 1))
        pairs = corners * (corners - 1) // 2
        return self._assemble(np.tile(2 * entry, (corners, 1)), np.tile(entry, (pairs, 1)))

    def _assemble(self, diagonal: FloatArray, upper: FloatArray) -> sparse.csr_array:
        return assemble_symmetric(self._vertices.local_to_global.T, diagonal, upper, len(self))
