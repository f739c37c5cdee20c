import numpy as np
import pytest
from PySide6.QtCore import Qt

import genmesh
from driving import (
    centre,
    change,
    click,
    click_row,
    cut_facets,
    layer,
    press,
    push,
    settle,
    shows_near,
    state,
    table_text,
)
from genmesh_viewer.features.sheets.settings import GROWTH
from genmesh_viewer.model.options import FIRST_VIEW, GAP
from genmesh_viewer.picture import palette
from meshes import grid

pytestmark = pytest.mark.small_window

CONTROL = Qt.KeyboardModifier.ControlModifier


def test_a_moebius_sheet_is_shown_carried_round_repaired_and_oriented(open_window, qtbot):
    window = open_window(genmesh.example("ring-180"))
    assert window.status.verdict.isHidden()
    change(window, FIRST_VIEW, "sheets")
    assert window.status.verdict.text() == "2 Möbius sheets"
    assert [row[0] for row in table_text(window, "sheets")[:3]] == ["Möbius"] * 2 + ["orientable"]
    assert shows_near(window, layer(window, "clash.halo").points[0], palette.HOVER, reach=8)

    change(window, GROWTH, 0.5)
    assert layer(window, "clash") is None
    push(window, "Carry an arrow")
    start = layer(window, "carried").points
    qtbot.waitUntil(lambda: not np.allclose(layer(window, "carried").points, start))
    push(window, "Stop")
    assert layer(window, "clash")

    push(window, "Repair")
    settle(window, qtbot)
    assert (len(state(window).mesh), window.status.verdict.text()) == (48, "no Möbius sheet")
    push(window, "Orient the edges")
    settle(window, qtbot)
    assert genmesh.sheets.is_consistent(state(window).mesh)
    for _ in range(2):
        press(window, "z", CONTROL)
    assert window.status.verdict.text() == "2 Möbius sheets"

    # The plane lays open two facets across the ring, of which one faces the camera.
    mesh = state(window).mesh
    body = window.viewports[0].picture.targets[0].patch
    open_facets = body.facets[mesh.twin[body.facets] >= 0]
    for facet in mesh.cells.facet_vertices(open_facets):
        if not cut_facets(window):
            click(window, centre(window, facet))
    assert (len(cut_facets(window)), window.status.verdict.text()) == (1, "no Möbius sheet")


def test_an_edge_or_a_row_isolates_a_sheet_and_a_cut_parts_it(open_window, qtbot):
    # Vertex 5i + j is at (i, j) / 4.
    window = open_window(grid("quad", 4))
    press(window, "e")
    click(window, centre(window, (11, 12)))
    assert np.allclose(layer(window, "sheet").points[:, 1], 0.375)
    assert len(layer(window, "sheet").points) == 8
    press(window, "c")
    click(window, centre(window, (11, 12)))
    assert len(layer(window, "sheet").points) == 4
    assert len(table_text(window, "sheets")) == 9
    push(window, "Show all sheets")
    assert layer(window, "sheet") is None
    click_row(window, "sheets", 0)
    assert len(layer(window, "sheet").points) == 8
    push(window, "Orient the edges")
    settle(window, qtbot)
    assert cut_facets(window) == {(11, 12)}


def test_picking_the_gap_and_the_boundary_on_quads_and_hexes(open_window):
    for shape, facets, middle in (
        ("quad", [(7, 12), (12, 17)], 12),
        ("hexahedron", [(v, v + 1, v + 25, v + 26) for v in (36, 37, 61, 62)], 62),
    ):
        window = open_window(grid(shape, 4))
        for facet in facets:
            click(window, centre(window, facet))
        assert cut_facets(window) == set(facets)
        copies = layer(window, "vertices").points
        assert np.allclose(copies.mean(axis=0), centre(window, [middle]))
        wide = np.ptp(copies[:, 1])
        change(window, GAP, GAP.default / 2)
        assert np.isclose(np.ptp(layer(window, "vertices").points[:, 1]), wide / 2)
        assert wide > 0.05
        change(window, FIRST_VIEW, "boundary")
        assert np.bincount(layer(window, "sides").paint.index).tolist() == [len(facets)] * 2
