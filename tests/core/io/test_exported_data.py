"""Arrays, periodic pairs and cohesive cells in exports."""

import meshio
import numpy as np
import pytest
import pyvista

import genmesh
from mesh_files import cracked, second_order
from meshes import facets_where, grid


@pytest.fixture
def reservoir(tmp_path):
    """Eight cubes in two regions, and between them a fracture with values of its own."""
    base = grid("hexahedron", 2)
    faces = facets_where(base, lambda x, y, z: x == 0.5)
    cells = [("hexahedron", base.cells.table), ("quad", faces)]
    region = 1 + (base.points[base.cells.table, 0].mean(axis=1) > 0.5)
    cell_data = {
        "attribute": [region.astype(np.int32), np.full(4, 9, np.int32)],
        "permeability": [region * np.float32(1e-15), np.arange(1, 5) * np.float32(1e-9)],
    }
    point_data = {"place": base.points, "level": (2 * base.points[:, 2]).astype(np.int16)}
    cell_data["permeability"] = [own.astype(np.float32) for own in cell_data["permeability"]]
    meshio.Mesh(base.points, cells, point_data, cell_data).write(tmp_path / "in.vtu")
    return genmesh.read(tmp_path / "in.vtu").cut(9)


@pytest.mark.parametrize("times", [0, 1])
def test_vtk_finds_each_array_with_its_type_on_cells_and_facets(tmp_path, reservoir, times):
    genmesh.write(tmp_path / "a.genmesh", genmesh.refine(reservoir).mesh if times else reservoir)
    genmesh.write(tmp_path / "a.vtu", genmesh.read(tmp_path / "a.genmesh"), solver="geos")
    read = pyvista.read(tmp_path / "a.vtu")
    kinds = {name: read[name].dtype.name for name in ("attribute", "permeability", "level")}
    assert kinds == {"attribute": "int32", "permeability": "float32", "level": "int16"}
    assert read["place"] == pytest.approx(read.points)
    x, faces = read.cell_centers().points[:, 0], read.celltypes == 9
    assert (read["attribute"] == np.where(faces, 9, 1 + (x > 0.5))).all()
    values, counts = np.unique(read["permeability"][faces], return_counts=True)
    assert values * 1e9 == pytest.approx([1, 2, 3, 4]) and (counts == 2 * 4**times).all()


@pytest.mark.filterwarnings("ignore:Gmsh holds only real values")
@pytest.mark.parametrize("name", ["a.vtu", "a.xdmf", "a.med", "a.msh", "old.msh"])
def test_arrays_come_back(tmp_path, reservoir, name):
    genmesh.write(tmp_path / name, reservoir, msh_version="2.2" if "old" in name else "4.1")
    back = genmesh.read(tmp_path / name)
    assert back.point_data["place"] == pytest.approx(back.points)
    assert back.cell_data.keys() == reservoir.cell_data.keys()
    assert back.cell_data["attribute"].tolist() == reservoir.cell_data["attribute"].tolist()
    assert (back.cell_data["attribute"].dtype.kind == "i") == (not name.endswith("msh"))
    on_facets = {array.name: np.sort(array.values) for array in back.source.facet_arrays}
    assert on_facets["permeability"] * 1e9 == pytest.approx([1, 1, 2, 2, 3, 3, 4, 4])
    assert len({(g.name, g.dim) for g in back.groups}) == len(back.groups)


def test_exodus_says_what_it_changes(tmp_path, reservoir):
    with pytest.warns(UserWarning) as caught:
        genmesh.write(tmp_path / "a.exo", reservoir)
    said = " ".join(str(warning.message) for warning in caught)
    for words in "reals: level, attribute", "facets are not written", "component of: place":
        assert words in said


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize(("order", "times"), [(1, 0), (1, 1), (2, 0), (2, 1)])
def test_periodic_pairs_join_like_sides(tmp_path, gmsh, version, order, times):
    occ, model = gmsh.model.occ, gmsh.model
    occ.fragment(*([(2, occ.addRectangle(0, y, 0, 1, 0.5))] for y in (0, 0.5)))
    occ.synchronize()

    def curves(x0, y0, x1, y1):
        box = x0 - 0.01, y0 - 0.01, -1, x1 + 0.01, y1 + 0.01, 1
        return [tag for _, tag in model.getEntitiesInBoundingBox(*box, 1)]

    shift = np.eye(4)
    shift[0, 3] = 1
    model.mesh.setPeriodic(1, curves(1, 0, 1, 1), curves(0, 0, 0, 1), shift.ravel())
    model.addPhysicalGroup(1, curves(0, 0.5, 1, 0.5), name="crack")
    model.addPhysicalGroup(2, [1, 2])
    if version < 4:  # There Gmsh leaves out the pairs of what is in no group.
        model.addPhysicalGroup(1, curves(0, 0, 0, 1) + curves(1, 0, 1, 1))
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.3)
    model.mesh.generate(2)
    model.mesh.setOrder(order)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", times)
    gmsh.write(str(tmp_path / "in.msh"))
    mesh = genmesh.read(tmp_path / "in.msh").cut("crack")
    mesh = genmesh.refine(mesh).mesh if times else mesh
    genmesh.write(tmp_path / "a.msh", mesh, msh_version=str(version))
    back = genmesh.read(tmp_path / "a.msh")
    pairs = np.unique(np.vstack([link.pairs for link in back.source.periodic]), axis=0)
    assert np.allclose(back.points[pairs[:, 0]] - back.points[pairs[:, 1]], (1, 0, 0))
    right = np.flatnonzero(np.isclose(back.points[:, 0], 1))
    assert set(pairs[:, 0]) == set(right)
    piece = np.full(len(back.points), -1)
    piece[back.cells.vertices] = back.pieces()[back.cells.corner_cells]
    for extra in back.source.extra_nodes:
        piece[extra.nodes] = back.pieces()[extra.cells, None]
    assert piece.max() == 1 and (piece[pairs[:, 0]] == piece[pairs[:, 1]]).all()
    assert not mesh.source.notes
    if version > 4:
        gmsh.clear()
        gmsh.open(str(tmp_path / "a.msh"))
        found = [model.mesh.getPeriodicNodes(*entity, True)[1] for entity in model.getEntities()]
        assert set(np.concatenate(found)) == set(back.source.point_numbers[pairs[:, 0]])


@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron", "wedge"])
def test_cohesive_cells_hold_every_node_of_both_sides(tmp_path, shape):
    genmesh.write(tmp_path / "a.vtu", second_order(cracked(shape), tmp_path), cohesive=True)
    read = pyvista.read(tmp_path / "a.vtu")
    layer, sides = (read.extract_cells(read[name] == 1) for name in ("crack_cohesive", "crack"))
    assert set(sides["node_number"]) <= set(layer["node_number"])
    for cell in layer.cell:
        for edge in cell.edges:
            assert edge.points[2] == pytest.approx(edge.points[:2].mean(axis=0))
