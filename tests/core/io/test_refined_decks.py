"""Loads and equations given node by node, on a mesh that has gained nodes."""

import numpy as np
import pytest

import genmesh
from decks import SOLID, lines, notched, read, solved, step, strip, written
from genmesh import cracks

EDGE = "*CLOAD\n1, 1, -4.\n6, 1, -8.\n11, 1, -4.\n"
HELD = "*BOUNDARY\nRIGHT, 1, 1\n5, 2, 2\n"
BRICK = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
EDGES = "01 12 23 30 45 56 67 74 04 15 26 37"


def pulled(folder, mesh, end=4):
    """Checks the even stress of 8 along x, and returns the warnings."""
    text, notes = written(folder, mesh)
    points, moves, _ = solved(folder, text)
    assert moves[:, 0] == pytest.approx(8 * (points[:, 0] - end) / 1000, abs=1e-7)
    return notes


def test_point_loads_of_a_traction_follow_a_refined_and_cut_edge(tmp_path):
    mesh = read(tmp_path, strip("CPS4") + SOLID + step(HELD + EDGE))
    assert "even load" in pulled(tmp_path, notched(genmesh.refine(mesh).mesh))


def test_they_follow_the_knife_through_a_face_of_second_order(tmp_path):
    middles = [np.mean([BRICK[int(a)], BRICK[int(b)]], axis=0) for a, b in EDGES.split()]
    nodes = lines((n, *place) for n, place in enumerate([*BRICK, *middles], 1))
    row = ", ".join(map(str, range(1, 16))) + ",\n16, 17, 18, 19, 20\n"
    loads = lines(
        [*((n, 1, 32 / 12) for n in (1, 4, 5, 8)), *((n, 1, -32 / 3) for n in (12, 16, 17, 20))]
    )
    text = f"*NODE, NSET=NALL\n{nodes}*ELEMENT, TYPE=C3D20, ELSET=EALL\n1, {row}"
    text += "*NSET, NSET=RIGHT\n2, 3, 6, 7, 10, 14, 18, 19\n" + SOLID
    text += step(f"*BOUNDARY\nRIGHT, 1, 1\n2, 2, 3\n3, 3, 3\n*CLOAD\n{loads}")
    fine = genmesh.refine(read(tmp_path, text)).mesh
    pulled(tmp_path, fine, 2)
    cut = genmesh.knife(fine, {"c": cracks.Disc((0, 0.6, 0.9), (0, 1, 0), 0.7)}).mesh
    assert "even load" in pulled(tmp_path, cut, 2)


@pytest.mark.parametrize("loads", [["*CLOAD\nLEFT, 1, -4.\n"], [EDGE, "*CLOAD\n6, 1, 0.\n"]])
def test_other_point_loads_stay_and_say_so(tmp_path, loads):
    mesh = read(tmp_path, strip("CPS4") + SOLID + "".join(step(HELD + own) for own in loads))
    text, notes = written(tmp_path, genmesh.refine(mesh).mesh)
    assert "stays on the old nodes" in notes and "even load" not in notes
    assert solved(tmp_path, text)[2][0] == pytest.approx(12 if len(loads) == 1 else 8)


def test_equations_tie_the_new_nodes_of_a_rigid_end(tmp_path):
    tied = "*EQUATION\n2\n1, 1, 1., 6, 1, -1.\n2\n11, 1, 2., 6, 1, -2.\n"
    mesh = read(tmp_path, strip("CPS4") + tied + SOLID + step(HELD + "*CLOAD\n6, 1, -16.\n"))
    notes = pulled(tmp_path, genmesh.refine(mesh).mesh)
    assert "gains equations" in notes and "does not tie" not in notes
    assert "does not tie" in written(tmp_path, notched(genmesh.refine(mesh).mesh))[1]
