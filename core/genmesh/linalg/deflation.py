"""Rough eigenpairs above those that are wanted, which keep their modes from slowing the search.

A solve with K shrinks an error along a mode of value μ only by λ / μ, where λ is the value sought.
Along the modes that are roughly known, it can be made a solve with K - λM, which leaves none.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.linalg.dense import take_away
from genmesh.linalg.factorization import Solve
from genmesh.linalg.ritz import lowest_weights
from genmesh.progress import Progress

_NEAREST = 0.15
"""μ - λ is taken to be at least this share of μ, since neither is known well."""
GAP = 1.08
"""A block ends where the next value is so many times the last that is wanted."""


@dataclass(frozen=True, eq=False)
class RoughPairs:
    values: FloatArray
    """Ascending."""
    vectors: FloatArray
    """Mass-orthonormal columns."""

    @classmethod
    def of(
        cls,
        solve: Solve,
        mass: sparse.sparray,
        known: FloatArray,
        count: int,
        steps: int,
        progress: Progress,
    ) -> "RoughPairs":
        """At most `count` pairs beyond some mass-orthonormal modes, by subspace iteration."""
        weighted_known = mass @ known
        loads = np.random.default_rng(0).standard_normal((len(known), count))
        loads *= np.sqrt(mass.diagonal())[:, None]
        for step in range(steps):
            progress(step / steps, "Finding the modes")
            loads = take_away(loads, weighted_known, known.T @ loads)
            images = np.asarray(solve(loads), np.float64)
            images = take_away(images, known, weighted_known.T @ images)
            weighted = mass @ images
            values, weights = lowest_weights(images.T @ loads, images.T @ weighted)
            loads = weighted @ weights
        return cls(values, images @ weights)

    def width(self, count: int) -> int:
        """How many vectors reach past the cluster that the last of `count` lies in."""
        last = self.values[:count].max(initial=0)
        return max(count, int(np.count_nonzero(self.values < GAP * last)))

    def beyond(self, width: int) -> "RoughPairs":
        return RoughPairs(self.values[width:], np.ascontiguousarray(self.vectors[:, width:]))

    def shifted(self, solve: Solve, shifts: FloatArray, loads: FloatArray) -> FloatArray:
        """The solutions for some loads, each with its own shift along these modes."""
        values = self.values[:, None]
        gains = 1 / np.maximum(values - shifts, _NEAREST * values) - 1 / values
        solutions = np.asarray(solve(loads), np.float64, order="C")
        return take_away(solutions, self.vectors, -gains * (self.vectors.T @ loads))
