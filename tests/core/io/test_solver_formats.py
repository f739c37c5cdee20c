"""What is particular to Abaqus, Exodus, XDMF, Nastran, TetGen and RF."""

import netCDF4
import numpy as np
import pytest
from vtkmodules.vtkIOExodus import vtkExodusIIReader

import genmesh
from genmesh.mesh import shapes
from mesh_files import saved, sizes, volumes

CUBE = np.array([[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float)
NODES = "".join(f"{n}, {x}, {y}, {z}\n" for n, (x, y, z) in enumerate(CUBE, 1))
SOLIDS = {"HEX8": range(8), "TETRA": [0, 1, 3, 4], "WEDGE": [0, 1, 3, 4, 5, 7], "PYRAMID": range(5)}


def test_abaqus_instances_are_placed_and_keep_their_own_sets(tmp_path):
    saved(tmp_path, "Nodes.inp", NODES)
    text = """*part, name=Block
*node
*include, input=nodes.inp
*element, type=c3d8r, elset=Body
1, 1, 2, 3, 4,
5, 6, 7, 8
*end part
*assembly, name=A
*instance, name=Left, part=BLOCK
*end instance
*instance, name=Right, part=block
2., 0., 0.
2., 0., 0., 2., 0., 1., 90.
*end instance
*elset, elset=Both
Left.Body, right.1
*nset, nset=Tip, instance=Right
2,
*surface, name=Top
Right.body, s2
*end assembly
"""
    mesh = genmesh.read(saved(tmp_path, "a.inp", text))
    groups = {group.name: group.members for group in mesh.groups}
    assert list(groups) == ["Left.Body", "Right.Body", "Both", "Top", "Tip"]
    assert groups["Both"].tolist() == [0, 1]
    assert mesh.points[groups["Tip"][0, 0]] == pytest.approx([2, 1, 0])
    assert mesh.points[groups["Top"][0]].mean(axis=0) == pytest.approx([1.5, 0.5, 1])
    assert mesh.pieces().tolist() == [0, 1]


@pytest.mark.parametrize(
    ("nodes", "shape", "volume"),
    [("12335677", "wedge", 1 / 2), ("12345555", "pyramid", 1 / 3), ("12335555", "tetra", 1 / 6)],
)
def test_collapsed_hexes_become_what_remains(tmp_path, nodes, shape, volume):
    text = f"*NODE\n{NODES}*ELEMENT, TYPE=C3D8\n1, {', '.join(nodes)}\n"
    mesh = genmesh.read(saved(tmp_path, "a.inp", text))
    assert mesh.cells.shapes == (shapes.BY_NAME[shape],)
    assert volumes(mesh) == pytest.approx([volume])
    assert "repeated corners" in mesh.source.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.inp", "*INCLUDE, INPUT=a.inp", "includes itself"),
        ("a.bdf", "INCLUDE 'a.bdf'", "includes itself"),
        ("a.inp", "*INCLUDE, INPUT=b.inp", "needs 'b.inp', but there is no such file"),
        ("a.inp", f"*NODE\n{NODES}*NGEN\n1, 8\n", r"line 10: \*NGEN is not supported"),
        ("a.node", "1 2 0 0\n1 0 0\n", "needs 'a.ele'"),
    ],
)
def test_a_mesh_that_cannot_be_had_whole_is_refused(tmp_path, name, text, cause):
    with pytest.raises(genmesh.MeshError, match=cause):
        genmesh.read(saved(tmp_path, name, text))


def write_exodus(path, kind, storage):
    """One solid with a side set for each of its sides."""
    corners = np.array(SOLIDS[kind]) + 1
    count = {4: 4, 8: 6}.get(len(corners), 5)
    with netCDF4.Dataset(path, "w", format=storage) as root:
        root.setncatts({"api_version": np.float32(5), "version": np.float32(5), "title": "a"})
        root.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})

        def put(name, values, **dimensions):
            for dimension, size in dimensions.items():
                if dimension not in root.dimensions:
                    root.createDimension(dimension, size)
            values = np.asarray(values, float if "coord" in name else np.int32)
            root.createVariable(name, values.dtype, tuple(dimensions))[:] = values

        for name, size in {"num_dim": 3, "num_elem": 1, "len_name": 33, "time_step": None}.items():
            root.createDimension(name, size)
        root.createVariable("time_whole", "f8", ("time_step",))
        for axis, values in zip("xyz", CUBE.T, strict=True):
            put(f"coord{axis}", values, num_nodes=8)
        put("node_num_map", np.arange(8) + 101, num_nodes=8)
        put("connect1", [corners], num_el_in_blk1=1, num_nod_per_el1=len(corners))
        root["connect1"].elem_type = kind
        for name in ("prop1", "status"):
            put(f"eb_{name}", [1], num_el_blk=1)
            put(f"ss_{name}", np.arange(count) + 1, num_side_sets=count)
        root["eb_prop1"].setncattr("name", "ID")
        root["ss_prop1"].setncattr("name", "ID")
        for side in range(1, count + 1):
            put(f"elem_ss{side}", [1], **{f"num_side_ss{side}": 1})
            put(f"side_ss{side}", [side], **{f"num_side_ss{side}": 1})
    return count


@pytest.mark.parametrize("storage", ["NETCDF3_64BIT_OFFSET", "NETCDF4"])
@pytest.mark.parametrize("kind", SOLIDS)
def test_exodus_side_sets_are_the_faces_that_vtk_finds(tmp_path, kind, storage):
    count = write_exodus(tmp_path / "a.exo", kind, storage)
    reader = vtkExodusIIReader()
    reader.SetFileName(str(tmp_path / "a.exo"))
    reader.UpdateInformation()
    for index in range(count):
        reader.SetSideSetArrayStatus(reader.GetSideSetArrayName(index), 1)
    reader.Update()
    mesh = genmesh.read(tmp_path / "a.exo")
    assert mesh.source.point_numbers[0] == 101
    sides = [group for group in mesh.groups if group.dim == 2]
    assert len(sides) == count
    for index, group in enumerate(sides):
        face = reader.GetOutput().GetBlock(4).GetBlock(index)
        theirs = {face.GetPoint(i) for i in range(face.GetNumberOfPoints())}
        assert set(map(tuple, mesh.points[group.members[0]])) == theirs


def test_xdmf_tags_in_grids_of_their_own(tmp_path):
    def grid(name, kind, nodes, rest):
        topology = f'<Topology TopologyType="{kind}"><DataItem {nodes}</DataItem></Topology>'
        return f'<Grid Name="{name}">{topology}{rest}</Grid>'

    points = '<Geometry GeometryType="XY"><DataItem>0 0 1 0 1 1 0 1</DataItem></Geometry>'
    tags = (
        '<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>'
        '<Attribute Name="tags" Center="Cell"><DataItem>{}</DataItem></Attribute>'
    )
    grids = (
        grid("mesh", "Triangle", ">0 1 2 0 2 3", points)
        + grid("cells", "Triangle", ">3 0 2", tags.format(4))
        + grid("facets", "PolyLine", 'Dimensions="1 2">0 2', tags.format(7))
    )
    text = f'<Xdmf xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>{grids}</Domain></Xdmf>'
    mesh = genmesh.read(saved(tmp_path, "a.xdmf", text))
    assert len(mesh) == 2
    assert [(g.name, g.members.tolist()) for g in mesh.groups] == [
        ("tags:4", [1]),
        ("tags:7", [[0, 2]]),
    ]


def test_nastran_coordinate_systems(tmp_path):
    text = "CORD2C,5,,1.,0.,0.,1.,0.,1.,+\n+,2.,0.,0.\nGRID,1,5,2.,90.,3.\nGRID,2\nCROD,1,1,1,2\n"
    assert genmesh.read(saved(tmp_path, "a.bdf", text)).points[0] == pytest.approx([1, 2, 3])


def test_tetgen_markers_and_regions(tmp_path):
    saved(tmp_path, "a.1.node", "8 3 0 0\n" + NODES.replace(",", ""))
    saved(tmp_path, "a.1.face", "1 1\n1 2 4 5 -3\n# made by hand\n")
    mesh = genmesh.read(saved(tmp_path, "a.1.ele", "2 4 1\n1 1 2 4 5 8\n2 2 4 5 7 9\n"))
    assert sizes(mesh) == {("8", 3): 1, ("9", 3): 1, ("-3", 2): 1}
    assert len(mesh.cut(-3).cut_facets) == 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("name", "kind", "volume"),
    [
        ("tetra", "TETRA", 1 / 6),
        ("hexahedron", "HEX8", 1),
        ("wedge", "WEDGE", 1 / 2),
        ("pyramid", "PYRAMID", 1 / 3),
    ],
)
def test_polyhedra_are_recognised_however_their_faces_wind(tmp_path, name, kind, volume, seed):
    random, corners = np.random.default_rng(seed), np.array(SOLIDS[kind]) + 1
    faces = [corners[list(face)] for face in shapes.BY_NAME[name].facets]
    faces = [np.roll(face, random.integers(4))[:: random.choice([-1, 1])] for face in faces]
    random.shuffle(faces)
    rows = "".join(f"0 {len(face)}\n{' '.join(map(str, face))} " for face in faces)
    saved(tmp_path, "a.ele", f"1 0\n1 {len(faces)} {rows}")
    mesh = genmesh.read(saved(tmp_path, "a.node", "8 3 0 0\n" + NODES.replace(",", "")))
    assert mesh.cells.shapes == (shapes.BY_NAME[name],)
    assert volumes(mesh) == pytest.approx([volume])
