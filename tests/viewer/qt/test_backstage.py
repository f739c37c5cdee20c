import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox

import genmesh
from driving import (
    LEFT,
    PLAIN,
    change,
    click,
    drag,
    hover,
    layer,
    move,
    on_screen,
    pixels,
    press,
    push,
    settle,
    state,
)
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.export import for_name
from genmesh_viewer.app.registry import shown_views
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.features.marking.knife.curves import STROKE
from genmesh_viewer.features.modes.settings import PROBLEM
from genmesh_viewer.features.stress.growth import growing
from genmesh_viewer.features.stress.presets import loaded, pull
from genmesh_viewer.model.controls import Numbers
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import FIRST_VIEW, GAP, TOOL, Count
from genmesh_viewer.model.state import State
from genmesh_viewer.qt import backstage
from genmesh_viewer.qt.export import ExportDialog
from genmesh_viewer.qt.fields import Field
from genmesh_viewer.qt.numbers import NumbersRow
from meshes import grid

pytestmark = pytest.mark.small_window

EDGES = [(0.375, 0.5), (0.625, 0.5), (0.5, 0.375)]
CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def window(open_window, monkeypatch):
    """A small mesh that is treated as a large one."""
    monkeypatch.setattr(backstage, "LARGE", 0)
    return open_window(grid("quad", 4))


@pytest.fixture
def gate(window):
    """Nothing gets done backstage until this is set."""
    gate = threading.Event()
    window.controller.backstage.run(gate, lambda: gate.wait(60), lambda done: None)
    yield gate
    gate.set()


def test_what_is_done_meanwhile_ends_as_it_would_have_at_once(window, gate, qtbot, monkeypatch):
    def work():
        for point in EDGES:
            click(window, point)
        press(window, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
        change(window, GAP, 0.3)
        change(window, FIRST_VIEW, "boundary")
        hover(window, (0.125, 0.25))

    start = state(window)
    work()
    assert window.controller.busy and not len(state(window).mesh.cut_facets)
    gate.set()
    settle(window, qtbot)
    late, said = pixels(window), window.status.cursor_text.text()
    assert len(state(window).mesh.cut_facets) == len(window.controller.history.past) == 2
    monkeypatch.setattr(backstage, "LARGE", 1000)
    window.controller.do(lambda _: start)
    work()
    assert not window.controller.busy
    assert np.array_equal(pixels(window), late) and said == window.status.cursor_text.text()


def test_the_old_scene_stays_whole_and_says_so_while_the_camera_moves(window, gate, qtbot):
    viewport, counts = window.viewports[0], window.status.counts.text()
    picture, camera = viewport.picture, viewport.projection.camera
    window.controller.do(lambda s: s.edited(s.document.marked(np.arange(20))))
    click(window, EDGES[0])
    drag(window, on_screen(window, (0.1, 0.1)), on_screen(window, (0.3, 0.1)))
    moved = viewport.projection.camera
    assert moved != camera and viewport.picture is picture and window.status.counts.text() == counts
    qtbot.waitUntil(lambda: window.status.cursor_text.text() == "Updating the picture…")
    gate.set()
    settle(window, qtbot)
    assert viewport.projection.camera == moved and window.status.counts.text() != counts
    assert len(layer(window, "fracture").indices)
    assert "Updating" not in window.status.cursor_text.text()


def test_the_picture_and_the_panels_of_a_replaced_mesh_take_no_clicks(window, gate, qtbot):
    other = State(Document.of(grid("triangle", 2), "other"))
    window.controller.do(lambda _: other)
    click(window, EDGES[0])
    push(window, "Add")
    gate.set()
    settle(window, qtbot)
    assert state(window).document is other.document and "Try again" in state(window).notice
    assert window.controller.scene.state is state(window)


def test_moves_that_come_while_the_brush_works_are_not_lost(window, qtbot, monkeypatch):
    change(window, TOOL, "brush")
    settle(window, qtbot)
    start, stroke = state(window), [on_screen(window, (x, 0.5)) for x in (0.1, 0.3, 0.6, 0.9)]
    drag(window, *stroke)
    settle(window, qtbot)
    late = state(window).mesh.cut_facets
    monkeypatch.setattr(backstage, "LARGE", 1000)
    window.controller.do(lambda _: start)
    drag(window, *stroke)
    assert len(late) and np.array_equal(late, state(window).mesh.cut_facets)


def test_a_fault_backstage_is_reported_and_holds_nothing_up(window, qtbot):
    with qtbot.captureExceptions() as faults:
        window.controller.perform(lambda state: 1 / 0)
        window.controller.perform(lambda state: replace(state, notice="next"))
        settle(window, qtbot)
    assert [kind for kind, _, _ in faults] == [ZeroDivisionError]
    assert state(window).notice == "next"


def test_closing_waits_for_the_edit_in_hand_and_asks_about_it(window, gate, qtbot):
    click(window, EDGES[0])
    assert not window.close()
    gate.set()
    settle(window, qtbot)
    assert window.isVisible() and "Save the changes" in window.findChild(QMessageBox).text()


def hold(window):
    gate = threading.Event()
    window.controller.backstage.run(gate, lambda: gate.wait(10), lambda done: None)
    return gate


def cuts_late_and_at_once(window, qtbot, monkeypatch, work):
    settle(window, qtbot)
    start, gate = state(window), hold(window)
    work()
    gate.set()
    settle(window, qtbot)
    late = state(window).mesh.cut_facets.tolist()
    monkeypatch.setattr(backstage, "LARGE", 1000)
    window.controller.do(lambda _: start)
    work()
    settle(window, qtbot)
    return late, state(window).mesh.cut_facets.tolist()


@pytest.mark.parametrize("chosen_before", [True, False])
def test_a_bent_stroke_keeps_its_path(window, qtbot, monkeypatch, chosen_before):
    def work():
        press(window, Qt.Key.Key_B)
        drag(window, *(on_screen(window, point) for point in bend))

    bend = [(0.0, 0.25), (0.1, 0.25), (0.75, 0.25), (0.75, 1.0)]
    change(window, TOOL, "brush" if chosen_before else "click")
    late, at_once = cuts_late_and_at_once(window, qtbot, monkeypatch, work)
    assert late == at_once != []


def test_a_stroke_outlives_the_end_of_the_one_before(window, qtbot):
    viewport = window.viewports[0]
    first, second = ([on_screen(window, (x, y)) for x in (0.0, 0.4, 1.0)] for y in (0.25, 0.75))
    change(window, TOOL, "brush")
    settle(window, qtbot)
    drag(window, *first, release=False)
    settle(window, qtbot)
    QTest.mouseRelease(viewport, LEFT, PLAIN, first[-1])
    QTest.mousePress(viewport, LEFT, PLAIN, second[0])
    settle(window, qtbot)
    move(viewport, second[-1], LEFT)
    QTest.mouseRelease(viewport, LEFT, PLAIN, second[-1])
    settle(window, qtbot)
    assert len(state(window).mesh.cut_facets) == 8


def test_a_double_click_ends_a_path_that_is_not_drawn_yet(window, qtbot, monkeypatch):
    def work():
        click(window, (0.25, 0.5))
        click(window, (0.75, 0.5))
        QTest.mouseDClick(window.viewports[0], LEFT, PLAIN, at := on_screen(window, (0.75, 0.5)))
        QTest.mouseRelease(window.viewports[0], LEFT, PLAIN, at)

    change(window, TOOL, "path")
    late, at_once = cuts_late_and_at_once(window, qtbot, monkeypatch, work)
    assert late == at_once != []


def test_redo_may_come_before_the_undo_is_done(window, gate, qtbot):
    click(window, EDGES[0])
    click(window, EDGES[1])
    window.controller.announce()
    for key in (Qt.Key.Key_Z, Qt.Key.Key_Z, Qt.Key.Key_Y):
        press(window, key, CTRL)
    gate.set()
    settle(window, qtbot)
    assert len(state(window).mesh.cut_facets) == len(window.controller.history.future) == 1


def test_a_field_keeps_what_was_entered_while_it_waits(window, gate, qtbot):
    option = Count("test.count", "Count", "", 1, 0, 9)
    field = Field(option, window.controller)
    click(window, EDGES[0])
    for _ in range(3):
        QTest.keyClick(field.widget, Qt.Key.Key_Up)
    gate.set()
    settle(window, qtbot)
    assert state(window)[option] == field.widget.value() == 4


def test_a_second_number_does_not_take_back_the_first(window, gate, qtbot):
    heard = []
    control = Numbers("at", "At", "", (0.0, 0.0), lambda s, values: heard.append(values) or s)
    row = NumbersRow(control, window.controller)
    qtbot.addWidget(row)
    lines = row.findChildren(QLineEdit)
    for line, text in zip(lines, "12", strict=True):
        line.selectAll()
        QTest.keyClicks(line, text)
        line.returnPressed.emit()
    gate.set()
    settle(window, qtbot)
    assert heard[-1] == (1, 2)
    assert [line.text() for line in lines] == ["0", "0"], "they were not taken"


def test_the_question_about_unsaved_work_waits_for_the_edit_in_hand(window, gate, qtbot):
    dropped = []
    click(window, EDGES[0])
    window.saving.settle(lambda: dropped.append(True))
    gate.set()
    settle(window, qtbot)
    assert not dropped and "Save the changes" in window.findChild(QMessageBox).text()


def test_a_freehand_crack_keeps_its_bends(window, qtbot):
    change(window, TOOL, "segment")
    change(window, STROKE, "freehand")
    settle(window, qtbot)
    bends = [(0.1, 0.2), (0.2, 0.2), (0.8, 0.2), (0.8, 0.8)]
    drag(window, *(on_screen(window, point) for point in bends), release=False)
    qtbot.waitUntil(lambda: state(window).draft is not None and len(state(window).draft.points) > 2)
    assert state(window).draft.shape.measure == pytest.approx(1.3, rel=0.02)


def test_closing_asks_about_a_crack_that_is_being_cut(window, qtbot):
    draw_a_crack(window, qtbot)
    assert not window.close()
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)
    assert "still under way" in window.findChild(QMessageBox).text()
    push(window, "Keep working")
    settle(window, qtbot)
    assert len(state(window).mesh.cut_facets)


def test_actors_are_added_in_the_order_of_their_layers(window):
    viewport, names = window.viewports[0], list("zyxwvuts")
    layers = [replace(viewport.picture.layers[0], name=name) for name in names]
    viewport.stage.show(viewport.picture, viewport.projection, 1.0, layers)
    assert [name for name in viewport.stage.actors if name in names] == names


@pytest.mark.parametrize(
    "settings",
    [
        {FIRST_VIEW: "stress"},
        *({FIRST_VIEW: "modes", PROBLEM: problem} for problem, _ in PROBLEM.choices),
        *({FIRST_VIEW: "fields", SUBJECT: subject} for subject, _ in SUBJECT.choices),
    ],
    ids=lambda settings: "-".join(settings.values()),
)
def test_edges_are_switched_while_a_view_waits(settings):
    def has_edges(state):
        return compose(shown_views(state)[0], state).layer("body").edges is not None

    before = State(Document.of(grid("triangle", 2), ""), {k.key: x for k, x in settings.items()})
    edges = shown_views(before)[0].edges_in(before)
    assert has_edges(before) and before[edges] and not has_edges(before.set(edges, False))


def draw_a_crack(window, qtbot):
    change(window, TOOL, "segment")
    settle(window, qtbot)
    drag(window, on_screen(window, (0.2, 0.3)), on_screen(window, (0.8, 0.6)))


@pytest.mark.parametrize("knife", [False, True])
def test_saving_waits_for_the_edit_in_hand(window, qtbot, tmp_path, knife):
    draw_a_crack(window, qtbot) if knife else click(window, EDGES[0])
    window.saving.write(path := tmp_path / "saved.genmesh")
    if knife:
        qtbot.waitUntil(lambda: "will be saved once it ends" in state(window).notice)
    qtbot.waitUntil(lambda: not window.saving.busy, timeout=60_000)
    assert len(genmesh.read(path).cut_facets) == len(state(window).mesh.cut_facets) > 0
    assert not window.saving.unsaved


def test_cancelling_a_cut_lets_the_save_go_ahead(window, qtbot, tmp_path):
    draw_a_crack(window, qtbot)
    window.saving.write(path := tmp_path / "saved.genmesh")
    window.controller.cancel()
    qtbot.waitUntil(lambda: not window.saving.busy)
    assert len(genmesh.read(path)) == 16


def test_exporting_waits_for_a_crack_that_is_being_cut(window, qtbot, tmp_path):
    window.controller.do(lambda state: for_name(state, tmp_path / "cut.vtu")[0])
    draw_a_crack(window, qtbot)
    ExportDialog(window.controller, window)._write(tmp_path / "cut.vtu")
    qtbot.waitUntil(lambda: "Exported" in state(window).notice, timeout=60_000)
    assert len(genmesh.read(tmp_path / "cut.vtu")) == len(state(window).mesh) > 16


def test_an_export_that_waits_never_takes_another_mesh(window, qtbot, tmp_path):
    window.controller.do(lambda state: for_name(state, tmp_path / "cut.vtu")[0])
    draw_a_crack(window, qtbot)
    ExportDialog(window.controller, window)._write(tmp_path / "cut.vtu")
    qtbot.waitUntil(lambda: "will be written once it ends" in state(window).notice)
    window.controller.before_replacing = lambda opened, go: go()
    window.controller.do(lambda s: replace(s, document=replace(s.document, identity=object())))
    qtbot.waitUntil(lambda: "cut.vtu was not written" in state(window).notice)
    assert not (tmp_path / "cut.vtu").exists()


def test_no_frame_is_asked_for_while_work_is_in_hand(window, qtbot):
    free, controller = threading.Event(), window.controller
    controller.backstage.run("slow", lambda: free.wait(10), lambda _: None)
    before = controller.state.time
    controller._tick()
    during = controller.state.time
    free.set()
    settle(window, qtbot)
    controller._tick()
    assert before == during < controller.state.time
    settle(window, qtbot)


def test_closing_asks_about_growth(window, qtbot):
    window.controller.do(lambda state: growing(loaded(state, pull), 1))
    assert not window.close()
    assert "still under way" in window.findChild(QMessageBox).text()


def test_moves_that_pile_up_keep_their_corner(window, qtbot):
    viewport, only_the_last = window.viewports[0], Qt.AA_CompressHighFrequencyEvents
    change(window, TOOL, "segment")
    change(window, STROKE, "freehand")
    settle(window, qtbot)
    way = [(x / 10, 0.2) for x in range(2, 9)] + [(0.8, y / 10) for y in range(3, 9)]
    way = [viewport.mapTo(window, on_screen(window, point)) for point in way]
    usual = QApplication.testAttribute(only_the_last)
    QApplication.sendEvent(viewport, QEnterEvent(QPointF(), QPointF(), QPointF()))
    assert not QApplication.testAttribute(only_the_last)
    QTest.mousePress(window.windowHandle(), LEFT, PLAIN, way[0])
    for pixel in way[1:]:
        QTest.mouseMove(window.windowHandle(), pixel)
    qtbot.waitUntil(lambda: window.controller.caught_up and not window.controller.busy)
    qtbot.waitUntil(lambda: state(window).draft.shape.measure == pytest.approx(1.2, rel=0.02))
    window.controller.do(lambda state: replace(state, draft=None))
    QTest.mouseRelease(window.windowHandle(), LEFT, PLAIN, way[-1])
    viewport.hide()
    assert QApplication.testAttribute(only_the_last) == usual
