"""The cursor finds what a smooth slice shows, and nothing behind it."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from driving import change, click, cut_facets, hover, on_screen, press, push, settle, state
from genmesh_viewer.features.fields.interpolate import interpolation
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.features.marking.knife.sheets import SHEET
from genmesh_viewer.model.options import FIRST_VIEW, GAP
from genmesh_viewer.model.visibility import PLANE_POSITION, SMOOTH
from genmesh_viewer.picture.tool import Pointer
from meshes import grid

pytestmark = pytest.mark.small_window


def _hit(window, point):
    viewport, at = window.viewports[0], on_screen(window, point)
    return Pointer((at.x(), at.y()), viewport.picture, viewport.projection).hit


def _cracked(shape):
    mesh = grid(shape, 4)
    rows = mesh.cells.facet_vertices(np.flatnonzero(mesh.twin >= 0))
    x, _, z = mesh.points[rows].transpose(2, 0, 1)
    return mesh.cut(rows[((z == 0.5) & (x <= 0.5)).all(axis=1)])


@pytest.mark.parametrize("shape", ["tetra", "hexahedron"])
def test_a_slice_is_probed_measured_and_clicked(open_window, qtbot, shape):
    window = open_window(_cracked(shape))
    settings = {GAP: 0.0, SMOOTH: True, PLANE_POSITION: 0.58, FIRST_VIEW: "fields"}
    settings |= {
        SUBJECT: "interpolate",
        interpolation.formula_option(state(window).mesh): "x + 10*y",
    }
    for option, value in settings.items():
        change(window, option, value)
    settle(window, qtbot)
    press(window, Qt.Key.Key_Q)
    click(window, (0.8, 0.42, 0.3))
    assert float(state(window).notice.split(": ")[1]) == pytest.approx(5.0, abs=0.01)
    hover(window, (0.8, 0.42, 0.3))
    assert float(window.status.place.text().split()[3]) == pytest.approx(0.42, abs=1e-3)
    # The sides stand out of the section toward the viewer, so the trace is seen from above.
    click(window, (0.33, 0.42, 0.515))
    assert "on this side" in state(window).notice
    press(window, Qt.Key.Key_T)
    for point in ((0.75, 0.42, 0.25), (0.75, 0.42, 0.75)):
        click(window, point)
    ends = np.array([place.point for place in state(window).draft.places])
    assert ends == pytest.approx(np.array([(0.75, 0.42, 0.25), (0.75, 0.42, 0.75)]), abs=0.006)
    press(window, Qt.Key.Key_C)
    before = cut_facets(window)
    click(window, (0.62, 0.42, 0.758))
    (facet,) = cut_facets(window) - before
    assert (state(window).mesh.points[list(facet), 2] == 0.75).all()


def test_the_stress_view_is_hit_where_it_is_drawn(open_window, qtbot):
    window = open_window(_cracked("hexahedron"))
    for option, value in ((GAP, 0.0), (PLANE_POSITION, 0.58), (FIRST_VIEW, "stress")):
        change(window, option, value)
    push(window, "Pull")
    settle(window, qtbot)
    # The second point is behind the part of the crack that is sliced off.
    for point in ((0.8, 0.42, 0.3), (0.2, 0.42, 0.42)):
        assert _hit(window, point).in_section == pytest.approx(point, abs=0.006)
    skin = _hit(window, (0.6, 0.46, 1))
    assert skin.in_section is None and state(window).mesh.uncut_twin[skin.facet] < 0


def test_no_surface_crack_is_planted_on_a_slice(open_window, qtbot):
    window = open_window(grid("hexahedron", 4))
    for option, value in ((GAP, 0.0), (PLANE_POSITION, 0.58), (FIRST_VIEW, "stress")):
        change(window, option, value)
    push(window, "Pull")
    settle(window, qtbot)
    press(window, Qt.Key.Key_D)
    change(window, SHEET, "half")
    point = 0.6, 0.42, 0.04
    hit = _hit(window, point)
    assert hit.in_section is not None and state(window).mesh.twin[hit.facet] < 0
    click(window, point)
    assert "inside the body" in window.notice.text() and not cut_facets(window)
