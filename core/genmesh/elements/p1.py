"""Piecewise linear functions, with one unknown at each generalized vertex."""

from itertools import combinations

import numpy as np
from scipy import sparse

from genmesh.arrays import FloatArray, IntArray, distinct
from genmesh.elements.assembly import assemble_symmetric
from genmesh.elements.simplices import column_dots, simplex_geometry
from genmesh.errors import MeshError
from genmesh.mesh import Mesh


class P1:
    """The `Space` of hat functions on segments, triangles or tets."""

    def __init__(self, mesh: Mesh) -> None:
        if not len(mesh):
            raise MeshError("The mesh has no cells to build finite elements on.")
        if others := [s.plural for s in mesh.cells.shapes if not (s.is_simplex and s.dim)]:
            raise MeshError(
                f"There is no finite element for {' or '.join(others)}, "
                "only for segments, triangles and tets."
            )
        self._mesh = mesh
        self._measures, self._gradients = simplex_geometry(mesh)
        self._vertices = mesh.subfacets(0)

    def __len__(self) -> int:
        return len(self._vertices)

    def stiffness(self) -> sparse.csr_array:
        diagonal = np.array([column_dots(gradient, gradient) for gradient in self._gradients])
        upper = np.array([column_dots(*pair) for pair in combinations(self._gradients, 2)])
        return self._assemble(diagonal * self._measures, upper * self._measures)

    def mass(self) -> sparse.csr_array:
        corners = self._mesh.dim + 1
        entry = self._measures / (corners * (corners + 1))
        pairs = corners * (corners - 1) // 2
        return self._assemble(np.tile(2 * entry, (corners, 1)), np.tile(entry, (pairs, 1)))

    def on_facets(self, facets: IntArray) -> IntArray:
        return distinct(self._vertices.labels[self._mesh.cells.facets.corners[facets]])

    def pieces(self) -> IntArray:
        pieces = np.empty(len(self), np.int64)
        pieces[self._vertices.local_to_global] = self._mesh.pieces()[:, None]
        return pieces

    def _assemble(self, diagonal: FloatArray, upper: FloatArray) -> sparse.csr_array:
        return assemble_symmetric(self._vertices.local_to_global.T, diagonal, upper, len(self))


def stiffness_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of ∇u·∇v for P1 elements, with a row and a column per generalized vertex."""
    return P1(mesh).stiffness()


def mass_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of uv for P1 elements, with a row and a column per generalized vertex."""
    return P1(mesh).mass()
