"""Files that Gmsh itself writes, in its own formats and in those of others."""

import numpy as np
import pytest

import genmesh
from genmesh.io.elements import GMSH_TYPES
from mesh_files import sizes, volumes


def written(gmsh, path, **options):
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.write(str(path))
    return genmesh.read(path)


def group_sizes(gmsh):
    model = gmsh.model
    return {
        (model.getPhysicalName(dim, tag) or str(tag), dim): sum(
            len(tags)
            for entity in model.getEntitiesForPhysicalGroup(dim, tag)
            for tags in model.mesh.getElements(dim, entity)[1]
        )
        for dim, tag in model.getPhysicalGroups()
    }


def test_element_types_are_those_of_gmsh(gmsh):
    for code, kind in GMSH_TYPES.items():
        if kind.name in ("wedge40", "wedge75"):
            continue  # Gmsh writes them, but cannot describe them.
        _, dim, _, nodes, _, corners = gmsh.model.mesh.getElementProperties(code)
        assert (dim, nodes, corners) == (kind.shape.dim, kind.nodes, kind.shape.corners)


@pytest.mark.parametrize("variant", ["plain", "parametric", "partitioned", "second order"])
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_every_variant_keeps_the_groups(cracked_cube, tmp_path, version, binary, variant):
    gmsh, expected = cracked_cube, group_sizes(cracked_cube)
    if variant == "partitioned":
        gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
        gmsh.model.mesh.partition(3)
    if variant == "second order":
        gmsh.model.mesh.setOrder(2)
    options = {"MshFileVersion": version, "SaveParametric": variant == "parametric"}
    mesh = written(gmsh, tmp_path / "a.msh", Binary=binary, **options)
    assert sizes(mesh) == expected
    assert volumes(mesh).sum() == pytest.approx(1)
    assert len(mesh.cut("crack").cut_facets) == expected["crack", 2]


@pytest.mark.parametrize("binary", [0, 1])
def test_numbers_with_gaps_and_untagged_elements(cracked_cube, tmp_path, binary):
    source = cracked_cube.model.mesh
    old = source.getNodes()[0]
    source.renumberNodes(old, 100_000 - 7 * old)
    mesh = written(cracked_cube, tmp_path / "a.msh", Binary=binary, SaveAll=1)
    numbers, nodes = source.getElementsByType(4)
    assert mesh.source.cell_numbers.tolist() == numbers.tolist()
    assert mesh.source.point_numbers[mesh.cells.vertices].tolist() == nodes.tolist()
    assert sizes(mesh) == group_sizes(cracked_cube)
    assert "in no group" in mesh.source.notes[0]


@pytest.mark.parametrize(
    ("name", "options", "crack"),
    [
        ("a.inp", {}, "crack"),
        ("a.med", {}, "crack"),
        ("a.vtk", {}, "CellEntityIds:3"),
        ("a.vtk", {"Binary": 1}, None),
        ("a.mesh", {}, "7"),
        *[("a.bdf", {"BdfFieldFormat": width}, "7") for width in range(3)],
        ("a.su2", {}, "crack"),
    ],
)
def test_other_formats_hold_the_same_cracked_cube(cracked_cube, tmp_path, name, options, crack):
    cracked_cube.model.removePhysicalGroups([(3, 2), (2, 4)])
    expected = group_sizes(cracked_cube)
    mesh = written(cracked_cube, tmp_path / name, **options)
    assert len(mesh) == expected["rock", 3]
    assert volumes(mesh).sum() == pytest.approx(1, rel=1e-4)
    if crack:
        assert len(mesh.cut(crack).cut_facets) == expected["crack", 2]


def one_cell(gmsh, code):
    """A model of one element on its reference nodes."""
    _, dim, _, count, places, _ = gmsh.model.mesh.getElementProperties(code)
    points = np.pad(places.reshape(count, dim), ((0, 0), (0, 3 - dim)))
    entity, tags = gmsh.model.addDiscreteEntity(dim), np.arange(count) + 1
    gmsh.model.mesh.addNodes(dim, entity, tags, points.ravel())
    gmsh.model.mesh.addElementsByType(entity, code, [1], tags)
    return points


SECOND_ORDER = {
    "inp": "line3 triangle6 quad8 tetra10 hexahedron20 wedge15",
    "med": "line3 triangle6 quad9 tetra10 hexahedron20 hexahedron27 wedge15 wedge18 pyramid13",
    "vtk": "line3 triangle6 quad8 quad9 tetra10 hexahedron20 hexahedron27 wedge15",
    "bdf": "triangle6 quad8 tetra10 hexahedron20 wedge15",
    "mesh": "triangle6 tetra10",
}


@pytest.mark.parametrize(
    ("suffix", "name"), [(s, name) for s, names in SECOND_ORDER.items() for name in names.split()]
)
def test_extra_nodes_come_in_the_order_of_gmsh(gmsh, tmp_path, suffix, name):
    points = one_cell(gmsh, next(code for code, kind in GMSH_TYPES.items() if kind.name == name))
    mesh = written(gmsh, tmp_path / f"a.{suffix}")
    (extra,) = mesh.source.extra_nodes
    assert extra.type == name
    assert mesh.points[[*mesh.cells[0], *extra.nodes[0]]] == pytest.approx(points)
