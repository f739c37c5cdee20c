"""P1 matrices against scikit-fem and against exact integrals."""

import numpy as np
import pytest
import skfem
from scipy.spatial.transform import Rotation
from skfem.models import poisson

from genmesh import Mesh, MeshError, mass_matrix, stiffness_matrix
from meshes import SIMPLEX, delaunay, grid, mixed_surface, randomly_cut

TURN = Rotation.from_rotvec([0.3, -1.1, 0.7])


def fractured(dim, seed):
    if dim > 1:
        return randomly_cut(delaunay(dim, 40, seed), seed)
    points = np.sort(np.random.default_rng(seed).random((12, 1)), axis=0)
    return Mesh.from_cells(points, {"line": np.arange(11)[:, None] + [0, 1]}).cut([[4]])


def moved(mesh, points):
    cut = mesh.cells.facet_vertices(mesh.cut_facets)
    return Mesh.from_cells(points, {SIMPLEX[mesh.dim]: mesh.cells.table}).cut(cut)


def assert_close(got, wanted):
    assert abs(got - wanted).max() < 1e-10 * abs(wanted).max()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_matrices_equal_those_of_scikit_fem_on_the_split_mesh(dim, seed):
    mesh = fractured(dim, seed)
    vertices = mesh.subfacets(0)
    kind = [skfem.MeshLine1, skfem.MeshTri1, skfem.MeshTet1][dim - 1]
    peer = kind(mesh.points[vertices.parent, :dim].T.copy(), vertices.local_to_global.T.copy())
    basis = skfem.Basis(peer, peer.elem())
    assert len(vertices) > len(mesh.points)
    assert_close(stiffness_matrix(mesh), poisson.laplace.assemble(basis))
    assert_close(mass_matrix(mesh), poisson.mass.assemble(basis))


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_matrices_follow_a_similarity_of_space(dim, scale):
    mesh = fractured(dim, 0)
    image = moved(mesh, scale * (TURN.apply(mesh.points.copy()) + 5))
    assert_close(stiffness_matrix(image), scale ** (dim - 2) * stiffness_matrix(mesh))
    assert_close(mass_matrix(image), scale**dim * mass_matrix(mesh))


@pytest.mark.parametrize("dim", [2, 3])
def test_integrals_of_a_linear_function_are_exact(dim):
    mesh = fractured(dim, 1)
    x = mesh.points[mesh.subfacets(0).parent, 0]
    assert x @ stiffness_matrix(mesh) @ x == pytest.approx(1)
    assert x @ mass_matrix(mesh) @ x == pytest.approx(1 / 3)


def test_points_out_of_use_have_no_row():
    mesh = Mesh.from_cells([[9, 9], [0, 0], [1, 0], [0, 1]], {"triangle": [[1, 2, 3]]})
    assert mass_matrix(mesh).toarray() == pytest.approx((np.eye(3) + 1) / 24)


@pytest.mark.parametrize("offset", [0, 1e5])
@pytest.mark.parametrize(
    ("points", "measure"),
    [
        ([[1, 0, 0], [1, 0, 0]], "length"),
        ([[0, 0, 0], [0.3, 0, 0], [1, 0, 0]], "area"),
        ([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.7, 0.9, 0]], "volume"),
    ],
)
def test_degenerate_cell_is_named(points, measure, offset):
    cells = {SIMPLEX[len(points) - 1]: [range(len(points))]}
    with pytest.raises(MeshError, match=f"Cell 0 has no {measure}"):
        stiffness_matrix(Mesh.from_cells(TURN.apply(points) + offset, cells))


def test_thin_cell_is_not_degenerate():
    mesh = Mesh.from_cells([[0, 0], [1, 0], [0.5, 1e-10]], {"triangle": [[0, 1, 2]]})
    assert mass_matrix(mesh).sum() == pytest.approx(5e-11, rel=1e-9, abs=0)


def test_shapes_with_no_element_are_named():
    with pytest.raises(MeshError, match="no Lagrange element for polygons"):
        mass_matrix(mixed_surface())
    with pytest.raises(MeshError, match="no finite element for points"):
        mass_matrix(fractured(1, 0).boundary())
    with pytest.raises(MeshError, match="no cells"):
        mass_matrix(grid("triangle", 2).boundary().boundary())
