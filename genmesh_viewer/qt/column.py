"""A scrolling column whose rows stay put under the cursor."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFrame,
    QScrollArea,
    QSlider,
    QVBoxLayout,
    QWidget,
)

_Type = QEvent.Type
_TURNED_BY_WHEEL = QComboBox | QAbstractSpinBox | QSlider
_MARGIN = 8


class _Content(QWidget):
    least_height = 0

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().expandedTo(QSize(0, self.least_height))


class Column(QScrollArea):
    """The row in use is *held*: as rows above it come and go, the column scrolls or gains blank
    space to keep it where it is, until the cursor leaves. The wheel only ever scrolls."""

    _shifted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._held: QWidget | None = None
        self._level = 0
        self._rearranging = False
        self._content = _Content()
        self.rows = QVBoxLayout(self._content)
        self.rows.setSpacing(5)
        self.rows.addStretch()
        self.setWidget(self._content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.release()
        self._watcher = _Watcher(self)
        # Queued, so as not to change a layout from within it.
        self._shifted.connect(self.steady, Qt.ConnectionType.QueuedConnection)
        self.verticalScrollBar().rangeChanged.connect(self._shifted)
        self.verticalScrollBar().actionTriggered.connect(self._let_go)

    def watch(self, row: QWidget) -> None:
        """Have a row held while it is used."""
        for widget in (row, *row.findChildren(QWidget)):
            widget.installEventFilter(self._watcher)
            if widget.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def release(self, row: QWidget | None = None) -> None:
        """Close up the blank space; given a row, only if that is the one held."""
        if row is None or row is self._held:
            self._let_go()
            self._pad(0, 0)

    @contextmanager
    def rearranging(self) -> Iterator[None]:
        """Qt has the cursor enter any row that passes under it meanwhile, which is no use of it."""
        self._rearranging = True
        try:
            yield
            self.steady()
        finally:
            self._rearranging = False

    def leaveEvent(self, event: QEvent) -> None:
        if not QApplication.activePopupWidget():
            self.release()

    def notice(self, widget: QWidget, event: QEvent) -> bool:
        """Act on an event of a watched widget, and say whether that is the end of it."""
        kind = event.type()
        if kind == _Type.Wheel and isinstance(widget, _TURNED_BY_WHEEL):
            QApplication.sendEvent(self.verticalScrollBar(), event)
            return True
        if kind in (_Type.Enter, _Type.MouseButtonPress, _Type.KeyPress) and not self._rearranging:
            self._hold(widget)
        elif kind == _Type.Move and widget is self._held:
            self._shifted.emit()
        elif kind == _Type.FocusOut and not (self.underMouse() or QApplication.activePopupWidget()):
            self.release()
        return False

    def _hold(self, widget: QWidget) -> None:
        while (parent := widget.parentWidget()) and parent is not self._content:
            widget = parent
        if parent and widget is not self._held:
            self._held, self._level = widget, widget.y() - self.verticalScrollBar().value()

    def _let_go(self) -> None:
        self._held = None

    def steady(self) -> None:
        """Lay the rows out now, and put the held one back, so that no frame shows it elsewhere."""
        # A scroll bar that appears wraps the texts anew, so it may take a second round.
        for _ in range(3):
            if self._held is None:
                return
            self._lay_out()
            if self._held.y() - self.verticalScrollBar().value() == self._level:
                return
            scroll = self._held.y() - self.rows.contentsMargins().top() - self._level
            self._pad(max(-scroll, 0), self.viewport().height() + scroll if scroll > 0 else 0)
            self._lay_out()
            self.verticalScrollBar().setValue(max(scroll, 0))

    def _lay_out(self) -> None:
        self.rows.activate()
        QApplication.sendEvent(self, QEvent(_Type.LayoutRequest))

    def _pad(self, top: int, least_height: int) -> None:
        self.rows.setContentsMargins(_MARGIN, top, _MARGIN, _MARGIN)
        if least_height != self._content.least_height:
            self._content.least_height = least_height
            self._content.updateGeometry()


class _Watcher(QObject):
    """Apart from the column, since a scroll area filters events for its own ends."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        column = self.parent()
        if isinstance(column, Column) and isinstance(watched, QWidget):
            return column.notice(watched, event)
        return False
