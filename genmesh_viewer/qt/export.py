"""The Export dialog: what will be written and what will be lost, then where."""

import os
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from genmesh.io.writer import replaces_input
from genmesh_viewer.app.export import OPTIONS, applies, exporting, forecast, request_of, target_of
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.refinement import can_refine, refining
from genmesh_viewer.model.state import State
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.fields import Field
from genmesh_viewer.qt.questions import Role, ask

_WIDTH = 480
_WARNING = "background: #FFF3D6; color: #4A3500; padding: 8px; border-radius: 4px"


class ExportDialog(QDialog):
    def __init__(self, controller: Controller, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._shown: State | None = None
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._form = QFormLayout()
        self._fields = {option: Field(option, controller) for option in OPTIONS}
        for option, field in self._fields.items():
            self._form.addRow("" if isinstance(option, Toggle) else option.label, field.widget)
        self._heading = QLabel("<b>What will be written</b>")
        self._summary, self._warnings = _paragraph("export.summary"), _paragraph("export.warnings")
        self._warnings.setStyleSheet(_WARNING)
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
        for widget in (self._heading, self._summary, self._warnings, buttons):
            self._column.addWidget(widget)
        self._export.setDefault(True)
        controller.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        state = self._controller.state
        if not state.differs(self._shown, ignoring=("time", "camera")):
            return
        self._shown, coming = state, forecast(state)
        for option, field in self._fields.items():
            field.show(state)
            self._form.setRowVisible(field.widget, applies(option, state))
        self._heading.setVisible(not coming.refusal)
        self._summary.setVisible(not coming.refusal)
        self._summary.setText("\n".join(coming.summary))
        self._warnings.setText(coming.refusal or "\n\n".join(coming.warnings))
        self._warnings.setVisible(bool(self._warnings.text()))
        self._refine.setVisible(coming.needs_refining and can_refine(state.document.base))
        self._export.setEnabled(not coming.refusal)
        self._column.activate()
        self.setFixedSize(_WIDTH, self._column.totalHeightForWidth(_WIDTH))

    def _start_refining(self) -> None:
        before = self._controller.state.notice
        self._controller.do(refining)
        if (notice := self._controller.state.notice) != before:
            self._warnings.setText(notice)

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
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._chosen, Qt.ConnectionType.QueuedConnection)
        dialog.open()

    def _chosen(self, name: str) -> None:
        state, path = self._controller.state, Path(name)
        target, source = target_of(state), state.document.origin.source
        if path.suffix.lower() not in target.suffixes:
            path = path.with_name(path.name + target.suffixes[0])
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
        self._controller.do(lambda state: exporting(state, path))
        self.accept()


def _paragraph(name: str) -> QLabel:
    label = plain_text.label()
    label.setObjectName(name)
    label.setWordWrap(True)
    return label
