"""Drives the window with real mouse and key events."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from genmesh_viewer.picture.palette import rgb

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def state(window):
    return window.controller.state


def change(window, option, value):
    window.controller.do(lambda state: state.set(option, value))


def on_screen(window, point, viewport=0):
    return QPoint(*map(round, drawn_at(window, point, viewport)))


def drawn_at(window, point, viewport=0):
    """Where VTK itself draws a point of the mesh, so that our projection is not its own judge."""
    widget = window.viewports[viewport]
    # A frame is slow, and one serves for all the points of a stroke.
    shown = widget.picture, state(window), widget.size()
    before = getattr(widget, "last_framed", (None, None, None))
    if shown[0] is not before[0] or shown[1] is not before[1] or shown[2] != before[2]:
        widget.grabFramebuffer()
        widget.last_framed = shown
    point = np.pad(np.asarray(point, float), (0, 3 - len(point)))
    widget.renderer.SetWorldPoint(*widget.projection.frame.to_display(point), 1)
    widget.renderer.WorldToDisplay()
    x, y, _ = np.array(widget.renderer.GetDisplayPoint()) / widget.devicePixelRatioF()
    return x, widget.height() - y


def centre(window, vertices):
    return state(window).mesh.points[list(vertices)].mean(axis=0)


def move(widget, pixel, buttons=Qt.MouseButton.NoButton, keys=PLAIN):
    where = QPointF(pixel)
    kind, no_button = QMouseEvent.Type.MouseMove, Qt.MouseButton.NoButton
    event = QMouseEvent(kind, where, widget.mapToGlobal(where), no_button, buttons, keys)
    QApplication.sendEvent(widget, event)


def hover(window, point, viewport=0, keys=PLAIN):
    move(window.viewports[viewport], on_screen(window, point, viewport), keys=keys)


def click(window, point, viewport=0, keys=PLAIN):
    """Click where a point of the mesh is drawn."""
    QTest.mouseClick(window.viewports[viewport], LEFT, keys, on_screen(window, point, viewport))


def drag(window, *pixels, button=LEFT, keys=PLAIN, viewport=0, release=True):
    widget = window.viewports[viewport]
    QTest.mousePress(widget, button, keys, pixels[0])
    for pixel in pixels[1:]:
        move(widget, pixel, button, keys)
    if release:
        QTest.mouseRelease(widget, button, keys, pixels[-1])


def press(window, key, keys=PLAIN):
    QTest.keyClick(window.viewports[0], key, keys)


def widget(window, name):
    """The control of an option or a table, by its key."""
    QApplication.processEvents()
    (found,) = (w for w in window.findChildren(QWidget, name) if w.isVisible())
    return found


def push(window, label):
    """Click the button with this text."""
    QApplication.processEvents()
    buttons = window.findChildren(QAbstractButton)
    (button,) = (b for b in buttons if b.isVisible() and b.text() == label)
    QTest.mouseClick(button, LEFT, PLAIN, QPoint(8, button.height() // 2))


def click_row(window, key, row, on_tick=False):
    table = widget(window, key)
    table.scrollTo(index := table.model().index(row, 0))
    box = table.visualRect(index)
    at = QPoint(box.left() + 10 if on_tick else box.right() - 3, box.center().y())
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, at)


def table_text(window, key):
    model = widget(window, key).model()
    columns = range(model.columnCount())
    return [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]


def cut_facets(window):
    """The cut facets as sorted tuples of vertex ids."""
    mesh = state(window).mesh
    return {tuple(sorted(r[r >= 0].tolist())) for r in mesh.cells.facet_vertices(mesh.cut_facets)}


def layer(window, name, viewport=0):
    """The layer that an actor holds now, or None."""
    actor = window.viewports[viewport].stage.actors.get(name)
    return actor and actor.layer


def pixels(window, viewport=0):
    """What a viewport shows, shape (rows, columns, 3), in device pixels."""
    image = window.viewports[viewport].grabFramebuffer()
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


def shows_near(window, point, colour, reach=3, viewport=0):
    """Whether a colour is drawn within some logical pixels of a point of the mesh."""
    at, ratio = on_screen(window, point, viewport), window.devicePixelRatioF()
    rows, columns = (
        slice(round((c - reach) * ratio), round((c + reach + 1) * ratio)) for c in (at.y(), at.x())
    )
    near = pixels(window, viewport)[rows, columns].astype(int)
    return bool((np.abs(near - rgb(colour)).max(axis=2) < 12).any())


def settle(window, qtbot):
    """Wait for all work in the background."""
    qtbot.waitUntil(lambda: not window.controller.busy, timeout=60_000)
