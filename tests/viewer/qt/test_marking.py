"""Every marking tool, with real events: it previews, cuts in one undo step, and erases."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from driving import (
    LEFT,
    PLAIN,
    SHIFT,
    centre,
    change,
    click,
    cut_facets,
    drag,
    hover,
    layer,
    on_screen,
    pixels,
    press,
    push,
    settle,
    shows_near,
    state,
    widget,
)
from genmesh import Mesh, facets
from genmesh.fracture.sides import front_ridges, unopened_facets
from genmesh.mesh.mesh import multiplicities
from genmesh_viewer.model.options import FOLLOW_FACETS
from genmesh_viewer.picture import palette
from meshes import delaunay, facets_where, grid

pytestmark = pytest.mark.small_window

ENTER, CONTROL = Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def open_window(open_window):
    """The exact forms of the tools are in test_knife.py."""

    def following(mesh):
        change(window := open_window(mesh), FOLLOW_FACETS, True)
        return window

    return following


def as_set(rows):
    return {tuple(sorted(row)) for row in rows.tolist()}


def where(mesh, inside):
    return as_set(facets_where(mesh, inside))


def stroke(window, *points, **how):
    drag(window, *(on_screen(window, point) for point in points), **how)


def release(window, point, keys=PLAIN):
    QTest.mouseRelease(window.viewports[0], LEFT, keys, on_screen(window, point))


def enter(window, key, text):
    field = widget(window, key)
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, ENTER)
    window.viewports[0].setFocus()


def assert_one_undo_step(window, before=frozenset()):
    after = cut_facets(window)
    press(window, "z", CONTROL)
    assert cut_facets(window) == before != after
    press(window, "y", CONTROL)
    assert cut_facets(window) == after


def test_brush_paints_edges(open_window):
    window = open_window(mesh := grid("triangle", 4))
    press(window, "b")
    stroke(window, (0.05, 0.5), (0.3, 0.5), (0.7, 0.5), release=False)
    assert shows_near(window, (0.3, 0.5), palette.HOVER)
    assert not cut_facets(window)
    release(window, (0.7, 0.5))
    assert cut_facets(window) == where(mesh, lambda x, y, z: (y == 0.5) & (x < 0.75))
    assert_one_undo_step(window)

    stroke(window, (0.375, 0.4), (0.375, 0.6), keys=SHIFT)
    assert cut_facets(window) == {(2, 7), (12, 17)}
    before = state(window).document
    stroke(window, (0.25, 0.1), (0.25, 0.9), release=False)
    press(window, Qt.Key.Key_Escape)
    release(window, (0.25, 0.9))
    assert state(window).document is before


def test_brush_paints_only_the_faces_in_sight(open_window):
    window = open_window(mesh := grid("hexahedron", 4))
    press(window, "b")
    stroke(window, (0.125, 0.5, 0.375), (0.875, 0.5, 0.375))
    assert cut_facets(window) == where(mesh, lambda x, y, z: (y == 0.5) & (z == 0.375))
    click(window, (0.375, 0.5, 0.375), keys=SHIFT)
    assert len(cut_facets(window)) == 3


def test_path_follows_its_waypoints(open_window):
    window = open_window(grid("triangle", 4))
    press(window, "p")
    click(window, centre(window, [6]))
    hover(window, centre(window, [16]))
    assert shows_near(window, centre(window, (6, 11)), palette.HOVER)
    click(window, centre(window, [8]))
    push(window, "Take back a waypoint")
    click(window, centre(window, [16]))
    click(window, centre(window, [18]))
    assert not cut_facets(window)
    QTest.mouseDClick(window.viewports[0], LEFT, PLAIN, on_screen(window, centre(window, [18])))
    assert cut_facets(window) == {(6, 11), (11, 16), (16, 17), (17, 18)}
    assert_one_undo_step(window)

    click(window, centre(window, [6]))
    click(window, (0.7, 0.2))
    press(window, ENTER, SHIFT)
    assert cut_facets(window) == {(16, 17), (17, 18)}


def test_three_way_junction_in_three_interactions(open_window):
    window = open_window(delaunay(2, 400, 0))
    press(window, "d")
    stroke(window, (0.2, 0.4), (0.8, 0.4))
    first = cut_facets(window)
    vertices = state(window).mesh.points[state(window).mesh.cut_vertices]
    joint = vertices[np.argmin(np.abs(vertices[:, 0] - 0.5))] + (0.004, 0.008, 0)
    stroke(window, (0.55, 0.8), joint, release=False)
    assert cut_facets(window) == first
    assert layer(window, "to cut")
    release(window, joint)

    mesh = state(window).mesh
    assert np.bincount(multiplicities(mesh))[3:].tolist() == [1]
    assert len(front_ridges(mesh)) == 3
    assert_one_undo_step(window, first)
    stroke(window, (0.55, 0.8), joint, keys=SHIFT)
    assert cut_facets(window) == first


def test_buried_penny_in_two_interactions_then_grown_and_shrunk(open_window):
    window = open_window(base := grid("tetra", 8))
    press(window, "d")
    at = on_screen(window, (0.54, 0.66, 0.5)) * window.devicePixelRatioF()
    red, _, blue = pixels(window)[at.y(), at.x()].astype(int)
    assert red > blue + 100, "yellow shows through the cells in front"
    press(window, ENTER)
    penny, mesh = cut_facets(window), state(window).mesh
    inner, outer = (
        where(base, lambda x, y, z, r=r: (z == 0.5) & (np.hypot(x - 0.5, y - 0.5) < r))
        for r in (0.18, 0.25)
    )
    assert inner < penny <= outer
    assert not unopened_facets(mesh).any()
    assert mesh.boundary().pieces().max() == 1, "the crack is a cavity of its own"
    assert_one_undo_step(window)

    press(window, "g")
    assert layer(window, "to cut")
    press(window, ENTER)
    assert cut_facets(window) > penny
    assert (multiplicities(state(window).mesh)[mesh.cut_vertices] == 2).all()
    assert_one_undo_step(window, penny)
    hover(window, (0.5, 0.5, 0.9), keys=SHIFT)
    assert layer(window, "to uncut")
    click(window, (0.5, 0.5, 0.9), keys=SHIFT)
    assert cut_facets(window) == penny


def test_disc_by_numbers_and_by_handle(open_window):
    window = open_window(base := grid("hexahedron", 4))
    press(window, "d")
    enter(window, "disc.centre.2", "0.25")
    box = widget(window, "disc.whole")
    QTest.mouseClick(box, LEFT, PLAIN, QPoint(8, box.height() // 2))
    assert not cut_facets(window)
    push(window, "Cut")
    assert cut_facets(window) == where(base, lambda x, y, z: z == 0.25)
    press(window, ENTER, SHIFT)
    assert not cut_facets(window)

    camera, shaft = state(window).camera, layer(window, "handle knobs").points[0]
    stroke(window, shaft, np.add(shaft, (0, 0, 0.2)), np.add(shaft, (0, 0, 0.5)))
    assert state(window).camera == camera
    press(window, ENTER)
    assert cut_facets(window) == where(base, lambda x, y, z: z == 0.75)
    drag(window, QPoint(20, 200), QPoint(40, 200))
    assert state(window).camera != camera

    enter(window, "disc.centre.2", "9")
    press(window, ENTER)
    assert "nothing to cut" in window.notice.text()


def test_fill_runs_straight_on(open_window):
    window = open_window(mesh := grid("triangle", 4))
    press(window, "f")
    hover(window, (0.375, 0.5))
    assert shows_near(window, (0.875, 0.5), palette.HOVER)
    click(window, (0.375, 0.5))
    assert cut_facets(window) == where(mesh, lambda x, y, z: y == 0.5)
    assert_one_undo_step(window)
    click(window, (0.625, 0.5), keys=SHIFT)
    assert not cut_facets(window)
    click(window, (0.375, 0.01))
    assert "outer boundary" in window.notice.text()


def test_interface_and_network(open_window):
    square = grid("quad", 9)
    x = square.points[square.cells.table].mean(axis=1)[:, 0]
    groups = {name: np.flatnonzero(x * 3 // 1 == i) for i, name in enumerate("abc")}
    window = open_window(
        mesh := Mesh.from_cells(square.points, {"quad": square.cells.table}, groups)
    )
    press(window, "r")
    assert shows_near(window, (1 / 3, 0.5), palette.HOVER)
    press(window, ENTER)
    assert len(cut_facets(window)) == 18
    assert_one_undo_step(window)
    QTest.keyClick(widget(window, "interface.first"), Qt.Key.Key_Down)
    push(window, "Uncut")
    kept = where(mesh, lambda x, y, z: np.isclose(x, 2 / 3))
    assert cut_facets(window) == kept

    press(window, "n")
    click(window, (0.1, 0.1))
    assert layer(window, "to cut")
    press(window, ENTER)
    network = as_set(facets.network(mesh, count=10, seed=1))
    assert cut_facets(window) == kept | network
    assert_one_undo_step(window, kept)
    press(window, ENTER, SHIFT)
    assert cut_facets(window) == kept - network


def test_second_mesh_is_matched_and_its_strays_shown(open_window, qtbot, tmp_path):
    window = open_window(mesh := grid("tetra", 4))
    wanted = facets_where(mesh, lambda x, y, z: (z == 0.5) & (y > 0.5))
    stray = np.array([(0.1, 0.8, 0.8), (0.9, 0.8, 0.8), (0.5, 0.8, 0.95)])
    points = np.vstack([mesh.points[wanted].reshape(-1, 3) + 1e-5, stray])
    lines = [f"v {x} {y} {z}" for x, y, z in points]
    lines += [f"f {i + 1} {i + 2} {i + 3}" for i in range(0, len(points), 3)]
    (path := tmp_path / "crack.obj").write_text("\n".join(lines) + "\n")

    press(window, "m")
    push(window, "Choose a file…")
    dialog = window.findChild(QFileDialog)
    dialog.selectFile(str(path))
    dialog.accept()
    settle(window, qtbot)
    assert "16 of 17 elements matched" in window.notice.text()
    assert (layer(window, "unmatched").points == stray).all()
    assert not cut_facets(window)
    push(window, "Cut")
    assert cut_facets(window) == as_set(wanted)
    assert len(window.controller.history.past) == 1
    assert layer(window, "unmatched")
    push(window, "Uncut")
    assert not cut_facets(window)
