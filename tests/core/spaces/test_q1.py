import numpy as np
import pytest
import skfem
from scipy.spatial.transform import Rotation
from skfem.models import laplace, mass

import genmesh
from genmesh import Mesh, MeshError
from genmesh.mesh import shapes
from genmesh.spaces.lagrange.q1 import Q1
from meshes import delaunay, facets_where, grid


def distorted(mesh, seed=0):
    inside = ((mesh.points > 0) & (mesh.points < 1)).astype(float)
    points = mesh.points + inside * np.random.default_rng(seed).uniform(-0.06, 0.06, inside.shape)
    return Mesh.from_cells(points, {mesh.cells.shapes[0].name: mesh.cells.table})


def test_quads_agree_with_scikit_fem_in_the_plane_and_turned_in_space():
    mesh = distorted(grid("quad", 4))
    peer = skfem.MeshQuad(mesh.points[:, :2].T.copy(), mesh.cells.table.T.copy())
    basis = skfem.Basis(peer, skfem.ElementQuad1(), intorder=3)
    turned = Rotation.from_rotvec([0.3, 1, 2]).apply(mesh.points.copy()) + 1000
    for ours in (mesh, Mesh.from_cells(turned, {"quad": mesh.cells.table})):
        assert abs(genmesh.stiffness_matrix(ours) - laplace.assemble(basis)).max() < 1e-10
        assert abs(genmesh.mass_matrix(ours) - mass.assemble(basis)).max() < 1e-12


@pytest.mark.parametrize("dim", [2, 3])
def test_a_box_merged_into_a_simplex_is_p1(dim):
    mesh = delaunay(dim, 12, 0)
    assert abs(Q1(mesh).stiffness() - genmesh.stiffness_matrix(mesh)).max() < 1e-10
    assert abs(Q1(mesh).mass() - genmesh.mass_matrix(mesh)).max() < 1e-14


def hexes_pyramids_and_tets():
    block = grid("hexahedron", 2)
    hexes = block.cells.table
    bases = hexes[0][np.array(shapes.HEXAHEDRON.facets)][:, ::-1]
    cells = {"hexahedron": hexes[1:], "pyramid": np.column_stack([bases, np.full(6, 27)])}
    return genmesh.refine(Mesh.from_cells([*block.points, (0.2, 0.25, 0.3)], cells)).mesh


@pytest.mark.parametrize(
    "mesh",
    [distorted(grid("hexahedron", 3)), distorted(grid("wedge", 3)), hexes_pyramids_and_tets()],
    ids=repr,
)
def test_patch_test(mesh):
    linear, stiffness = mesh.points @ np.array([1.0, -2.0, 2.0]), genmesh.stiffness_matrix(mesh)
    interior = ((mesh.points > 1e-9) & (mesh.points < 1 - 1e-9)).all(axis=1)
    assert (stiffness @ linear)[interior] == pytest.approx(0, abs=1e-12)
    assert linear @ stiffness @ linear == pytest.approx(9)
    assert genmesh.mass_matrix(mesh).sum() == pytest.approx(1)


@pytest.mark.parametrize("shape", ["quad", "hexahedron", "wedge"])
def test_halves_of_a_cut_box_ring_apart_at_second_order(shape):
    errors = []
    for n in (4, 8):
        box = grid(shape, n)
        values = genmesh.eigenmodes(box.cut(facets_where(box, lambda x, y, z: x == 0.5)), 3).values
        assert values[1] == 0
        errors.append(values[2] - np.pi**2)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


def test_a_folded_quad_is_refused():
    bow_tie = Mesh.from_cells([(0, 0), (1, 0), (0, 1), (1.2, 1)], {"quad": [(0, 1, 2, 3)]})
    with pytest.raises(MeshError, match="Cell 0 has a fold"):
        genmesh.eigenmodes(bow_tie)
