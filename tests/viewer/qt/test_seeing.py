"""Knowing where one is and seeing the model, with real events."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

import genmesh
from driving import (
    change,
    click,
    click_row,
    cut_facets,
    hover,
    layer,
    on_screen,
    press,
    push,
    shows_near,
    state,
    widget,
)
from genmesh.mesh.groups import Group
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.visibility import PLANE, SHRINK
from genmesh_viewer.picture import palette
from genmesh_viewer.render import compass
from genmesh_viewer.render.density import edge_opacity
from meshes import grid


def test_coordinates_distances_and_angles_are_the_meshs_own(open_window):
    square = grid("quad", 2)
    window = open_window(replace(square, points=square.points * (8, 6, 1) + (1000, 0, 0)))
    change(window, SHRINK, 0.5)
    hover(window, (1001.5, 1.5))
    _, x, _, y = window.status.place.text().split()
    assert (float(x), float(y)) == pytest.approx((1001, 1.5), abs=0.06)
    change(window, SHRINK, 0.0)
    press(window, Qt.Key.Key_T)
    for point in ((1004.03, 0.03), (1000.03, 0.03), (1004.03, 3.03)):
        click(window, point)
    assert state(window).notice == "Distance 4 then 5, at an angle of 36.87°."
    assert not cut_facets(window)
    ruler = compass.of(window.viewports[0].projection, 1)
    ends = [on_screen(window, (1001 + step, 1)).x() for step in (0, ruler.length)]
    assert ends[1] - ends[0] == pytest.approx(ruler.span, abs=1.5)


def test_in_perspective_a_click_cuts_the_facet_under_it(open_window):
    window = open_window(grid("hexahedron", 4))
    parallel = on_screen(window, (1, 0, 1))
    press(window, Qt.Key.Key_7, Qt.KeyboardModifier.ControlModifier)
    assert on_screen(window, (1, 0, 1)) != parallel
    for corner in np.array([(0, 0, 0), (1, 0, 1), (1, 1, 1.0)]):
        at = on_screen(window, corner)
        ours = window.viewports[0].projection.to_screen(corner)
        assert ours[:2] == pytest.approx((at.x(), at.y()), abs=1.5)
        assert window.viewports[0].projection.to_mesh(ours[:2], ours[2]) == pytest.approx(corner)
    press(window, Qt.Key.Key_T)
    for just_outside in ((1.005, 1.005, 1.005), (1, 1, -0.005)):
        click(window, just_outside)
    assert state(window).notice == "Distance 1."
    press(window, Qt.Key.Key_C)
    click(window, (0.875, 0.5, 0.125))
    (facet,) = cut_facets(window)
    assert state(window).mesh.points[list(facet)].mean(axis=0) == pytest.approx((0.875, 0.5, 0.125))


def test_regions_are_coloured_and_a_clicked_group_is_lit(open_window):
    square = grid("quad", 4)
    left = square.points[square.cells.table].mean(axis=1)[:, 0] < 0.25
    groups = Group("a", 2, np.flatnonzero(left)), Group("b", 2, np.flatnonzero(~left))
    window, a, b = open_window(replace(square, groups=groups)), (0.1, 0.4), (0.6, 0.4)
    assert shows_near(window, a, palette.REGIONS[0]) and shows_near(window, b, palette.REGIONS[1])
    click_row(window, "groups", 0)
    assert shows_near(window, a, palette.HOVER) and not shows_near(window, b, palette.HOVER)
    click_row(window, "groups", 0)
    widget(window, "fracture.colours").setCurrentIndex(0)
    assert shows_near(window, a, palette.CELL)
    window.bars.actions["edges"].trigger()
    assert layer(window, "body").edges is None


def test_one_click_shows_the_fracture_through_the_body_and_one_goes_back(open_window):
    window = open_window(genmesh.example("screens"))
    change(window, GAP, 0.0)
    push(window, "See through the body")
    assert layer(window, "body").opacity < 0.3 and layer(window, "fracture").opacity == 1
    assert len(layer(window, "body").offsets) - 1 == len(state(window).mesh.outer_facets)
    push(window, "Make the body solid")
    assert layer(window, "body").opacity == 1 and state(window)[PLANE] == "y"


def test_a_graded_slab_keeps_its_edges(open_window):
    slab = grid("hexahedron", 12)
    window = open_window(replace(slab, points=slab.points**9 * (1, 1, 0.01)))
    assert edge_opacity(layer(window, "body"), window.viewports[0].projection) > 0.3
