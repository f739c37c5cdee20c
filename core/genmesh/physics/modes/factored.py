"""A factored pencil and its modes."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.linalg.deflation import RoughPairs
from genmesh.linalg.eigenpairs import Block, Method, from_cold
from genmesh.linalg.factorization import Solve, factorize, rounded
from genmesh.linalg.lanczos import RESIDUAL, inverted_pairs, wanted_first
from genmesh.linalg.rounding import form_noise
from genmesh.linalg.threads import one_thread
from genmesh.physics.modes.laplace import Modes, laplace_modes
from genmesh.physics.modes.pencil import Pencil
from genmesh.progress import Attempt, Progress

SPARE = 8
"""How many rough modes are kept beyond those asked for, to improve the next estimate."""

# In units of 1 / diameter². That is well below the wanted eigenvalues, and yet far enough from
# zero that a border, which subtracts solutions from each other, loses only a few digits.
_SHIFT = 0.01
_LEAST_PIVOT = 1e-13
# Cells finer than this allows keep some of the random start, which only a cold solve clears.
_LEAST_LOCAL_PIVOT = 1e-19
# In a volume of more unknowns, solves are dear enough that it pays to start from the old modes.
_LEAST_WARM = 3000
_HIGHER = 24
"""The spare modes of a prepared factor are as many as are wanted, and so many more."""
_STEPS = 7
_AGREEMENT = 1e-7
_MARGIN = 10
"""A cold solve may leave so many times the residual that was asked for, and that of rounding."""
_SCREEN = RESIDUAL / 4
"""A residual that is no larger when weighted by the diagonal is not worth a solve to measure."""


@dataclass(frozen=True, eq=False)
class Factored:
    pencil: Pencil
    shift: float
    solve: Solve
    """Solves with K + shift M on the free unknowns."""
    values: FloatArray = field(default_factory=lambda: np.zeros(0))
    vectors: FloatArray = field(default_factory=lambda: np.zeros((0, 0)))
    """The lowest modes on the free unknowns, once they are known."""
    energies: FloatArray = field(default_factory=lambda: np.zeros((0, 0)))
    """Their products in K + shift M."""
    gram: FloatArray = field(default_factory=lambda: np.zeros((0, 0)))
    """Their products in M."""
    rough: Solve | None = None
    """A quicker solve, once `prepared` has made it and found more spare modes."""

    @classmethod
    def of(cls, pencil: Pencil, progress: Progress) -> Factored | None:
        """None if there is nothing to factor, or if no one shift suits all the pieces."""
        mesh = pencil.mesh
        shift = _SHIFT / float((np.ptp(mesh.points[mesh.cells.used_vertices], axis=0) ** 2).sum())
        if not len(pencil.unknowns.free) or not suits(shift, pencil):
            return None
        return cls(pencil, shift, factorize(pencil.shifted(shift), progress))

    @property
    def is_warm(self) -> bool:
        """Whether the modes of other cuts start from these."""
        return self.pencil.mesh.dim == 3 and len(self.pencil.unknowns.free) > _LEAST_WARM

    def with_modes(self, modes: Modes) -> Factored:
        return self._with(modes.values, modes.vectors[self.pencil.unknowns.free], None)

    def prepared(self, progress: Progress) -> Factored:
        """With what shortens the way from these modes to those of another cut."""
        count = len(self.values) - SPARE
        if self.rough or not self.is_warm or count < 1:
            return self
        rough, known = rounded(self.solve), self.vectors[:, :count].copy()
        with one_thread():
            higher = RoughPairs.of(
                rough, self.pencil.free_mass, known, count + _HIGHER, _STEPS, progress
            )
        values = np.r_[self.values[:count], higher.values - self.shift]
        return self._with(values, np.hstack([known, higher.vectors]), rough)

    def converged(
        self,
        pencil: Pencil,
        count: int,
        solve: Solve,
        progress: Progress,
        warm: Method | None = None,
    ) -> Modes:
        """The lowest `count` modes of a cut that has such a `solve`, and then the spare ones.

        If the cut is one block, a `warm` method is tried first.
        """
        size = len(pencil.unknowns.free)

        def method(block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
            def solve_block(loads: FloatArray) -> FloatArray:
                spread = np.zeros((size, loads.shape[1]))
                spread[block.unknowns] = loads
                return solve(spread).take(block.unknowns, 0)

            # A small piece is solved sooner with a factor of its own.
            if 4 * len(block.unknowns) < size:
                return from_cold(block, progress)
            inverse = solve if len(block.unknowns) == size else solve_block
            wanted, attempt = max(block.count - SPARE, 1), Attempt(progress)
            if warm and inverse is solve:
                with suppress(np.linalg.LinAlgError):
                    return warm(block, attempt)
            spare = block.count - wanted
            values, vectors = inverted_pairs(
                inverse, self.shift, block.mass, wanted, block.kernel, attempt.rest(), spare
            )
            if solve is not self.solve:
                values[:wanted] = _confirmed(block, inverse, values[:wanted], vectors[:, :wanted])
            return wanted_first(values, wanted), vectors

        return laplace_modes(pencil, pencil.unknowns.fixed, count + SPARE, progress, method)

    def _with(self, values: FloatArray, vectors: FloatArray, rough: Solve | None) -> Factored:
        with one_thread():
            energies = vectors.T @ (self.pencil.shifted(self.shift) @ vectors)
            gram = vectors.T @ (self.pencil.free_mass @ vectors)
        return replace(
            self, values=values, vectors=vectors, energies=energies, gram=gram, rough=rough
        )


def _confirmed(block: Block, solve: Solve, values: FloatArray, vectors: FloatArray) -> FloatArray:
    """The Rayleigh quotients. Raises `LinAlgError` if inexact solves have spoilt the pairs.

    Those shift a value and a vector in proportion to their error, but a quotient by its square.
    """
    vectors = np.ascontiguousarray(vectors)
    residuals, noise = block.stiffness @ vectors, form_noise(block.stiffness, vectors)
    quotients = np.einsum("ij,ij->j", vectors, residuals)
    if not (np.abs(quotients - values) <= _AGREEMENT * values + noise).all():
        raise np.linalg.LinAlgError("The solves are too inexact for the values.")
    residuals -= block.mass @ vectors * quotients
    squares = np.einsum("i,ij,ij->j", 1 / block.stiffness.diagonal(), residuals, residuals)
    if (doubted := squares > _SCREEN**2 * quotients).any():
        loads = residuals[:, doubted]
        loads -= block.mass @ (block.kernel @ (block.kernel.T @ loads))
        squares[doubted] = np.abs(np.einsum("ij,ij->j", loads, solve(loads)))
    if not (squares <= (_MARGIN * (RESIDUAL + noise / quotients)) ** 2 * quotients).all():
        raise np.linalg.LinAlgError("The solves are too inexact for the modes.")
    return np.asarray(quotients)


def suits(shift: float, pencil: Pencil) -> bool:
    """Whether a shift lifts the constant on every piece clear of rounding errors."""
    lifts, stiffnesses = shift * pencil.mass().diagonal(), pencil.stiffness().diagonal()
    margins = np.bincount(pencil.pieces(), lifts - _LEAST_PIVOT * stiffnesses)
    return bool((margins > 0).all() and (lifts > _LEAST_LOCAL_PIVOT * stiffnesses).all())
