"""What a solver needs to know of an element."""

from typing import Protocol

from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.piecewise import Piecewise


class Space(Protocol):
    """A scalar space on a mesh. Except in HHO, the constant 1 has all unknowns 1."""

    @property
    def mesh(self) -> Mesh:
        """The mesh, as it is cut."""

    def __len__(self) -> int:
        """The number of unknowns."""

    def stiffness(self) -> sparse.csr_array:
        """The integrals of ∇u·∇v, shape (unknowns, unknowns)."""

    def mass(self) -> sparse.csr_array:
        """The integrals of uv, shape (unknowns, unknowns)."""

    def on_facets(self, facets: IntArray) -> IntArray:
        """The unknowns that a Dirichlet condition on some split facets fixes."""

    def field(self, coefficients: FloatArray) -> Piecewise:
        """The functions with these unknowns, shape (unknowns,) or (unknowns, functions)."""

    def pieces(self) -> IntArray:
        """The piece of the mesh that each unknown lives on, shape (unknowns,)."""
