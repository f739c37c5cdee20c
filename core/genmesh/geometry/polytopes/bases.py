"""Polynomials on cells and faces, as monomials in each region's scaled principal coordinates.

Monomials are ordered by degree, so the first few of an orthonormalised basis span each lower
degree. Orthonormal means in the mean over the region: the first function is 1.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product
from math import comb

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, frozen
from genmesh.geometry.polytopes.regions import Regions


def dimension(dim: int, degree: int) -> int:
    """The number of monomials up to a degree."""
    return comb(dim + degree, dim)


@cache
def powers(dim: int, degree: int) -> IntArray:
    """The exponents of each monomial, shape (monomials, dim)."""
    rows = sorted(product(range(degree + 1), repeat=dim), key=sum)[: dimension(dim, degree)]
    return frozen(np.array(rows, np.int64).reshape(len(rows), dim))


@cache
def derivatives(dim: int, degree: int) -> FloatArray:
    """Entry (a, i, j) is the coefficient of monomial i in derivative a of monomial j."""
    exponents = powers(dim, degree)
    lowered = exponents - np.eye(dim, dtype=np.int64)[:, None]
    matches = (exponents[None, :, None] == lowered[:, None]).all(axis=3)
    return frozen(matches * exponents.T[:, None].astype(np.float64))


def monomials(coordinates: FloatArray, degree: int) -> FloatArray:
    """Their values at points of shape (n, q, dim), shape (n, monomials, q)."""
    count, points, dim = coordinates.shape
    values = np.ones((dimension(dim, degree), count, points))
    columns = np.ascontiguousarray(np.moveaxis(coordinates, 2, 0))
    for index, (axis, lower) in enumerate(_factors(dim, degree), 1):
        np.multiply(values[lower], columns[axis], out=values[index])
    return values.transpose(1, 0, 2)


def monomials_at(regions: Regions, chosen: IntArray, points: FloatArray, degree: int) -> FloatArray:
    """Their values at one point (n, 3) of each chosen region, shape (n, monomials)."""
    arms = (points - regions.centroids[chosen])[:, None]
    return monomials(regions.scaled(chosen, arms), degree)[:, :, 0]


@cache
def _factors(dim: int, degree: int) -> list[tuple[int, int]]:
    """Each monomial but the first, as a coordinate times an earlier monomial."""
    return [np.argwhere(slopes)[0].tolist() for slopes in derivatives(dim, degree).T.mT[1:]]


@dataclass(frozen=True, eq=False)
class Basis:
    """Orthonormal polynomials on several regions."""

    coefficients: FloatArray
    """Row i holds function i by monomial; lower triangular, shape (n, functions, functions)."""
    factor: FloatArray
    """Its inverse, the Cholesky factor of the monomials' Gram matrix."""

    @classmethod
    def of_gram(cls, gram: FloatArray) -> "Basis":
        """From the means of the products of the monomials."""
        factor = np.asarray(np.linalg.cholesky(gram / gram[:, :1, :1]), np.float64)
        return cls(np.tril(np.linalg.inv(factor)), factor)

    def gradients(self, widths: FloatArray, degree: int) -> FloatArray:
        """Entry (n, a, i, j) is the coefficient of function i in derivative a of function j.

        Derivatives are along the principal axes, and i runs over the functions of lower degree.
        """
        dim = widths.shape[1]
        lower = self.factor.mT[:, None, : dimension(dim, degree - 1)]
        scaled = lower @ derivatives(dim, degree) @ self.coefficients.mT[:, None]
        return np.asarray(scaled / widths[:, :, None, None])


@dataclass(frozen=True, eq=False)
class Polynomials:
    """Some fields that are polynomials on each cell."""

    cells: Regions
    degree: int
    coefficients: FloatArray
    """By monomial, shape (cells, monomials, ...)."""

    def values(self, cells: IntArray, points: FloatArray) -> FloatArray:
        """At one point (n, 3) of each of some cells, shape (n, ...)."""
        return self._combined(monomials_at(self.cells, cells, points, self.degree), cells)

    def gradients(self, cells: IntArray, points: FloatArray) -> FloatArray:
        """At one point (n, 3) of each of some cells, shape (n, 3, ...)."""
        values = monomials_at(self.cells, cells, points, self.degree)
        slopes = values @ derivatives(self.cells.dim, self.degree)
        frames = self.cells.axes[cells] / self.cells.widths[cells, :, None]
        return self._combined(np.einsum("anm,nax->nxm", slopes, frames), cells)

    def _combined(self, values: FloatArray, cells: IntArray) -> FloatArray:
        rule = "nm,nm...->n..." if values.ndim == 2 else "nxm,nm...->nx..."
        return np.asarray(np.einsum(rule, values, self.coefficients[cells]))
