from PySide6.QtCore import Qt

from driving import centre, click, cut_facets, press, push, settle, state
from meshes import grid, mixed_volume


def test_a_lens_offers_refinement_which_is_one_undo_step(open_window, qtbot):
    window = open_window(grid("triangle", 4))
    click(window, centre(window, (7, 12)))
    push(window, "Refine the mesh")
    settle(window, qtbot)
    assert len(state(window).mesh) == 128
    assert "81 vertices → 82 generalized" in window.status.counts.text()
    press(window, "z", Qt.KeyboardModifier.ControlModifier)
    assert (len(state(window).mesh), cut_facets(window)) == (32, {(7, 12)})


def test_refinement_is_not_offered_for_polyhedra(open_window):
    assert not open_window(mixed_volume()).bars.actions["refine"].isEnabled()
