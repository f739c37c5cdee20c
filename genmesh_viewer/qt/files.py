"""Opening files from the window."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from genmesh.formats.reading import SUFFIXES
from genmesh_viewer.model.loading import opening
from genmesh_viewer.model.state import FileChoice
from genmesh_viewer.qt.controller import Controller


class Files(QObject):
    def __init__(self, controller: Controller, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._window = controller, window
        self._folder = ""
        controller.file_wanted.connect(self._answer)

    def open(self, name: str, groups: Sequence[str] = (), all_groups: bool = False) -> None:
        """Read a file or an example in the background. What is open stays until that succeeds."""
        if Path(name).is_file():
            self._folder = str(Path(name).resolve().parent)
        self._controller.do(lambda state: opening(name, groups, all_groups))

    def choose(self) -> None:
        self._ask("Open a mesh", self.open)

    def _answer(self, choice: FileChoice) -> None:
        self._ask(choice.title, lambda path: self._controller.do(lambda s: choice.then(s, path)))

    def _ask(self, caption: str, chosen: Callable[[str], None]) -> None:
        every = [suffix for suffixes in SUFFIXES.values() for suffix in suffixes]
        kinds = {"Meshes": dict.fromkeys(every), **SUFFIXES}
        filters = [f"{title} ({' '.join(f'*{s}' for s in kinds[title])})" for title in kinds]
        dialog = QFileDialog(self._window, caption, self._folder)
        dialog.setNameFilters([*filters, "All files (*)"])
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(chosen)
        dialog.open()
