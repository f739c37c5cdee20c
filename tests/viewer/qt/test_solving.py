import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from driving import change, click, hover, layer, press, push, settle, state, table_text, widget
from genmesh_viewer.features.fields.options import HEIGHT
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.model.options import GAP, PLAYING
from meshes import facets_where, grid

pytestmark = pytest.mark.small_window


def nearly_halved(open_window):
    """The square, cut along x = 1/2 but for its top edge."""
    square = grid("triangle", 8)
    window = open_window(square.cut(facets_where(square, lambda x, y, z: (x == 0.5) & (y < 0.9))))
    change(window, HEIGHT, 0.0)
    change(window, GAP, 0.0)
    return window


def retype(window, key, text):
    line = widget(window, key)
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def reading(window, point):
    hover(window, point)
    (text,) = window.viewports[0]._preview.layers[1].texts
    return [float(part) for part in text.replace("−", "-").split("|")]


def test_the_solution_follows_edits_and_typing_and_is_probed(open_window, qtbot):
    window = nearly_halved(open_window)
    push(window, "Fields")
    settle(window, qtbot)
    assert float(dict(table_text(window, "solve.facts"))["Largest jump"]) < 1.9
    click(window, (0.5, 0.94))
    settle(window, qtbot)
    assert dict(table_text(window, "solve.facts"))["Largest jump"] == "2"

    push(window, "Probe with the mouse (Q)")
    assert reading(window, (0.495, 0.31)) == [1, -1] and reading(window, (0.505, 0.25)) == [-1, 1]
    retype(window, "solve.flow.dirichlet", "boundary = y")
    settle(window, qtbot)
    change(window, GAP, 1.0)
    assert reading(window, (0.2, 0.7)) == pytest.approx([0.7], abs=0.005)

    retype(window, "solve.flow.source", "2x")
    settle(window, qtbot)
    assert "“2▸x”" in window.viewports[0].picture.caption
    push(window, "Restore the preset")
    settle(window, qtbot)
    assert widget(window, "solve.flow.source").text() == "0"
    assert reading(window, (0.8, 0.7)) == [-1]


def test_a_dropped_pulse_plays_and_stays_on_its_side(open_window, qtbot):
    window = nearly_halved(open_window)
    click(window, (0.5, 0.94))
    change(window, SUBJECT, "wave")
    push(window, "Fields")
    press(window, Qt.Key.Key_Q)
    click(window, (0.74, 0.27))
    assert state(window)[PLAYING]
    settle(window, qtbot)
    qtbot.waitUntil(lambda: state(window).time > 0.3)
    push(window, "Pause")
    later = layer(window, "body").paint.values
    push(window, "Reset")
    body = layer(window, "body")
    assert not np.allclose(later, body.paint.values)
    assert body.points[body.paint.values.argmax(), :2] == pytest.approx([0.75, 0.25])
    assert not later[body.points[:, 0] < 0.5].any()
