"""Presentation mode in the panels."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTableView

_SCALE = 1.3


def size_panels(window: QMainWindow, presenting: bool) -> None:
    """Give the docks large type, or their own again."""
    if presenting == bool(window.property("presenting")):
        return
    window.setProperty("presenting", presenting)
    font = QFont()
    if presenting:
        font.setPointSizeF(QApplication.font().pointSizeF() * _SCALE)
    for dock in window.findChildren(QDockWidget):
        width = round(dock.width() * (_SCALE if presenting else 1 / _SCALE))
        dock.setFont(font)
        for table in dock.findChildren(QTableView):
            table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
        window.resizeDocks([dock], [width], Qt.Orientation.Horizontal)
