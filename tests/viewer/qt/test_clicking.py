"""These run again at other scale factors: see test_scale_factors.py."""

import os

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from driving import centre, click, cut_facets, drag, hover, layer, shows_near, state
from genmesh_viewer.model.document import FRACTURE_COLOURS
from genmesh_viewer.picture import palette
from meshes import grid

pytestmark = pytest.mark.small_window

# In grid("triangle", 4) vertex 5i + j is at (i, j) / 4. In grid("tetra", 4), 25i + 5j + k.


def test_clicks_cut_edges_and_split_the_vertex_between_them(open_window):
    window = open_window(grid("triangle", 4))
    assert window.devicePixelRatioF() == float(os.environ.get("QT_SCALE_FACTOR", 1))
    first, second = centre(window, (7, 12)), centre(window, (12, 17))

    hover(window, first)
    assert shows_near(window, first, palette.HOVER)
    assert not shows_near(window, second, palette.HOVER)
    assert "Edge 7–12" in window.status.cursor_text.text()

    click(window, first)
    assert cut_facets(window) == {(7, 12)}
    assert "No vertex split" in window.notice.text()
    assert shows_near(window, first, palette.PAPER, reach=1), "the lens is open"

    click(window, second)
    assert cut_facets(window) == {(7, 12), (12, 17)}
    below, above = sorted(layer(window, "vertices").points, key=lambda point: point[1])
    assert below[1] < 0.5 < above[1]
    assert shows_near(window, below, palette.SIDES[0])
    assert shows_near(window, above, palette.SIDES[0])
    assert shows_near(window, (above + centre(window, [7])) / 2, FRACTURE_COLOURS[0])
    assert "25 vertices → 26 generalized" in window.status.counts.text()

    click(window, second)
    assert cut_facets(window) == {(7, 12)}, "a click in the gap closes it"
    assert not shows_near(window, above, palette.SIDES[0])


def test_click_cuts_the_interior_face_that_the_plane_lays_bare(open_window):
    window = open_window(grid("tetra", 4))
    face = (36, 61, 62)
    middle = centre(window, face)
    assert middle[1] == 0.5

    hover(window, middle)
    assert shows_near(window, middle, palette.HOVER)
    click(window, middle)
    assert cut_facets(window) == {face}
    drawn = layer(window, "fracture")
    assert len(drawn.offsets) - 1 == 6, "a lens of three triangles on each side"
    assert drawn.points[:, 1].min() < 0.5 < drawn.points[:, 1].max()

    drag(window, QPoint(40, 300), QPoint(70, 310))
    assert cut_facets(window) == {face}, "a drag turns the camera and cuts nothing"
    click(window, drawn.points[np.argmin(drawn.points[:, 1])])
    assert cut_facets(window) == set()


@pytest.mark.parametrize(("shape", "facet"), [("triangle", (5, 10)), ("tetra", (44, 69, 74))])
def test_click_on_an_outer_facet_says_why_it_cannot_be_cut(open_window, shape, facet):
    window = open_window(grid(shape, 4))
    before = state(window).document
    click(window, centre(window, facet))
    assert state(window).document is before
    assert "outer boundary" in window.notice.text()
