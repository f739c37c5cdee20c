"""Results with time steps and gaps, as Gmsh, netCDF4 and h5py write them."""

import h5py
import meshio
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import genmesh

POINTS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0]], float)


@pytest.fixture
def square(gmsh):
    """Two faces with scattered numbers. The first is in two groups, so MSH 2.2 lists it twice."""
    for x in 0, 1:
        gmsh.model.occ.addRectangle(x, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    for dim, tags in (2, [1, 2]), (2, [1]), (1, [1]):
        gmsh.model.addPhysicalGroup(dim, tags)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
    gmsh.model.mesh.generate(2)
    nodes = gmsh.model.mesh.getNodes()[0]
    gmsh.model.mesh.renumberNodes(nodes, 3 * np.random.default_rng(0).permutation(nodes))


def view(gmsh, name, kind, tags, steps):
    tag = gmsh.view.add(name)
    for step, values in enumerate(steps):
        width = 1 if kind == "ElementNodeData" else values.size // len(tags)
        gmsh.view.addHomogeneousModelData(tag, step, "", kind, tags, values.ravel(), step, width)
    return tag


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_gmsh_views(gmsh, square, tmp_path, version, binary):
    nodes, places, _ = gmsh.model.mesh.getNodes()
    cells = gmsh.model.mesh.getElementsByType(2)[0]
    centres = gmsh.model.mesh.getBarycenters(2, -1, False, True)
    edges = gmsh.model.mesh.getElementsByType(1, 1)[0]
    x = places[::3]
    tags = [
        view(gmsh, "the place", "NodeData", nodes, [0 * places, 2 * places, places]),
        view(gmsh, "left", "NodeData", nodes[x < 0.7], [x[x < 0.7]]),
        view(gmsh, "centre", "ElementData", cells, [centres]),
        view(gmsh, "aperture", "ElementData", edges, [np.ones(len(edges))]),
        view(gmsh, "stress", "ElementNodeData", cells, [centres]),
    ]
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.option.setNumber("PostProcessing.Binary", binary)
    for tag in tags:
        gmsh.view.write(tag, str(tmp_path / "a.msh"), append=tag != tags[0])
        gmsh.option.setNumber("PostProcessing.SaveMesh", tag == tags[0])
    mesh = genmesh.read(tmp_path / "a.msh")
    assert mesh.source.format == f"Gmsh {version} {'binary' if binary else 'ASCII'}"
    assert (list(mesh.point_data), list(mesh.cell_data)) == (["the place", "left"], ["centre"])
    assert_allclose(mesh.point_data["the place"], mesh.points, atol=1e-12)
    x = mesh.points[:, 0]
    assert_allclose(mesh.point_data["left"], np.where(x < 0.7, x, np.nan), atol=1e-12)
    assert_allclose(mesh.cell_data["centre"], mesh.points[mesh.cells.table].mean(axis=1))
    assert sorted(note.split(": ")[1] for note in mesh.source.notes) == [
        *["left.", "stress.", "the place."]
    ]
    assert [(a.name, set(a.values)) for a in mesh.source.facet_arrays] == [("aperture", {1})]


def section(kind, name, rows, count=None, partition=""):
    tags = f"{3 + bool(partition)}\n0\n1\n{count or len(rows)}\n{partition}"
    return f'${kind}\n1\n"{name}"\n1\n0\n{tags}\n' + "\n".join(rows) + f"\n$End{kind}\n"


def test_untidy_gmsh_views(tmp_path):
    text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
    text += "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 2 1 1 2 3\n$EndElements\n"
    text += section("ElementData", "k", ["2 7"]) + section("ElementData", "k", ["1 8", "99 1"])
    text += section("NodeData", "u", ["1 1", "2 2"], partition="1")
    text += section("NodeData", "u", ["2 2", "3 3"], partition="2")
    text += section("NodeData", "short", ["1 1"], 3) + "$NodeData\n$EndNodeData\n"
    (tmp_path / "a.msh").write_text(text)
    mesh = genmesh.read(tmp_path / "a.msh")
    assert {name: own.tolist() for name, own in mesh.cell_data.items()} == {"k": [7], "k_2": [8]}
    assert {name: own.tolist() for name, own in mesh.point_data.items()} == {"u": [1, 2, 3]}
    for words in "'short'", "'$NodeData'", "file lacks: k.", "read as 'k_2'":
        assert words in " ".join(mesh.source.notes)


@pytest.mark.parametrize("one_table", [False, True])
@pytest.mark.parametrize("flavour", ["NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_exodus_variables_and_attributes(tmp_path, flavour, one_table):
    with netCDF4.Dataset(tmp_path / "a.e", "w", format=flavour) as root:
        root.createDimension("time_step", None)

        def put(name, values, kind="f8"):
            values = np.asarray(values)
            axes = [f"{name}_{axis}" for axis in range(values.ndim)]
            axes[0] = "time_step" if name.startswith("vals") else axes[0]
            for axis, length in zip(axes, values.shape, strict=True):
                if axis != "time_step":
                    root.createDimension(axis, length)
            variable = root.createVariable(name, kind, axes)
            variable[:] = values
            return variable

        def names(key, *words):
            put(key, np.array(words, "S8").view("S1").reshape(-1, 8), "S1")

        put("coord", POINTS[:, :2].T)
        put("node_num_map", [50, 40, 30, 20, 10], "i4")
        blocks = ("BAR2", [[1, 3]]), ("QUAD4", [[1, 2, 3, 4]]), ("TRI3", [[2, 5, 3]])
        for index, (kind, rows) in enumerate(blocks, 1):
            put(f"connect{index}", rows, "i4").elem_type = kind
            put(f"vals_elem_var1eb{index}", [[0], [index]])
        put("vals_elem_var2eb3", [[0], [9]])
        names("name_elem_var", "stress", "damage")
        names("name_nod_var", "x", "y")
        steps = np.array([0 * POINTS.T[:2], POINTS.T[:2]])
        if one_table:
            put("vals_nod_var", steps)
        for column in () if one_table else (0, 1):
            put(f"vals_nod_var{column + 1}", steps[:, column])
        put("attrib2", [[0.5, 1]])
        names("attrib_name2", "thick", "")
        put("attrib3", [[0.25]])
        names("attrib_name3", "thick")
        put("nattrib", POINTS[:, :1])
        put("vals_glo_var", [[1], [2]])
        names("name_glo_var", "energy")
    mesh = genmesh.read(tmp_path / "a.e")
    assert list(mesh.point_data) == ["x", "y", "attribute_1"]
    assert_array_equal(np.column_stack([*mesh.point_data.values()]), POINTS[:, [0, 1, 0]])
    assert list(mesh.cell_data) == ["stress", "damage", "thick", "attribute_2"]
    assert_array_equal([*mesh.cell_data.values()], [[2, 3], [np.nan, 9], [0.5, 0.25], [1, np.nan]])
    for words in "elements: energy.", "than the cells: stress.", "last time step of: ":
        assert words in " ".join(mesh.source.notes)


def test_med_steps_profiles_and_gauss_points(tmp_path):
    cells = {"triangle": [[0, 1, 2], [0, 2, 3], [1, 4, 2]]}
    arrays = {"k": [np.array([4, 5, 6])], "corners": [np.ones((3, 3, 1))], "gauss": [np.ones(3)]}
    meshio.Mesh(POINTS, cells, {"u": POINTS}, arrays).write(tmp_path / "a.med")
    with h5py.File(tmp_path / "a.med", "a") as root:
        root["PROFILS/some/PFL"] = [5, 2]
        root[f"CHA/u/{10:020}{1:020}/NOE/some/CO"] = [1.0, 2, 3, 4, 5, 6]
        root[f"CHA/gauss/{1:020}{1:020}/MAI.TR3/MED_NO_PROFILE_INTERNAL"].attrs["NGA"] = 3
        root.copy("CHA/k", "CHA/other")
        root["CHA/other"].attrs["MAI"] = np.bytes_("another mesh")
    mesh = genmesh.read(tmp_path / "a.med")
    gap = [np.nan] * 3
    assert_array_equal(mesh.point_data["u"], [gap, [2, 4, 6], gap, gap, [1, 3, 5]])
    assert {name: own.tolist() for name, own in mesh.cell_data.items()} == {"k": [4, 5, 6]}
    assert not mesh.groups
    for words in "each element: corners, gauss.", "further meshes: other.", "time step of: u.":
        assert words in " ".join(mesh.source.notes)
