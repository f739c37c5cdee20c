"""Gmsh itself reads our exports, of meshes that it made."""

import numpy as np
import pytest

import genmesh
from mesh_files import sizes
from meshes import interior_rows


def contents(gmsh, path):
    """The size of each group and the number of elements of each dimension, as Gmsh reads them."""
    gmsh.clear()
    gmsh.logger.start()
    gmsh.open(str(path))
    complaints = [line for line in gmsh.logger.get() if not line.startswith(("Info", "Progress"))]
    gmsh.logger.stop()
    assert not complaints
    model = gmsh.model

    def count(dim, entity=-1):
        return sum(map(len, model.mesh.getElements(dim, entity)[1]))

    groups = {
        (model.getPhysicalName(dim, tag) or str(tag), dim): sum(
            count(dim, entity) for entity in model.getEntitiesForPhysicalGroup(dim, tag)
        )
        for dim, tag in model.getPhysicalGroups()
    }
    return groups, [count(dim) for dim in range(4)]


def ours(gmsh, folder):
    gmsh.write(str(folder / "in.msh"))
    return genmesh.read(folder / "in.msh")


@pytest.mark.parametrize("version", ["4.1", "2.2"])
@pytest.mark.parametrize("order", [1, 2])
def test_groups_counts_and_maps(cracked_cube, tmp_path, version, order):
    gmsh, path = cracked_cube, tmp_path / "out.msh"
    gmsh.model.mesh.setOrder(order)
    mesh = ours(gmsh, tmp_path).cut("crack")
    before, cuts = sizes(mesh), len(mesh.cut_facets)
    inside = len(gmsh.model.mesh.getNodes(2, 7)[0])
    genmesh.write(path, mesh, msh_version=version)
    groups, counts = contents(gmsh, path)
    sides = {("crack_plus", 2): cuts, ("crack_minus", 2): cuts}
    assert groups == before | sides | {("crack", 2): 2 * cuts, ("all", 2): before["all", 2] + cuts}
    assert groups == sizes(genmesh.read(path))
    assert counts[2:] == [groups["all", 2] + groups["9", 2], len(mesh)]
    assert gmsh.model.getPhysicalName(2, 3) == "crack"
    source = gmsh.model.mesh
    assert len(source.getNodes()[0]) == len(mesh.points) + inside
    assert len(source.getElementsByType(2 if order == 1 else 9)[0]) == counts[2]
    for dim, measure in (3, 1), (2, 2.5):
        measures = source.getElementQualities(source.getElements(dim)[1][0], "volume")
        assert measures.sum() == pytest.approx(measure)
    assert source.getElementQualities(source.getElements(3)[1][0], "minSJ").min() > 0.99
    nodes, *elements = (gmsh.view.getModelData(view, 0)[1:3] for view in gmsh.view.getTags())
    for node, (original,) in zip(*nodes, strict=True):
        assert source.getNode(node)[0].tolist() == source.getNode(int(original))[0].tolist()
    if version == "2.2":
        pairs = np.loadtxt(path.read_text().split("$SidePairs")[1].splitlines()[2:-1], int)
    else:
        pairs = [(tag, int(to)) for tag, (to,) in zip(*elements[0], strict=True) if to > tag]
    assert len(pairs) == cuts
    for pair in pairs:
        first, second = (
            sorted(source.getNode(node)[0].tolist() for node in source.getElement(tag)[1])
            for tag in pair
        )
        assert first == second


@pytest.mark.parametrize("version", ["4.1", "2.2"])
def test_cohesive_cells(cracked_cube, tmp_path, version):
    mesh = ours(cracked_cube, tmp_path).cut("crack")
    genmesh.write(tmp_path / "out.msh", mesh, cohesive=True, msh_version=version)
    groups, counts = contents(cracked_cube, tmp_path / "out.msh")
    assert groups["crack_cohesive", 3] == counts[3] - len(mesh) == len(mesh.cut_facets)


@pytest.mark.parametrize("name", ["out.msh", "out.vtu", "out.xdmf", "out.inp"])
@pytest.mark.parametrize("recombined", [False, True])
def test_mirrored_second_order_solids_with_edge_and_point_groups(gmsh, tmp_path, name, recombined):
    occ, source = gmsh.model.occ, gmsh.model.mesh
    below = occ.extrude([(2, occ.addRectangle(0, 0, 0, 1, 1))], 0, 0, 0.5, [1], recombine=True)
    occ.extrude(below[:1], 0, 0, 0.5, [1], recombine=True)
    occ.synchronize()
    gmsh.option.setNumber("Mesh.RecombineAll", recombined)
    gmsh.option.setNumber("Mesh.MeshSizeMin", 0.5)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    middle = gmsh.model.getEntitiesInBoundingBox(-1, -1, 0.4, 2, 2, 0.6)
    gmsh.model.addPhysicalGroup(3, [1, 2], name="body")
    for dim, title in (0, "corners"), (1, "rim"):
        gmsh.model.addPhysicalGroup(dim, [tag for own, tag in middle if own == dim], name=title)
    source.generate(3)
    source.setOrder(2)
    source.affineTransform([-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0])
    base = ours(gmsh, tmp_path)
    rows = interior_rows(base)
    mesh = base.cut(rows[(np.isclose(base.points[rows, 2], 0.5) | (rows < 0)).all(axis=1)])
    if name == "out.inp":
        with pytest.warns(UserWarning, match="'rim' is written as a node set"):
            genmesh.write(tmp_path / name, mesh)
    else:
        genmesh.write(tmp_path / name, mesh)
    back = genmesh.read(tmp_path / name)
    assert len(back.points) == len(base.points) + np.isclose(base.points[:, 2], 0.5).sum()
    assert sizes(back)["corners", 0] == 8
    assert name == "out.inp" or sizes(back)["rim", 1] == 2 * sizes(base)["rim", 1]
    genmesh.write(tmp_path / "last.msh", back)
    assert contents(gmsh, tmp_path / "last.msh")[0] == sizes(back)
    cells = np.concatenate(source.getElements(3)[1])
    assert source.getElementQualities(cells, "minSJ").min() > 0
    assert source.getElementQualities(cells, "volume").sum() == pytest.approx(1)
