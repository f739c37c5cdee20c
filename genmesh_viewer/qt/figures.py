"""Saving the view as a figure or a GIF, and copying it as an image or a script."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
)

from genmesh_viewer.app.figures.files import figure_job
from genmesh_viewer.app.figures.gif import motions
from genmesh_viewer.app.registry import shown_views
from genmesh_viewer.app.script import script
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import AXES
from genmesh_viewer.model.state import Job, State, Task
from genmesh_viewer.picture.view import View
from genmesh_viewer.qt.controller import Controller
from genmesh_viewer.qt.viewport import Viewport
from genmesh_viewer.render.figure import (
    LARGEST,
    LARGEST_GIF,
    LETTERING,
    MOTIONS,
    SMALLEST,
    Figure,
    write,
)

_Button = QDialogButtonBox.StandardButton
_FORMATS = {"png": "PNG image", "svg": "SVG drawing", "pdf": "PDF drawing", "gif": "GIF animation"}


def copying_image(state: State, viewport: Viewport) -> Task:
    def finish(state: State, content: bytes) -> State:
        image = QImage.fromData(content)
        QGuiApplication.clipboard().setImage(image)
        return state.saying(f"Copied the view, {image.width()} × {image.height()} pixels.")

    views = shown_views(state)
    figure = Figure("png", _shape(viewport, views), 2, beside=_beside(views))
    return Task(figure_job(state, views[0], figure), finish)


def _shape(viewport: Viewport, views: list[View]) -> tuple[int, int]:
    return viewport.width() * len(views), viewport.height()


def _beside(views: list[View]) -> str:
    return views[1].name if len(views) > 1 else ""


def copying_script(state: State, project: Path | None) -> Task:
    def finish(state: State, written: tuple[str, bool]) -> State:
        text, needs_saving = written
        QGuiApplication.clipboard().setText(text)
        advice = " It reads the project, so save that under the name in the script."
        return state.saying("Copied a Python script." + advice * needs_saving)

    views = shown_views(state)
    result = "\n\n".join(dict.fromkeys(view.script(state) for view in views))
    return Task(Job("Writing the script", script, (state.document, project, result)), finish)


class FigureDialog(QDialog):
    """The figure is laid out like the viewport, and scaled to the pixels asked for."""

    def __init__(self, controller: Controller, viewport: Viewport, moving: bool = False) -> None:
        super().__init__(viewport.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Record a GIF" if moving else "Save a figure")
        self._controller, state = controller, controller.state
        self._viewport, views = viewport, shown_views(state)
        self._layouts = [views, *([view] for view in views if len(views) > 1)]
        self._form = QFormLayout(self)
        self._view, self._kind, self._motion = QComboBox(), QComboBox(), QComboBox()
        self._width, self._height = QSpinBox(suffix=" pixels"), QSpinBox(suffix=" pixels")
        self._transparent = QCheckBox("Transparent")
        for name, widget, tip in (
            ("View", self._view, "Both halves of the window, or one"),
            ("Format", self._kind, "SVG and PDF are for flat meshes, which they show from above"),
            ("Motion", self._motion, "What moves. The GIF holds one loop of it"),
            ("Width", self._width, "The height follows it. Type and lines grow with the image"),
            ("Height", self._height, "Change this after the width, for another shape"),
            ("Background", self._transparent, "Leave out the white background"),
        ):
            widget.setObjectName(f"figure.{name.lower()}")
            widget.setToolTip(tip)
            widget.setMinimumWidth(200)
            self._form.addRow(name, widget)
        self._lettering, row = {name: QCheckBox(name.title()) for name in LETTERING}, QHBoxLayout()
        for name, check in self._lettering.items():
            check.setObjectName(f"figure.{name}")
            check.setToolTip(f"Draw the {name}")
            check.setChecked(name != "axes" or state[AXES])
            row.addWidget(check)
        self._form.addRow("Show", row)
        self._view.addItems([" and ".join(view.title for view in each) for each in self._layouts])
        flat = frame_of(state.mesh).flat
        for kind in ["gif"] if moving else ["png", "svg", "pdf"] if flat else ["png"]:
            self._kind.addItem(_FORMATS[kind], kind)
        for box, length in zip((self._width, self._height), self._shape, strict=True):
            box.setRange(SMALLEST, LARGEST_GIF if moving else LARGEST)
            box.setValue(length if moving else 3 * length)
        self._buttons = QDialogButtonBox(_Button.Save | _Button.Cancel)
        self._buttons.button(_Button.Save).setText("Save…")
        self._buttons.button(_Button.Save).setToolTip("Choose the file")
        self._buttons.button(_Button.Cancel).setToolTip("Write nothing")
        self._buttons.accepted.connect(self._choose)
        self._buttons.rejected.connect(self.reject)
        self._form.addRow(self._buttons)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        self._width.valueChanged.connect(self._keep_shape)
        self._view.currentIndexChanged.connect(lambda: self._keep_shape(self._width.value()))
        for choice in (self._view, self._kind):
            choice.currentIndexChanged.connect(self._refresh)
        self._refresh()

    @property
    def _views(self) -> list[View]:
        return self._layouts[self._view.currentIndex()]

    @property
    def _shape(self) -> tuple[int, int]:
        return _shape(self._viewport, self._views)

    def _keep_shape(self, width: int) -> None:
        with QSignalBlocker(self._height):
            self._height.setValue(round(width * self._shape[1] / self._shape[0]))

    def _refresh(self) -> None:
        kind = self._kind.currentData()
        state = self._controller.state
        possible = dict.fromkeys(motion for view in self._views for motion in motions(state, view))
        self._motion.clear()
        self._motion.setPlaceholderText("" if possible else "Cut a facet first")
        for motion in possible:
            self._motion.addItem(MOTIONS[motion], motion)
        self._buttons.button(_Button.Save).setEnabled(kind != "gif" or bool(possible))
        self._form.setRowVisible(self._view, len(self._layouts) > 1)
        self._form.setRowVisible(self._kind, kind != "gif")
        self._form.setRowVisible(self._motion, kind == "gif")
        self._form.setRowVisible(self._transparent, kind != "gif")
        for box in (self._width, self._height):
            self._form.setRowVisible(box, kind in ("png", "gif"))

    def _figure(self) -> Figure:
        kind, transparent = self._kind.currentData(), self._transparent.isChecked()
        without = frozenset(name for name, box in self._lettering.items() if not box.isChecked())
        figure = Figure(kind, self._shape, 1, transparent, "gap", without, _beside(self._views))
        if kind in ("svg", "pdf"):
            return figure
        width, height = self._width.value(), self._height.value()
        ratio = min(width / self._shape[0], height / self._shape[1])
        size = width / ratio, height / ratio
        return replace(figure, size=size, ratio=ratio, motion=self._motion.currentData() or "gap")

    def _choose(self) -> None:
        document, kind = self._controller.state.document, self._kind.currentData()
        source = document.origin.path or document.origin.source
        stem = source.stem if source else document.origin.example or "mesh"
        dialog = QFileDialog(self, self.windowTitle(), str(source.parent if source else Path.cwd()))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(f"{_FORMATS[kind]} (*.{kind})")
        dialog.setDefaultSuffix(kind)
        dialog.selectFile(f"{stem}-{'-'.join(view.name for view in self._views)}.{kind}")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(lambda name: self.save(Path(name)))
        dialog.open()

    def save(self, path: Path) -> None:
        figure, view = self._figure(), self._views[0]

        def finish(state: State, content: bytes) -> State:
            write(path, content)
            return state.saying(f"Wrote {path}.")

        def start(state: State) -> State | Task:
            if path.suffix.lower() != f".{figure.kind}":
                return state.saying(f"Nothing was written: the name must end in .{figure.kind}.")
            return Task(figure_job(state.set(AXES, True), view, figure), finish)

        self._controller.do(start)
        self.accept()
