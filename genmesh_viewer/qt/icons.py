"""The icons, as line drawings on a 24 by 24 grid in the colour of the text."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

_PATHS = {
    "open": "M3 19V5h6l2 2.5h8V11M3 19l3.5-8H22l-3.5 8z",
    "examples": "M4 4h6.5v6.5H4zM13.5 4H20v6.5h-6.5zM4 13.5h6.5V20H4zM13.5 20H20l-3.2-6.5z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-4",
    "redo": "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4",
    "split": "M3 5h18v14H3zM12 5v14",
    "section": "M3 15l6-5h12l-6 5zM12 12.5V3M9.5 5.5L12 3l2.5 2.5M3 15v5h12v-5M15 20l6-5v-5",
    "dig": "M3 6h6v7h6V6h6v14H3zM12 9V2.5M10 4.5l2-2 2 2",
    "focus": "M12 6a6 6 0 1 0 0 12 6 6 0 0 0 0-12M12 2.5V9M12 15v6.5M2.5 12H9M15 12h6.5",
    "inspect": "M10 4a6 6 0 1 0 0 12 6 6 0 0 0 0-12M14.5 14.5L21 21M10 9.6v.8",
    "basis": "M2 17l7 4 13-4M2 17L11 3l-2 18M11 3l11 14",
    "sheet": "M3 15c6-6 12 3 18-3M7 20V5M4.5 7.5L7 5l2.5 2.5M17 20V5M14.5 7.5L17 5l2.5 2.5",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M9 9h6v6H9z",
    "brush": "M20 4l-8.5 7 2 2zM11 11.5c-4 0-3 5.5-7 7.5 5 2 10-1 9-5.5",
    "path": "M5 18l4-9 6 6 4-9M3.5 16.5h3v3h-3zM17.5 4.5h3v3h-3zM8 8h2v2H8zM14 14h2v2h-2z",
    "segment": "M7 17L17 7M3 19a2 2 0 1 0 4 0 2 2 0 1 0-4 0M17 5a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    "disc": "M3 15a9 4.5 0 1 0 18 0 9 4.5 0 1 0-18 0M12 15V3M9.5 5.5L12 3l2.5 2.5",
    "fill": "M9 3l8 8-7 7-7-7 6-6M3 11h14M20 14c-3 4-1 6 0 6s3-2 0-6",
    "grow": "M8 12c2-3 6-3 8 0-2 3-6 3-8 0M5 9l-3 3 3 3M19 9l3 3-3 3",
    "interface": "M10 4H3v16h6l2-5-3-5zM14 4h7v16h-8l2-5-3-5z",
    "network": "M3 8l11-4M7 3l4 13M4 19l16-8M16 7l3 14",
    "match": "M3 10h11v11H3zM10 3h11v11H10zM10 14l4-4",
    "click": "M6 3.5v14l4-3.5 3 6.5 2.5-1.2-3-6.3h5.5z",
}

_APPLICATION = (
    '<path d="M2 2h11l-3 7 3 4-1 9-10 0z" fill="#2F8FD0"/>'
    '<path d="M17 2h5v20H12l4-9.5-3-3.7z" fill="#E69F00"/>'
)


def icon(name: str) -> QIcon:
    """The icon of that name, or an empty one."""
    if name not in _PATHS:
        return QIcon()
    colour = QApplication.palette().windowText().color().name()
    return _rendered(
        f'<path d="{_PATHS[name]}" fill="none" stroke="{colour}" stroke-width="1.6" '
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
