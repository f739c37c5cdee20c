"""Piecewise linear functions, with one unknown at each generalized vertex."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.linalg.threads import in_batches, side_by_side
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.assembly import mirrored, upper_triangle
from genmesh.spaces.lagrange.simplices import column_dots, simplex_geometry
from genmesh.spaces.lagrange.vertex_space import VertexSpace

_BATCH = 2**17


class P1(VertexSpace):
    """The `Space` of hat functions on segments, triangles or tets."""

    def __init__(self, mesh: Mesh) -> None:
        super().__init__(mesh)
        self._measures, self._gradients = simplex_geometry(mesh)

    def stiffness(self) -> sparse.csr_array:
        return mirrored(*self._summed(self._stiffness_entries))

    def mass(self) -> sparse.csr_array:
        return mirrored(*self._summed(self._mass_entries))

    def matrices(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """As the two parts of one complex matrix, they are sorted into their rows only once."""
        half, middle = self._summed(
            lambda at: self._stiffness_entries(at) + 1j * self._mass_entries(at)
        )
        return side_by_side(
            partial(mirrored, half.real, middle.real),
            partial(mirrored, half.imag, middle.imag),
            10 * half.nnz,
        )

    def _stiffness_entries(self, cells: slice) -> FloatArray:
        """Each cell's diagonal and then its upper triangle, shape (entries, cells)."""
        gradients = self._gradients[..., cells]
        pairs = *zip(gradients, gradients, strict=True), *combinations(gradients, 2)
        return np.asarray([column_dots(*pair) for pair in pairs] * self._measures[cells])

    def _mass_entries(self, cells: slice) -> FloatArray:
        corners = self._mesh.dim + 1
        shares = np.repeat([2.0, 1.0], [corners, corners * (corners - 1) // 2])
        return np.outer(shares, self._measures[cells] / (corners * (corners + 1)))

    def _summed(
        self, entries: Callable[[slice], NDArray[Any]]
    ) -> tuple[sparse.csr_array, NDArray[Any]]:
        """The upper triangle and the diagonal."""
        table, size = self._vertices.local_to_global, len(self)

        def summed(cells: slice) -> tuple[sparse.csr_array, NDArray[Any]]:
            unknowns, local = table[cells].T, entries(cells)
            diagonal = np.zeros(size, local.dtype)
            np.add.at(diagonal, unknowns.ravel(), local[: len(unknowns)].ravel())
            return upper_triangle(unknowns, local[len(unknowns) :], size), diagonal

        halves, middle = [], np.zeros(size)
        for half, diagonal in in_batches(summed, len(table), _BATCH):
            halves.append(half)
            middle = middle + diagonal
            # Equal parts are summed, as in a merge sort, so that the work stays n log n.
            while len(halves) > 1 and halves[-2].nnz < 2 * halves[-1].nnz:
                halves.append(halves.pop() + halves.pop())
        return sum(halves[1:], halves[0]), middle
