"""The first-order element that suits a mesh, and its matrices."""

from scipy import sparse

from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.p1 import P1
from genmesh.spaces.lagrange.q1 import Q1


def first_order_space(mesh: Mesh) -> P1 | Q1:
    return P1(mesh) if all(shape.is_simplex for shape in mesh.cells.shapes) else Q1(mesh)


def stiffness_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of ∇u·∇v for P1 or Q1 elements, by generalized vertex."""
    return first_order_space(mesh).stiffness()


def mass_matrix(mesh: Mesh) -> sparse.csr_array:
    """The integrals of uv for P1 or Q1 elements, by generalized vertex."""
    return first_order_space(mesh).mass()
