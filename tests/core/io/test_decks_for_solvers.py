"""Files for CalculiX and for Abaqus, from decks and from other meshes."""

import numpy as np
import pytest

import genmesh
from decks import MATERIAL, SOLID, lines, read, solved, step, strip, written
from genmesh import cracks
from mesh_files import saved
from meshes import grid

ROOF = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 1 "low eave"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 2 0 0
3 0 2 2
4 1 0 0
5 1 1 1
6 0 1 1
$EndNodes
$Elements
2
1 8 2 1 1 1 2 4
2 9 2 7 1 1 2 3 4 5 6
$EndElements
"""


def test_calculix_runs_a_shell_from_another_format(tmp_path):
    mesh = genmesh.read(saved(tmp_path, "roof.msh", ROOF))
    text, notes = written(tmp_path, mesh, solver="calculix")
    assert "'low_eave'" in notes
    assert "NAME=low_eave\n2, S3\n" in text
    text += f"{MATERIAL}*SHELL SECTION, ELSET=set_7, MATERIAL=M\n0.1\n*STEP\n*STATIC\n"
    text += "*BOUNDARY\nlow_eave, 1, 6\n*CLOAD\n3, 3, 0.001\n*NODE PRINT, NSET=all_nodes\nU\n"
    points, moves, _ = solved(tmp_path, text + "*END STEP\n")
    assert np.array_equal(moves[:, 2] > 1e-9, points[:, 2] > 0)
    text = written(tmp_path, mesh, solver="abaqus")[0]
    assert all(part in text for part in ("STRI65", "2, E1\n", '*NSET, NSET="low eave"\n1, 2, 4\n'))


@pytest.mark.parametrize(
    ("solver", "given", "wanted"),
    [("calculix", "1, E3\n", "1, S5\n"), ("abaqus", "1, S5\n2, S2\n", "1, E3\n2, SPOS\n")],
)
def test_a_decks_shell_sides_are_spelled_for_the_solver(tmp_path, solver, given, wanted):
    mesh = read(tmp_path, f"{strip('S4')}*SURFACE, NAME=C\n{given}")
    text = written(tmp_path, mesh, solver=solver)[0]
    assert f"NAME=C\n{wanted}" in text
    assert "*NSET, NSET=C\n6, 7\n" in text


def test_calculix_gets_a_pyramid_as_a_hex_with_the_same_faces(tmp_path):
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1)]
    mesh = genmesh.Mesh.from_cells(points, {"pyramid": [range(5)]}, {"slope": [[1, 2, 4]]})
    assert "TYPE=C3D5" in written(tmp_path, mesh, solver="abaqus")[0]
    text = written(tmp_path, mesh, solver="calculix")[0]
    assert "\n1, 1, 2, 3, 4, 5, 5, 5, 5\n" in text
    assert "NAME=slope\n1, S4\n" in text


def block_of_second_order_tets(side):
    """The nodes and elements of a cube round the origin, and the sides on its top."""
    base = grid("tetra", 4)
    corners, points = base.cells.table.copy(), side * (base.points - 0.5)
    turned = np.linalg.det(points[corners[:, 1:]] - points[corners[:, :1]]) < 0
    corners[turned] = corners[turned][:, [0, 2, 1, 3]]
    ends = np.sort(corners[:, [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]]).reshape(-1, 2)
    edges, middles = np.unique(ends, axis=0, return_inverse=True)
    rows = np.hstack([corners, len(points) + middles.reshape(-1, 6)]) + 1
    points = np.vstack([points, points[edges].mean(axis=1)])
    on_top = points[corners[:, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]]], 2] == side / 2
    return points, rows, np.argwhere(on_top.all(axis=2)) + 1


def test_a_penny_from_the_knife_opens_as_sneddon_says(tmp_path):
    points, rows, top = block_of_second_order_tets(side := 12)
    x, y, z = -side / 2 == points.T
    held = lines(
        (n + 1, axis, axis) for axis, on in enumerate((x, y, z), 1) for n in np.flatnonzero(on)
    )
    deck = (
        "*NODE, NSET=NALL\n"
        + lines((n, *point) for n, point in enumerate(points, 1))
        + "*ELEMENT, TYPE=C3D10, ELSET=EALL\n"
        + lines((e, *row) for e, row in enumerate(rows, 1))
        + "*NSET, NSET=RIGHT\n1\n"
        + SOLID
        + step(f"*BOUNDARY\n{held}*DLOAD\n" + lines((e, f"P{face}", -1.0) for e, face in top))
    )
    # The direct solver takes several times as long.
    deck = deck.replace("*STATIC", "*STATIC, SOLVER=ITERATIVE CHOLESKY")
    centre = np.array([0.3, -0.2, 0.4])
    penny = {"penny": cracks.Disc(centre, (0, 0, 1), 1.0)}
    mesh = genmesh.knife(read(tmp_path, deck), penny, front_size=0.1).mesh
    text, notes = written(tmp_path, mesh)
    points, moves, _ = solved(tmp_path, text)
    _, place = np.unique(points, axis=0, return_inverse=True)
    squares = ((points - centre) ** 2).sum(axis=1)
    inner = np.flatnonzero((np.bincount(place)[place] == 2) & (squares < 0.5))
    first, second = inner[np.argsort(place[inner])].reshape(-1, 2).T
    exact = 8 * (1 - 0.25**2) / (np.pi * 1000) * np.sqrt(1 - squares[first])
    ratios = np.abs(moves[first, 2] - moves[second, 2]) / exact
    assert len(first) > 10
    assert ratios == pytest.approx(1, abs=0.03)
    assert not notes
