"""Exodus and MED files, read back by VTK, by MEDCoupling and by us."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import pyvista
from vtkmodules.vtkIOExodus import vtkExodusIIReader

import genmesh
from genmesh.geometry.measures import cell_centres
from genmesh.mesh.data import Data
from genmesh.mesh.groups import Group
from mesh_files import cracked, second_order, sizes
from meshes import mixed_surface, mixed_volume, randomly_cut

SHAPES = ["triangle", "quad", "tetra", "hexahedron", "wedge"]


def model(shape):
    """With two numbered regions, a set of nodes, and arrays that tell where they stand."""
    mesh = cracked(shape)
    cells = np.arange(len(mesh))
    groups = (
        replace(mesh.groups[0], number=7),
        Group("odd", mesh.dim, cells[1::2], 7),
        Group("20", mesh.dim, cells[::2], 20),
        Group("left", 0, np.flatnonzero(mesh.points[:, 0] == 0)[:, None], 3),
    )
    data = Data({"x": mesh.points[:, 0].copy()}), Data({"y": cell_centres(mesh, cells)[:, 1]})
    return replace(mesh, groups=groups, point_data=data[0], cell_data=data[1])


def by_vtk(path):
    reader = vtkExodusIIReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    for kind in reader.SIDE_SET_CONN, reader.NODE_SET_CONN, reader.NODAL, reader.ELEM_BLOCK:
        reader.SetAllArrayStatus(kind, 1)
    reader.Update()
    return pyvista.wrap(reader.GetOutput())


@pytest.mark.parametrize("shape", SHAPES)
def test_vtk_reads_exodus(tmp_path, shape):
    genmesh.write(tmp_path / "a.exo", mesh := model(shape), solver="moose")
    read, measure = by_vtk(tmp_path / "a.exo"), "Volume" if mesh.dim == 3 else "Area"
    blocks = read["Element Blocks"]
    assert {int(block["ObjectId"][0]) for block in blocks} == {7, 20}
    for block in blocks:
        assert block.compute_cell_sizes()[measure] == pytest.approx(1 / len(mesh))
        assert block["x"] == pytest.approx(block.points[:, 0])
        assert block["y"] == pytest.approx(block.cell_centers().points[:, 1], abs=1e-6)
    for name in "crack_plus", "crack_minus":
        side = read["Side Sets"][name]
        assert side.n_cells == len(mesh.cut_facets) and (side.points[:, 1] == 0.5).all()
        assert read["Node Sets"][name].n_points == side.n_points
    assert (read["Node Sets"]["left"].points[:, 0] == 0).all()


def by_medcoupling(folder, meshes, **options):
    paths = [folder / f"{index}.med" for index in range(len(meshes))]
    for path, mesh in zip(paths, meshes, strict=True):
        genmesh.write(path, mesh, **options)
    command = [sys.executable, Path(__file__).parents[2] / "med_peer.py", *paths]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def test_medcoupling_reads_med(tmp_path):
    meshes = [model(shape) for shape in SHAPES]
    for mesh, read in zip(
        meshes, by_medcoupling(tmp_path, meshes, solver="code_aster"), strict=True
    ):
        points, groups = np.array(read["points"]), read["groups"]
        assert read["measures"] == pytest.approx([1 / len(mesh)] * len(mesh))
        assert len(points) == len(mesh.subfacets(0))
        assert groups["odd 0"] == list(range(1, len(mesh), 2))
        assert len(groups["crack_plus -1"]) == len(mesh.cut_facets)
        assert (points[groups["crack_plus 1"], 1] == 0.5).all()
        assert read["fields"]["x"] == pytest.approx(points[:, 0])
        assert read["fields"]["y"] == pytest.approx(np.array(read["centres"])[:, 1])


def test_medcoupling_reads_polytopes(tmp_path):
    meshes = [randomly_cut(make(), seed=0, share=1) for make in (mixed_volume, mixed_surface)]
    for read in by_medcoupling(tmp_path, meshes):
        assert min(read["measures"]) > 0 and sum(read["measures"]) == pytest.approx(1)


def test_middle_nodes_are_where_other_programs_expect_them(tmp_path):
    meshes = [replace(second_order(cracked(s, 2).uncut, tmp_path), groups=()) for s in SHAPES]
    for mesh, read in zip(meshes, by_medcoupling(tmp_path, meshes), strict=True):
        points = np.array(read["points"])[np.array(read["edges"])]
        assert points[:, 2] == pytest.approx(points[:, :2].mean(axis=1))
        genmesh.write(tmp_path / "a.exo", mesh)
        (block,) = by_vtk(tmp_path / "a.exo")["Element Blocks"]
        for edge in block.get_cell(0).edges:
            assert edge.points[2] == pytest.approx(edge.points[:2].mean(axis=0))


@pytest.mark.parametrize("suffix", ["exo", "med"])
@pytest.mark.parametrize("shape", ["quad", "tetra"])
def test_a_file_goes_back_as_it_came(tmp_path, shape, suffix):
    genmesh.write(tmp_path / f"a.{suffix}", model(shape))
    first = genmesh.read(tmp_path / f"a.{suffix}")
    genmesh.write(tmp_path / f"b.{suffix}", first)
    second = genmesh.read(tmp_path / f"b.{suffix}")
    assert not first.source.notes and sizes(first) == sizes(second)
    assert {(g.name, g.number) for g in first.groups} == {(g.name, g.number) for g in second.groups}
    assert np.array_equal(first.cells.vertices, second.cells.vertices)
    assert np.array_equal(first.source.cell_numbers, second.source.cell_numbers)
    assert np.array_equal(first.cell_data["y"], second.cell_data["y"])


def test_exodus_blocks_part_overlapping_sets_and_types(tmp_path):
    with pytest.warns(UserWarning, match="'some' is written as some_and_more \\+ some_only"):
        genmesh.write(tmp_path / "a.exo", cracked("quad"))
    blocks = by_vtk(tmp_path / "a.exo")["Element Blocks"]
    found = {name: blocks[name].n_cells for name in blocks.keys()}  # noqa: SIM118
    assert found == {"some_only": 2, "some_and_more": 1, "more_only": 13}
    genmesh.write(tmp_path / "a.exo", mesh := randomly_cut(mixed_surface(), seed=0, share=1))
    back = genmesh.read(tmp_path / "a.exo")
    assert sorted(back.cells.sizes) == sorted(mesh.cells.sizes)
    assert sizes(back)["fracture_plus", 1] == len(mesh.cut_facets)


def test_flat_shells_and_a_side_set_on_their_faces_go_back(tmp_path):
    genmesh.write(path := tmp_path / "a.exo", model("quad").uncut)
    with netCDF4.Dataset(path) as old, netCDF4.Dataset(tmp_path / "b.exo", "w") as new:
        for name, dimension in old.dimensions.items():
            new.createDimension(name, len(dimension))
        for name, variable in old.variables.items():
            new.createVariable(name, variable.dtype, variable.dimensions)[:] = variable[:]
        new.createVariable("coordz", "d", ["num_nodes"])[:] = 0
        new["connect1"].elem_type = new["connect2"].elem_type = "SHELL"
        new["side_ss1"][:] = 2
        cells = old["elem_num_map"][old["elem_ss1"][:] - 1].tolist()
    genmesh.write(path, genmesh.read(tmp_path / "b.exo"))
    with netCDF4.Dataset(path) as back:
        assert (len(back.dimensions["num_dim"]), back["connect1"].elem_type) == (3, "SHELL")
        assert (sorted(back["eb_prop1"][:]), back["ss_prop1"][:].tolist()) == ([7, 20], [7])
        assert back["side_ss1"][:].tolist() == [2] * len(cells)
        assert sorted(back["elem_num_map"][back["elem_ss1"][:] - 1]) == sorted(cells)
