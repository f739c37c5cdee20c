"""Isoparametric bilinear and trilinear functions, with one unknown at each generalized vertex.

Every other fixed shape is a quad or a hex with some corners merged. That gives the usual prism,
the rational pyramid and P1 on simplices, all continuous across the facets that they share.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.errors import MeshError
from genmesh.geometry.measures import dots, lengths
from genmesh.geometry.refusals import refuse_cells
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import Shape
from genmesh.spaces.assembly import assemble_symmetric
from genmesh.spaces.lagrange.vertex_space import VertexSpace

AS_BOX = {
    shapes.TRIANGLE: "0122",
    shapes.QUAD: "0123",
    shapes.TETRA: "01223333",
    shapes.WEDGE: "01223455",
    shapes.PYRAMID: "01234444",
    shapes.HEXAHEDRON: "01234567",
}
_BATCH = 20_000


@cache
def _reference(shape: Shape) -> tuple[FloatArray, FloatArray, FloatArray]:
    """At q Gauss points: weights (q,), basis values (q, k) and their derivatives (q, dim, k)."""
    merged = np.eye(shape.corners)[list(map(int, AS_BOX[shape]))]
    # Merged corners raise the degree of the Jacobian.
    points, weights = np.polynomial.legendre.leggauss(2 if len(merged) == shape.corners else 3)
    signs = 2.0 * np.array(shapes.BOX_CORNERS)[: len(merged), : shape.dim] - 1
    factors = (1 + np.array(list(product(points, repeat=shape.dim)))[:, None] * signs) / 2
    values = factors.prod(axis=2)
    slopes = (values[..., None] / factors * signs / 2).transpose(0, 2, 1)
    return np.prod(list(product(weights, repeat=shape.dim)), 1), values @ merged, slopes @ merged


class Q1(VertexSpace):
    """The `Space` of first order on quads and hexes, also mixed with the other fixed shapes."""

    def __init__(self, mesh: Mesh) -> None:
        super().__init__(mesh)
        if others := [shape.plural for shape in mesh.cells.shapes if shape not in AS_BOX]:
            raise MeshError(
                f"There is no Lagrange element for {' or '.join(others)}. Modes, solutions "
                "and waves can use HHO."
            )

    def stiffness(self) -> sparse.csr_array:
        return self._matrices[0]

    def mass(self) -> sparse.csr_array:
        return self._matrices[1]

    @cached_property
    def _matrices(self) -> list[sparse.csr_array]:
        totals = [sparse.csr_array((len(self), len(self)))] * 2
        for shape, cells, corners in self._mesh.cells.blocks():
            batches = [*self._local_matrices(shape, cells, corners)]
            unknowns, (rows, columns) = (
                self._vertices.labels[corners].T,
                np.triu_indices(shape.corners, 1),
            )
            for which, parts in enumerate(zip(*batches, strict=True)):
                local = np.concatenate(parts)
                diagonal, upper = np.einsum("nii->in", local), local[:, rows, columns].T
                totals[which] = totals[which] + assemble_symmetric(
                    unknowns, diagonal, upper, len(self)
                )
        return totals

    def _local_matrices(
        self, shape: Shape, cells: IntArray, corners: IntArray
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        weights, values, slopes = _reference(shape)
        products = (values[:, :, None] * values[:, None]).reshape(len(weights), -1)
        for start in range(0, len(cells), _BATCH):
            points = self._mesh.points[self._mesh.cells.vertices[corners[start : start + _BATCH]]]
            tangents = slopes @ (points - points[:, :1])[:, None]
            duals, jacobians = _dual_basis(tangents)
            folded = jacobians.min(axis=1) <= 1e-12 * jacobians.max(axis=1)
            faulty, advice = cells[start : start + _BATCH][folded], "If it is only dented, use HHO."
            refuse_cells(self._mesh, faulty, "a fold or no extent", advice)
            gradients = duals.mT @ slopes * np.sqrt(weights / jacobians)[..., None, None]
            gradients = gradients.reshape(len(points), -1, shape.corners)
            masses = (weights * jacobians) @ products
            yield gradients.mT @ gradients, masses.reshape(-1, shape.corners, shape.corners)


def _dual_basis(tangents: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The dual basis times the Jacobian, and the Jacobian, signed so that most of a cell's is +."""
    if tangents.shape[2] == 2:
        normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
        sizes = lengths(normals)
        third = normals / np.where(sizes > 0, sizes, 1)[..., None]
        duals = np.cross(tangents[:, :, ::-1] * np.array([[1], [-1]]), third[:, :, None])
        return duals, sizes * np.sign(dots(normals, normals.sum(axis=1, keepdims=True)))
    duals = np.cross(np.roll(tangents, -1, axis=2), np.roll(tangents, -2, axis=2))
    jacobians = dots(duals[:, :, 0], tangents[:, :, 0])
    return duals, jacobians * np.sign(jacobians.sum(axis=1, keepdims=True))
