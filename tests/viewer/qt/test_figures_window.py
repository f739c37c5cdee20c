"""The gallery, the figures, presentation mode and Help, in the window."""

from io import BytesIO

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDockWidget,
    QFileDialog,
    QSpinBox,
    QTextBrowser,
)

import genmesh
from driving import LEFT, PLAIN, press, settle, state, widget
from genmesh.examples import EXAMPLES
from genmesh_viewer.app.figures.files import still
from genmesh_viewer.app.gallery import showcase
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.qt.figures import FigureDialog
from genmesh_viewer.render.figure import Figure

pytestmark = pytest.mark.small_window


def dialog_of(window, command):
    window.bars.actions[command].trigger()
    return next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())


def test_from_the_gallery_to_a_figure_a_gif_and_a_script(open_window, qtbot, tmp_path):
    window = open_window(genmesh.example("star"))
    gallery, items = dialog_of(window, "examples"), widget(window, "gallery")
    disk = items.visualItemRect(items.item(list(EXAMPLES).index("cut-disk")))
    QTest.mouseClick(items.viewport(), LEFT, PLAIN, disk.center())
    widget(window, "size").setValue(4)
    QTest.keyClick(gallery, Qt.Key.Key_Return)
    settle(window, qtbot)
    assert len(state(window).mesh.subfacets(0)) == 70 and "modes" in state(window).results

    def record():
        dialog = FigureDialog(window.controller, window.viewports[0], moving=True)
        dialog.findChild(QSpinBox, "figure.width").setValue(200)
        dialog.save(tmp_path / "a.gif")

    # Cancelling ends the process, so it comes before any has loaded VTK.
    record()
    window.controller.cancel()
    settle(window, qtbot)
    assert not list(tmp_path.glob("*.gif"))

    dialog = dialog_of(window, "figure")
    widget(window, "figure.width").setValue(901)
    widget(window, "figure.height").setValue(333)
    widget(window, "figure.background").click()
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    chooser = dialog.findChild(QFileDialog)
    chooser.fileSelected.emit(str(tmp_path / "a.png"))
    chooser.close()
    settle(window, qtbot)
    with Image.open(tmp_path / "a.png") as image:
        assert (image.size, image.mode) == ((901, 333), "RGBA")

    record()
    settle(window, qtbot)
    with Image.open(tmp_path / "a.gif") as image:
        assert image.n_frames == 40

    for command in ("copy_image", "copy_script"):
        window.bars.actions[command].trigger()
        settle(window, qtbot)
        if command == "copy_image":
            assert QApplication.clipboard().image().width() == 2 * window.viewports[0].width()
    exec(QApplication.clipboard().text(), variables := {})
    assert np.allclose(variables["modes"].values, state(window).results["modes"].value.values)
    QApplication.clipboard().clear()


def test_presentation_mode_and_help(open_window):
    window = open_window(genmesh.example("star"))
    panel = window.findChild(QDockWidget, "Right").widget()
    usual = panel.font().pointSizeF()
    press(window, Qt.Key.Key_F5)
    assert panel.font().pointSizeF() > 1.2 * usual and window.viewports[0].picture.presenting
    press(window, Qt.Key.Key_F5)
    assert panel.font().pointSizeF() == usual
    dialog = dialog_of(window, "shortcuts")
    text = dialog.findChild(QTextBrowser).toPlainText()
    keys = [key.toString() for action in window.bars.actions.values() for key in action.shortcuts()]
    assert all(key in text for key in keys)
    live = [
        k.toString() for a in window.bars.actions.values() if a.isEnabled() for k in a.shortcuts()
    ]
    assert [key for key in live if live.count(key) > 1] == []
    dialog.close()
    assert "Fractured meshes" in dialog_of(window, "about").findChild(QTextBrowser).toPlainText()


def test_qt_draws_the_svg_as_vtk_draws_the_view(qtbot):
    view = VIEWS["modes"]
    disk = view.completed(showcase("cut-disk"))
    disk = type(disk)(disk.document, {"modes.height": 0.0}, disk.results)
    png, svg = (still(disk, view, Figure(kind, (400, 400))) for kind in ("png", "svg"))
    drawn = QImage.fromData(svg).scaled(400, 400).convertToFormat(QImage.Format.Format_RGBX8888)
    ours = np.array(drawn.constBits(), int).reshape(400, 400, 4)[..., :3]
    assert np.abs(ours - np.asarray(Image.open(BytesIO(png))))[100:300, 100:300].mean() < 6
