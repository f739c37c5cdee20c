"""The first-order element that suits a mesh, and its matrices."""

from collections.abc import Callable

from scipy import sparse

from genmesh.base.arrays import FloatArray
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.blocks import Block, cell_blocks, summed
from genmesh.spaces.lagrange.curved import curvature
from genmesh.spaces.lagrange.p1 import P1
from genmesh.spaces.lagrange.q1 import Q1
from genmesh.spaces.lagrange.vertex_space import VertexSpace


class Curved(VertexSpace):
    """The `Space` of first order on second-order cells."""

    def stiffness(self) -> sparse.csr_array:
        return self._assemble(Block.stiffness)

    def mass(self) -> sparse.csr_array:
        return self._assemble(Block.mass)

    def _assemble(self, local: Callable[[Block], FloatArray]) -> sparse.csr_array:
        return summed(cell_blocks(self._mesh, 1, self._vertices.local_to_global), local, len(self))


def first_order_space(mesh: Mesh) -> P1 | Q1 | Curved:
    # These refuse degenerate cells, and shapes that have no element.
    straight = P1(mesh) if all(shape.is_simplex for shape in mesh.cells.shapes) else Q1(mesh)
    return Curved(mesh) if curvature(mesh) else straight


def stiffness_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of ∇u·∇v for P1 or Q1 elements, by generalized vertex."""
    return first_order_space(mesh).stiffness()


def mass_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of uv for P1 or Q1 elements, by generalized vertex."""
    return first_order_space(mesh).mass()
