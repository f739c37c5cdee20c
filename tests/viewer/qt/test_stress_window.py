"""Loading a body and growing its crack, with real events."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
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
)
from genmesh_viewer.features.stress.tool import KIND, VECTOR
from genmesh_viewer.model.elasticity.body import body_of
from meshes import grid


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
