"""Displacements, stresses and vibration against exact solutions, NAFEMS and CalculiX."""

import pickle
import re
import shutil
import subprocess

import numpy as np
import pytest

import genmesh
from bodies import PULL, box, every_flat, every_solid, slit
from genmesh import Mesh, MeshError
from genmesh.base import memory
from genmesh.elasticity import Loads, Material, stress, vibrate
from genmesh.linalg import multilevel
from genmesh.physics.elasticity import equilibrium
from meshes import facets_where, grid


def at_vertices(found):
    return found.mesh.points[found.mesh.subfacets(0).parent].T


@pytest.mark.parametrize(
    ("make", "model", "order"),
    [
        (every_flat, "plane-stress", 2),
        (every_solid, "plane-strain", 2),
        (lambda: grid("tetra", 2), "plane-strain", 3),
    ],
)
def test_pure_bending_of_a_free_body_is_exact(make, model, order):
    mesh = make()
    ends = {"xmax": ("y - 0.5", 0, 0), "xmin": ("0.5 - y", 0, 0)}
    found = stress(mesh, Material(7, 0.25), Loads(traction=ends), model=model, order=order)
    y = at_vertices(found)[1]
    assert found.components == pytest.approx(np.outer(y - 0.5, np.eye(6)[0]), abs=2e-3)
    assert found.von_mises == pytest.approx(abs(y - 0.5), abs=2e-3)
    assert found.notes == ()


@pytest.mark.parametrize("make", [every_flat, every_solid])
@pytest.mark.parametrize("order", [1, 2])
def test_pressure_shrinks_a_body_evenly(make, order):
    mesh = make()
    found = stress(mesh, Material(2, 0.3), Loads(pressure={"boundary": 1}), order=order)
    strain = 0.4 / 2 * (1.3 if mesh.dim == 2 else 1)
    assert found.displacement == pytest.approx(-strain * (at_vertices(found)[: mesh.dim].T - 0.5))


def test_a_column_of_two_materials_sinks_under_its_weight():
    mesh = box("triangle", 4, (0, 0), (1, 2), {"top": lambda x, y: y > 1})
    materials = {"*": Material(10, 0, 3), "top": Material(2, 0, 1)}
    found = stress(mesh, materials, Loads(fix={"ymin": "y"}, gravity=(0, -2)))
    y = at_vertices(found)[1]
    assert found.displacement[y == 2, 1] == pytest.approx(-(2 + 3) / 10 - 1 / 2)
    assert found.components[y == 0, 1] == pytest.approx(-8)
    assert found.notes == ("The body can move without straining, and that motion is taken out.",)


def test_stress_jumps_at_an_interface():
    mesh = box("quad", 2, (0, 0), (1, 1), {"top": lambda x, y: y > 0.5})
    materials = {"*": Material(1, 0.1), "top": Material(5, 0.4)}
    moved = Loads(fix={"xmin": "x"}, displacement={"xmax": (1, None)})
    found = stress(mesh, materials, moved, model="plane-stress")
    assert found.evaluate([0, 1], (0.2, 0.5))[1][:, 0] == pytest.approx([1, 5])


def test_places_agree_however_they_are_named():
    plain = grid("tetra", 2)
    ends = {"root": plain.points[:, 0] == 0, "end": plain.points[:, 0] == 1}
    sets = [genmesh.mesh.groups.Group(n, 0, np.flatnonzero(x)[:, None]) for n, x in ends.items()]
    mesh = Mesh(plain.points, plain.cells, plain.uncut_twin, tuple(sets))
    ways = [
        Loads(fix=["xmin"], traction={"xmax": (0, 2, 0)}),
        Loads(fix=["root"], traction={"end": "0, 1 + 1, 0"}),
        Loads(fix=["face:0,0.3,0.4"], force={"face:1,0.9,0.9": (0, 2, 0)}),
    ]
    first, *others = (stress(mesh, Material(), loads).displacement for loads in ways)
    for other in others:
        assert other == pytest.approx(first)


def test_three_point_bending_follows_beam_theory():
    beam = box("quad", 20, (0, 0), (40, 1))
    loads = Loads(fix={(0, 0.5): "xy", (40, 0.5): "y"}, force={(20, 0.501): (0, -1)})
    found = stress(beam, Material(1, 0), loads)
    assert found.displacement[:, 1].min() == pytest.approx(-(40**3) / 4, rel=0.01)
    assert found.notes == ("'20.0,0.501' is taken at the nearest node, 0.001 away.",)


def test_loose_pieces_are_noted_and_keep_their_place():
    mesh = slit(box("triangle", 4, (-1, -1), (1, 1)), -1, 1)
    found = stress(mesh, Material(1, 0), Loads(fix=["ymin"], traction={"ymax": (0, 1)}))
    assert "1 of 2 pieces can move" in found.notes[0] and "do not balance" in found.notes[1]
    # The piece accelerates, so its stress grows evenly from its free face.
    y = at_vertices(found)[1]
    assert found.components[:, 1] == pytest.approx(np.maximum(y, 0), abs=1e-9)
    assert found.displacement[y == 1, 1] == pytest.approx(1 / 3)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("loads", [PULL, Loads(fix={"xmin": "x"}, pressure={"fracture": 1})])
def test_the_multilevel_solver_agrees_with_the_direct_one(order, loads, monkeypatch):
    mesh = slit(box("tetra", 6, (-1, -1, -1), (1, 1, 1)), -1, 0)
    loads = Loads(traction={"ymax": (0, 1, 0), "ymin": (0, -1, 0)}) if loads is PULL else loads
    monkeypatch.setitem(equilibrium._DIRECT, 3, 10**9)
    direct = stress(mesh, Material(), loads, order=order, refine=False).displacement
    monkeypatch.setitem(equilibrium._DIRECT, 3, 0)
    monkeypatch.setattr(equilibrium, "factorize", None)
    monkeypatch.setattr(multilevel, "_DIRECT", 300)
    monkeypatch.setattr(multilevel, "_COARSEST", 300)
    found = stress(mesh, Material(), loads, order=order, refine=False)
    assert found.displacement == pytest.approx(direct, abs=1e-6)


@pytest.mark.parametrize("shape", ["triangle", "quad"])
def test_nafems_fv32(shape):
    plain = box(shape, 24, (0, -1), (10, 1))
    points = plain.points * np.column_stack([[1, 2.5 - 0.2 * x, 1] for x in plain.points[:, 0]]).T
    mesh = Mesh.from_cells(points, {shape: plain.cells.table})
    found = vibrate(mesh, Material(200e9, 0.3, 8000), Loads(fix=["xmin"]), 6, model="plane-stress")
    assert found.frequencies == pytest.approx(
        [44.617, 130.01, 162.689, 245.99, 379.72, 391.4], 1e-3
    )


def test_a_free_cube_has_six_rigid_modes_and_then_lame_s():
    found = vibrate(every_solid(), Material(2.6, 0.3, 1), count=20)
    assert (found.values[:6] == 0).all() and found.values[6] > 1
    assert np.abs(found.values / (2 * np.pi**2) - 1).min() < 0.01
    assert found.shapes.shape == (len(found.mesh.subfacets(0)), 20, 3)


def test_a_longer_crack_lowers_every_frequency():
    plate = box("triangle", 8, (-1, -1), (1, 1))
    found = [vibrate(slit(plate, -1, x), Material(), Loads(fix=["ymin"])) for x in (-1, -0.5, 0.5)]
    assert (np.diff([modes.values for modes in found], axis=0) < 0).all()


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_displacements_agree_with_calculix_on_an_exported_deck(tmp_path):
    plain = grid("tetra", 4)
    ends = np.sort(plain.cells.table[:, [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]], axis=2)
    edges, middle = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    points = np.vstack([plain.points, plain.points[edges].mean(axis=1)])
    cells = np.hstack([plain.cells.table, len(plain.points) + middle.reshape(-1, 6)]) + 1
    lines = ["*NODE", *(f"{i}, {x}, {y}, {z}" for i, (x, y, z) in enumerate(points.tolist(), 1))]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=BODY"]
    lines += [", ".join(map(str, [i, *row])) for i, row in enumerate(cells.tolist(), 1)]
    (tmp_path / "plain.inp").write_text("\n".join(lines) + "\n")
    mesh = genmesh.read(tmp_path / "plain.inp")
    mesh = mesh.cut(facets_where(mesh, lambda x, y, z: (x == 0.5) & (y > 0.5) & (z > 0.25)))
    genmesh.write(tmp_path / "cut.inp", mesh)
    split = genmesh.read(tmp_path / "cut.inp")
    numbers = split.source.point_numbers
    with (tmp_path / "cut.inp").open("a") as deck:
        for name, nodes in (("ROOT", numbers[split.points[:, 0] == 0]), ("EVERY", numbers)):
            print(f"*NSET, NSET={name}", *nodes, sep="\n", file=deck)
        deck.write(
            "*MATERIAL, NAME=M\n*ELASTIC\n1000, 0.3\n*DENSITY\n2\n"
            "*SOLID SECTION, ELSET=BODY, MATERIAL=M\n*STEP\n*STATIC\n*BOUNDARY\nROOT, 1, 3\n"
            "*DLOAD\nBODY, GRAV, 5, 0.6, -0.8, 0\n*NODE PRINT, NSET=EVERY\nU\n*END STEP\n"
        )
    subprocess.run(["ccx", "cut"], cwd=tmp_path, check=True, capture_output=True, timeout=120)
    rows = re.findall(r"^ +(\d+) +(\S+) +(\S+) +(\S+)$", (tmp_path / "cut.dat").read_text(), re.M)
    theirs = {int(row[0]): list(map(float, row[1:])) for row in rows}
    loads = Loads(fix=["xmin"], gravity=(3, -4, 0))
    ours = stress(mesh, Material(1000, 0.3, 2), loads, refine=False)
    expected = np.array([theirs[node] for node in numbers[split.cells.vertices]])
    found = ours.displacement[mesh.subfacets(0).labels]
    assert found == pytest.approx(expected, abs=1e-5 * abs(expected).max())
    assert ours.opening.max() > 0.1 * abs(expected).max()


def test_results_and_loads_cross_to_another_process():
    found = stress(genmesh.example("cross"), Material(), PULL, refine=False)
    again = pickle.loads(pickle.dumps(found))
    assert again.csv() == found.csv() and np.array_equal(again.von_mises, found.von_mises)
    assert {pickle.loads(pickle.dumps(PULL))} == {PULL} == {eval(repr(PULL))}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"material": Material(0)}, "Young's modulus must be a number above zero"),
        (lambda: {"material": Material(1, 0.5)}, "Poisson's ratio must be above -1 and below 0.5"),
        (lambda: {"material": Material(1, float("nan"))}, "Poisson's ratio"),
        (lambda: {"material": Material(1, 0, -1)}, "The density"),
        (lambda: {"material": {"steel": Material()}}, "no region 'steel'"),
        (lambda: {"material": {}}, "cells have no material"),
        (lambda: {"material": 2e11}, "Give a Material"),
        (lambda: {"model": "shell"}, "The model must be"),
        (lambda: {"order": 0}, "The order must be"),
        (lambda: {"loads": Loads(fix=["top"])}, "no place 'top'. There are: boundary"),
        (lambda: {"loads": Loads(fix={"xmin": "u"})}, "along x, y and z"),
        (lambda: {"loads": Loads(fix=[(5, 5)])}, "lies outside the mesh"),
        (lambda: {"loads": Loads(traction={"xmax": (1,)})}, "needs 2 components in 2D"),
        (lambda: {"loads": Loads(traction={"xmax": (0, 0, 1)})}, "needs 2 components in 2D"),
        (lambda: {"loads": Loads(traction={"xmax": 1})}, "a component for each axis"),
        (lambda: {"loads": Loads(pressure={(0, 0): 1})}, "takes a force and not a pressure"),
        (lambda: {"loads": Loads(pressure={"xmax": "1 +"})}, "The pressure on 'xmax'"),
        (lambda: {"mesh": genmesh.example("shell")}, "no shell elements"),
        (lambda: {"mesh": genmesh.example("voronoi-2d")}, "no element for polygons"),
        (lambda: {"mesh": grid("tetra", 1), "model": "plane-stress"}, "this one is a solid"),
    ],
)
def test_bad_input_is_refused_before_any_work(make, message):
    given = {"mesh": grid("triangle", 2), "material": Material(), "loads": PULL}
    with pytest.raises(MeshError, match=message):
        stress(**(given | make()), progress=lambda *report: pytest.fail("work has begun"))


def test_a_model_too_large_for_memory_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(memory, "total_memory", lambda: 1e7)
    with pytest.raises(MeshError, match="order 2 on 3,072 cells would need about"):
        stress(grid("tetra", 8), Material(), Loads(), progress=lambda *_: pytest.fail("begun"))
