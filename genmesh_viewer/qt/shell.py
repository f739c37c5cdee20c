"""What a command is, and the part of the window that it acts on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QMainWindow

from genmesh_viewer.model.state import State
from genmesh_viewer.qt import preferences, theme
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.files import Files
from genmesh_viewer.qt.saver import Saving
from genmesh_viewer.qt.viewport import Viewport


class Shell(QMainWindow):
    recoloured = Signal()
    controller: Controller
    files: Files
    saving: Saving
    viewports: list[Viewport]

    def switch_theme(self) -> None:
        theme.set_dark(not theme.is_dark())
        preferences.remember_dark(theme.is_dark())
        self.controller.announce()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.recoloured.emit()
        super().changeEvent(event)


@dataclass(frozen=True)
class Command:
    name: str
    """Also the name of its icon, if it has one."""
    text: str
    tip: str
    run: Callable[[Shell], object]
    shortcuts: tuple[str, ...] = ()
    checked: Callable[[State], bool] | None = None
    enabled: Callable[[Controller], bool] = lambda controller: True
    shown: Callable[[State], bool] = lambda state: True


@dataclass(frozen=True)
class Menu:
    name: str
    text: str
    entries: tuple[Command | Menu | None, ...]
