"""Presentation mode in the window: the picture takes the screen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMainWindow,
    QTabBar,
    QTableView,
    QToolBar,
    QWidget,
)

_SCALE = 1.3


class Presentation:
    """The top toolbar stays, for the views and the gap. A lesson needs the panels as well."""

    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._mode = False, False
        self._shown_before: dict[QWidget, bool] = {}
        self._state_before = Qt.WindowState.WindowNoState

    def follow(self, presenting: bool, teaching: bool = False) -> None:
        was, mode = self._mode, (presenting, presenting and teaching)
        if mode == was:
            return
        self._mode, window = mode, self._window
        docks = window.findChildren(QDockWidget)
        if not was[0]:
            tools = window.findChild(QToolBar, "Tools")
            around = [*docks, window.menuBar(), window.statusBar(), *filter(None, [tools])]
            self._shown_before = {widget: not widget.isHidden() for widget in around}
            self._state_before = window.windowState()
        needed = [*docks, window.statusBar()] if teaching else []
        for widget, shown in self._shown_before.items():
            widget.setVisible(widget in needed if presenting else shown)
        if presenting != was[0]:
            _size_type(docks, presenting)
            window.setWindowState(
                Qt.WindowState.WindowFullScreen if presenting else self._state_before
            )


def _size_type(docks: list[QDockWidget], large: bool) -> None:
    font = QFont()
    if large:
        font.setPointSizeF(QApplication.font().pointSizeF() * _SCALE)
    for dock in docks:
        for tabs in dock.findChildren(QTabBar):
            usual = tabs.font()
            usual.setPointSizeF(QApplication.font().pointSizeF())
            tabs.setFont(usual)
        dock.setFont(font)
        for table in dock.findChildren(QTableView):
            table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
