"""`genmesh export` for a solver, with chosen plus sides, and with the sides apart."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import h5py
import meshio
import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.fracture.sides import plus_and_minus
from genmesh.geometry.measures import cell_centres
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli.main import main
from genmesh_viewer.model.plus_side import with_plus_side
from mesh_files import cracked, sizes
from meshes import facets_where, grid


@pytest.fixture
def export(tmp_path, capsys):
    def run(mesh, name, *options):
        genmesh.write(tmp_path / "in.genmesh", mesh)
        command = ["export", str(tmp_path / "in.genmesh"), "-o", str(tmp_path / name), *options]
        status, said = main([*command, "--json"]), capsys.readouterr()
        return said.err if status else json.loads(said.out)

    return run


def graben():
    """Three blocks side by side, with a fault on each side of the middle one."""
    base = grid("hexahedron", 3)
    x = cell_centres(base, np.arange(len(base)))[:, 0]
    groups = {
        "west": facets_where(base, lambda x, y, z: np.isclose(x, 1 / 3)),
        "east": facets_where(base, lambda x, y, z: np.isclose(x, 2 / 3)),
        "graben": np.flatnonzero(abs(x - 0.5) < 0.1),
    }
    return Mesh.from_cells(base.points, {"hexahedron": base.cells.table}, groups)


@pytest.mark.parametrize("solver", ["ngsolve", "mfem", "fenicsx"])
def test_each_element_has_one_group_and_the_table_gives_the_others(export, tmp_path, solver):
    answer = export(mesh := cracked("tetra"), "a.msh", "--for", solver)
    read = meshio.gmsh.read(tmp_path / "a.msh")
    tags = {kind: read.get_cell_data("gmsh:physical", kind) for kind in ("tetra", "triangle")}
    assert (len(tags["tetra"]), len(tags["triangle"])) == (len(mesh), 2 * len(mesh.cut_facets))
    counts = {
        tag["name"]: np.isin(
            tags["tetra" if tag["holds"] == "cells" else "triangle"],
            tag["numbers"] or [read.field_data[name][0] for name in tag["names"]],
        ).sum()
        for tag in answer["tags"]
    }
    cuts = len(mesh.cut_facets)
    sides = {"crack": 2 * cuts, "crack_plus": cuts, "crack_minus": cuts}
    assert counts == {"some": 3, "more": len(mesh) - 2, **sides}
    assert "'some' is written as some_and_more + some_only" in answer["warnings"][0]


def test_the_first_array_of_each_xdmf_grid_is_its_tags(export, tmp_path):
    tags = {
        t["name"]: t["numbers"]
        for t in export(cracked("quad"), "a.xdmf", "--for", "FEniCSx")["tags"]
    }
    with h5py.File(tmp_path / "a.h5") as data:
        cells, facets = (
            data[grid.find("Attribute/DataItem").text.split(":")[1]][:]
            for grid in ElementTree.parse(tmp_path / "a.xdmf").iter("Grid")
        )
    assert cells.dtype == facets.dtype == np.int32
    assert np.flatnonzero(np.isin(cells, tags["some"])).tolist() == [0, 1, 2]
    assert sorted(facets) == sorted(2 * tags["crack_plus"] + 2 * tags["crack_minus"])


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.vtu", ["--for", "moose"], "MOOSE, which reads .exo"),
        ("a.vtu", ["--for", "ansys"], "The solvers are calculix, abaqus"),
        ("a.vtu", ["--for", "geos"], "only meshes of solids"),
        ("a.inp", ["--for", "calculix", "--cohesive"], "CalculiX has no cohesive cells"),
        ("a.vtu", ["--plus", "crack=+x"], "does not tell the two sides of 'crack' apart"),
        ("a.vtu", ["--plus", "crack=rock"], "The regions are 'some', 'more'"),
        ("a.vtu", ["--plus", "fault=+y"], "The fractures are 'crack'"),
        ("a.vtu", ["--apart", "--content", "unsplit"], "Only a split mesh"),
    ],
)
def test_refusals(export, tmp_path, name, options, cause):
    assert cause in export(cracked("quad"), name, *options)
    assert not (tmp_path / name).exists()


def test_losses_of_reading_are_among_the_warnings(export):
    mesh = cracked("quad")
    mesh = replace(mesh, source=replace(mesh.source, notes=("Skipped a spring.",)))
    assert export(mesh, "a.vtu")["warnings"] == ["Skipped a spring."]


@pytest.mark.parametrize("sides", [("graben", "graben"), ("+x", "-1, 0, 0.3")])
def test_plus_sides_are_stored_refined_and_exported(export, tmp_path, sides):
    choices = "--plus", f"west={sides[0]}", "--plus", f"east={sides[1]}"
    export(graben().cut("west").cut("east"), "a.genmesh", *choices)
    state, _ = load_state(str(tmp_path / "a.genmesh"))
    assert {f.name: f.plus for f in state.document.fractures} == dict(
        zip(("west", "east"), sides, strict=True)
    )
    assert (
        main(
            ["export", str(tmp_path / "a.genmesh"), "--refine", "1", "-o", str(tmp_path / "a.msh")]
        )
        == 0
    )
    back = genmesh.read(tmp_path / "a.msh")
    members = {group.name: group.members for group in back.groups}
    inside = back.cells.table[members["graben"]]
    for name in "west", "east":
        assert np.isin(members[f"{name}_plus"], inside).all()
        assert not np.isin(members[f"{name}_minus"], inside).any()


def test_a_prescribed_jump_follows_the_plus_side():
    base = cracked("triangle").uncut
    jumps = []
    for toward in "+y", (0, -1):
        mesh = base.cut("crack", plus=toward)
        u = genmesh.solve(mesh, jump=1.0, reaction=1.0).values
        above = cell_centres(mesh, mesh.cells.corner_cells)[:, 1] > 0.5
        mouth = (mesh.points[mesh.cells.vertices] == (0, 0.5, 0)).all(axis=1)
        at = u[mesh.subfacets(0).labels]
        jumps.append(at[mouth & above][0] - at[mouth & ~above][0])
        fine = genmesh.refine(mesh).mesh
        cells = fine.cells.facets.cell[plus_and_minus(fine)[:, 0]]
        assert ((cell_centres(fine, cells)[:, 1] > 0.5) == (toward == "+y")).all()
    assert jumps == pytest.approx([1, -1])
    with pytest.raises(MeshError, match="no region, nor a direction"):
        base.cut("crack", plus=(0, 0, 0))


def test_sides_apart(export, tmp_path):
    answer = export(mesh := cracked("quad"), "a.vtu", "--apart")
    assert "for a picture" in answer["warnings"][0]
    back = genmesh.read(tmp_path / "a.vtu")
    y = {g.name: back.points[g.members, 1] for g in back.groups if g.dim == 1}
    assert y["crack_plus"].min() == y["crack_minus"].max() == 0.5
    assert y["crack_plus"].max() > 0.51 and y["crack_minus"].min() < 0.49
    assert sizes(back)["crack", 1] == 2 * len(mesh.cut_facets)


def test_a_copied_script_has_the_plus_side(tmp_path):
    genmesh.write(tmp_path / "a.msh", cracked("quad").uncut)
    document = load_state(str(tmp_path / "a.msh"))[0].document
    document = document.with_group("crack", document.base.cut("crack").cut_facets)
    document, names = with_plus_side(document, "crack", "-y"), {}
    text = script(document, None, "")[0]
    exec(text.replace("genmesh.show(", "("), names)
    assert np.array_equal(plus_and_minus(names["mesh"]), plus_and_minus(document.mesh))
    assert text.count(".cut(") == 1
