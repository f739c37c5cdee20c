"""Lessons in the real window."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QMessageBox

import genmesh
from driving import (
    LEFT,
    PLAIN,
    click,
    click_row,
    cut_facets,
    push,
    settle,
    shows_near,
    state,
    table_text,
    widget,
)
from genmesh_viewer.app.lessons.player import bookmark_of
from genmesh_viewer.picture import palette
from genmesh_viewer.qt.chart import ticks


def open_tab(window):
    tabs = widget(window, "page")
    last = tabs.tabRect(tabs.count() - 1)
    assert last.right() < tabs.width()
    QTest.mouseClick(tabs, LEFT, PLAIN, last.center())


def questions(window):
    return [box for box in window.findChildren(QMessageBox) if box.isVisible()]


def onward(window, label="Next"):
    assert "✓ Done" in [text.text() for text in window.findChildren(QLabel)]
    push(window, label)
    assert not questions(window)


def test_a_lesson_asks_once_about_unsaved_work_and_is_played_with_clicks(open_window, qtbot):
    window = open_window(genmesh.example("star"))
    click(window, (-0.75, 0))
    own = state(window).document
    open_tab(window)
    for answer in ("Cancel", "Discard"):
        assert state(window).document is own
        push(window, "The first click splits nothing")
        settle(window, qtbot)
        assert len(questions(window)) == 1
        push(window, answer)
    push(window, "Next")
    assert bookmark_of(state(window)).index == 0 and shows_near(window, (0, 0), palette.ALARM)
    for place, cuts in (((0, 0), 1), ((1.6, 0), 2), ((1.6, 0), 1)):
        click(window, place)
        assert len(cut_facets(window)) == cuts
        onward(window)
    push(window, "Refine the mesh")
    settle(window, qtbot)
    onward(window, "Finish")

    push(window, "Hearing a crack")
    settle(window, qtbot)
    for _ in range(2):
        push(window, "Show me")
        onward(window)
    settle(window, qtbot)
    click_row(window, "modes", 2)
    onward(window)
    push(window, "Compute the convergence")
    settle(window, qtbot)
    assert table_text(window, "lessons.table")[-1] == ["exact", "1.16556", "1.84118"]
    image = widget(window, "lessons.chart").grab().toImage()
    drawn = {image.pixel(x, image.height() // 2) & 0xFFFFFF for x in range(image.width())}
    assert int(palette.CATEGORIES[5][1:], 16) in drawn


def test_a_faulty_lesson_file_leaves_the_mesh_alone(open_window, qtbot, tmp_path):
    window = open_window(genmesh.example("star"))
    own = state(window).document
    (tmp_path / "mine.toml").write_text('format = 1\ntitle = "a"\nsummary = "b"\n[[step]]')
    window.files.open(str(tmp_path / "mine.toml"))
    settle(window, qtbot)
    assert state(window).notice == "mine.toml, step 1: 'text' is missing."
    assert state(window).document is own


def test_logarithmic_axes_are_labelled_by_decade():
    assert ticks(-3.7, -0.8, True) == [(-3, "10⁻³"), (-2, "10⁻²"), (-1, "10⁻¹")]
    assert [text for _, text in ticks(-1.5, -0.3, True)] == ["0.032", "0.5"]
    assert [text for _, text in ticks(2.95, 3.73, True)] == ["890", "5,400"]
