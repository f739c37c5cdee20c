import numpy as np
import pytest

import genmesh
from genmesh import Mesh
from genmesh.fracture.sides import extrinsic_inflation, front_ridges, plus_and_minus
from genmesh.geometry.measures import facet_centres, inward_normals
from genmesh.mesh.mesh import multiplicities
from genmesh_viewer.picture.gap import opening_of
from meshes import delaunay, facets_where, grid, randomly_cut


def signed_measures(corners):
    dim = corners.shape[1] - 1
    return np.linalg.det((corners[:, 1:] - corners[:, :1])[..., :dim])


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_no_cell_inverts_and_unsplit_vertices_stay(dim, seed):
    mesh = randomly_cut(delaunay(dim, 60, seed), seed, share=0.1 * (seed + 2))
    vertices = mesh.subfacets(0)
    shifts = opening_of(mesh).shift_of(np.arange(len(vertices)))
    rest, cells = mesh.points[vertices.parent], vertices.local_to_global
    for gap in np.linspace(0, 1, 11):
        opened = signed_measures((rest + gap * shifts)[cells])
        assert (opened * signed_measures(rest[cells]) > 0).all()
    split = multiplicities(mesh)[vertices.parent] > 1
    assert shifts[split].any() and not shifts[~split].any()


def test_each_copy_at_a_cross_moves_into_its_own_quadrant():
    square = grid("quad", 4)
    mesh = square.cut([(7, 12), (12, 17), (11, 12), (12, 13)])
    opening, vertices = opening_of(mesh), mesh.subfacets(0)
    assert len(opening.moved) == 4
    for copy, shift in zip(opening.moved, opening.shifts, strict=True):
        (cell,) = vertices.star(copy)
        toward = mesh.points[mesh.cells[cell]].mean(axis=0) - mesh.points[12]
        assert shift / np.linalg.norm(shift) == pytest.approx(toward / np.linalg.norm(toward))


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_gap_is_the_same_at_any_scale(scale):
    mesh = genmesh.example("screens")
    moved = Mesh.from_cells((mesh.points + 1000) * scale, {"tetra": mesh.cells.table})
    shifts = opening_of(moved.cut(mesh.groups[0].members)).shifts
    assert shifts / scale == pytest.approx(opening_of(mesh).shifts, abs=1e-7)


def test_front_of_a_buried_square_is_its_perimeter():
    cube = grid("tetra", 4)
    rows = facets_where(
        cube, lambda x, y, z: (z == 0.5) & (np.maximum(abs(x - 0.5), abs(y - 0.5)) < 0.25)
    )
    mesh = cube.cut(rows)
    ends = mesh.points[extrinsic_inflation(mesh).cells.facet_vertices(front_ridges(mesh))]
    assert np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum() == pytest.approx(2)
    assert (inward_normals(mesh, plus_and_minus(mesh)[:, 0])[:, 2] > 0.99).all()


def test_plus_is_the_outside_of_a_closed_fracture():
    cube = grid("hexahedron", 4)
    mesh = cube.cut(facets_where(cube, lambda *xyz: np.abs(np.array(xyz) - 0.5).max(0) == 0.25))
    plus = plus_and_minus(mesh)[:, 0]
    assert len(plus) == 24
    assert (
        np.einsum("ij,ij->i", inward_normals(mesh, plus), facet_centres(mesh, plus) - 0.5) > 0
    ).all()


@pytest.mark.parametrize("dim", [2, 3])
def test_no_cell_inverts_through_a_sequence_of_edits(dim):
    rng, base = np.random.default_rng(dim), delaunay(dim, 150, dim)
    interior = base.facet_ids(np.arange(len(base.twin)))
    cut = rng.choice(interior, len(interior) // 3)
    for _ in range(25):
        mesh = base.with_cuts(cut := np.setxor1d(cut, rng.choice(interior, 2)))
        vertices = mesh.subfacets(0)
        shifts = opening_of(mesh).shift_of(np.arange(len(vertices)))
        rest, cells = mesh.points[vertices.parent], vertices.local_to_global
        assert (signed_measures((rest + shifts)[cells]) * signed_measures(rest[cells]) > 0).all()
        assert not shifts[multiplicities(mesh)[vertices.parent] == 1].any()
