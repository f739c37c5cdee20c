"""The Export dialog: what will be written and what will be lost, then where."""

import html
import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QFrame,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from genmesh import MeshError
from genmesh.io.tags import Tag, tag_rows
from genmesh.io.writer import replaces_input
from genmesh_viewer.app.export import (
    OPTIONS,
    Forecast,
    applies,
    exporting,
    for_name,
    forecasting,
    is_quick,
    request_of,
    suggested,
    target_of,
)
from genmesh_viewer.app.registry import EXPORTS
from genmesh_viewer.jobs.worker import Worker
from genmesh_viewer.model.edits.refinement import can_refine, refining
from genmesh_viewer.model.options import FLIP_SIDES, Toggle
from genmesh_viewer.model.state import Job, Result, State, Task
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.fields import Field
from genmesh_viewer.qt.plus_side import PlusSideRow
from genmesh_viewer.qt.questions import Role, ask

_WIDTH = 500
_TALLEST_REPORT = 400
_WAITING = Forecast(("Working out what will be written and what will be lost…",))
_WARNING = "background: #FFF3D6; color: #4A3500; padding: 8px; border-radius: 4px"


class ExportDialog(QDialog):
    _rehearsed = Signal(str, object)

    def __init__(self, controller: Controller, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._shown: State | None = None
        self._typed: Path | None = None
        """A name that changed the format, to be offered again."""
        self._remark = ""
        self._job: Job | None = None
        self._coming: Forecast | None = None
        """What the job has found, once it has."""
        self._then: Callable[[Forecast], None] | None = None
        self._worker = worker = Worker(lambda *_: None, self._rehearsed.emit)
        self._rehearsed.connect(self._receive)
        self.finished.connect(self._stop)
        self.destroyed.connect(lambda: worker.close())
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._form = QFormLayout()
        self._fields = {option: Field(option, controller) for option in OPTIONS}
        self._plus = PlusSideRow(controller)
        self._plus.refused.connect(self._say)
        for option, field in self._fields.items():
            if option is FLIP_SIDES:
                self._form.addRow("Plus side of", self._plus)
            name = "" if isinstance(option, Toggle) else option.label
            self._form.addRow("Also write" if option is EXPORTS[0].box else name, field.widget)
        self._heading = QLabel("<b>What will be written</b>")
        self._summary, self._warnings = _paragraph("export.summary"), _paragraph("export.warnings")
        self._warnings.setStyleSheet(_WARNING)
        self._tags = _paragraph("export.tags")
        self._tags.setTextFormat(Qt.TextFormat.RichText)
        self._tags.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._report = QVBoxLayout(page := QWidget())
        self._report.setContentsMargins(0, 0, 0, 0)
        self._report.setSpacing(10)
        for label in (self._heading, self._summary, self._warnings, self._tags):
            self._report.addWidget(label)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(page)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.buttons()[0].setToolTip("Write nothing")
        self._refine = buttons.addButton("Refine the mesh", QDialogButtonBox.ButtonRole.ResetRole)
        self._refine.setToolTip("Halve every edge, so that each cut facet splits a node")
        self._refine.clicked.connect(self._start_refining)
        self._export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self._export.setToolTip("Choose the file and write it")
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        self._column = QVBoxLayout(self)
        self._column.setSpacing(10)
        self._column.addLayout(self._form)
        self._column.addWidget(self._scroll)
        self._column.addWidget(buttons)
        self._export.setDefault(True)
        controller.do(suggested)
        controller.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        state = self._controller.state
        if not state.differs(self._shown, ignoring=("time", "camera")):
            return
        self._shown, self._remark = state, ""
        for option, field in self._fields.items():
            field.show(state)
            self._form.setRowVisible(field.widget, applies(option, state))
        self._plus.show_state(state)
        self._form.setRowVisible(self._plus, applies(FLIP_SIDES, state))
        if (job := forecasting(state)) != self._job:
            self._job, self._coming, self._then = job, None, None
            if is_quick(state):
                self._coming = job.function(*job.arguments)
            else:
                self._worker.submit("forecast", job)
        self._show_report()

    def _stop(self) -> None:
        self._controller.changed.disconnect(self._refresh)
        self._job = None
        self._worker.close()

    def _receive(self, _: str, result: Result) -> None:
        if result.job is self._job:
            self._coming = coming = result.value or Forecast(refusal=result.error)
            self._show_report()
            then, self._then = self._then, None
            if then:
                then(coming)

    def _show_report(self) -> None:
        state, coming = self._controller.state, self._coming or _WAITING
        self._tags.setText(_table(coming.tags))
        self._tags.setVisible(bool(coming.tags))
        self._heading.setVisible(not coming.refusal)
        self._summary.setVisible(not coming.refusal)
        self._summary.setText("\n".join(coming.summary))
        lines = [self._remark, coming.refusal, *coming.warnings]
        self._warnings.setText("\n\n".join(filter(None, lines)))
        self._warnings.setVisible(bool(self._warnings.text()))
        self._refine.setVisible(coming.needs_refining and can_refine(state.document.base))
        self._export.setEnabled(bool(self._coming) and not coming.refusal)
        margins = self._column.contentsMargins()
        self._report.activate()
        height = self._report.totalHeightForWidth(_WIDTH - margins.left() - margins.right())
        self._scroll.setFixedHeight(min(height, _TALLEST_REPORT))
        self._column.activate()
        self.setFixedSize(_WIDTH, self._column.totalSizeHint().height())

    def _say(self, remark: str) -> None:
        self._shown = None
        self._refresh()
        self._remark = remark
        self._show_report()

    def _start_refining(self) -> None:
        before = self._controller.state.notice
        self._controller.do(refining)
        if (notice := self._controller.state.notice) != before:
            self._say(notice)

    def _choose(self) -> None:
        state = self._controller.state
        document, target = state.document, target_of(state)
        source = document.origin.path or document.origin.source
        stem = Path(source.name.removesuffix(".gz")).stem if source else document.title
        dialog = QFileDialog(self, "Export", str(source.parent if source else Path.cwd()))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # We ask instead, since a suffix may be added and a second file written.
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.setNameFilter(f"{target.title} ({' '.join(f'*{s}' for s in target.suffixes)})")
        ending = request_of(state).content or "arrays"
        dialog.selectFile(f"{stem.replace('/', '-')}-{ending}{target.suffixes[0]}")
        if self._typed and self._typed.suffix.lower() in target.suffixes:
            dialog.selectFile(str(self._typed))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._chosen, Qt.ConnectionType.QueuedConnection)
        dialog.open()

    def _chosen(self, name: str) -> None:
        if self._controller.turns.taken:
            self._controller.turns.take(lambda: self._chosen(name) if self._job else None)
            return
        before = self._controller.state
        try:
            state, path = for_name(before, Path(name))
        except MeshError as error:
            self._say(str(error))
            return
        if state is before:
            self._confirm(path)
            return
        seen = (self._coming or _WAITING).warnings

        def go_on(coming: Forecast) -> None:
            if request_of(before).solver or coming.refusal or set(coming.warnings) - set(seen):
                self._typed, title = path, target_of(state).title
                self._say(f"“{path.name}” makes the format {title}. Nothing is written yet.")
            else:
                self._confirm(path)

        self._controller.do(lambda now: for_name(now, path)[0])
        if self._coming:
            go_on(self._coming)
        else:
            self._then = go_on

    def _confirm(self, path: Path) -> None:
        state = self._controller.state
        target, source = target_of(state), state.document.origin.source
        existing = [file for file in target.files(path) if os.path.lexists(file)]
        if not existing:
            self._write(path)
            return
        text = f"Replace {' and '.join(f'“{file.name}”' for file in existing)}?"
        if source and replaces_input(existing, source):
            text = f"This mesh was read from that file. {text}"
        answers = {"Replace": (Role.DestructiveRole, lambda: self._write(path))}
        ask(self, "The file exists", text, answers)

    def _write(self, path: Path) -> None:
        seen = (self._coming or _WAITING).warnings
        controller, promise = self._controller, f"{path.name} will be written once it ends."
        meant = controller.state.document.identity

        def unless_replaced(state: State) -> State | Task:
            if state.document.identity is not meant:
                return state.saying(f"{path.name} was not written, as another mesh was opened.")
            return exporting(state, path, seen)

        controller.after_edits(lambda: controller.do(unless_replaced), promise)
        self.accept()


def _table(tags: tuple[Tag, ...]) -> str:
    lines = []
    for index, row in enumerate(tag_rows(tags)):
        style = f"padding-right: 16px; font-weight: {'normal' if index else 'bold'}"
        lines.append("".join(f'<td style="{style}">{html.escape(text)}</td>' for text in row))
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _paragraph(name: str) -> QLabel:
    label = plain_text.label()
    label.setObjectName(name)
    label.setWordWrap(True)
    return label
