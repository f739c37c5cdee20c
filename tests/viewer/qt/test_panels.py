"""Panels keep still, say what is wrong where it is wrong, and scroll under the wheel."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QEnterEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QSlider, QSpinBox, QWidget

import genmesh
from driving import LEFT, PLAIN, press, settle, state, widget
from genmesh.mesh.groups import Group
from genmesh_viewer.app.docks import PAGES
from genmesh_viewer.model.controls import Note
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import PAGE, Count, Toggle
from genmesh_viewer.qt.panel import Panel


def place(control):
    QTest.qWait(20)
    return control.mapTo(control.window(), QPoint())


def enter(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_three_groups_are_ticked_in_a_row(open_window):
    window = open_window(mesh := genmesh.example("cross"))
    rows = mesh.cells.facet_vertices(mesh.cut_facets)
    groups = tuple(Group(name, 1, rows[i::3]) for i, name in enumerate("abc"))
    document = Document.of(replace(mesh.uncut, groups=groups), "three")
    window.controller.do(lambda s: type(s)(document))
    table = widget(window, "groups")
    boxes = [table.visualRect(table.model().index(row, 0)) for row in range(3)]
    corner = place(table.viewport())
    for box in boxes:
        QTest.mouseClick(window.windowHandle(), LEFT, PLAIN, corner + box.topLeft() + QPoint(10, 9))
        QTest.qWait(20)
    assert [fracture.name for fracture in state(window).document.fractures] == list("abc")


@pytest.mark.parametrize("before, after", [(1, 6), (6, 1), (60, 2), (2, 60)])
def test_the_row_in_use_stays_put_whatever_comes_and_goes_above(open_window, before, after):
    window, switch = open_window(genmesh.example("star")), Toggle("switch", "Switch", "", False)
    panel = Panel(
        window.controller,
        lambda s: [*[Note("a few words")] * (after if s[switch] else before), switch],
        30,
    )
    panel.setParent(window)
    panel.resize(250, 300)
    panel.refresh()
    panel.show()
    box = widget(window, "switch")
    place(box)
    panel.ensureWidgetVisible(box)
    start = place(box)
    for on in (True, False, True):
        QTest.mouseClick(box, LEFT, PLAIN, QPoint(8, 8))
        assert state(window)[switch] == on and place(box) == start
    QApplication.sendEvent(panel, QEvent(QEvent.Type.Leave))
    assert panel.rows.contentsMargins().top() == 0


def test_rows_that_unfold_do_not_take_the_hold_from_the_one_under_the_cursor(open_window):
    window, switch = open_window(genmesh.example("star")), Toggle("switch", "Switch", "", False)
    rows = [Count(f"row{i}", "Row", "", 0) for i in range(12)]
    panel = Panel(window.controller, lambda s: [switch, *rows * s[switch]], 30)
    panel.setParent(window)
    panel.resize(250, 200)
    panel.refresh()
    panel.show()
    start = place(box := widget(window, "switch"))

    class Passing(QObject):
        """As Qt does with a new row that lies under a real cursor until it is laid out."""

        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.objectName() == "row11":
                QApplication.sendEvent(watched, QEnterEvent(QPointF(), QPointF(), QPointF()))
            return False

    QApplication.instance().installEventFilter(passing := Passing())
    QTest.mouseClick(box, LEFT, PLAIN, QPoint(8, 8))
    QApplication.instance().removeEventFilter(passing)
    assert state(window)[switch] and place(box) == start


def test_a_key_that_changes_the_tool_leaves_no_blank_under_the_cursor(open_window):
    window = open_window(genmesh.example("cube", size=3))
    press(window, Qt.Key.Key_D)
    panel = window.findChild(QWidget, "Right").widget()
    place(row := widget(window, "fracture.vertices"))
    QApplication.sendEvent(row, QEnterEvent(QPointF(), QPointF(), QPointF()))
    press(window, Qt.Key.Key_C)
    place(row)
    assert panel.rows.contentsMargins().top() == 0


def test_the_count_of_problems_moves_nothing_and_hides_no_tab(open_window):
    window = open_window(genmesh.example("star"))
    tabs = widget(window, PAGE.key)
    window.resizeDocks([window.findChild(QWidget, "Left")], [1], Qt.Orientation.Horizontal)
    start = place(window.viewports[0])
    window.controller.do(PAGES["problems"].completed)
    assert "(" in tabs.tabText(2) and place(window.viewports[0]) == start
    assert tabs.sizeHint().width() <= tabs.width()


def test_errors_show_at_their_field_and_move_nothing(open_window):
    window = open_window(genmesh.example("cube", size=3))
    press(window, Qt.Key.Key_D)
    radius, normal = widget(window, "disc.radius"), widget(window, "disc.normal.2")
    start = place(normal)
    for text, reason in (("wide", "not a number"), ("-1", "at least 0"), ("1,250", "two ways")):
        enter(radius, text)
        bubble = widget(window, "disc.radius.complaint")
        assert reason in bubble.text() and radius.text() == text and place(normal) == start
        assert 0 <= place(bubble).y() - place(radius).y() - radius.height() < 5
    enter(radius, "0,125")
    assert state(window).settings["disc.radius"] == 0.125 and not state(window).notice
    assert not window.findChild(QLabel, "disc.radius.complaint").isVisible()
    enter(normal, "0")
    assert "must not be zero" in window.notice.text() and normal.text() == "1"
    assert place(normal) == start


def test_the_wheel_scrolls_a_panel_and_changes_no_setting(open_window, qtbot):
    window = open_window(genmesh.example("star"))
    window.resize(1000, 400)
    window.bars.actions["view:modes"].trigger()
    settle(window, qtbot)
    QTest.qWait(20)
    panel, settings = window.findChild(QWidget, "Right").widget(), state(window).settings
    for kind in (QComboBox, QSpinBox, QSlider):
        for control in panel.findChildren(kind):
            panel.verticalScrollBar().setValue(0)
            at, turn, phase = QPointF(5, 5), QPoint(0, -120), Qt.ScrollPhase.NoScrollPhase
            wheel = QWheelEvent(
                at, at, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False
            )
            QApplication.sendEvent(control, wheel)
            assert panel.verticalScrollBar().value() > 0
    assert state(window).settings == settings


def test_a_mistake_in_a_formula_shows_at_its_field(open_window, qtbot):
    window = open_window(genmesh.example("cross"))
    window.bars.actions["view:fields"].trigger()
    source = widget(window, "solve.flow.source")
    start = place(source)
    enter(source, "0,5*x")
    settle(window, qtbot)
    assert "decimals with a point" in widget(window, "solve.flow.source.complaint").text()
    assert place(source) == start
