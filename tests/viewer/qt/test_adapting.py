"""Estimated errors and local refinement, in the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import genmesh
from driving import change, drag, layer, on_screen, press, push, settle, state, table_text, widget
from genmesh.geometry.measures import cell_centres, lengths
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.modes import settings
from genmesh_viewer.model.options import FIRST_VIEW
from genmesh_viewer.model.state import WATCHED
from meshes import grid

pytestmark = pytest.mark.small_window

CONTROL = Qt.KeyboardModifier.ControlModifier


def test_the_slow_mode_is_admitted_and_cured_in_one_undo_step(open_window, qtbot):
    disk = genmesh.example("cut-disk")
    window, captions = open_window(disk), []
    for option, value in ((settings.COUNT, 3), (FIRST_VIEW, "modes")):
        change(window, option, value)
    settle(window, qtbot)
    assert table_text(window, "modes")[1] == ["2", "1.44", "1.20", "5.5%"]
    change(window, settings.SHOW_ERROR, True)
    drawn = layer(window, "body")
    assert lengths(drawn.points[drawn.paint.values > 0.7]).max() < 0.2

    def look():
        if WATCHED in state(window).results:
            captions.append(VIEWS["modes"].draw(state(window)).caption)

    window.controller.changed.connect(look)
    push(window, "Refine to a tolerance")
    settle(window, qtbot)
    assert captions[0].startswith("Refining, pass 1: an estimated error of 5.5%")
    assert len(set(captions)) > 3
    assert float(table_text(window, "modes")[1][1]) == pytest.approx(1.35853, rel=1.4e-3)
    assert widget(window, "adaptation.chart")
    press(window, "z", CONTROL)
    assert state(window).document.base is disk.uncut
    settle(window, qtbot)


def test_cancelling_leaves_the_mesh_and_its_picture(open_window, qtbot):
    window = open_window(genmesh.example("cross"))
    change(window, FIRST_VIEW, "fields")
    settle(window, qtbot)
    base = state(window).document.base
    push(window, "Refine to a tolerance")
    qtbot.waitUntil(lambda: WATCHED in state(window).results, timeout=60_000)
    window.controller.cancel()
    assert state(window).document.base is base
    assert "Estimated error" in VIEWS["fields"].draw(state(window)).caption


@pytest.mark.parametrize("shape", ["triangle", "quad"])
def test_brush_refines_what_it_passes_over(open_window, qtbot, shape):
    mesh = grid(shape, 8)
    window = open_window(mesh)
    press(window, "l")
    drag(window, *(on_screen(window, (x, 0.3)) for x in (0.2, 0.5, 0.8)))
    settle(window, qtbot)
    fine = state(window).mesh
    before, after = (cell_centres(m, np.arange(len(m)))[:, 1] for m in (mesh, fine))
    assert np.count_nonzero(abs(after - 0.31) < 0.06) > 3 * np.count_nonzero(
        abs(before - 0.31) < 0.06
    )
    assert np.count_nonzero(after > 0.75) == np.count_nonzero(before > 0.75)
    assert state(window).draft is None


def test_brush_in_a_volume_refines_the_face_in_sight(open_window, qtbot):
    mesh = grid("tetra", 4)
    window = open_window(mesh)
    press(window, "l")
    drag(window, *(on_screen(window, (1, y, 0.8)) for y in (0.6, 0.9)))
    settle(window, qtbot)
    new = state(window).mesh.points[len(mesh.points) :]
    assert lengths(new - (1, 0.75, 0.8)).min() < 0.1 and new[:, 0].min() >= 0.5


def test_fronts_are_refined_by_the_tool(open_window, qtbot):
    window = open_window(genmesh.example("cut-disk"))
    press(window, Qt.Key.Key_L)
    push(window, "Refine at the fronts")
    settle(window, qtbot)
    assert np.sort(lengths(state(window).mesh.points))[1] == pytest.approx(1 / 64)
