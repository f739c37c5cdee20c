"""The dark theme of the panels. Pictures stay on white paper, as they will be printed."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

_Role = QPalette.ColorRole
_TEXT, _DISABLED = "#E4E7EB", "#80868F"
_DARK = {
    _Role.Window: "#2E3238",
    _Role.Base: "#1F2226",
    _Role.AlternateBase: "#282B30",
    _Role.Button: "#3D424A",
    _Role.Light: "#565C66",
    _Role.Midlight: "#494F58",
    _Role.Mid: "#5C636D",
    _Role.Dark: "#1A1C1F",
    _Role.Shadow: "#101113",
    _Role.Highlight: "#2874AD",
    _Role.Accent: "#2874AD",
    _Role.HighlightedText: "#FFFFFF",
    _Role.BrightText: "#FFFFFF",
    _Role.PlaceholderText: "#9AA1AB",
    _Role.Link: "#7DBDF0",
    _Role.LinkVisited: "#B9A7EE",
}
_STRONGER = {
    "QCheckBox": {_Role.Window: "#B4BCC8"},
    "QTableView": {_Role.Window: "#8A929E"},
    "QToolButton": {_Role.Button: "#2874AD"},
}
"""Fusion draws outlines and pressed buttons darker than these roles, which would hide them."""
_OWN_STYLE = "style before the dark theme"


def is_dark() -> bool:
    """Whether our dark theme is on, whatever the platform's own looks like."""
    application = QApplication.instance()
    return bool(application and application.property(_OWN_STYLE))


def set_dark(dark: bool) -> None:
    """Turn the dark theme on, or go back to the platform's."""
    application = QApplication.instance()
    if application is None or dark == is_dark():
        return
    present = QApplication.style().name()
    # Native styles pass over much of a palette.
    wanted = "fusion" if dark else application.property(_OWN_STYLE)
    application.setProperty(_OWN_STYLE, present if dark else "")
    if wanted != present:
        QApplication.setStyle(wanted)
    QApplication.setPalette(_dark_palette() if dark else QPalette())
    for kind, colours in _STRONGER.items() if dark else ():
        palette = _dark_palette()
        for role, colour in colours.items():
            palette.setColor(role, QColor(colour))
        # The stubs ask for bytes where PySide takes text.
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]


def _dark_palette() -> QPalette:
    palette = QPalette()
    for role, colour in _DARK.items():
        palette.setColor(role, QColor(colour))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(role, QColor(_TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED))
    return palette
