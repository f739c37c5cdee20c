import numpy as np
import pytest
from PySide6.QtCore import Qt

import genmesh
from driving import (
    change,
    click,
    click_row,
    cut_facets,
    layer,
    press,
    push,
    settle,
    state,
    table_text,
)
from genmesh_viewer.features.fields.basis import function as basis
from genmesh_viewer.features.fields.options import HEIGHT
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.features.modes import settings as modes
from genmesh_viewer.model.options import GAP
from genmesh_viewer.picture.inflated import working
from meshes import facets_where, grid

pytestmark = pytest.mark.small_window


def shown(window):
    """The degree of the basis function, and the centres of the cells that it lives on."""
    inner = working(state(window))
    mesh, flag = inner.mesh, basis.chosen_flag(inner)
    cells = basis.basis_function(mesh, flag).support()
    return flag.degree, mesh.points[mesh.cells.table[cells]].mean(axis=1)


def test_a_click_draws_the_basis_function_of_its_own_side(open_window):
    square = grid("triangle", 4)
    crack = facets_where(square, lambda x, y, z: (y == 0.5) & (abs(x - 0.5) < 0.25))
    window = open_window(square.cut(crack))
    push(window, "Adjacency")
    push(window, "Find the Betti numbers")
    assert table_text(window, "topology") == [["0", "1", "1", "0"]]
    change(window, SUBJECT, "basis")
    push(window, "Fields")
    assert "side 1 of 2" in window.viewports[0].picture.title
    change(window, HEIGHT, 0.0)
    change(window, GAP, 0.0)
    press(window, Qt.Key.Key_W)
    for side in (1, -1):
        click(window, (0.505, 0.5 + 0.02 * side))
        body = layer(window, "body")
        assert body.paint.values.sum() == 1
        (peak,) = np.flatnonzero(body.paint.values)
        triangles = body.indices.reshape(-1, 3)
        lit = body.points[triangles[(triangles == peak).any(axis=1)]].mean(axis=1)
        assert len(lit) == 3 and (np.sign(lit[:, 1] - 0.5) == side).all()

    click(window, (0.375, 0.51))
    degree, centres = shown(window)
    assert degree == 1 and len(centres) == 1 and centres[0, 1] > 0.5
    assert layer(window, "arrows").points[:, 1].mean() > 0.5
    push(window, "Next side")
    assert layer(window, "arrows").points[:, 1].mean() < 0.5
    click(window, (1 / 6, 1 / 12))
    assert shown(window)[0] == 2
    assert window.viewports[0].picture.legend[0].text == "density 32"
    click_row(window, "fields.degrees", 0)
    assert shown(window)[0] == 0 and len(cut_facets(window)) == 2

    push(window, "Back to marking (C)")
    click(window, (0.125, 0.5))
    assert len(cut_facets(window)) == 3
    assert table_text(window, "topology") == [["1", "1", "0", "0"]]


def test_faces_and_betti_numbers_of_a_volume(open_window, qtbot):
    window = open_window(genmesh.example("screens"))
    push(window, "Adjacency")
    push(window, "Find the Betti numbers")
    settle(window, qtbot)
    assert table_text(window, "topology") == [["2", "1", "0", "1", "0"]]
    mesh = state(window).mesh
    centres = mesh.points[mesh.cells.facet_vertices(mesh.outer_facets)].mean(axis=1)
    spot = centres[np.argmin(np.linalg.norm(centres - (0, 0.5, 1), axis=1))]
    press(window, Qt.Key.Key_W)
    click(window, spot)
    assert window.viewports[0].picture.title.startswith("2-form of face")
    assert layer(window, "subfacet").points.mean(axis=0) == pytest.approx(spot)


def test_the_side_of_a_screen_that_faces_the_viewer_is_picked(open_window):
    window = open_window(genmesh.example("multi-screen"))
    change(window, SUBJECT, "basis")
    push(window, "Fields")
    press(window, Qt.Key.Key_W)
    click(window, (1.5 + 1 / 9, 1 / 18, 0))
    heights = layer(window, "support").points[:, 2]
    assert heights.min() == 0 < heights.max(), "the upper side, which closes at the rim"


def test_maxwell_modes_are_arrows(open_window, qtbot):
    window = open_window(grid("triangle", 8))
    push(window, "Modes")
    change(window, modes.PROBLEM, "maxwell")
    settle(window, qtbot)
    values = [float(row[1]) / np.pi**2 for row in table_text(window, "modes")]
    assert values[:3] == pytest.approx([1, 1, 2], rel=0.01)
    rings = layer(window, "arrows").points.reshape(-1, 4, 6, 3).mean(axis=2)
    middles, vectors = (rings[:, 0] + rings[:, -1]) / 2, np.abs(rings[:, -1] - rings[:, 0])
    at_wall = (middles[:, 1] < 0.05) & (abs(middles[:, 0] - 0.5) < 0.2)
    assert at_wall.any() and (vectors[at_wall, 0] < 0.3 * vectors[at_wall, 1]).all()
    change(window, modes.PROBLEM, "laplace")
    settle(window, qtbot)
    assert layer(window, "arrows") is None and table_text(window, "modes")[0][1] == "0"


def test_a_point_contact_is_marked_on_the_boundary(open_window):
    cube = grid("tetra", 4)

    def squares(x, y, z):
        return (z == 0.5) & ((x - 0.5) * (y - 0.5) > 0) & (np.hypot(x - 0.5, y - 0.5) < 0.2)

    window = open_window(cube.cut(facets_where(cube, squares)))
    push(window, "Boundary")
    assert layer(window, "point contacts").points.tolist() == [[0.5, 0.5, 0.5]]
