"""Fields given by their values at the Lagrange nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import SHAPES
from genmesh.spaces.lagrange.curved import corner_points, curvature, located_in_curved
from genmesh.spaces.lagrange.reference import basis_values, located

_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class NodalField:
    """The `Piecewise` field of a Lagrange space."""

    degree: int
    unknowns: IntArray
    """The unknown at each node of each cell, shape (cells, nodes), padded."""
    coefficients: FloatArray
    """Shape (unknowns,) or (unknowns, fields)."""

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        return np.asarray(self.sampling(mesh, cells, points) @ self.coefficients)

    def sampling(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> sparse.csr_array:
        """The basis functions at points within cells, shape (points, unknowns)."""
        unknowns, kinds = self.unknowns[cells], mesh.cells.kinds[cells].astype(np.int64)
        values = np.zeros(unknowns.shape)
        for code in distinct(kinds):
            shape, alike = SHAPES[code], np.flatnonzero(kinds == code)
            for rows in np.split(alike, range(_BATCH, len(alike), _BATCH)):
                corners = corner_points(mesh, shape, cells[rows])
                if curved := curvature(mesh):
                    bulges = curved.of(shape, cells[rows])
                    at = located_in_curved(shape, corners, bulges, points[rows])
                else:
                    at = located(shape, corners, points[rows])
                found = basis_values(shape, self.degree, at)
                values[rows, : found.shape[1]] = found
        starts = np.arange(len(cells) + 1) * self.unknowns.shape[1]
        entries = values.ravel(), np.maximum(unknowns, 0).ravel(), starts
        return sparse.csr_array(entries, (len(cells), len(self.coefficients)))
