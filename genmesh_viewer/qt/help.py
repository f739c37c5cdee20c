"""The Help menu's two pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from genmesh_viewer.app.version import version
from genmesh_viewer.qt.shell import Command, Menu

Row = tuple[str, str, str]

_MOUSE: tuple[Row, ...] = (
    ("Click", "Use the tool", "With Shift, uncut"),
    ("Right click", "Inspect", "Show what is under the cursor, whatever the tool"),
    ("Double click", "Cut the preview", "Finish what the tool has lit"),
    ("Drag", "Turn", "A flat mesh pans. A tool that drags takes the left button"),
    ("Right drag", "Turn", "Whatever the tool"),
    ("Middle or Ctrl+drag", "Pan", "Slide the picture"),
    ("Wheel", "Zoom", "About the cursor"),
)
_PANELS: tuple[Row, ...] = (("F7, F8", "Left panel, right panel", "Show or hide it"),)
_PAPERS = (
    ("Averseng, Claeys and Hiptmair", "Fractured meshes"),
    ("Averseng", "Jump-preserving polynomial interpolation in non-manifold polyhedra"),
    (
        "Agelek, Anderson, Bangerth and Barth",
        "On orienting edges of unstructured two- and three-dimensional meshes",
    ),
)


def _rows(entries: Iterable[Command | Menu | None]) -> Iterator[Row]:
    for entry in entries:
        if isinstance(entry, Menu):
            yield from _rows(entry.entries)
        elif entry and any(entry.shortcuts):
            native = QKeySequence.SequenceFormat.NativeText
            keys = ", ".join(QKeySequence(keys).toString(native) for keys in entry.shortcuts)
            yield keys, entry.text.replace("&", "").rstrip("…"), entry.tip


def show_shortcuts(parent: QWidget, menus: Iterable[Menu]) -> None:
    sections = {
        "Mouse": _MOUSE,
        **{m.text.replace("&", ""): tuple(_rows(m.entries)) for m in menus},
        "Panels": _PANELS,
    }
    row = "<tr><td><nobr><b>{}</b></nobr></td><td><nobr>{}</nobr></td><td>{}</td></tr>"
    table = "".join(
        f'<tr><td colspan="3"><h2>{title}</h2></td></tr>'
        + "".join(row.format(*map(escape, cells)) for cells in rows)
        for title, rows in sections.items()
        if rows
    )
    _show(parent, "Shortcuts and mouse", f'<table cellpadding="4">{table}</table>', 860, 620)


def show_about(parent: QWidget) -> None:
    papers = "".join(f"<li>{authors}, <i>{title}</i></li>" for authors, title in _PAPERS)
    text = (
        f"<h2>genmesh-viewer {version()}</h2>"
        "<p>Mark a fracture in a mesh and watch it open and ring.</p>"
        f"<p>The mathematics comes from these papers:</p><ul>{papers}</ul>"
        "<p>MIT licence. It uses NumPy, SciPy, VTK, and Qt through PySide6 under the LGPL.</p>"
    )
    _show(parent, "About", text, 600, 310)


def _show(parent: QWidget, title: str, text: str, width: int, height: int) -> None:
    dialog, page = QDialog(parent), QTextBrowser()
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    page.document().setDocumentMargin(12)
    page.setHtml(text)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.buttons()[0].setToolTip("Close this page")
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(page)
    column.addWidget(buttons)
    dialog.resize(width, height)
    dialog.show()
