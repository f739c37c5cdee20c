from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMessageBox, QWidget

import genmesh
from decks import SOLID, read, strip
from driving import press, push, settle, state, widget
from genmesh_viewer.app import export
from genmesh_viewer.app.export import request_of
from genmesh_viewer.picture import parts
from mesh_files import cracked, sizes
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


def opened(open_window, mesh):
    window = open_window(mesh)
    press(window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    return window, window.findChild(QDialog)


def name_file(dialog, path):
    push(dialog, "Export…")
    files = dialog.findChildren(QFileDialog)[-1]
    files.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    files.accept()


def test_a_typed_suffix_chooses_its_format(open_window, qtbot, tmp_path):
    window, dialog = opened(open_window, grid("hexahedron", 2))
    name_file(dialog, tmp_path / "hex.inp")
    qtbot.waitUntil((tmp_path / "hex.inp").exists, timeout=60_000)
    settle(window, qtbot)
    assert genmesh.read(tmp_path / "hex.inp").source.format == "Abaqus"
    assert not (tmp_path / "hex.inp.msh").exists()


def test_a_typed_suffix_that_loses_more_says_so_first(open_window, qtbot, tmp_path):
    _, dialog = opened(open_window, cracked("quad"))
    name_file(dialog, tmp_path / "a.exo")
    warnings = widget(dialog, "export.warnings")
    qtbot.waitUntil(lambda: "makes the format Exodus" in warnings.text())
    assert "each cell in one block" in warnings.text() and not (tmp_path / "a.exo").exists()


def test_a_solver_sets_the_rest_and_the_plus_side_is_an_edit(open_window, qtbot):
    window, dialog = opened(open_window, cracked("quad"))
    choose(dialog, "export.solver", "ngsolve")
    assert request_of(state(window)).format == "gmsh2.2"
    for key in "format", "cohesive", "modes":
        assert not dialog.findChild(QWidget, f"export.{key}").isVisible()
    assert "some_only" in widget(dialog, "export.tags").text()
    assert "one group for each element" in widget(dialog, "export.warnings").text()

    before, box = state(window), widget(dialog, "export.plus")
    for text in "+x", "-y":
        box.lineEdit().selectAll()
        qtbot.keyClicks(box, text)
        qtbot.keyClick(box, Qt.Key.Key_Return)
        assert ("does not tell" in widget(dialog, "export.warnings").text()) == (text == "+x")
    assert dialog.findChild(QFileDialog) is None
    old, new = (parts.minus_side(parts.sides(s.mesh), s.mesh) for s in (before, state(window)))
    assert (old == 1 - new).all()
    assert state(window).document.edit == "choose the plus side of fracture"


def test_a_large_mesh_is_rehearsed_in_another_process(open_window, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "QUICK_CELLS", 0)
    monkeypatch.setattr(export, "rehearsal", None)
    _, dialog = opened(open_window, cracked("quad"))
    summary, warnings = (
        widget(dialog, "export.summary"),
        dialog.findChild(QWidget, "export.warnings"),
    )
    push(dialog, "Export…")
    assert "Working out" in summary.text() and dialog.findChild(QFileDialog) is None
    qtbot.waitUntil(lambda: "corner nodes" in summary.text(), timeout=60_000)
    name_file(dialog, tmp_path / "a.exo")
    qtbot.waitUntil(lambda: "makes the format Exodus" in warnings.text(), timeout=60_000)
    assert "each cell in one block" in warnings.text() and not (tmp_path / "a.exo").exists()


def test_a_deck_is_offered_as_a_deck(open_window, tmp_path):
    _, dialog = opened(open_window, read(tmp_path, strip("CPE4") + SOLID))
    assert "The rest of the deck" in widget(dialog, "export.summary").text()
    choose(dialog, "export.format", "vtu")
    assert "*MATERIAL" in widget(dialog, "export.warnings").text()
