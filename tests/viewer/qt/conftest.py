import threading

import pytest
import shiboken6
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from genmesh_viewer.qt.window import Window


@pytest.fixture
def open_window(qtbot, request):
    """Opens real windows on meshes, and fails the test if one leaves anything behind."""
    windows, threads = [], set(threading.enumerate())

    def open_(mesh):
        window = Window(State(Document.of(mesh, "test")))
        windows.append(window)
        if request.node.get_closest_marker("small_window"):
            window.resize(1040, 560)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield open_
    for window in filter(shiboken6.isValid, windows):
        window.leave()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not any(map(shiboken6.isValid, windows))
    assert set(threading.enumerate()) <= threads
