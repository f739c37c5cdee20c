"""The Screen subject, driven with the mouse."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

import genmesh
from driving import change, drag, layer, on_screen, press, push, settle, state, table_text
from genmesh_viewer.features.fields.screen import settings
from genmesh_viewer.features.fields.screen.view import scene_in
from genmesh_viewer.features.fields.view import SUBJECT


def test_drag_the_direction_slide_the_wavenumber_and_try_the_naive_method(open_window, qtbot):
    window = open_window(genmesh.example("star-screen"))
    change(window, SUBJECT, settings.NAME)
    push(window, "Fields")
    settle(window, qtbot)
    assert float(table_text(window, "screen.facts")[0][1]) == pytest.approx(2.493, abs=1e-3)
    press(window, Qt.Key.Key_U)
    centre, knob = scene_in(state(window)).centre, layer(window, "aim").points[0]
    way = np.linspace(knob, centre - (1.2, 0.9, 0), 4)
    drag(window, *(on_screen(window, point) for point in way))
    settle(window, qtbot)
    assert scene_in(state(window)).direction == pytest.approx([0.8, 0.6, 0], abs=0.02)
    push(window, "Naive method")
    settle(window, qtbot)
    assert "1.7222 by the naive method" in window.viewports[0].picture.caption
    window.findChild(QSlider, settings.WAVENUMBER.key).setValue(50)
    settle(window, qtbot)
    assert scene_in(state(window)).wavenumber == 5 and layer(window, "streamlines") is None
    change(window, settings.DIRECTION, "up")
    settle(window, qtbot)
    assert "must be numbers" in window.viewports[0].picture.caption
