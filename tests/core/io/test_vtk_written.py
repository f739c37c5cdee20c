"""Files that VTK and meshio write."""

import meshio
import numpy as np
import pytest
import pyvista
from vtkmodules import vtkIOLegacy, vtkIOXML

import genmesh
from genmesh.io.files import access
from genmesh.mesh import shapes
from mesh_files import sizes, volumes
from meshes import grid


def mixed_grid():
    """A row of cubes given as a hex, a voxel and a polyhedron, then a heptahedron, and a face."""
    block = grid("hexahedron", 2)
    a, b, c, d = block.cells.table[:4]
    faces = [[list(cube[list(f)]) for f in shapes.HEXAHEDRON.facets] for cube in (c, d)]
    faces[0][0].reverse()
    split = faces[1].pop()
    faces[1] += [split[:3], [split[0], *split[2:]]]
    streams = [[len(cell), *(v for f in cell for v in (len(f), *f))] for cell in faces]
    rows = [a, b[[0, 1, 3, 2, 4, 5, 7, 6]], *streams, a[4:]]
    cells = np.concatenate([[len(row), *row] for row in rows])
    data = pyvista.UnstructuredGrid(cells, [12, 11, 42, 42, 9], block.points.copy())
    data.cell_data["my zone"] = np.array([1, 1, 2, 2, 5], np.int32)
    data.cell_data["heat"] = np.arange(5.0)
    data.cell_data["label"] = list("abcde")
    return data


def check_mixed(path):
    mesh = genmesh.read(path)
    assert [shapes.SHAPES[k].name for k in mesh.cells.kinds] == ["hexahedron"] * 3 + ["polyhedron"]
    assert volumes(mesh) == pytest.approx([1 / 8] * 3)
    assert sizes(mesh) == {("my zone:1", 3): 2, ("my zone:2", 3): 2, ("my zone:5", 2): 1}
    assert len(mesh.cut(5).cut_facets) == 1
    assert "text: label" in mesh.source.notes[0]
    assert {a.name: set(a.values) for a in mesh.source.facet_arrays} == {
        "my zone": {5},
        "heat": {4},
    }
    assert mesh.cell_data["heat"].tolist() == [0, 1, 2, 3]
    assert mesh.cell_data["my zone"].tolist() == [1, 1, 2, 2]


def write(writer, data, path):
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    assert writer.Write()
    return path


@pytest.mark.parametrize("packer", ["None", "ZLib", "LZMA"])
@pytest.mark.parametrize("mode", ["Ascii", "Binary", "Appended", "Raw"])
@pytest.mark.parametrize("wide", [False, True])
def test_vtu_in_every_encoding(tmp_path, mode, packer, wide):
    writer = vtkIOXML.vtkXMLUnstructuredGridWriter()
    getattr(writer, f"SetDataModeTo{mode.replace('Raw', 'Appended')}")()
    getattr(writer, f"SetCompressorTypeTo{packer}")()
    writer.SetEncodeAppendedData(mode != "Raw")
    writer.SetBlockSize(64)
    if wide:
        writer.SetHeaderTypeToUInt64()
        writer.SetByteOrderToBigEndian()
    check_mixed(write(writer, mixed_grid(), tmp_path / "a.vtu"))


@pytest.mark.parametrize("version", [42, 51])
@pytest.mark.parametrize("file_type", [1, 2])
def test_legacy_in_every_encoding(tmp_path, version, file_type):
    writer = vtkIOLegacy.vtkUnstructuredGridWriter()
    writer.SetFileVersion(version)
    writer.SetFileType(file_type)
    check_mixed(write(writer, mixed_grid(), tmp_path / "a.vtk"))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("suffix", ["vtk", "vtp", "ply", "obj"])
def test_polygons(tmp_path, suffix, binary):
    points = np.array([[0, 0, 0], [1, 0, 0], [2, 1, 0], [1, 2, 0], [0, 1, 0], [2, 0, 0]], float)
    pyvista.PolyData(points, [5, 0, 1, 2, 3, 4, 3, 1, 5, 2]).save(
        tmp_path / f"a.{suffix}", binary=binary
    )
    mesh = genmesh.read(tmp_path / f"a.{suffix}")
    assert mesh.cells.table.tolist() == [[0, 1, 2, 3, 4], [1, 5, 2, -1, -1]]
    assert mesh.points.tolist() == points.tolist()


@pytest.mark.parametrize("name", ["strips.vtp", "binary.stl"])
def test_a_sphere_is_closed_and_wound_one_way(tmp_path, name):
    sphere = pyvista.Sphere(theta_resolution=6, phi_resolution=5)
    (sphere.strip() if "strips" in name else sphere).save(tmp_path / name)
    mesh = genmesh.read(tmp_path / name)
    assert (len(mesh), len(mesh.boundary_facets)) == (sphere.n_cells, 0)
    assert (np.linalg.det(mesh.points[mesh.cells.table]) > 0).all()


@pytest.mark.parametrize("shape", ["tetra", "hexahedron", "wedge"])
@pytest.mark.parametrize("suffix", ["vtu", "vtk", "xdmf", "avs", "meshb", "mesh", "e", "inp"])
def test_solids_from_meshio_are_upright(tmp_path, suffix, shape):
    block = grid(shape, 2)
    meshio.write_points_cells(tmp_path / f"a.{suffix}", block.points, {shape: block.cells.table})
    assert volumes(genmesh.read(tmp_path / f"a.{suffix}")) == pytest.approx(volumes(block))


def test_compressed_arrays_obey_the_size_limit(tmp_path, monkeypatch):
    pyvista.ImageData(dimensions=(20, 20, 20)).cast_to_unstructured_grid().save(tmp_path / "a.vtu")
    monkeypatch.setattr(access, "SIZE_LIMIT", (tmp_path / "a.vtu").stat().st_size)
    with pytest.raises(genmesh.MeshError, match="larger than the limit"):
        genmesh.read(tmp_path / "a.vtu")
