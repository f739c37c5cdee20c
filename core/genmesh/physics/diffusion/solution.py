"""What any method makes of a boundary value problem."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray
from genmesh.base.wording import counted
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.piecewise import Piecewise, checked_places

NOTICEABLE = 1e-3
"""The share of some data that must be missed before a note says so."""


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A solved field."""

    mesh: Mesh
    """The mesh that it was solved on, which a tolerance may have refined."""
    values: FloatArray
    """The value at each generalized vertex; with HHO, the mean over the cells there."""
    coefficients: FloatArray
    """All unknowns. With Lagrange elements, they are those of `LagrangeSpace`."""
    energy: float
    """The integral of A∇u·∇u + cu²."""
    notes: tuple[str, ...]
    """One sentence for each thing that had to be chosen or changed to get an answer."""
    method: str
    """Such as P2 or HHO (k = 1)."""
    field: Piecewise
    """It is internal."""
    error: float | None = None
    """The estimated relative error in the energy norm, if a tolerance was given."""
    history: tuple[tuple[int, float], ...] = ()
    """The unknowns and that error after each pass of refinement."""

    def __repr__(self) -> str:
        return f"<{self.method} solution with {counted(len(self.coefficients), 'unknown')}>"

    def evaluate(self, cells: ArrayLike, points: ArrayLike) -> FloatArray:
        """The solution at points (n, 3), each seen from its own cell (n,)."""
        return self.field.evaluate(self.mesh, *checked_places(self.mesh, cells, points))


def loose_notes(loose: int, unbalanced: int, pieces: int) -> list[str]:
    """What to say of the pieces that have neither a Dirichlet condition nor a reaction."""
    where = "the mesh" if pieces == 1 else f"{loose:,} of the {pieces:,} pieces"
    notes = [f"Nothing holds {where}, so u is given mean zero there."] * bool(loose)
    if unbalanced:
        where = "the mesh" if pieces == 1 else counted(unbalanced, "loose piece")
        notes.append(
            f"Source and flux do not balance on {where}, so there is no steady state: the excess "
            "was taken away evenly."
        )
    return notes
