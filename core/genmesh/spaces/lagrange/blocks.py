"""Cells or split facets of one shape with their unknowns, and integrals over them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.quadrature import quadrature
from genmesh.mesh.shapes import Shape
from genmesh.spaces.assembly import assemble_symmetric
from genmesh.spaces.lagrange.reference import basis_slopes, basis_values

_ENTRIES = 2_000_000
"""The size of a batch's largest array, roughly."""


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one shape, with a quadrature rule of q points on each."""

    shape: Shape
    order: int
    members: IntArray
    """Where each element stands in the list of cells or facets that was asked for, shape (n,)."""
    cells: IntArray
    """The cell that each is, or is seen from."""
    corners: FloatArray
    """Shape (n, corners, 3)."""
    unknowns: IntArray
    """Shape (n, k)."""

    @property
    def _rule(self) -> tuple[FloatArray, FloatArray]:
        return quadrature(self.shape, 2 * self.order + 2)

    def batches(self) -> Iterator["Block"]:
        """The same elements, few enough at a time to integrate over."""
        size = max(_ENTRIES // (3 * self.values.size), 1)
        for start in range(0, len(self.cells), size):
            part = slice(start, start + size)
            arrays = self.members[part], self.cells[part], self.corners[part], self.unknowns[part]
            yield Block(self.shape, self.order, *arrays)

    @cached_property
    def values(self) -> FloatArray:
        """The basis at the quadrature points, shape (q, k)."""
        return basis_values(self.shape, self.order, self._rule[0])

    @property
    def duals(self) -> FloatArray:
        """The dual polynomials (Definition 6.4) times the weights, shape (q, k)."""
        weighted = self.values * self._rule[1][:, None]
        return np.asarray(np.linalg.solve(self.values.T @ weighted, weighted.T).T)

    @property
    def points(self) -> FloatArray:
        """The quadrature points, shape (n, q, 3)."""
        origin = self.corners[:, :1]
        return np.asarray(origin + basis_values(self.shape, 1, self._rule[0]) @ self._spokes)

    @cached_property
    def weights(self) -> FloatArray:
        """Shape (n, q)."""
        return np.asarray(np.sqrt(np.abs(np.linalg.det(self._gram))) * self._rule[1])

    def gradients(self) -> FloatArray:
        """The gradients of the basis, shape (n, q, 3, k)."""
        duals = np.linalg.solve(self._gram, self._tangents).mT
        return np.asarray(duals @ basis_slopes(self.shape, self.order, self._rule[0]))

    def stiffness(self, coefficient: FloatArray | None = None) -> FloatArray:
        """The integrals of A∇u·∇v, shape (n, k, k), for A of shape (n, q) or (n, q, 3, 3)."""
        count, size = self.unknowns.shape
        if coefficient is None and self.shape.is_simplex:
            slopes = basis_slopes(self.shape, self.order, self._rule[0])
            table = np.einsum("q,qai,qbj->abij", self._rule[1], slopes, slopes)
            metric = np.linalg.inv(self._gram) * np.sqrt(np.linalg.det(self._gram))[..., None, None]
            local = metric.reshape(count, -1) @ table.reshape(-1, size**2)
            return np.asarray(local).reshape(-1, size, size)
        gradients = self.gradients()
        fluxes = gradients * self.weights[..., None, None]
        if coefficient is not None:
            scalar = coefficient.ndim == 2
            fluxes = coefficient[..., None, None] * fluxes if scalar else coefficient @ fluxes
        return np.asarray(gradients.reshape(count, -1, size).mT @ fluxes.reshape(count, -1, size))

    def mass(self, density: FloatArray | float = 1.0) -> FloatArray:
        """The integrals of cuv, shape (n, k, k), for c of shape (n, q)."""
        size = self.values.shape[1]
        products = (self.values[:, :, None] * self.values[:, None]).reshape(-1, size**2)
        return np.asarray((self.weights * density) @ products).reshape(-1, size, size)

    def load(self, density: FloatArray, count: int) -> FloatArray:
        """The integrals of fv, shape (count,), for f of shape (n, q)."""
        local = (self.weights * density) @ self.values
        return np.asarray(np.bincount(self.unknowns.ravel(), local.ravel(), count), np.float64)

    def assembled(self, local: FloatArray, count: int) -> sparse.csr_array:
        """The sum of a symmetric matrix for each element, shape (count, count)."""
        rows, columns = np.triu_indices(local.shape[1], 1)
        diagonal, upper = np.einsum("nii->in", local), local[:, rows, columns].T
        return assemble_symmetric(self.unknowns.T, diagonal, upper, count)

    @property
    def _spokes(self) -> FloatArray:
        return self.corners - self.corners[:, :1]

    @cached_property
    def _tangents(self) -> FloatArray:
        """Shape (n, q, dim, 3), with q = 1 on a simplex."""
        at = self._rule[0][:1] if self.shape.is_simplex else self._rule[0]
        return np.asarray(basis_slopes(self.shape, 1, at) @ self._spokes[:, None])

    @cached_property
    def _gram(self) -> FloatArray:
        return self._tangents @ self._tangents.mT
