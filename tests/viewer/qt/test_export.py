from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMessageBox

import genmesh
from driving import press, push, settle, state, widget
from genmesh_viewer.app.export import request_of
from genmesh_viewer.picture import parts
from mesh_files import sizes
from meshes import facets_where, grid, mixed_surface


def choose(window, key, value):
    box = widget(window, key)
    box.setCurrentIndex(box.findData(value))


def test_warn_refine_flip_and_write(open_window, qtbot, tmp_path):
    base = grid("triangle", 4)
    window = open_window(base.cut(facets_where(base, lambda x, y, z: (y == 0.5) & (x == 0.375))))
    press(window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    dialog, warnings = window.findChild(QDialog), widget(window, "export.warnings")
    assert "1 cut facet splits no vertex" in warnings.text()
    push(dialog, "Refine the mesh")
    settle(window, qtbot)
    assert not warnings.isVisible()
    assert "82 corner nodes, with 1 vertex split" in widget(window, "export.summary").text()

    widget(dialog, "flip_sides").click()
    assert request_of(state(window)).flip
    mesh = state(window).mesh
    sides = parts.sides(mesh)
    assert (parts.minus_side(sides, mesh, True) == 1 - parts.minus_side(sides, mesh)).all()

    choose(dialog, "export.format", "xdmf")
    widget(dialog, "export.modes").click()
    (tmp_path / "out.h5").write_text("old")
    push(dialog, "Export…")
    files = dialog.findChild(QFileDialog)
    files.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "out"))
    files.accept()
    qtbot.waitUntil(lambda: dialog.findChild(QMessageBox) is not None)
    assert dialog.findChild(QMessageBox).text() == "Replace “out.h5”?"
    push(dialog, "Replace")
    settle(window, qtbot)
    assert state(window).notice == "Exported out.xdmf and out.h5."
    back = genmesh.read(tmp_path / "out.xdmf")
    assert sizes(back)["fracture_plus", 1] == 2
    assert "mode_10" in back.point_data


def test_a_format_that_cannot_hold_the_cells_says_so(open_window):
    window = open_window(mixed_surface())
    press(window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    dialog = window.findChild(QDialog)
    assert "Gmsh 4.1 cannot hold polygons" in widget(dialog, "export.warnings").text()
    push(dialog, "Export…")
    assert dialog.findChild(QFileDialog) is None
    choose(dialog, "export.format", "vtu")
    assert "on 25 corner nodes" in widget(dialog, "export.summary").text()
