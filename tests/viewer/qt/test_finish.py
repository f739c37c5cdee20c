"""What holds for the whole window: tooltips, themes and the tools on offer."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

import genmesh
from driving import change, press, settle, state, widget
from genmesh_viewer.app.docks import PAGES
from genmesh_viewer.app.registry import TOOLS, VIEWS
from genmesh_viewer.model.options import FIRST_VIEW, PAGE, TOOL
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.qt import preferences, theme

CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
)


def without_tooltip(root):
    QApplication.processEvents()
    controls = [
        w
        for w in root.findChildren(QWidget)
        if w.isVisible()
        and isinstance(w, CONTROLS)
        and not isinstance(w, QScrollBar | QHeaderView)
        # Parts of another control, and Qt's own overflow buttons.
        and not isinstance(w.parent(), (*CONTROLS, QTabBar))
        and not w.objectName().startswith("qt_")
    ]
    assert controls
    return [
        (type(w).__name__, w.objectName(), w.property("text")) for w in controls if not w.toolTip()
    ]


@pytest.mark.parametrize("name", ["cross", "ring-180"])
def test_every_control_has_a_tooltip(open_window, qtbot, name):
    window = open_window(genmesh.example(name))
    for option, values in ((PAGE, PAGES), (TOOL, TOOLS), (FIRST_VIEW, VIEWS)):
        for value in values:
            change(window, option, value)
            settle(window, qtbot)
            assert without_tooltip(window) == [], value
    for command in ("examples", "export", "figure", "record", "shortcuts", "about"):
        window.bars.actions[command].trigger()
        (dialog,) = (d for d in window.findChildren(QDialog) if d.isVisible())
        assert without_tooltip(dialog) == [], command
        dialog.reject()
    tabs = window.findChild(QTabBar, PAGE.key)
    assert all(tabs.tabToolTip(index) for index in range(tabs.count()))
    assert all(a.toolTip().split(": ", 1)[1] != "</qt>" for a in window.bars.actions.values())


def test_the_dark_theme_recolours_the_icons_and_is_remembered(open_window):
    def lightness(window):
        QApplication.processEvents()
        image = window.bars.actions["save"].icon().pixmap(44).toImage()
        stroke = image.pixelColor(image.width() // 6, image.height() // 2)
        return window.palette().window().color().lightness(), stroke.lightness()

    window = open_window(genmesh.example("cross"))
    before = lightness(window)
    try:
        window.bars.actions["dark"].trigger()
        ground, stroke = lightness(window)
        assert ground < 80 and stroke > 200 and preferences.wants_dark()
        theme.set_dark(False)
        second = open_window(genmesh.example("cross"))
        assert lightness(second) == (ground, stroke) and second.bars.actions["dark"].isChecked()
        second.bars.actions["dark"].trigger()
        assert lightness(window) == before and not preferences.wants_dark()
    finally:
        theme.set_dark(False)
        preferences.remember_dark(False)


@pytest.mark.parametrize(("name", "tool"), [("cross", "segment"), ("cube", "disc")])
def test_only_tools_that_apply_are_shown(open_window, name, tool):
    window = open_window(genmesh.example(name))
    assert [n for n in ("segment", "disc") if window.bars.actions[n].isVisible()] == [tool]
    press(window, Qt.Key.Key_D)
    assert state(window)[TOOL] == tool


def test_the_inspector_comes_into_sight(open_window, qtbot):
    window = open_window(genmesh.example("screens"))
    change(window, TOOL, "disc")
    change(window, FIRST_VIEW, "boundary")
    find = widget(window, "inspector.find")
    window.controller.do(lambda state: replace(state, selection=Selection("vertex", (0,))))
    qtbot.waitUntil(lambda: find.mapTo(window, QPoint()).y() < 0.7 * window.height())
    assert not find.visibleRegion().isEmpty()


def test_no_menu_entry_is_silently_idle(open_window):
    window = open_window(genmesh.example("star"))
    actions = window.bars.actions
    assert not actions["accept"].isEnabled()
    press(window, Qt.Key.Key_G)
    assert actions["accept"].isEnabled()
    press(window, Qt.Key.Key_Space)
    assert "Nothing moves" in state(window).notice
    press(window, Qt.Key.Key_U)
    assert (state(window)[FIRST_VIEW], state(window).settings["fields.subject"]) == (
        "fields",
        "screen",
    )
