"""Quadrature on cells and faces, through their simplices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, owners, spans
from genmesh.geometry.polytopes.bases import Basis, dimension, monomials
from genmesh.geometry.polytopes.polytopes import Polytopes
from genmesh.geometry.polytopes.regions import Regions
from genmesh.geometry.quadrature import simplex_rule

_ENTRIES = 2**20


@dataclass(frozen=True, eq=False)
class Rule:
    """Points and weights for the means over some cells, or some faces."""

    regions: Regions
    chosen: IntArray
    offsets: IntArray
    """Where the simplices of each chosen region start."""
    arms: FloatArray
    """The points, counted from their region's centroid, shape (simplices, q, 3)."""
    weights: FloatArray
    """Shape (simplices, q). They add up to 1 in each region."""

    @property
    def owners(self) -> IntArray:
        """The region of each simplex."""
        return self.chosen[owners(self.offsets)]

    @property
    def points(self) -> FloatArray:
        return self.arms + self.regions.centroids[self.owners, None]

    def monomials(self, degree: int) -> FloatArray:
        """Shape (simplices, monomials, q)."""
        return monomials(self.regions.scaled(self.owners, self.arms), degree)

    def moments(self, values: FloatArray, degree: int) -> FloatArray:
        """The means of each monomial times some values (simplices, q), shape (n, monomials)."""
        return self.totals(self.monomials(degree) @ (self.weights * values)[..., None])[..., 0]

    def gram(self, degree: int, values: FloatArray | float = 1.0) -> FloatArray:
        """The means of some values times each product of two monomials."""
        basis = self.monomials(degree)
        return self.totals((basis * (self.weights * values)[:, None]) @ basis.mT)

    def totals(self, terms: FloatArray) -> FloatArray:
        """The sums over each region of terms given by simplex."""
        return (
            terms if len(terms) == len(self.chosen) else np.add.reduceat(terms, self.offsets[:-1])
        )


def cell_rules(polytopes: Polytopes, cells: IntArray, degree: int) -> Iterator[Rule]:
    """Rules that are exact up to a degree, for some cells in order, a few at a time."""
    dim = polytopes.cells.dim
    at, weights = simplex_rule(dim, degree)
    simplices = dim * len(polytopes.face) // len(polytopes.cells)
    for part in in_parts(cells, simplices * len(weights) * dimension(dim, degree // 2)):
        corners, measures, offsets = polytopes.subdivision(part)
        shares = measures / np.add.reduceat(measures, offsets[:-1])[owners(offsets)]
        yield Rule(polytopes.cells, part, offsets, at @ corners, np.outer(shares, weights))


def face_rule(polytopes: Polytopes, chosen: IntArray, degree: int) -> Rule:
    faces = polytopes.faces
    simplices, offsets = spans(faces.offsets, chosen)
    centroids = faces.regions.centroids[chosen][owners(offsets), None]
    at, weights = simplex_rule(faces.regions.dim, degree)
    arms = at @ (polytopes.points[faces.simplices[simplices]] - centroids)
    return Rule(faces.regions, chosen, offsets, arms, np.outer(faces.shares[simplices], weights))


def face_basis(polytopes: Polytopes, degree: int) -> Basis:
    """Orthonormal polynomials on every face."""
    size, each = dimension(polytopes.cells.dim - 1, degree), np.arange(len(polytopes.faces))
    parts = in_parts(each, 8 * size**2)
    grams = [face_rule(polytopes, part, 2 * degree).gram(degree) for part in parts]
    return Basis.of_gram(np.concatenate(grams))


def in_parts(indices: IntArray, entries: int) -> Iterator[IntArray]:
    """Some indices, a few at a time, where the work on each holds about so many numbers."""
    step = max(_ENTRIES // entries, 1)
    return (indices[start : start + step] for start in range(0, len(indices), step))
