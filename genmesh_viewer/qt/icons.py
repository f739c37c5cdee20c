"""The icons, as line drawings on a 24 by 24 grid in the colour of the text."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from genmesh_viewer.app.registry import TOOLS

_PATHS = {
    "open": "M3 19V5h6l2 2.5h8V11M3 19l3.5-8H22l-3.5 8z",
    "examples": "M4 4h6.5v6.5H4zM13.5 4H20v6.5h-6.5zM4 13.5h6.5V20H4zM13.5 20H20l-3.2-6.5z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-4",
    "redo": "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4",
    "split": "M3 5h18v14H3zM12 5v14",
    "focus": "M12 6a6 6 0 1 0 0 12 6 6 0 0 0 0-12M12 2.5V9M12 15v6.5M2.5 12H9M15 12h6.5",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M9 9h6v6H9z",
}

_APPLICATION = (
    '<path d="M2 2h11l-3 7 3 4-1 9-10 0z" fill="#2F8FD0"/>'
    '<path d="M17 2h5v20H12l4-9.5-3-3.7z" fill="#E69F00"/>'
)


def icon(name: str) -> QIcon:
    """The icon of a tool or a command, or an empty one."""
    path = TOOLS[name].icon if name in TOOLS else _PATHS.get(name)
    if not path:
        return QIcon()
    colour = QApplication.palette().windowText().color().name()
    return _rendered(
        f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.6" '
        'stroke-linecap="round" stroke-linejoin="round"/>'
    )


def application_icon() -> QIcon:
    return _rendered(_APPLICATION)


def _rendered(shapes: str) -> QIcon:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">{shapes}</svg>'
    renderer, result = QSvgRenderer(QByteArray(svg.encode())), QIcon()
    for size in (22, 44, 88):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
