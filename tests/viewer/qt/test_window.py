import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

import genmesh
from driving import (
    LEFT,
    PLAIN,
    centre,
    change,
    click,
    click_row,
    cut_facets,
    drag,
    layer,
    on_screen,
    pixels,
    press,
    push,
    settle,
    shows_near,
    state,
    table_text,
    widget,
)
from genmesh_viewer.features.modes import settings as modes
from genmesh_viewer.model.options import FIRST_VIEW, PAGE
from genmesh_viewer.picture import palette
from meshes import grid

CONTROL = Qt.KeyboardModifier.ControlModifier
SQUARE = "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n"


def test_undo_and_redo(open_window):
    window = open_window(grid("triangle", 4))
    for edge in [(7, 12), (12, 17)]:
        click(window, centre(window, edge))
    press(window, "z", CONTROL)
    assert cut_facets(window) == {(7, 12)}
    assert len(layer(window, "vertices").points) == 0
    press(window, "y", CONTROL)
    assert cut_facets(window) == {(7, 12), (12, 17)}
    assert not window.bars.actions["redo"].isEnabled()


def test_a_tick_cuts_a_group_and_follows_later_edits(open_window):
    square = grid("triangle", 4)
    groups = {"bottom": [(0, 5)], "crack": [(7, 12), (12, 17)]}
    window = open_window(
        genmesh.Mesh.from_cells(square.points, {"triangle": square.cells.table}, groups)
    )
    click_row(window, "groups", 0, on_tick=True)
    assert cut_facets(window) == {(7, 12), (12, 17)}
    click(window, centre(window, (7, 12)))
    tick = widget(window, "groups").model().index(0, 0).data(Qt.ItemDataRole.CheckStateRole)
    assert tick == Qt.CheckState.PartiallyChecked
    click_row(window, "groups", 0, on_tick=True)
    click_row(window, "groups", 0, on_tick=True)
    assert cut_facets(window) == set()


def test_gap_slider_moves_the_sides_and_keeps_the_actors(open_window):
    window = open_window(grid("triangle", 4).cut([(7, 12), (12, 17)]))
    actors, indices = dict(window.viewports[0].stage.actors), layer(window, "body").indices
    QTest.keyClick(widget(window, "gap"), Qt.Key.Key_Home)
    assert np.ptp(layer(window, "vertices").points[:, 1]) == 0
    QTest.keyClick(widget(window, "gap"), Qt.Key.Key_End)
    assert np.ptp(layer(window, "vertices").points[:, 1]) > 0.1
    assert window.viewports[0].stage.actors == actors
    assert layer(window, "body").indices is indices


def test_boundary_view_colours_the_sides_and_takes_clicks(open_window):
    window = open_window(grid("triangle", 4).cut([(7, 12), (12, 17)]))
    push(window, "Boundary")
    click(window, centre(window, (17, 22)))
    assert (17, 22) in cut_facets(window)
    heights = layer(window, "sides").points[:, 1]
    assert shows_near(window, (0.62, heights.max()), palette.PLUS)
    assert shows_near(window, (0.62, heights.min()), palette.MINUS)


def test_marking_on_the_left_changes_the_modes_on_the_right(open_window, qtbot):
    window = open_window(grid("triangle", 4).cut([(2, 7), (7, 12), (12, 17)]))
    press(window, "s")
    settle(window, qtbot)
    assert table_text(window, "modes")[1][1] != "0"
    click(window, centre(window, (17, 22)))
    assert "Stale" in window.viewports[1].picture.caption
    settle(window, qtbot)
    exact = genmesh.eigenmodes(state(window).mesh).values
    assert state(window).results["modes"].value.values == pytest.approx(exact, rel=1e-5)
    assert exact[1] == 0 < exact[2]

    click_row(window, "modes", 0)
    lips = layer(window, "fracture", viewport=1).points
    assert len(set(lips[:, 2].round(6))) == 2, "the mode jumps across the fracture"
    body = layer(window, "body", viewport=1)
    raised = body.points[body.points[:, 2] > 0]
    inside = raised.mean(axis=0) + np.array([0.125, 0.0, 0.0])
    before = cut_facets(window)
    click(window, inside, viewport=1)
    (edge,) = cut_facets(window) - before
    assert centre(window, edge)[:2] == pytest.approx(inside[:2], abs=0.03)


def test_play_swings_the_mode_and_pause_holds_it(open_window, qtbot):
    window = open_window(genmesh.example("screens"))
    push(window, "Modes")
    settle(window, qtbot)
    start, on_sides = pixels(window), layer(window, "fracture").paint.values
    assert np.ptp(on_sides) > 0.1
    push(window, "Play")
    qtbot.waitUntil(lambda: layer(window, "fracture").paint.values @ on_sides < 0, timeout=20_000)
    push(window, "Pause")
    time = state(window).time
    qtbot.wait(100)
    assert state(window).time == time
    assert (pixels(window) != start).any(axis=2).mean() > 0.05


def test_plane_hides_cells_but_not_the_fracture(open_window):
    window = open_window(genmesh.example("screens"))
    sides = len(layer(window, "fracture").offsets)
    change(window, PAGE, "inside")
    QTest.keyClick(widget(window, "plane.position"), Qt.Key.Key_Home)
    assert len(layer(window, "body").points) == 0
    assert len(layer(window, "fracture").offsets) == sides


def test_flat_mesh_pans_and_zooms_about_the_cursor(open_window):
    window = open_window(grid("triangle", 4))
    before = [on_screen(window, point) for point in [(0, 0), (1, 1)]]
    drag(window, QPoint(100, 100), QPoint(130, 120))
    assert [on_screen(window, p) - QPoint(30, 20) for p in [(0, 0), (1, 1)]] == before
    at = QPointF(on_screen(window, (0.25, 0.25)))
    phase, no_button = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 240), no_button, PLAIN, phase, False)
    QApplication.sendEvent(window.viewports[0], wheel)
    assert state(window).camera.zoom > 1.4
    assert (QPointF(on_screen(window, (0.25, 0.25))) - at).manhattanLength() <= 2


def test_opening_by_drop_dialog_and_menu(open_window, qtbot, tmp_path):
    window = open_window(grid("triangle", 4))
    for name in ("dropped.off", "chosen.off"):
        (tmp_path / name).write_text(SQUARE)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "dropped.off")])
    for event in (QDragEnterEvent, QDropEvent):
        dropped = event(QPointF(500, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(window, dropped)
    settle(window, qtbot)
    assert (state(window).document.title, len(state(window).mesh)) == ("dropped.off", 2)

    press(window, "o", CONTROL)
    line = window.findChild(QFileDialog).findChild(QLineEdit, "fileNameEdit")
    line.setText(str(tmp_path / "chosen.off"))
    QTest.keyClick(line, Qt.Key.Key_Return)
    settle(window, qtbot)
    assert "chosen.off" in window.windowTitle()

    window.files.open("example:cut-disk")
    settle(window, qtbot)
    assert len(state(window).mesh.subfacets(0)) == 239


def test_unreadable_file_is_explained_and_the_work_stays(open_window, qtbot, tmp_path):
    window = open_window(grid("triangle", 4))
    click(window, centre(window, (7, 12)))
    (tmp_path / "<b>empty.msh").touch()
    window.files.open(str(tmp_path / "<b>empty.msh"))
    settle(window, qtbot)
    box = window.findChild(QMessageBox)
    assert "<b>empty.msh" in box.text() and "is empty" in box.text()
    assert box.textFormat() == Qt.TextFormat.PlainText
    box.close()
    assert cut_facets(window) == {(7, 12)}
    assert window.bars.actions["undo"].isEnabled()


def start_long_solve(open_window, qtbot):
    window = open_window(grid("tetra", 24))
    change(window, modes.COUNT, 200)
    with qtbot.waitSignal(
        window.controller.progressed, check_params_cb=lambda step, _: ":" in step, timeout=60_000
    ):
        change(window, FIRST_VIEW, "modes")
    return window


def test_a_solve_can_be_cancelled(open_window, qtbot):
    window = start_long_solve(open_window, qtbot)
    qtbot.waitUntil(window.status.cancel.isVisible)
    push(window, "Cancel")
    assert not window.controller._jobs
    settle(window, qtbot)
    assert window.viewports[0].picture.caption == "Cancelled."
    change(window, modes.COUNT, 2)
    settle(window, qtbot)
    assert float(table_text(window, "modes")[1][1]) == pytest.approx(np.pi**2, rel=0.01)


def test_window_closes_in_the_middle_of_a_solve(open_window, qtbot):
    window = start_long_solve(open_window, qtbot)
    process = window.controller._solver._process
    assert window.controller.busy and process.poll() is None
    assert window.close()
    assert process.poll() is not None
