"""The exact tools, with real events."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from driving import (
    SHIFT,
    change,
    click,
    drag,
    layer,
    on_screen,
    press,
    push,
    settle,
    state,
    table_text,
    widget,
)
from genmesh import cracks
from genmesh_viewer.features.marking.knife.curves import STROKE
from genmesh_viewer.features.marking.knife.settings import chosen_crack
from genmesh_viewer.features.marking.knife.sheets import SHEET
from genmesh_viewer.model.cracks.tasks import cutting
from meshes import grid

pytestmark = pytest.mark.small_window

ENTER = Qt.Key.Key_Return


def stroke(window, *points, **how):
    drag(window, *(on_screen(window, point) for point in points), **how)


def typed(window, name, text):
    line = widget(window, name)
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, ENTER)


def shape(window):
    return chosen_crack(state(window)).shape


def cut_measure(window):
    mesh = state(window).mesh
    sides = np.diff(mesh.points[mesh.cells.facet_vertices(mesh.cut_facets)], axis=1)
    vectors = sides[:, 0] if mesh.dim == 2 else np.cross(sides[:, 0], sides[:, 1]) / 2
    return np.linalg.norm(vectors, axis=1).sum()


def test_a_dragged_segment_is_straight_and_stays_an_object(open_window, qtbot):
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_D)
    stroke(window, (0.2, 0.3), (0.5, 0.5), (0.8, 0.55))
    settle(window, qtbot)
    assert cut_measure(window) == pytest.approx(shape(window).measure)
    assert np.allclose(
        [shape(window).start, shape(window).end], [(0.2, 0.3), (0.8, 0.55)], atol=0.01
    )
    assert len(window.controller.history.past) == 1 and state(window).draft is None

    # The knob is taken up again while the first drag is still being cut.
    stroke(window, shape(window).end, (0.7, 0.6), (0.8, 0.8))
    assert window.controller.busy
    stroke(window, (0.8, 0.8), (0.7, 0.7), (0.6, 0.8))
    settle(window, qtbot)
    assert len(window.controller.history.past) == 2
    assert np.allclose(shape(window).end, (0.6, 0.8), atol=0.01)
    typed(window, "crack.length.0", "0,5")
    settle(window, qtbot)
    assert cut_measure(window) == pytest.approx(0.5)
    assert len(state(window).document.recipe.steps) == 1

    before = state(window).document
    typed(window, "crack.length.0", "-1")
    assert "above 0" in state(window).notice and widget(window, "crack.length.0").text() == "0.5"
    stroke(window, (1.03, 0.2), (1.03, 0.5), (1.03, 0.8))
    settle(window, qtbot)
    assert "misses" in state(window).notice
    assert state(window).document is before and state(window).draft is None

    stroke(window, *shape(window).corners, keys=SHIFT)
    assert not len(state(window).mesh.cut_facets)


def test_an_arc_and_a_path_that_ends_on_it(open_window, qtbot):
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_D)
    change(window, STROKE, "arc")
    stroke(window, (0.2, 0.3), (0.3, 0.5), (0.5, 0.6), (0.7, 0.5), (0.8, 0.3))
    settle(window, qtbot)
    assert cut_measure(window) == pytest.approx(0.3 * np.pi, rel=0.02)
    press(window, Qt.Key.Key_P)
    for point in (0.2, 0.9), (0.4, 0.8), (0.35, 0.565):
        click(window, point)
    press(window, ENTER)
    settle(window, qtbot)
    assert len(shape(window).points) == 3
    assert np.bincount(state(window).mesh.subfacets(0).parent).max() == 3


def test_a_disc_is_cut_shown_and_tilted_and_a_click_plants_a_half_ellipse(open_window, qtbot):
    window = open_window(grid("tetra", 4))
    press(window, Qt.Key.Key_D)
    press(window, ENTER)
    settle(window, qtbot)
    assert shape(window) == cracks.Disc((0.5, 0.5, 0.5), (0, 0, 1), 0.25)
    assert cut_measure(window) == pytest.approx(np.pi / 16, rel=0.01)
    typed(window, "crack.strike_dip.1", "30")
    settle(window, qtbot)
    assert np.allclose(shape(window).normal, (0.5, 0, 0.75**0.5))
    assert layer(window, "handle knobs")
    assert widget(window, "crack.normal.2").text() == "0.866"
    assert float(table_text(window, "fractures")[0][2]) == pytest.approx(np.pi / 16, rel=0.01)

    push(window, "New crack")
    change(window, SHEET, "half")
    click(window, (0.45, 0, 0.2))
    settle(window, qtbot)
    assert np.allclose(shape(window).centre, (0.45, 0, 0.2), atol=0.01)
    assert cut_measure(window) == pytest.approx(np.pi / 16 + np.pi / 64, rel=0.01)


def test_a_table_is_chosen_in_the_file_dialog(open_window, qtbot, tmp_path):
    (path := tmp_path / "cracks.csv").write_text("name,x1,y1,x2,y2\nslit,0.2,0.3,0.5,0.7")
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_D)
    push(window, "From a file…")
    window.findChild(QFileDialog).selectFile(str(path))
    window.findChild(QFileDialog).accept()
    settle(window, qtbot)
    assert [(name, size) for name, _, size in table_text(window, "fractures")] == [("slit", "0.5")]


def test_the_camera_turns_to_a_disc_that_it_would_see_from_behind(open_window, qtbot):
    window = open_window(grid("tetra", 3))
    disc = cracks.Disc((0.5, 0.5, 0.5), (0, 1, 1), 0.3)
    window.controller.do(lambda state: cutting(state, [("crack", disc)], None))
    settle(window, qtbot)
    assert window.viewports[0].projection.toward_viewer @ (0, 1, 1) > 0.5


def test_the_camera_stays_after_a_short_stroke(open_window, qtbot):
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_D)
    stroke(window, (0.41, 0.45), (0.44, 0.45), (0.47, 0.45))
    settle(window, qtbot)
    assert 0 < cut_measure(window) < 0.07 and state(window).camera.zoom == 1
