"""A deck goes in, and the same model comes out. CalculiX is the judge where it can be."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from decks import MATERIAL, SHELL, SOLID, lines, notched, read, solved, step, strip, written
from genmesh import cracks
from genmesh.io.formats.abaqus.elastic import elastic_setup
from genmesh.io.formats.abaqus.families import kind_of, relative
from genmesh.remesh.weld import weld
from mesh_files import saved, sizes

PULL = "*BOUNDARY\nRIGHT, 1, 1\n5, 2, 2\n*DLOAD\n1, P4, -8.\n5, P4, -8.\n"
PULL_3D = PULL.replace("P4", "P6").replace("5, 2, 2", "5, 2, 3\n15, 3, 3")
SQUARE = "*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n*ELEMENT, TYPE=CPS4, ELSET=A\n1, 1, 2, 3, 4\n"


def changed(mesh):
    return notched(genmesh.refine(mesh).mesh)


def test_an_uncut_deck_comes_back_as_it_was_written(tmp_path):
    text = strip("CPE4R") + "*Node\n99, 7.\n*Element, type=U7\n50, 1, 99\n*Odd, a=b\n1,2\n" + SOLID
    assert written(tmp_path, read(tmp_path, text))[0] == text


@pytest.mark.parametrize(
    ("kind", "load", "modulus"),
    [("CPE4", PULL, 1000 / (1 - 0.25**2)), ("CPS4", PULL, 1000), ("C3D8I", PULL_3D, 1000)],
)
def test_a_crack_along_the_pull_leaves_the_exact_solution(tmp_path, kind, load, modulus):
    mesh = changed(read(tmp_path, strip(kind) + SOLID + step(load)))
    points, moves, total = solved(tmp_path, written(tmp_path, mesh)[0])
    assert len(points) == len(mesh.subfacets(0))
    assert moves[:, 0] == pytest.approx(8 * (points[:, 0] - 4) / modulus, abs=1e-7)
    assert total[0] == pytest.approx(16)


def test_the_knife_leaves_the_exact_solution_among_hexes(tmp_path):
    mesh = read(tmp_path, strip("C3D8") + SOLID + step(PULL_3D))
    mesh = genmesh.knife(mesh, {"c": cracks.Disc((0.3, 0.7, 0.5), (0, 1, 0), 0.6)}).mesh
    text, notes = written(tmp_path, mesh)
    assert "Pyramids" in notes
    points, moves, _ = solved(tmp_path, text)
    assert moves[:, 0] == pytest.approx(8 * (points[:, 0] - 4) / 1000, abs=1e-7)


def test_the_knife_moves_no_loaded_node_and_the_others_keep_to_their_field(tmp_path):
    warm = "*TEMPERATURE\n" + lines((n + 1, 10.0 * (n % 5)) for n in range(15))
    mesh = read(tmp_path, strip("CPS4") + "*CLOAD\n7, 1, 1.\n" + warm)
    mesh = genmesh.knife(mesh, {"c": cracks.Segment((0, 0.7), (2.3, 0.7))}).mesh
    text = written(tmp_path, mesh)[0]
    assert "\n7, 1, 1, 0\n" in text
    values = dict(np.loadtxt(text.partition("*TEMPERATURE\n")[2].splitlines(), delimiter=","))
    back = genmesh.read(tmp_path / "job.inp")
    assert [values[n] for n in back.source.point_numbers] == pytest.approx(10 * back.points[:, 0])


def test_supports_and_temperatures_given_node_by_node_reach_new_nodes_and_copies(tmp_path):
    rim = [(n + 1, n % 5, n // 5) for n in range(15) if n not in (6, 7, 8)]
    held = "".join(f"*BOUNDARY\n{n}, 1, 1, {x / 100}\n{n}, 2, 2, {y / 50}\n" for n, x, y in rim)
    warm = "*TEMPERATURE\nNALL, 1.\n" + lines((n + 1, 10.0 * (n % 5)) for n in range(15))
    mesh = read(tmp_path, strip("CPS4") + SOLID + step(held))
    points, moves, _ = solved(tmp_path, written(tmp_path, genmesh.refine(mesh, 2).mesh)[0])
    assert moves[:, :2] == pytest.approx(points[:, :2] * [0.01, 0.02], abs=1e-7)
    text = written(tmp_path, changed(read(tmp_path, strip("CPS4") + warm)))[0]
    values = dict(np.loadtxt(text.partition("NALL, 1.\n")[2].splitlines(), delimiter=","))
    back = genmesh.read(tmp_path / "job.inp")
    assert [values[n] for n in back.source.point_numbers] == pytest.approx(10 * back.points[:, 0])


@pytest.mark.parametrize("times", [0, 1])
def test_point_loads_keep_their_total(tmp_path, times):
    load = "*BOUNDARY\nRIGHT, 1, 2\n*CLOAD\nLEFT, 1, 1.\n6, 2, 5.\n"
    mesh = genmesh.refine(read(tmp_path, strip("CPS4") + SOLID + step(load)), times).mesh
    text, notes = written(tmp_path, notched(mesh))
    assert solved(tmp_path, text)[2][:2] == pytest.approx([-3, -5])
    assert text.count(", 2, 2.5\n") == 2
    assert ("keep its total" in notes) == bool(times)


def test_a_loaded_surface_that_is_cut_is_loaded_on_both_sides(tmp_path):
    load = "*BOUNDARY\nRIGHT, 1, 2\n*DSLOAD\nCRACK, P, 1.\n"
    text = strip("CPE4") + "*SURFACE, NAME=CRACK\n1, S3\n2, S3\n" + SOLID + step(load, "CRACK_PLUS")
    text = written(tmp_path, read(tmp_path, text).cut("CRACK"))[0]
    points, moves, total = solved(tmp_path, text)
    assert (moves[points[:, 0] < 2, 1] > 0).all()
    assert total == pytest.approx([0, 0, 0], abs=1e-9)


def test_a_skin_is_divided_and_split_with_its_solid(tmp_path):
    skin = "*ELEMENT, TYPE=S4, ELSET=SKIN\n" + lines(
        (20 + n, n, n + 1, n + 6, n + 5) for n in (1, 2, 3, 4, 6, 7, 8, 9)
    )
    section = "*SHELL SECTION, ELSET=SKIN, MATERIAL=M\n0.1\n"
    load = "*BOUNDARY\nRIGHT, 1, 3\n*DLOAD\nSKIN, P, 0.5\n"
    text = strip("C3D8") + skin + SOLID + section + step(load)
    new, notes = written(tmp_path, changed(read(tmp_path, text)))
    assert "either side" not in notes
    back = genmesh.read(tmp_path / "job.inp")
    rows = next(group.members for group in back.groups if group.name == "SKIN")
    assert len(rows) == 32
    assert set(rows.ravel()) == set(np.flatnonzero(back.points[:, 2] == 0))
    # Some of the load acts on held nodes, and is not in their reactions.
    coarse, fine = solved(tmp_path, text)[2][2], solved(tmp_path, new)[2][2]
    assert fine / coarse == pytest.approx(1, abs=0.15)


def test_a_shell_that_runs_clockwise_keeps_its_upper_face(tmp_path):
    text = strip("S4") + SHELL + step("*BOUNDARY\nRIGHT, 1, 6\n*DLOAD\nEALL, P, 0.001\n")
    head, _, rest = text.partition("*ELEMENT")
    mirrored = [row.split(", ") for row in head.splitlines()[2:]]
    text = "*NODE, NSET=NALL\n" + lines((n, x, 2 - int(y), z) for n, x, y, z in mirrored)
    text += "*ELEMENT" + rest
    new = written(tmp_path, changed(read(tmp_path, text)))[0]
    assert solved(tmp_path, text)[1][0, 2] * solved(tmp_path, new)[1][0, 2] > 0


@pytest.mark.parametrize("label", ["S5", "E3"])
def test_shell_edges_are_read_and_written_as_the_deck_spells_them(tmp_path, label):
    mesh = read(tmp_path, strip("S4") + f"*SURFACE, NAME=C\n1, {label}\n*SURFACE, NAME=F\n1, S2\n")
    assert sizes(mesh)["F", 2] == 1
    assert mesh.points[next(g for g in mesh.groups if g.name == "C").members, 1].tolist() == [
        [1, 1]
    ]
    other = {"S5": "S3", "E3": "E1"}[label]
    assert f"NAME=C_plus\n5, {other}\n" in written(tmp_path, mesh.cut("C"))[0]


def test_sets_do_not_catch_new_numbers_and_other_elements_keep_theirs(tmp_path):
    more = """*NODE
16, 9, 9
*ELEMENT, TYPE=SPRINGA, ELSET=S
9, 6, 16
*ELSET, ELSET=UPPER, GENERATE
5, 999
*NSET, NSET=FEW
1, 15, 17
*EQUATION
2
6, 1, 1., 16, 1, -1.
*ODD
6, 1
"""
    text, notes = written(tmp_path, changed(read(tmp_path, strip("CPS4") + more)))
    back = genmesh.read(tmp_path / "job.inp")
    assert (sizes(back)["UPPER", 2], sizes(back)["FEW", 0]) == (16, 2)
    assert "9, 6, 16\n" in text
    assert 9 not in back.source.cell_numbers
    assert all(word in notes for word in ("1 SPRINGA element", "*EQUATION", "*ODD"))


def test_an_instance_that_is_cut_gets_a_part_of_its_own(tmp_path):
    text = f"""*Part, name=P
{strip("CPE4")}*Surface, name=C
1, S3
*Solid Section, elset=EALL, material=M
*End Part
*Assembly, name=A
*Instance, name=One, part=P
*End Instance
*Instance, name=Two, part=P
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Nset, nset=Mouth, instance=Two
6,
*Surface, name=End
Two.1, S4
*End Assembly
{MATERIAL}*Step
*Cload
Two.6, 1, 4.
*End Step
"""
    mesh = read(tmp_path, text)
    new, notes = written(tmp_path, mesh.cut("Two.C"))
    assert "a part of its own" in notes
    assert "Two.6, 1, 2\nTwo.16, 1, 2\n" in new
    back = genmesh.read(tmp_path / "job.inp")
    assert (len(back.points), sizes(back)["Mouth", 0], sizes(back)["Two_C_plus", 1]) == (31, 2, 1)
    fine = genmesh.refine(mesh).mesh
    written(tmp_path, fine)
    back = genmesh.read(tmp_path / "job.inp")
    assert sizes(back) == sizes(fine)
    assert np.array_equal(*(np.unique(m.points.round(9), axis=0) for m in (back, fine)))


def test_an_included_file_stays_one_while_it_is_there_and_unchanged(tmp_path):
    saved(tmp_path, "mesh.inp", strip("CPS4"))
    saved(tmp_path, "steel.inp", SOLID)
    text = "*INCLUDE, INPUT=mesh.inp\n*Include, input=steel.inp\n" + step(PULL)
    mesh = read(tmp_path, text)
    assert written(tmp_path, mesh)[0] == text
    new = written(tmp_path, notched(mesh))[0]
    assert "\n*Include, input=steel.inp\n" in new
    (tmp_path / "far").mkdir()
    far = written(tmp_path / "far", notched(mesh))[0]
    assert solved(tmp_path / "far", far)[1].tolist() == solved(tmp_path, new)[1].tolist()


def test_the_deck_travels_in_a_project(tmp_path):
    mesh = read(tmp_path, strip("CPE4") + SOLID + step(PULL))
    for own in mesh, changed(mesh):
        genmesh.write(tmp_path / "a.genmesh", own)
        assert written(tmp_path, genmesh.read(tmp_path / "a.genmesh")) == written(tmp_path, own)


def test_a_welded_deck_runs(tmp_path):
    mesh = read(
        tmp_path, strip("CPS4") + SOLID + step("*BOUNDARY\nRIGHT, 1, 2\n*CLOAD\n6, 2, 1.\n")
    )
    whole = solved(tmp_path, written(tmp_path, mesh)[0])[1]
    cracked = read(tmp_path, written(tmp_path, notched(mesh))[0])
    text = written(tmp_path, weld(cracked).mesh)[0]
    assert solved(tmp_path, text)[1] == pytest.approx(whole)


def test_a_deck_that_cannot_be_followed_says_so(tmp_path):
    mesh = read(tmp_path, strip("CPE4") + SOLID)
    text, notes = written(tmp_path, mesh, content="boundary")
    assert "*MATERIAL" not in text
    assert "materials and steps are not written" in notes


@pytest.mark.parametrize("with_deck", [False, True])
def test_cohesive_elements_join_mid_side_nodes_and_stay_cohesive(tmp_path, with_deck):
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    text = "*NODE\n" + lines((n, *place) for n, place in enumerate(places, 1))
    text += "*ELEMENT, TYPE=CPE6\n1, 1, 2, 3, 5, 6, 9\n2, 1, 3, 4, 9, 7, 8\n"
    mesh = read(tmp_path, text + "*SURFACE, NAME=J\n1, S3\n")
    mesh = mesh if with_deck else replace(mesh, source=replace(mesh.source, deck=None))
    text = written(tmp_path, mesh.cut("J"), cohesive=True)[0]
    back = genmesh.read(tmp_path / "job.inp")
    rows = back.cells.table[next(g for g in back.groups if g.name == "J_cohesive").members]
    assert set(rows.ravel()) == set(np.flatnonzero(back.points[:, 0] == back.points[:, 1]))
    assert np.array_equal(back.points[rows], back.points[rows[:, ::-1]])
    assert "TYPE=COH2D4" in text
    assert written(tmp_path, back)[0] == text


@pytest.mark.parametrize(
    ("name", "like", "new"),
    [
        ("C3D8RH", "C3D4", "C3D4H"),
        ("C3D20RT", "C3D15", "C3D15T"),
        ("CAX4R", "CPS3", "CAX3"),
        ("CPE6M", "CPS6", "CPE6M"),
        ("S8R", "CPS6", "STRI65"),
        ("B32OS", "T3D2", "B31OS"),
    ],
)
def test_new_cells_stay_in_their_family(name, like, new):
    assert relative(name, kind_of(like), calculix=False) == new


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("3, 1, 1", "3, 10.-1, 1.D0"),
        ("1, 0, 0", "1"),
        ("3, 1, 1", "3, 5, 5\n3, 1, 1"),
        ("1, 2, 3, 4\n", "1, 2, 3, 4, 1, 2,\n"),
        ("1, 2, 3, 4\n", "1, 2,\n3, 4, 0\n"),
        ("CPS4", "COH2D4P"),
        ("3, 4\n", "3, 4\n*EL SET, EL SET=B C\n1, 7\n*ELSET, ELSET=D, INSTANCE=I\nBC\n"),
        ("*NODE\n1, 0, 0\n2, 1,", "*PARAMETER\na = 2\nb = sqrt(a**2) / 2 # one\n*NODE\n1\n2, <b>,"),
    ],
)
def test_what_the_solvers_accept_is_read(tmp_path, old, new):
    assert old in SQUARE
    mesh = read(tmp_path, SQUARE.replace(old, new))
    assert mesh.points[mesh.cells.table[0], :2].tolist() == [[0, 0], [1, 0], [1, 1], [0, 1]]


def test_a_parameter_is_never_run(tmp_path):
    text = f"*PARAMETER\nb = open({str(tmp_path / 'made')!r}, 'w').write('1')\n"
    with pytest.raises(genmesh.MeshError, match="<b> has no value"):
        read(tmp_path, text + SQUARE.replace("2, 1, 0", "2, <b>, 0"))
    assert not (tmp_path / "made").exists()


def test_a_deck_of_unknown_elements_names_them(tmp_path):
    with pytest.raises(genmesh.MeshError, match=r"no cells.*U1"):
        read(tmp_path, SQUARE.replace("CPS4", "U1"))


def test_the_elastic_problem_of_a_deck(tmp_path):
    load = PULL + "EALL, GRAV, 10., 0., -2., 0.\nEALL, CENTRIF, 1.\n*CLOAD\nLEFT, 2, 2.\n"
    material = SOLID.replace("*SOLID", "*DENSITY\n3.\n*PLASTIC\n1., 0.\n*SOLID") + "0.5\n"
    mesh = changed(read(tmp_path, strip("CPE4") + material + step(load) + step("")))
    setup, x = elastic_setup(mesh), mesh.points[:, 0]
    assert setup.model == "plane-strain"
    assert set(zip(setup.young, setup.poisson, setup.thickness, strict=True)) == {(1000, 0.25, 0.5)}
    assert np.array_equal(setup.held[:, 0] == 0, x == 4)
    assert np.isfinite(setup.held[:, 1:]).sum() == 1
    assert setup.forces.sum(axis=0).tolist() == [0, 6, 0]
    left = (x[mesh.cells.facet_vertices(np.arange(len(setup.pressures)))] == 0).all(axis=1)
    assert np.array_equal(setup.pressures, -8.0 * left)
    assert (setup.body_forces == [0, -30, 0]).all()
    assert setup.not_understood == ["*PLASTIC", "*DLOAD, CENTRIF", "the steps after the first"]
    assert elastic_setup(genmesh.example("cross")) is None
