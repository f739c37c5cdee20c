"""An exception that nobody expected becomes a dialog, and the window carries on."""

from __future__ import annotations

import platform
import sys
import traceback
from importlib import metadata
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from genmesh_viewer.qt import plain_text

_watching: list[Faults] = []
_previous_hook = sys.excepthook


class Faults(QObject):
    raised = Signal(str, str)
    """The error in a line, and its details."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        self._showing = False
        self._muted: set[str] = set()
        # The exception may come from the middle of a repaint, where no dialog can open.
        self.raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def watch(self) -> None:
        """Take the exceptions that Qt hands to `sys.excepthook`, until `close`."""
        global _previous_hook
        if sys.excepthook is not _hook:
            _previous_hook, sys.excepthook = sys.excepthook, _hook
        _watching.append(self)

    def close(self) -> None:
        if self in _watching:
            _watching.remove(self)
            if not _watching and sys.excepthook is _hook:
                sys.excepthook = _previous_hook

    def _show(self, summary: str, details: str) -> None:
        if self._showing or details in self._muted:
            return
        text = (
            "Something went wrong inside genmesh-viewer. Your work is still open, and you can "
            f"save it or undo the last step.\n\n{summary[:400]}"
        )
        box = plain_text.message_box(self.window, QMessageBox.Icon.Critical, "Internal error", text)
        box.setDetailedText(f"{details}\n{_versions()}")
        box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Ok))
        # A fault that comes back at each repaint would otherwise keep the user from saving.
        mute = box.addButton("Ignore from now on", QMessageBox.ButtonRole.ActionRole)

        def finish() -> None:
            self._showing = False
            if box.clickedButton() is mute:
                self._muted.add(details)

        self._showing = True
        box.finished.connect(finish)
        box.open()


def _hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    _previous_hook(kind, error, trace)
    if _watching and isinstance(error, Exception):
        faults = next((f for f in _watching if f.window.isActiveWindow()), _watching[-1])
        details = "".join(traceback.format_exception(kind, error, trace))
        faults.raised.emit(f"{kind.__name__}: {error}", details)


def _versions() -> str:
    lines = [f"Python {platform.python_version()} on {platform.platform()}"]
    for name in ("genmesh-viewer", "PySide6-Essentials", "vtk", "numpy"):
        lines += [f"{name} {found.version}" for found in metadata.distributions(name=name)][:1]
    return "\n".join(lines)
