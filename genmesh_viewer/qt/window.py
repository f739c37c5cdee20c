"""The main window, which only wires the parts together."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QGridLayout, QMessageBox, QWidget

from genmesh_viewer.app.cuts import NO_CUTS, Cuts
from genmesh_viewer.app.lessons.player import bookmark_of
from genmesh_viewer.model.options import PRESENTING, SPLIT
from genmesh_viewer.model.state import ColourChoice, State
from genmesh_viewer.qt import plain_text, preferences, theme
from genmesh_viewer.qt.autosave import Autosave
from genmesh_viewer.qt.bars import Bars
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.curtain import Curtain
from genmesh_viewer.qt.docks import add_docks
from genmesh_viewer.qt.faults import Faults
from genmesh_viewer.qt.files import Files
from genmesh_viewer.qt.icons import application_icon
from genmesh_viewer.qt.presentation import Presentation
from genmesh_viewer.qt.questions import Role, ask, ask_colour
from genmesh_viewer.qt.saver import Saving
from genmesh_viewer.qt.shell import Shell
from genmesh_viewer.qt.status import NoticeBar, StatusBar
from genmesh_viewer.qt.viewport import Viewport

_AWAITED = "Python is waiting. Close the window to hand the mesh back, as you leave it."


class Window(Shell):
    def __init__(self, state: State) -> None:
        theme.set_dark(preferences.wants_dark())
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.controller = Controller(state, self)
        self.files = Files(self.controller, self)
        self.saving = Saving(self.controller, self)
        self.autosave = Autosave(self.controller, self.saving, self)
        self.faults = Faults(self)
        self.faults.raised.connect(self.autosave.flush)
        self._leaving = False
        self._awaited: object = None
        self._coming = ""
        self._presentation = Presentation(self)
        # Before the panels hear of a change, since they size their tables by the type.
        self.controller.changed.connect(self._present)
        self.bars = Bars(self)
        recent = self.bars.menus["recent"]
        recent.aboutToShow.connect(lambda: self.files.list_recent(recent))
        self.files.list_recent(recent)
        self.status = StatusBar(self.controller)
        self.setStatusBar(self.status)
        self.notice = NoticeBar(self.controller)
        self._add_viewports()
        add_docks(self, self.controller, self.bars.menus["view"])
        self.controller.changed.connect(self._refresh)
        self.controller.failed.connect(self._show_failure)
        self.controller.colour_wanted.connect(self._ask_colour)
        self.resize(1340, 720)
        preferences.restore_layout(self)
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
            viewport.located.connect(self.status.place.setText)
        self._grid.addWidget(self.notice, 1, 0, 1, 2)
        self._grid.addWidget(self.autosave.offer, 2, 0, 1, 2)
        self.setCentralWidget(centre)
        self.viewports[0].setFocus()
        self.controller.projection = lambda: self.viewports[0].projection

    def _present(self) -> None:
        state = self.controller.state
        self._presentation.follow(state[PRESENTING], bookmark_of(state) is not None)

    def _refresh(self) -> None:
        name = self._coming or self.saving.name
        # Qt shows its mark of changes in place of [*], and reads a doubled one as plain text.
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – genmesh-viewer")
        self.setWindowModified(self.saving.unsaved)
        self._grid.setColumnStretch(1, int(self.controller.scene.state[SPLIT]))

    def _show_failure(self, work: str, cause: str) -> None:
        plain_text.message_box(self, QMessageBox.Icon.Warning, f"{work} failed", cause).open()

    def _ask_colour(self, choice: ColourChoice) -> None:
        def chosen(colour: str) -> None:
            self.controller.do(lambda state: choice.then(state, colour))

        ask_colour(self, choice.title, choice.colour, chosen)

    def start_on(self, name: str, cuts: Cuts = NO_CUTS) -> None:
        """Open a file, with nothing to be seen meanwhile of the mesh that the window holds."""

        def await_file(coming: str = "") -> None:
            self._coming = coming
            self.status.counts.setVisible(not coming)
            self._refresh()

        await_file(Path(name).name)
        Curtain(self._coming, self.controller, self).lifted.connect(await_file)
        self.files.open(name, cuts)

    def hand_back(self) -> None:
        """A caller waits for this mesh, so closing loses nothing unless it has a project too."""
        self._awaited = self.controller.state.document.identity
        self.controller.do(lambda state: state.saying(_AWAITED))

    def leave(self) -> None:
        """Close without asking, whatever is unsaved."""
        self._leaving = True
        self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.files.open(next(u.toLocalFile() for u in event.mimeData().urls() if u.isLocalFile()))

    def _stop_and_close(self) -> None:
        if self.controller.errand:
            self.controller.cancel()
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._leaving and self.controller.turns.taken:
            # The edit that is being worked out may leave something to save.
            event.ignore()
            self.controller.turns.take(self.close)
            return
        if not self._leaving and (errand := self.controller.errand):
            event.ignore()
            answers = {
                "Keep working": (Role.AcceptRole, lambda: None),
                "Stop it and quit": (Role.DestructiveRole, self._stop_and_close),
            }
            text = f"{errand} is still under way, and would be lost."
            ask(self, "Work under way", text, answers, cancel=False)
            return
        handed_back = self.controller.state.document.identity is self._awaited
        at_risk = self.saving.unsaved and (self.saving.origin.path or not handed_back)
        if not self._leaving and (at_risk or self.saving.busy):
            event.ignore()
            self.saving.settle(self.leave)
            return
        self._presentation.follow(False)
        preferences.remember_layout(self)
        self.saving.close()
        self.autosave.close()
        self.faults.close()
        # Timers and workers stop first, so that nothing draws into a plotter that is gone.
        self.controller.close()
        for viewport in self.viewports:
            viewport.picture = None
            viewport.close()
        event.accept()
