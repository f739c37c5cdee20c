"""The local operators of HHO, for many cells of like shape at once.

A cell's unknowns are the coefficients of its own polynomial, then those of each face in turn, all
in orthonormal bases. Vectors are given along the cell's principal axes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.geometry.measures import dots, lengths
from genmesh.geometry.polytopes.bases import Basis, dimension, monomials, powers
from genmesh.geometry.polytopes.polytopes import Polytopes
from genmesh.geometry.polytopes.quadrature import face_rule, in_parts
from genmesh.geometry.quadrature import simplex_rule


def batches(polytopes: Polytopes, degree: int) -> Iterator[tuple[IntArray, IntArray]]:
    """Cells (n,) with equally many faces and simplices, and their split faces (n, faces)."""
    offsets, dim = polytopes.offsets, polytopes.cells.dim
    faces = np.diff(offsets)
    simplices = np.add.reduceat(np.diff(polytopes.faces.offsets)[polytopes.face], offsets[:-1])
    kinds = faces * (simplices.max() + 1) + simplices
    size, points = dimension(dim, degree + 1), len(simplex_rule(dim - 1, 2 * degree + 2)[1])
    for kind in distinct(kinds):
        alike = np.flatnonzero(kinds == kind)
        count = faces[alike[0]]
        unknowns = size + count * dimension(dim - 1, degree)
        for cells in in_parts(alike, 2 * int(simplices[alike[0]] * points * size + unknowns**2)):
            yield cells, offsets[cells, None] + np.arange(count)


@dataclass(frozen=True, eq=False)
class Local:
    """Operators on the local unknowns, which run along the last axis of each."""

    cells: IntArray
    split_faces: IntArray
    measures: FloatArray
    widths: FloatArray
    basis: Basis
    """Of the polynomials of degree k + 1 on each cell."""
    slopes: FloatArray
    """Their gradients, as `Basis.gradients` gives them."""
    normals: FloatArray
    """Of unit length, shape (n, faces, dim)."""
    penalties: FloatArray
    """The weight of each face in the stabilisation, shape (n, faces)."""
    gradient: FloatArray
    """The gradient reconstructed in degree k, shape (n, dim, functions, unknowns)."""
    potential: FloatArray
    """The potential reconstructed in degree k + 1, shape (n, functions, unknowns)."""
    corrected: FloatArray
    """The potential, with its projection on the cell's polynomials replaced by v_T."""
    residuals: FloatArray
    """The projection of that on each face, less v_F, shape (n, faces, functions, unknowns)."""

    def stabilisation(self, weights: FloatArray | float = 1.0) -> FloatArray:
        return _squared(self.residuals * np.sqrt(self.penalties * weights)[..., None, None])

    def consistency(self) -> FloatArray:
        """The integrals of the products of the potentials' gradients."""
        gradients = self.slopes @ self.potential[:, None]
        return _squared(gradients * np.sqrt(self.measures)[:, None, None, None])

    def stiffness(self) -> FloatArray:
        return self.consistency() + self._stabilisation

    def mass(self) -> FloatArray:
        """The integrals of the products of the corrected potentials, made definite.

        The plain potentials would hold eigenvalues to order h⁴. Unknowns with no potential get so
        little mass that their eigenvalues lie far above any that the cell can resolve. On smooth
        functions that added term is of order h^(2k + 4).
        """
        small = (0.3 * self.widths[:, 0] / self.potential.shape[1]) ** 2
        products = _squared(self.corrected * np.sqrt(self.measures)[:, None, None])
        return np.asarray(products + small[:, None, None] * self._stabilisation)

    @cached_property
    def _stabilisation(self) -> FloatArray:
        return self.stabilisation()


def local_operators(
    polytopes: Polytopes,
    on_faces: Basis,
    cells: IntArray,
    split_faces: IntArray,
    degree: int,
    cell_degree: int,
) -> Local:
    """The operators of one of the `batches`, given the basis of degree k on all faces."""
    regions, (count, faces) = polytopes.cells, split_faces.shape
    measures, widths = regions.measures[cells], regions.widths[cells]
    areas = polytopes.areas[split_faces] @ regions.axes[cells].mT
    basis, traces = _basis_and_traces(polytopes, on_faces, cells, split_faces, degree)
    slopes = basis.gradients(widths, degree + 1)
    own, (lower, size) = dimension(regions.dim, cell_degree), slopes.shape[2:]
    unknowns = own + faces * traces.shape[2]

    # (Gv, τ) = (∇v_T, τ) + Σ (v_F - v_T, τ·n), so constants have no gradient whatever the faces.
    fluxes = (areas / measures[:, None, None]).mT[..., None, None] * traces[:, None, ..., :lower]
    from_faces = fluxes.reshape(count, regions.dim, -1, lower).mT
    stacked = traces.reshape(count, -1, size)
    from_cell = slopes[..., :own] - from_faces @ stacked[:, None, :, :own]
    gradient = np.concatenate([from_cell, from_faces], axis=3)

    # The potential has the mean of v_T, and its gradient is the one nearest to Gv.
    rising = slopes.reshape(count, -1, size)[..., 1:]
    potential = np.zeros((count, size, unknowns))
    potential[:, 0, 0] = 1
    loads = rising.mT @ gradient.reshape(count, -1, unknowns)
    potential[:, 1:] = np.linalg.inv(rising.mT @ rising) @ loads

    corrected = potential.copy()
    corrected[:, :own] = np.eye(own, unknowns)
    residuals = stacked @ corrected - np.eye(unknowns)[own:]
    sizes = lengths(areas)
    normals = areas / sizes[..., None]
    # With this weight a segment's energy is that of the polynomial of one degree more that has
    # its unknowns. The usual 1/h is several times less, and lets spurious eigenvalues in.
    penalties = (2 * degree + 3) * sizes / lengths(normals * widths[:, None])
    return Local(
        *(cells, split_faces, measures, widths, basis, slopes, normals, penalties),
        *(gradient, potential, corrected, residuals.reshape(count, faces, -1, unknowns)),
    )


def _basis_and_traces(
    polytopes: Polytopes, on_faces: Basis, cells: IntArray, split_faces: IntArray, degree: int
) -> tuple[Basis, FloatArray]:
    """The cells' basis, and its projections on each face, (n, faces, on face, on cell)."""
    regions, count, split = polytopes.cells, len(cells), split_faces.ravel()
    rule = face_rule(polytopes, polytopes.face[split], 2 * degree + 2)
    cell, simplices = polytopes.cell[split], np.diff(rule.offsets)
    apart = rule.regions.centroids[rule.chosen] - regions.centroids[cell]
    arms = rule.arms + np.repeat(apart, simplices, axis=0)[:, None]
    values = monomials(regions.scaled(cells, arms.reshape(count, -1, 3)), degree + 1)

    # Euler's identity: a monomial m of degree r has (dim + r) ∫m equal to the flux of m x.
    cones = np.repeat(dots(apart, polytopes.areas[split]), simplices)[:, None] * rule.weights
    degrees = powers(regions.dim, degree + 1).sum(axis=1)
    fluxes = (values * cones.reshape(count, 1, -1)) @ values.mT
    basis = Basis.of_gram(fluxes / (regions.dim + degrees + degrees[:, None]))

    by_simplex = values.mT.reshape(*rule.weights.shape, -1)
    moments = rule.totals((rule.monomials(degree) * rule.weights[:, None]) @ by_simplex)
    moments = (on_faces.coefficients[rule.chosen] @ moments).reshape(count, -1, len(degrees))
    return basis, (moments @ basis.coefficients.mT).reshape(*split_faces.shape, -1, len(degrees))


def _squared(operator: FloatArray) -> FloatArray:
    """AᵀA for each cell, where the rows of A run over all the middle axes."""
    rows = operator.reshape(len(operator), -1, operator.shape[-1])
    return rows.mT @ rows
