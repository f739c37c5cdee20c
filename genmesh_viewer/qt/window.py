"""The main window, which only wires the parts together."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QGridLayout, QMainWindow, QMessageBox, QWidget

from genmesh_viewer.model.options import SPLIT
from genmesh_viewer.model.state import State
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.bars import Bars
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.docks import add_docks
from genmesh_viewer.qt.files import Files
from genmesh_viewer.qt.icons import application_icon
from genmesh_viewer.qt.status import NoticeBar, StatusBar
from genmesh_viewer.qt.viewport import Viewport


class Window(QMainWindow):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.controller: Controller = Controller(state, self)
        self.files: Files = Files(self.controller, self)
        self.bars = Bars(self)
        self.status = StatusBar(self.controller)
        self.setStatusBar(self.status)
        self.notice = NoticeBar(self.controller)
        self._add_viewports()
        add_docks(self, self.controller, self.bars.menus["view"])
        self.controller.changed.connect(self._refresh)
        self.controller.failed.connect(self._show_failure)
        self.resize(1340, 720)
        self.controller.announce()

    def _add_viewports(self) -> None:
        centre = QWidget(self)
        self._grid = QGridLayout(centre)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(2)
        self._grid.setVerticalSpacing(0)
        self._grid.setColumnStretch(0, 1)
        self.viewports = [Viewport(self.controller, index, centre) for index in range(2)]
        for column, viewport in enumerate(self.viewports):
            self._grid.addWidget(viewport, 0, column)
            viewport.hovered.connect(self.status.hover)
        self._grid.addWidget(self.notice, 1, 0, 1, 2)
        self.setCentralWidget(centre)
        self.viewports[0].setFocus()

    def _refresh(self) -> None:
        state = self.controller.state
        self.setWindowTitle(f"{state.document.title} – genmesh-viewer")
        self._grid.setColumnStretch(1, int(state[SPLIT]))

    def _show_failure(self, work: str, cause: str) -> None:
        plain_text.message_box(self, QMessageBox.Icon.Warning, f"{work} failed", cause).open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.files.open(next(u.toLocalFile() for u in event.mimeData().urls() if u.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        # Timers and workers stop first, so that nothing draws into a plotter that is gone.
        self.controller.close()
        for viewport in self.viewports:
            viewport.picture = None
            viewport.close()
        event.accept()
