"""What a step of growth is, in 2D and in 3D, and the law that sets its pace."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.cracks.crack import Crack
from genmesh.physics.elasticity.materials import require_positive


@dataclass(frozen=True)
class Law:
    """Paris's law, da/dN = C ΔK^m, with the loads taken as their range."""

    step: float
    """How far the fastest point advances."""
    exponent: float = 3.0
    coefficient: float | None = None
    """Without it, no cycles are counted."""

    def __post_init__(self) -> None:
        require_positive(self.step, "The step")
        require_positive(self.exponent, "The exponent of Paris's law")
        if self.coefficient is not None:
            require_positive(self.coefficient, "The coefficient of Paris's law")

    def advances(self, k: FloatArray, greatest: float) -> FloatArray:
        return np.asarray(self.step * (np.maximum(k, 0) / greatest) ** self.exponent)

    def cycles(self, length: float, before: float, after: float) -> float:
        """For a length over which K² changes evenly, as it does for a small crack."""
        assert self.coefficient is not None
        places, weights = np.polynomial.legendre.leggauss(6)
        squares = (before**2 * (1 - places) + after**2 * (1 + places)) / 2
        return float(length / 2 * weights @ squares ** (-self.exponent / 2) / self.coefficient)


@dataclass(frozen=True, eq=False)
class Advance:
    """Cracks that are yet to be put in the mesh and loaded."""

    cracks: Mapping[str, Crack]
    paths: tuple[FloatArray, ...] = ()
    """The positions so far of each tip, or of some points of each front; shapes (n, 3)."""
    length: float = 0.0
    """How far the fastest point has just gone."""
    driving: float = 0.0
    """The K that drove it."""
    notes: tuple[str, ...] = ()
    owed: Mapping[tuple[float, ...], float] = field(default_factory=dict)
    """By the position of a slow tip, the growth that is still too short to cut."""
    headings: Mapping[tuple[float, ...], tuple[FloatArray, float]] = field(default_factory=dict)
    """By the position of a tip, the way that it was bound before its last step, and that step."""
    stems: Mapping[str, str] = field(default_factory=dict)
    """The name of the older crack that a shape continues, where it had no shape to lengthen."""


def name_for(stem: str, taken: set[str]) -> str:
    """A new name for what grows from a crack."""
    names = (f"{stem} growth {number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def crossings(starts: FloatArray, ends: FloatArray, others: FloatArray) -> FloatArray:
    """In a plane, the share of its way at which each of n segments meets each of m others.

    `others` has shape (m, 2, 2). The result has shape (n, m), and is infinite where they miss.
    """
    way, side = (ends - starts)[:, None], others[:, 1] - others[:, 0]
    offset = others[:, 0] - starts[:, None]
    with np.errstate(all="ignore"):
        own, other = (
            _cross(offset, side) / _cross(way, side),
            _cross(offset, way) / _cross(way, side),
        )
    return np.where((np.abs(own - 0.5) <= 0.5) & (np.abs(other - 0.5) <= 0.5 + 1e-9), own, np.inf)


def _cross(first: FloatArray, second: FloatArray) -> FloatArray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
