"""The Whitney forms of one degree on a generalized mesh of simplices.

They carry the factor d! that (30) of "Fractured meshes" leaves out. With it, a coefficient is the
integral over a subfacet and the exterior derivative is the signed incidence matrix.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, frozen
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.simplices import simplex_geometry
from genmesh.spaces.whitney import incidence

_BATCH = 2**14
"""How many cells are worked on at a time, which bounds the memory in use."""


def require_simplices(mesh: Mesh) -> None:
    """Raise unless the mesh can carry Whitney forms."""
    if not len(mesh):
        raise MeshError("The mesh has no cells to build Whitney forms on.")
    if others := [s.plural for s in mesh.cells.shapes if not (s.is_simplex and s.dim)]:
        raise MeshError(
            f"Whitney forms need segments, triangles or tets, not {' or '.join(others)}."
        )


class WhitneyForms:
    """The forms of one degree, with a basis function for each of `mesh.subfacets(degree)`.

    `len(forms)` is their number.
    """

    def __init__(self, mesh: Mesh, degree: int) -> None:
        require_simplices(mesh)
        if not isinstance(degree, int | np.integer) or not 0 <= degree <= mesh.dim:
            raise MeshError(
                f"This mesh has Whitney forms of degree 0 to {mesh.dim}, not {degree!r}."
            )
        self.mesh, self.degree = mesh, int(degree)

    def __len__(self) -> int:
        return len(self.mesh.subfacets(self.degree))

    def __repr__(self) -> str:
        return f"<{len(self):,} Whitney forms of degree {self.degree}>"

    @cached_property
    def vertices(self) -> IntArray:
        """The vertex ids of each subfacet in the order that orients it, shape (n, degree + 1).

        They ascend, except that a cell keeps the order of its corners.
        """
        return frozen(incidence.oriented_vertices(self.mesh, self.degree))

    def evaluate(self, coefficients: ArrayLike, cells: ArrayLike, at: ArrayLike) -> FloatArray:
        """A form in some cells, shape (cells,), at barycentric coordinates in each.

        `at` has shape (corners,) or (cells, corners). Degree 0 and the top degree give numbers,
        the latter a density; the others give vectors, shape (cells, 3).
        """
        weights = _numbers(coefficients, "coefficients", (len(self),))
        chosen, corners = np.asarray(cells), self.mesh.dim + 1
        if chosen.ndim != 1 or (len(chosen) and chosen.dtype.kind not in "iu"):
            raise MeshError("The cells must be a flat list of indices.")
        if (outside := (chosen < 0) | (chosen >= len(self.mesh))).any():
            raise MeshError(f"There is no cell {chosen[outside][0]}.")
        shape = len(chosen), corners
        places = np.broadcast_to(_numbers(at, "barycentric coordinates", shape[1:], shape), shape)
        unknowns = self.mesh.subfacets(self.degree).local_to_global
        scalar = self.degree in (0, self.mesh.dim)
        values = np.empty((len(chosen), 1 if scalar else 3))
        for part in _batches(len(chosen)):
            basis = self._at_corners(chosen[part])
            local = np.einsum("sixn,ns->ixn", basis, weights[unknowns[chosen[part]]])
            values[part] = np.einsum("ixn,ni->nx", local, places[part])
        return values[:, 0] if scalar else values

    def derivative(self) -> sparse.csr_array:
        """The exterior derivative, shape (forms of the next degree, forms of this one)."""
        return incidence.derivative(self.mesh, self.degree)

    def trace(self) -> sparse.csr_array:
        """The restriction to `mesh.boundary()`, shape (forms there, forms here)."""
        return incidence.trace(self.mesh, self.degree)

    def mass(self) -> sparse.csr_array:
        """The integrals of u·v."""
        count, corners = self._signs.shape[1], self.mesh.dim + 1
        local, every = np.empty((len(self.mesh), count, count)), np.arange(len(self.mesh))
        for part in _batches(len(every)):
            basis = self._at_corners(every[part])
            # The integral of a product of two barycentric coordinates is twice as large on the
            # diagonal as off it, so the sum over the corners counts as one more corner.
            rows = np.concatenate([basis, basis.sum(axis=1, keepdims=True)], axis=1)
            local[part] = np.einsum("sixn,tixn->nst", rows, rows)
        local *= self._geometry[0][:, None, None] / (corners * (corners + 1))
        return self._assembled(local)

    def stiffness(self) -> sparse.csr_array:
        """The integrals of du·dv."""
        if self.degree == self.mesh.dim:
            return sparse.csr_array((len(self), len(self)))
        derivative, higher = self.derivative(), WhitneyForms(self.mesh, self.degree + 1)
        return sparse.csr_array(derivative.T @ higher.mass() @ derivative)

    def assemble(self, local: ArrayLike) -> sparse.csr_array:
        """The sum of local matrices, shape (cells, k, k) or (k, k) (Algorithm 3).

        Their rows and columns are the cell's basis functions, as `evaluate` gives them, in the
        order of `mesh.subfacets(degree).local_to_global`.
        """
        cells, count = self._signs.shape
        shape = cells, count, count
        matrices = _numbers(local, "local matrices", shape, shape[1:], complex_too=True)
        return self._assembled(np.broadcast_to(matrices, shape))

    def _assembled(self, local: FloatArray) -> sparse.csr_array:
        unknowns = self.mesh.subfacets(self.degree).local_to_global
        unknowns = unknowns.astype(np.int32 if len(self) < 2**31 else np.int64)
        count = unknowns.shape[1]
        places = np.repeat(unknowns, count, axis=1).ravel(), np.tile(unknowns, count).ravel()
        return sparse.csr_array((local.ravel(), places), (len(self), len(self)))

    @cached_property
    def _geometry(self) -> tuple[FloatArray, FloatArray]:
        return simplex_geometry(self.mesh)

    @cached_property
    def _signs(self) -> IntArray:
        return incidence.local_signs(self.mesh, self.degree)

    def _at_corners(self, cells: IntArray) -> FloatArray:
        """The basis, affine in a cell, at its corners: shape (k, corners, 1 or 3, cells)."""
        corners, (measures, gradients) = self.mesh.dim + 1, self._geometry
        if self.degree == 0:
            return np.repeat(np.eye(corners)[:, :, None, None], len(cells), axis=3)
        if self.degree == self.mesh.dim:
            return np.tile(1 / measures[cells], (1, corners, 1, 1))
        rows, gradients = incidence.local_corners(self.mesh, self.degree), gradients[..., cells]
        values = np.zeros((len(rows), corners, 3, len(cells)))
        for basis, row in zip(values, rows, strict=True):
            for place, corner in enumerate(row):
                others = gradients[np.delete(row, place)]
                wedge = 2 * np.cross(others[0], others[1], axis=0) if len(others) > 1 else others[0]
                basis[corner] = (-1) ** place * wedge
        return np.asarray(values * self._signs[cells].T[:, None, None])


def _batches(count: int) -> list[slice]:
    return [slice(start, start + _BATCH) for start in range(0, count, _BATCH)]


def _numbers(
    given: ArrayLike, name: str, *shapes: tuple[int, ...], complex_too: bool = False
) -> FloatArray:
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise MeshError(f"The {name} must have rows of equal length.") from error
    if array.dtype.kind not in "biuf" + "c" * complex_too:
        raise MeshError(f"The {name} must be {'' if complex_too else 'real '}numbers.")
    if array.shape not in shapes:
        wanted = " or ".join(map(str, shapes))
        raise MeshError(f"The {name} must have shape {wanted}, not {array.shape}.")
    return array.astype(np.result_type(array, np.float64), copy=False)
