import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from driving import (
    SHIFT,
    centre,
    change,
    click,
    click_row,
    cut_facets,
    drag,
    layer,
    on_screen,
    press,
    push,
    state,
    widget,
)
from genmesh import Mesh
from genmesh_viewer.model import visibility
from genmesh_viewer.model.options import PAGE
from meshes import grid

pytestmark = pytest.mark.small_window


def shown(window):
    return visibility.visible_cells(
        state(window).document.base, visibility.hiding_of(state(window))
    )


def test_dig_a_cell_cut_behind_it_and_put_it_back(open_window):
    window = open_window(grid("hexahedron", 4))
    before = shown(window)
    press(window, "5", Qt.KeyboardModifier.ControlModifier)
    assert state(window).camera.elevation == 90
    press(window, "4", Qt.KeyboardModifier.ControlModifier)
    press(window, "x")
    spot = (0.375, 0.5, 0.375)
    click(window, spot)
    (dug,) = np.flatnonzero(before & ~shown(window))
    assert centre(window, state(window).mesh.cells[dug]).tolist() == [0.375, 0.625, 0.375]
    press(window, "c")
    click(window, spot)
    (facet,) = cut_facets(window)
    assert centre(window, facet).tolist() == [0.375, 0.75, 0.375]
    press(window, "x")
    click(window, spot, keys=SHIFT)
    assert np.array_equal(shown(window), before)
    click(window, spot, keys=SHIFT)
    assert shown(window).sum() == before.sum() + 1, "a cell that the plane hid comes back too"
    press(window, "z")
    off_centre = on_screen(window, centre(window, facet)) - window.viewports[0].rect().center()
    assert off_centre.manhattanLength() <= 2
    assert state(window).camera.zoom > 1.5


def test_handle_slides_and_tilts_the_plane(open_window):
    window = open_window(grid("tetra", 4))
    press(window, "h")
    shaft, tip, _ = layer(window, "handle knobs").points
    drag(window, on_screen(window, shaft), on_screen(window, shaft + np.array([0, 0.25, 0])))
    assert state(window)[visibility.PLANE] == "y"
    assert shown(window).mean() == 0.25
    shaft, tip, middle = layer(window, "handle knobs").points
    upright = middle + np.array([0, 0, np.linalg.norm(tip - middle)])
    drag(window, on_screen(window, tip), on_screen(window, upright))
    assert visibility.plane_normal(state(window)) == pytest.approx((0, 0, 1), abs=0.03)


def test_peel_regions_shrink_and_ghost(open_window):
    cube = grid("hexahedron", 5)
    halves = {"first": np.arange(25), "rest": np.arange(25, 125)}
    window = open_window(Mesh.from_cells(cube.points, {"hexahedron": cube.cells.table}, halves))
    change(window, PAGE, "inside")
    push(window, "Face me")
    toward = window.viewports[0].projection.toward_viewer
    assert visibility.plane_normal(state(window)) == pytest.approx(toward)
    push(window, "Show all")
    assert shown(window).all()
    QTest.keyClick(widget(window, "peeled"), Qt.Key.Key_Up)
    assert shown(window).sum() == 27
    change(window, visibility.GHOST, True)
    assert len(layer(window, "hidden").offsets) - 1 == 150
    change(window, visibility.SHRINK, 0.5)
    assert len(layer(window, "body").points) == 27 * 8
    assert layer(window, "body").points.min() == pytest.approx(0.25)
    push(window, "Show all")
    click_row(window, "hidden_regions", 1, on_tick=True)
    assert np.flatnonzero(shown(window)).tolist() == list(range(25))
