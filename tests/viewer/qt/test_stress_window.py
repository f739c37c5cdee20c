"""Loading a body and growing its crack, with real events."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from bodies import box, slit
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
)
from genmesh_viewer.features.stress.film import film_of, frame_shown
from genmesh_viewer.features.stress.settings import REFINE, STEP, STEPS
from genmesh_viewer.features.stress.tool import KIND, VECTOR
from genmesh_viewer.model.cracks.placed import placed_cracks
from genmesh_viewer.model.elasticity.body import OPTIONS, body_of
from genmesh_viewer.model.options import FIRST_VIEW, GAP
from meshes import grid

pytestmark = pytest.mark.small_window


def test_draw_a_crack_pull_it_and_grow_it(open_window, qtbot, tmp_path):
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_7)
    press(window, Qt.Key.Key_D)
    drag(window, *(on_screen(window, (x, 0.45, 0)) for x in (0.4, 0.5, 0.6)))
    settle(window, qtbot)
    push(window, "Pull")
    settle(window, qtbot)
    before = float(table_text(window, "stress.factors")[0][1])
    assert before == pytest.approx(1.06 * np.sqrt(np.pi * 0.1), rel=0.04)
    cracked = len(state(window).mesh)
    push(window, "Step")
    settle(window, qtbot)
    assert float(table_text(window, "stress.factors")[0][1]) > 1.1 * before
    push(window, "Save as CSV…")
    dialog = window.findChild(QFileDialog)
    dialog.fileSelected.emit(str(tmp_path / "k.csv"))
    dialog.close()
    assert len((tmp_path / "k.csv").read_text().splitlines()) == 3
    window.controller.undo()
    settle(window, qtbot)
    assert len(state(window).mesh) == cracked
    assert float(table_text(window, "stress.factors")[0][1]) == before


def test_clicks_hold_load_and_free(open_window, qtbot):
    window = open_window(grid("triangle", 4))
    press(window, Qt.Key.Key_J)
    click(window, (0.02, 0.4, 0))
    assert body_of(state(window)).fix == ("xmin",)
    assert layer(window, "held").points[:, 0].max() == pytest.approx(0, abs=1e-9)
    change(window, KIND, "force")
    change(window, VECTOR, "0, -2")
    click(window, (0.98, 0.99, 0))
    settle(window, qtbot)
    assert body_of(state(window)).force == ("1,1 = 0, -2",)
    assert state(window).results["stress"].value.displacement[:, 1].min() < -10
    change(window, KIND, "hold")
    click(window, (0.02, 0.4, 0), keys=SHIFT)
    assert body_of(state(window)).fix == ()
    window.controller.undo()
    assert body_of(state(window)).fix == ("xmin",) and window.saving.unsaved
    push(window, "Pull")
    for _ in range(2):
        window.controller.undo()
    assert (body_of(state(window)).fix, body_of(state(window)).force) == (("xmin",), ())
    window.controller.redo()
    assert body_of(state(window)).force == ("1,1 = 0, -2",)
    assert state(window).notice == "Redid: change the supports and loads."


def test_the_knife_works_on_the_body_as_it_is_drawn(open_window, qtbot):
    window = open_window(grid("triangle", 6))
    press(window, Qt.Key.Key_7)
    press(window, Qt.Key.Key_D)
    push(window, "Pull")
    settle(window, qtbot)
    # An even strain stretches the plate about its middle.
    low, high = np.sort(layer(window, "outline").points[:, :2], axis=0)[[0, -1]]
    assert high[1] > 1.03
    drag(window, *(on_screen(window, low + (high - low) * (x, 0.85)) for x in (0.3, 0.4, 0.6)))
    settle(window, qtbot)
    (crack,) = placed_cracks(state(window).document)
    assert crack.shape.corners[:, :2] == pytest.approx(
        np.array([(0.3, 0.85), (0.6, 0.85)]), abs=0.005
    )
    tips = layer(window, "front").points
    assert layer(window, "corners").points == pytest.approx(tips[tips[:, 0].argsort()], abs=1e-6)
    tip = tips[tips[:, 0].argmax()]
    drag(window, *(on_screen(window, np.add(tip, (x, 0, 0))) for x in (0, 0.05, 0.1)))
    settle(window, qtbot)
    (crack,) = placed_cracks(state(window).document)
    assert crack.shape.measure == pytest.approx(0.4, abs=0.015)
    change(window, FIRST_VIEW, "modes")
    settle(window, qtbot)
    body = layer(window, "body").points
    assert window.viewports[0].picture.relief
    for corner in layer(window, "corners").points:
        assert np.linalg.norm(body - corner, axis=1).min() < 1e-6 < abs(corner[2])


def test_cancelling_keeps_the_steps_that_were_taken(open_window, qtbot):
    window = open_window(slit(box("triangle", 6, (0, -0.5), (1, 0.5)), 0.3, 0.7))
    press(window, Qt.Key.Key_7)
    push(window, "Pull")
    settle(window, qtbot)
    change(window, STEP, 0.005)
    change(window, STEPS, 50)
    push(window, "Grow cracks")
    qtbot.waitUntil(
        lambda: (f := frame_shown(state(window))) is not None and f.number > 0, timeout=60_000
    )
    taken = frame_shown(state(window)).number
    window.controller.cancel()
    settle(window, qtbot)
    mesh = state(window).mesh
    assert len(film_of(state(window)).frames) == taken + 1
    assert np.ptp(mesh.points[mesh.cut_vertices, 0]) == pytest.approx(
        1 / 3 + 0.01 * taken, abs=0.002
    )


def test_a_click_on_a_smooth_slice_loads_only_a_side_that_it_lays_bare(open_window, qtbot):
    block = box("tetra", 4, (-1, -1, -1), (1, 1, 1))
    window = open_window(slit(block, -1, 0))
    for option, value in ((OPTIONS["order"], 1), (REFINE, False), (GAP, 0.0), (KIND, "press")):
        change(window, option, value)
    press(window, Qt.Key.Key_7)
    push(window, "Pull")
    settle(window, qtbot)
    press(window, Qt.Key.Key_J)
    click(window, (0.6, 0, 0.2))
    assert body_of(state(window)).pressure == ()
    click(window, (-0.6, 0, 0.2))
    assert body_of(state(window)).pressure == ("fracture = 1",)
