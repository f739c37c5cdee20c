"""HHO's reconstructed potential as a `Piecewise` field. It jumps a little between all cells."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.polytopes.bases import Polynomials, monomials_at
from genmesh.geometry.polytopes.regions import Regions
from genmesh.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Potential:
    """Held as its polynomials, which is the compact form for a few fields."""

    polynomials: Polynomials

    @property
    def degree(self) -> int:
        return self.polynomials.degree

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        return self.polynomials.values(cells, points)


@dataclass(frozen=True, eq=False)
class HybridField:
    """Held as its unknowns, which can be replaced as those of a `NodalField` can."""

    degree: int
    cells: Regions
    reconstruction: sparse.csr_array
    """From the unknowns to the coefficients of each cell's monomials, cell after cell."""
    coefficients: FloatArray

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        return np.asarray(self.sampling(mesh, cells, points) @ self.coefficients)

    def sampling(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> sparse.csr_array:
        """The potential of each unknown at points within cells, shape (points, unknowns)."""
        values = monomials_at(self.cells, cells, points, self.degree)
        size = values.shape[1]
        columns = (size * cells[:, None] + np.arange(size)).ravel()
        entries = values.ravel(), columns, size * np.arange(len(cells) + 1)
        return sparse.csr_array(entries, (len(cells), size * len(self.cells))) @ self.reconstruction
