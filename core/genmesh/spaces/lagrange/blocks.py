"""Cells or split facets of one shape with their unknowns, and integrals over them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import dots, lengths
from genmesh.geometry.quadrature import quadrature
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import Shape
from genmesh.spaces.assembly import assemble_symmetric
from genmesh.spaces.lagrange.curved import bubble_slopes, bubbles, curvature
from genmesh.spaces.lagrange.reference import basis_slopes, basis_values, node_weights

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
    bulges: FloatArray | None = None
    """Those of the second-order nodes, shape (n, nodes, 3), unless all elements are straight."""

    @property
    def is_affine(self) -> bool:
        """Whether each element has one Jacobian throughout."""
        return self.shape.is_simplex and self.bulges is None

    @property
    def _rule(self) -> tuple[FloatArray, FloatArray]:
        return quadrature(self.shape, 2 * self.order + 2)

    def batches(self) -> Iterator["Block"]:
        """The same elements, few enough at a time to integrate over."""
        size = max(_ENTRIES // (3 * self.values.size), 1)
        for start in range(0, len(self.cells), size):
            yield self.take(slice(start, start + size))

    def take(self, part: slice | IntArray) -> "Block":
        """Some of the elements."""
        arrays = self.members[part], self.cells[part], self.corners[part], self.unknowns[part]
        bent = self.bulges is not None and self.bulges[part].any()
        bulges = self.bulges[part] if self.bulges is not None and bent else None
        return Block(self.shape, self.order, *arrays, bulges)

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
        return self.points_at(self._rule[0])

    def points_at(self, at: FloatArray) -> FloatArray:
        """Where reference points (q, dim) lie in each element, shape (n, q, 3)."""
        spokes = basis_values(self.shape, 1, at) @ self._spokes
        if self.bulges is not None:
            spokes += bubbles(self.shape, at) @ self.bulges
        return np.asarray(self.corners[:, :1] + spokes)

    def tangents_at(self, at: FloatArray) -> FloatArray:
        """The derivatives of that map, shape (n, q, dim, 3)."""
        tangents = basis_slopes(self.shape, 1, at) @ self._spokes[:, None]
        if self.bulges is not None:
            tangents += bubble_slopes(self.shape, at) @ self.bulges[:, None]
        return np.asarray(tangents)

    @cached_property
    def weights(self) -> FloatArray:
        """Shape (n, q)."""
        return np.asarray(self._sizes * self._rule[1])

    def gradients(self) -> FloatArray:
        """The gradients of the basis, shape (n, q, 3, k)."""
        return np.asarray(
            self._cotangents().mT @ basis_slopes(self.shape, self.order, self._rule[0])
        )

    def stiffness(self, coefficient: FloatArray | None = None) -> FloatArray:
        """The integrals of A∇u·∇v, shape (n, k, k), for A of shape (n, q) or (n, q, 3, 3)."""
        count, size = self.unknowns.shape
        if coefficient is None and self.shape.is_simplex and self.bulges is not None:
            bent = np.flatnonzero(self.bulges.any(axis=(1, 2)))
            local = replace(self, bulges=None).stiffness()
            local[bent] = self.take(bent).stiffness(np.ones((1, 1)))
            return local
        if coefficient is None and self.is_affine:
            slopes = basis_slopes(self.shape, self.order, self._rule[0])
            table = np.einsum("q,qai,qbj->abij", self._rule[1], slopes, slopes)
            cotangents = self._cotangents()
            metric = cotangents @ cotangents.mT * self._sizes[..., None, None]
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

    def assembled(self, local: Callable[["Block"], FloatArray], count: int) -> sparse.csr_array:
        """The sum of the symmetric matrices that a function gives for each batch."""
        size = self.unknowns.shape[1]
        rows, columns = np.triu_indices(size, 1)
        places = np.r_[np.arange(size) * (size + 1), rows * size + columns]
        entries = np.hstack([local(b).reshape(-1, size**2).T[places] for b in self.batches()])
        return assemble_symmetric(self.unknowns.T, entries[:size], entries[size:], count)

    @property
    def _spokes(self) -> FloatArray:
        return self.corners - self.corners[:, :1]

    @cached_property
    def _tangents(self) -> FloatArray:
        """Shape (n, q, dim, 3), with q = 1 on straight simplices."""
        return self.tangents_at(self._rule[0][:1] if self.is_affine else self._rule[0])

    @cached_property
    def _sizes(self) -> FloatArray:
        """The measure that the tangents span. Their Gram matrix would lose that of a sliver."""
        along = np.moveaxis(self._tangents, 2, 0)
        if len(along) < 2:
            return lengths(along[0]) if len(along) else np.ones(along.shape[1:3])
        normals = np.cross(along[0], along[1])
        return lengths(normals) if len(along) == 2 else np.abs(dots(normals, along[2]))

    def _cotangents(self) -> FloatArray:
        """The gradients of the reference coordinates, in the shape of the tangents."""
        along = list(np.moveaxis(self._tangents, 2, 0))
        if len(along) == 1:
            return np.asarray(self._tangents / self._sizes[..., None, None] ** 2)
        if len(along) == 2:
            along.append(np.cross(*along) / self._sizes[..., None])
        normals = [np.cross(along[i - 2], along[i - 1]) for i in range(self.shape.dim)]
        return np.asarray(np.stack(normals, axis=2) / dots(normals[0], along[0])[..., None, None])


def cell_blocks(mesh: Mesh, order: int, unknowns: IntArray) -> Iterator[Block]:
    """The cells of each shape, given the padded unknowns of all."""
    curved = curvature(mesh)
    for shape, cells, corners in mesh.cells.blocks():
        own = unknowns[cells, : len(node_weights(shape, order))]
        points = mesh.points[mesh.cells.vertices[corners]]
        bulges = curved.of(shape, cells) if curved else None
        yield Block(shape, order, cells, cells, points, own, bulges)


def summed(
    blocks: Iterable[Block], local: Callable[[Block], FloatArray], count: int
) -> sparse.csr_array:
    """The sum of the symmetric matrices that a function gives for each batch of elements."""
    parts = [block.assembled(local, count) for block in blocks]
    return sum(parts[1:], parts[0])
