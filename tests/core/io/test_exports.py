"""Exports read again, by us and by VTK."""

from dataclasses import replace
from itertools import combinations

import meshio
import numpy as np
import pytest
import pyvista
from scipy import io
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

import genmesh
from genmesh import Mesh, MeshError
from genmesh.geometry.measures import cell_normals, row_areas
from mesh_files import SQUARES, cracked, saved, sizes, volumes
from meshes import (
    delaunay,
    facets_where,
    grid,
    mixed_surface,
    mixed_volume,
    randomly_cut,
)

GROUPED = [
    ("a.msh", "4.1"),
    ("a.msh", "2.2"),
    ("a.vtu", "4.1"),
    ("a.xdmf", "4.1"),
    ("a.inp", "4.1"),
]


def again(path, mesh, **options):
    genmesh.write(path, mesh, **options)
    return genmesh.read(path)


def group(mesh, name):
    (found,) = (g for g in mesh.groups if g.name == name)
    return found.members


def heights(mesh, name):
    """The y of the centre of the cell behind each facet of a group."""
    table = mesh.cells.table
    hosts = [np.isin(table, row[row >= 0]).sum(axis=1).argmax() for row in group(mesh, name)]
    return mesh.points[table[hosts], 1].mean(axis=1)


@pytest.mark.parametrize(("name", "version"), GROUPED)
@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron", "wedge"])
def test_split_mesh_has_the_same_spectrum_and_groups(tmp_path, shape, name, version):
    mesh = cracked(shape)
    back, cuts, dim = (
        again(tmp_path / name, mesh, msh_version=version),
        len(mesh.cut_facets),
        mesh.dim,
    )
    assert len(back.points) == len(mesh.subfacets(0)) > len(mesh.points)
    assert len(back.outer_facets) == len(mesh.boundary_facets)
    assert sizes(back) == {
        ("some", dim): 3,
        ("more", dim): len(mesh) - 2,
        ("crack", dim - 1): 2 * cuts,
        ("crack_plus", dim - 1): cuts,
        ("crack_minus", dim - 1): cuts,
    }
    assert (heights(back, "crack_plus") > 0.5).all()
    assert (heights(back, "crack_minus") < 0.5).all()
    if shape in ("triangle", "tetra"):
        expected = genmesh.eigenmodes(mesh, 4).values
        assert genmesh.eigenmodes(back, 4).values == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("name", "version"), GROUPED)
def test_flip_unsplit_and_boundary(tmp_path, name, version):
    mesh, path, options = cracked("tetra"), tmp_path / name, {"msh_version": version}
    assert (heights(again(path, mesh, flip=True, **options), "crack_plus") < 0.5).all()
    unsplit = again(path, mesh, content="unsplit", **options)
    assert sizes(unsplit) == sizes(mesh)
    assert len(unsplit.cut("crack").subfacets(0)) == len(mesh.subfacets(0))
    skin = again(path, mesh, content="boundary", **options)
    assert (len(skin), len(skin.outer_facets)) == (len(mesh.boundary_facets), 0)
    assert len(group(skin, "outer_boundary")) == len(mesh.outer_facets)
    rows = skin.cells.table
    enclosed = (row_areas(skin.points, rows) * skin.points[rows[:, 0]]).sum() / 3
    assert enclosed == pytest.approx(1)
    assert (cell_normals(skin, group(skin, "crack_plus"))[:, 1] < 0).all()


@pytest.mark.parametrize("name", ["a.msh", "a.vtu", "a.inp"])
def test_nodes_and_cells_keep_their_numbers(tmp_path, name):
    mesh = genmesh.read(saved(tmp_path, "old.msh", SQUARES["old.msh"])).cut("fêlure")
    back = again(tmp_path / name, mesh)
    assert back.source.point_numbers.tolist() == [10, 20, 30, 40, 41, 42]
    assert back.source.cell_numbers.tolist() == [5, 6]
    assert back.points.tolist() == mesh.points[[0, 1, 2, 3, 0, 2]].tolist()


@pytest.mark.parametrize("dim", [2, 3])
def test_cells_become_positive(tmp_path, dim):
    back = again(tmp_path / "a.msh", delaunay(dim, 30, seed=1))
    measures = volumes(back) if dim == 3 else cell_normals(back, np.arange(len(back)))[:, 2]
    assert measures.min() > 0


@pytest.mark.parametrize("make", [mixed_volume, mixed_surface, lambda: grid("wedge", 2)])
def test_vtk_reads_any_shape_with_its_maps(tmp_path, make):
    mesh = randomly_cut(make(), seed=2, share=1)
    field = np.arange(len(mesh.subfacets(0)))
    genmesh.write(
        tmp_path / "a.vtu", mesh, point_data={"f": field, "v": np.c_[field, field, field]}
    )
    read = pyvista.read(tmp_path / "a.vtu")
    cuts = len(mesh.cut_facets)
    assert (read.n_points, read.n_cells) == (len(field), len(mesh) + 2 * cuts)
    measures = read.compute_cell_sizes()["Volume" if mesh.dim == 3 else "Area"][: len(mesh)]
    assert measures.min() > 0
    assert measures.sum() == pytest.approx(1)
    assert read["f"].tolist() == read["v"][:, 2].tolist() == field.tolist()
    assert read["original_node"].tolist() == mesh.subfacets(0).parent.tolist()
    plus = np.flatnonzero(read["fracture_plus"])
    across, centres = read["opposite_element"][plus], read.cell_centers().points
    assert read["fracture_minus"][across].sum() == len(set(across)) == cuts
    assert np.allclose(centres[plus], centres[across])


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (mixed_volume, "a.ele"),
        (mixed_volume, "a.node"),
        (mixed_volume, "a.vtu"),
        (mixed_surface, "a.typ2"),
        (mixed_surface, "a.xdmf"),
    ],
)
def test_polytopes_come_back(tmp_path, make, name):
    mesh = randomly_cut(make(), seed=0, share=1)
    back = again(tmp_path / name, mesh)
    assert back.cells.sizes.tolist() == mesh.cells.sizes.tolist()
    assert len(back.points) == len(mesh.subfacets(0))
    assert len(back.outer_facets) == len(mesh.boundary_facets)


@pytest.mark.parametrize(
    ("shape", "kinds"),
    [("quad", {"COH2D4"}), ("tetra", {"COH3D6"}), ("hexahedron", {"COH3D8"})],
)
@pytest.mark.parametrize("flip", [False, True])
def test_cohesive_cells_go_from_bottom_to_top(tmp_path, shape, kinds, flip):
    mesh, path = cracked(shape), tmp_path / "a.inp"
    genmesh.write(path, mesh, cohesive=True, flip=flip)
    cards = [card.splitlines() for card in path.read_text().split("\n*")]
    points = np.loadtxt(next(card for card in cards if card[0] == "NODE")[1:], delimiter=",")[:, 1:]
    (card,) = (card for card in cards if "TYPE=COH" in card[0])
    assert {card[0].split("=")[1]} == kinds
    rows = np.loadtxt(card[1:], int, delimiter=",")[:, 1:] - 1
    bottom, top = np.split(rows, 2, axis=1)
    top = top[:, ::-1] if mesh.dim == 2 else top
    assert len(rows) == len(mesh.cut_facets)
    assert np.array_equal(points[bottom], points[top])
    along = points[bottom[:, 1]] - points[bottom[:, 0]]
    thickness = along[:, 0] if mesh.dim == 2 else row_areas(points, bottom)[:, 1]
    assert ((thickness < 0) == flip).all()
    plain = again(tmp_path / "b.inp", mesh, flip=flip)
    assert set(top.ravel()) == set(group(plain, "crack_plus").ravel())
    assert set(bottom.ravel()) == set(group(plain, "crack_minus").ravel())


@pytest.mark.parametrize(("name", "version"), GROUPED)
def test_names_are_text(tmp_path, name, version):
    names = ["fêlure 裂", "a<b> & 'c'", "50%d, $x=*y", "7"]
    mesh = cracked("quad")
    groups = tuple(replace(mesh.groups[1], name=own) for own in names)
    back = again(tmp_path / name, replace(mesh.uncut, groups=groups), msh_version=version)
    assert sizes(back) == {(own, 2): 3 for own in names}
    groups = tuple(replace(mesh.groups[1], name=own) for own in ("a\nb", "a_b"))
    with pytest.warns(UserWarning, match="written as 'a_b_2'"):
        back = again(tmp_path / name, replace(mesh.uncut, groups=groups), msh_version=version)
    assert set(sizes(back)) == {("a_b", 2), ("a_b_2", 2)}


@pytest.mark.parametrize("version", ["4.1", "2.2"])
def test_meshio_reads_gmsh_files_in_which_every_cell_has_a_group(tmp_path, version):
    mesh = genmesh.example("cross")
    assert sizes(again(tmp_path / "a.msh", mesh, msh_version=version))["ungrouped", 2] == len(mesh)
    read = meshio.gmsh.read(tmp_path / "a.msh")
    assert len(read.cells_dict["triangle"]) == len(mesh)
    assert (read.point_data["original_node"] - 1 == mesh.subfacets(0).parent).all()


@pytest.mark.parametrize("make", [mixed_surface, lambda: grid("tetra", 2)])
def test_vtk_reads_xdmf(tmp_path, make):
    mesh = randomly_cut(make(), seed=2, share=1)
    genmesh.write(tmp_path / "a.xdmf", mesh)
    reader = vtkXdmfReader()
    reader.SetFileName(str(tmp_path / "a.xdmf"))
    reader.Update()
    cells, facets = pyvista.wrap(reader.GetOutputDataObject(0))
    assert (cells.n_cells, cells.n_points) == (len(mesh), len(mesh.subfacets(0)))
    assert facets["fracture_plus"].sum() == facets.n_cells / 2 == len(mesh.cut_facets)


def test_sheets_that_share_their_nodes_again_are_reported(tmp_path):
    points = [(0, 0, 0), (0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)]
    faces = [face for tet in ((0, 1, 2, 3), (0, 1, 4, 5)) for face in combinations(tet, 3)]
    mesh = Mesh.from_cells(points, {"triangle": faces})
    with pytest.warns(UserWarning, match="only touch|at 4 split facets") as caught:
        assert len(again(tmp_path / "a.vtu", mesh, content="boundary")) == 4
        genmesh.write(tmp_path / "a.vtu", mesh, every_vertex=True)
    assert "read back with other neighbours" in str(caught[-1].message)


def test_an_adjacency_that_nodes_cannot_express_is_reported(tmp_path):
    pillow = genmesh.inflate(grid("triangle", 1))
    with pytest.warns(UserWarning, match="at 4 split facets"):
        assert len(again(tmp_path / "a.vtu", pillow).outer_facets) == 4


def test_matrices_arrays_and_projects(tmp_path):
    mesh = cracked("triangle")
    for content, matrix in (None, genmesh.stiffness_matrix), ("mass", genmesh.mass_matrix):
        genmesh.write(tmp_path / "a.mtx", mesh, content=content)
        assert np.allclose(io.mmread(tmp_path / "a.mtx").toarray(), matrix(mesh).toarray())
    assert again(tmp_path / "a.genmesh", mesh).twin.tolist() == mesh.twin.tolist()
    for name in "a.npz", "a.mat":
        with pytest.warns(UserWarning, match="holds no groups"):
            assert again(tmp_path / name, mesh).twin.tolist() == mesh.twin.tolist()


def test_a_facet_that_splits_no_vertex_is_reported_before_writing(tmp_path):
    base = grid("quad", 4)
    mesh = base.cut(facets_where(base, lambda x, y, z: (y == 0.5) & (x == 0.375)))
    with pytest.raises(UserWarning, match="1 cut facet splits no vertex"):
        genmesh.write(tmp_path / "a.msh", mesh)
    assert not list(tmp_path.iterdir())
    assert len(again(tmp_path / "a.msh", genmesh.refine(mesh).mesh).outer_facets) == 32 + 4


@pytest.mark.parametrize(
    ("make", "name", "options", "cause"),
    [
        (mixed_volume, "a.msh", {}, "cannot hold polyhedra. Write VTU or MED or HArDCore RF"),
        (mixed_volume, "a.xdmf", {}, "cannot hold polyhedra"),
        (mixed_surface, "a.inp", {}, "cannot hold polygons"),
        (mixed_surface, "a.ele", {}, "cannot hold triangles"),
        (mixed_surface, "a.npz", {}, "cannot hold quads"),
        (mixed_surface, "a.xyz", {}, "the suffix must be"),
        (mixed_surface, "a.vtu", {"content": "mass"}, "not 'mass'"),
        (mixed_surface, "a.vtu", {"cohesive": True}, "Nothing is cut"),
        (mixed_surface, "a.vtu", {"point_data": {"u": [1]}}, "must be real numbers of shape"),
        (mixed_surface, "missing/a.vtu", {}, "folder does not exist"),
    ],
)
def test_refusals_write_nothing(tmp_path, make, name, options, cause):
    with pytest.raises(MeshError, match=cause):
        genmesh.write(tmp_path / name, make(), **options)
    assert not list(tmp_path.iterdir())


def test_a_cancelled_export_leaves_both_old_files(tmp_path):
    def cancel(fraction, step):
        if fraction == 1:
            raise KeyboardInterrupt

    for name in "a.xdmf", "a.h5":
        saved(tmp_path, name, "old")
    with pytest.raises(KeyboardInterrupt):
        genmesh.write(tmp_path / "a.xdmf", cracked("quad"), progress=cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]
