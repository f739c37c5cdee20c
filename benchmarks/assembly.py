"""P1 stiffness and mass, against scikit-fem."""

from collections.abc import Iterator

import skfem
from measuring import Row, faster, timed
from skfem.models import laplace, mass

import genmesh
from meshes import arrays


def rows() -> Iterator[Row]:
    mesh = arrays(3, "1M").mesh()
    vertices = mesh.subfacets(0)
    ours, matrices = timed(lambda: (genmesh.stiffness_matrix(mesh), genmesh.mass_matrix(mesh)), 2)
    split = skfem.MeshTet(mesh.points[vertices.parent].T.copy(), vertices.local_to_global.T.copy())

    def assemble() -> tuple[object, object]:
        basis = skfem.Basis(split, skfem.ElementTetP1())
        return laplace.assemble(basis), mass.assemble(basis)

    peer, expected = timed(assemble)
    for matrix, other in zip(matrices, expected, strict=True):
        assert abs(matrix - other).max() < 1e-10 * abs(matrix).max()
    yield faster("P1 stiffness and mass, 1M tets", ours, peer, "scikit-fem", 3)
