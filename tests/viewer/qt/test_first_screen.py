"""What the window offers, and when."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QSlider

import genmesh
from driving import change, push, settle, state
from genmesh.mesh.groups import Group
from genmesh_viewer.app.registry import TOOLS, VIEWS, shown_views
from genmesh_viewer.model.options import FIRST_VIEW, TOOL
from genmesh_viewer.qt.commands import side_bar
from meshes import grid


def test_the_first_screen_has_few_controls(open_window):
    window = open_window(genmesh.example("network"))
    kinds = QAbstractButton, QComboBox, QLineEdit, QSlider
    assert sum(w.isVisible() for kind in kinds for w in window.findChildren(kind)) <= 34


def test_the_tool_of_a_view_comes_with_it_and_stays_while_it_is_held(open_window):
    window = open_window(genmesh.example("network"))
    sheet = next(name for name, tool in TOOLS.items() if tool.title == "Sheet")
    assert sheet not in side_bar(state(window))
    push(window, "Sheets")
    push(window, "Sheet")
    push(window, "Fracture")
    assert state(window)[TOOL] == sheet and sheet in side_bar(state(window))


def test_edges_are_switched_for_the_view_in_sight(open_window, qtbot):
    window = open_window(genmesh.example("network"))
    change(window, FIRST_VIEW, "stress")
    push(window, "Pull")
    settle(window, qtbot)
    window.bars.actions["edges"].trigger()
    assert state(window).settings["stress.edges"] and state(window)[VIEWS["fracture"].edges]


def test_the_probe_is_put_down_with_its_view_and_a_split_shows_two_views(open_window):
    window = open_window(genmesh.example("network"))
    push(window, "Fields")
    push(window, "Probe with the mouse (Q)")
    push(window, "Modes")
    push(window, "Split")
    assert state(window)[TOOL] == TOOL.default
    assert [view.name for view in shown_views(state(window))] == ["modes", "fracture"]


def test_cells_of_no_region_are_said_to_be_so(open_window):
    groups = tuple(Group(str(n), 2, np.array([n])) for n in (1, 2))
    window = open_window(replace(grid("quad", 2), groups=groups))
    names = [key.text for key in window.viewports[0].picture.legend]
    assert names[:3] == ["region 1", "region 2", "in no region"]


@pytest.mark.small_window
@pytest.mark.parametrize("name", ["example:star", "missing.vtu"])
def test_the_first_example_is_hidden_until_a_file_is_read_or_fails(open_window, qtbot, name):
    window = open_window(grid("quad", 2))
    window.start_on(name)
    qtbot.wait(1)
    viewport = window.viewports[0]
    middle = viewport.mapTo(window, viewport.rect().center())
    assert window.childAt(middle).text() == f"Opening {name}…"
    assert window.windowTitle().startswith(name) and not window.status.counts.isVisible()
    qtbot.waitUntil(lambda: window.childAt(middle) is viewport, timeout=60_000)
    assert (state(window).document.title == "test") == (name == "missing.vtu")
    assert window.windowTitle().startswith(state(window).document.title)
    assert window.status.counts.isVisible()
