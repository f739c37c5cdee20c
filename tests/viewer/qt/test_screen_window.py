"""The Screen subject, driven with the mouse."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QSlider

import genmesh
from driving import change, drag, hover, layer, on_screen, press, push, settle, state, table_text
from genmesh_viewer.features.fields.screen import settings
from genmesh_viewer.features.fields.screen.view import scene_in
from genmesh_viewer.features.fields.view import SUBJECT
from screen_meshes import half_discs

pytestmark = pytest.mark.small_window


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


def test_in_space_the_knob_follows_the_mouse_and_the_probe_reads_both_sides(open_window, qtbot):
    window = open_window(half_discs(2))
    for option, value in ((SUBJECT, settings.NAME), (settings.PLANE, "none")):
        change(window, option, value)
    push(window, "Fields")
    settle(window, qtbot)
    press(window, Qt.Key.Key_U)
    end = on_screen(window, scene_in(state(window)).centre) + QPoint(60, -40)
    drag(window, on_screen(window, layer(window, "aim").points[0]), end)
    settle(window, qtbot)
    scene, knob = scene_in(state(window)), layer(window, "aim").points[0]
    assert (on_screen(window, knob) - end).manhattanLength() <= 2
    assert np.cross(knob - scene.centre, scene.direction) == pytest.approx(0, abs=1e-9)
    press(window, Qt.Key.Key_Q)
    with qtbot.waitSignal(window.viewports[0].hovered) as said:
        hover(window, (0.6, 0, 0.2))
    read = [float(text) for text in re.findall(r"(\S+) on ", said.args[0].replace("−", "-"))]
    result = genmesh.scatter(half_discs(2), direction=scene.direction)
    assert read == pytest.approx(result.evaluate([(0.6, y, 0.2) for y in (-1e-6, 1e-6)]), abs=0.02)
