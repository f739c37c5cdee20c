"""The moves of the mouse that came while the window was busy, with their bends kept."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QInputEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from genmesh_viewer.picture.strokes import bends

_ONLY_THE_LAST = Qt.ApplicationAttribute.AA_CompressHighFrequencyEvents
_SLACK = 1.0
"""A move is left out if it is within so many pixels of the way between two others."""


def _copy(event: QMouseEvent) -> QMouseEvent:
    here, on_screen, held = event.position(), event.globalPosition(), event.buttons()
    return QMouseEvent(event.type(), here, on_screen, event.button(), held, event.modifiers())


class Moves(QObject):
    """Left to itself Qt hands on only the last of such moves, and so a fast stroke loses a corner.

    It is told not to while the cursor is over the widget, and they are thinned here instead.
    """

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        self._widget, self._waiting = widget, list[QMouseEvent]()
        self._usual: bool | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._hand_on)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.MouseMove and event.spontaneous():
            assert isinstance(event, QMouseEvent)
            self._waiting.append(_copy(event))
            self._timer.start()
            return True
        if isinstance(event, QInputEvent) or kind == QEvent.Type.Leave:
            self._hand_on()
        if kind == QEvent.Type.Enter and self._usual is None:
            self._usual = QApplication.testAttribute(_ONLY_THE_LAST)
            QApplication.setAttribute(_ONLY_THE_LAST, False)
        elif kind in (QEvent.Type.Leave, QEvent.Type.Hide) and self._usual is not None:
            QApplication.setAttribute(_ONLY_THE_LAST, self._usual)
            self._usual = None
        return False

    def _hand_on(self) -> None:
        moves, self._waiting = self._waiting, []
        if moves and moves[-1].buttons() != Qt.MouseButton.NoButton:
            path = np.array([(move.position().x(), move.position().y()) for move in moves])
            moves = [moves[place] for place in bends(path, _SLACK)]
        else:
            moves = moves[-1:]
        for move in moves:
            self._widget.mouseMoveEvent(move)
