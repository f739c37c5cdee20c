"""The gallery of examples."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from genmesh.examples import EXAMPLES
from genmesh_viewer.app.gallery import THUMBNAIL_SIZE, opening_example, thumbnail_path
from genmesh_viewer.qt import plain_text
from genmesh_viewer.qt.controller import Controller

_Button = QDialogButtonBox.StandardButton


class Gallery(QDialog):
    def __init__(self, controller: Controller, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Examples")
        self._controller, self._names = controller, list(EXAMPLES)
        self._list, self._description = self._thumbnails(), plain_text.label()
        row = QHBoxLayout()
        row.addWidget(self._description, 1)
        self._boxes: dict[str, QSpinBox] = {}
        for key in sorted({p.name for example in EXAMPLES.values() for p in example.parameters}):
            box = self._boxes[key] = QSpinBox(prefix=f"{key.capitalize()}: ")
            box.setObjectName(key)
            row.addWidget(box)
        buttons = QDialogButtonBox(_Button.Open | _Button.Cancel)
        buttons.button(_Button.Open).setToolTip("Open the example in the view that shows it best")
        buttons.button(_Button.Cancel).setToolTip("Keep what is open")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        row.addWidget(buttons)
        column = QVBoxLayout(self)
        column.addWidget(self._list)
        column.addLayout(row)
        self._list.currentRowChanged.connect(self._describe)
        self._list.itemDoubleClicked.connect(self.accept)
        self.accepted.connect(self._open)
        present = controller.state.document.origin.example
        self._list.setCurrentRow(self._names.index(present) if present else 0)
        wanted = QSize(
            6 * self._list.gridSize().width() + 50, 4 * self._list.gridSize().height() + 70
        )
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.95))

    def _thumbnails(self) -> QListWidget:
        view, size = QListWidget(), QSize(*THUMBNAIL_SIZE)
        view.setObjectName("gallery")
        view.setToolTip("Double-click an example to open it")
        view.setViewMode(QListWidget.ViewMode.IconMode)
        view.setMovement(QListWidget.Movement.Static)
        view.setResizeMode(QListWidget.ResizeMode.Adjust)
        view.setIconSize(size)
        view.setWordWrap(True)
        view.setGridSize(size + QSize(34, 2 * self.fontMetrics().height() + 6))
        for name, example in EXAMPLES.items():
            pixmap, icon = QPixmap(thumbnail_path(name)), QIcon()
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
                icon.addPixmap(pixmap, mode)
            item = QListWidgetItem(icon, example.title, view)
            item.setSizeHint(view.gridSize() - QSize(4, 4))
            item.setToolTip(plain_text.tooltip(example.description))
        return view

    def _describe(self, row: int) -> None:
        example = EXAMPLES[self._names[row]]
        self._description.setText(f"{example.title}: {example.description}")
        for box in self._boxes.values():
            box.hide()
        for parameter in example.parameters:
            box = self._boxes[parameter.name]
            box.setRange(parameter.low, parameter.high)
            box.setValue(parameter.default)
            box.setSuffix(f" {parameter.meaning}")
            box.setToolTip(f"From {parameter.low} to {parameter.high} {parameter.meaning}")
            box.show()

    def _open(self) -> None:
        name = self._names[self._list.currentRow()]
        options = {p.name: self._boxes[p.name].value() for p in EXAMPLES[name].parameters}
        self._controller.do(lambda state: opening_example(name, options))
