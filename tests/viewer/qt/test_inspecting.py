import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import genmesh
from driving import (
    PLAIN,
    RIGHT,
    SHIFT,
    centre,
    click,
    click_row,
    cut_facets,
    drag,
    hover,
    layer,
    on_screen,
    press,
    push,
    shows_near,
    state,
    table_text,
    widget,
)
from genmesh_viewer.features.inspector.graph import COLOURS, CUT, PAIRED
from genmesh_viewer.features.inspector.subject import CHOSEN, SIDE_COLOURS
from genmesh_viewer.model.selection import Selection
from meshes import facets_where, grid

pytestmark = pytest.mark.small_window


def right_click(window, point):
    QTest.mouseClick(window.viewports[0], RIGHT, PLAIN, on_screen(window, point))


def find(window, text):
    line = widget(window, "inspector.find")
    line.setFocus()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def test_from_a_cell_by_its_table_round_the_tip_of_the_ten_triangles(open_window):
    window = open_window(genmesh.example("ten-triangles"))
    press(window, Qt.Key.Key_2)
    assert all(shows_near(window, p, COLOURS[PAIRED]) for p in layer(window, "graph.paired").points)
    below = min(layer(window, "graph.unpaired").points, key=lambda point: point[1])
    assert shows_near(window, below, COLOURS[CUT])
    assert sorted(layer_texts(window, "vertex labels")) == list("ABCDEFGHIJ")

    press(window, Qt.Key.Key_I)
    hover(window, centre(window, (1, 2, 3)))
    assert "Cell 2" in window.status.cursor_text.text()
    click(window, centre(window, (1, 2, 3)))
    assert table_text(window, "inspector.neighbours") == [
        ["0: CD", "⊥ outer", ""],
        ["1: BD", "3", "2"],
        ["2: BC", "1", "0"],
    ]
    assert shows_near(window, centre(window, (1, 2, 3)), CHOSEN, reach=15)

    click_row(window, "inspector.neighbours", 2)
    assert state(window).selection == Selection("cell", (0,))
    click_row(window, "inspector.neighbours", 1)
    by_link = state(window).selection
    click(window, below)
    assert state(window).selection == by_link, "a dot stands for its split facet"
    assert [row[1] for row in table_text(window, "inspector.chain")] == [
        *("BC", "BD", "BE", "BF", "BG", "AB")
    ]
    push(window, "First")
    push(window, "Next")
    assert layer(window, "selection.end") is None
    assert layer_texts(window, "selection.labels") == ["k₁", "k₂"]
    push(window, "Other ridge")
    assert table_text(window, "inspector.chain")[1] == ["k2 = 10", "AJ"]
    push(window, "Neighbour")
    assert table_text(window, "inspector.chain")[0] == ["k1 = 6", "AG"]

    click(window, centre(window, (1, 4)), keys=SHIFT)
    assert state(window).selection.kind == "cell"
    press(window, Qt.Key.Key_Escape)
    assert layer(window, "selection.cells") is None
    assert cut_facets(window) == {(0, 1)}


def layer_texts(window, name):
    viewport = window.viewports[0]
    layers = [*viewport.picture.layers, *viewport.picture.detail(viewport.projection)]
    (found,) = (each for each in layers if each.name == name)
    return list(found.texts)


def test_right_click_inspects_under_a_marking_tool_and_a_right_drag_does_not(open_window):
    window = open_window(genmesh.example("star"))
    before = state(window).document
    right_click(window, (0, 0))
    assert table_text(window, "inspector.sides") == [["1", "1"], ["2", "2, 3, 4"], ["3", "5, 6"]]
    bridges = [["{1, 2}", "SB"], ["{1, 3}", "SA"], ["{2, 3}", "SE"]]
    assert table_text(window, "inspector.bridges") == bridges
    for side, cell in enumerate([(0, 1, 2), (0, 3, 4), (0, 5, 6)]):
        assert shows_near(window, centre(window, cell), SIDE_COLOURS[side])

    drag(window, QPoint(20, 300), QPoint(50, 300), button=RIGHT)
    assert state(window).selection == Selection("vertex", (0,))
    QTest.mouseClick(window.viewports[0], RIGHT, PLAIN, QPoint(3, 3))
    assert state(window).selection is None
    assert state(window).document is before


def test_a_volume_is_picked_on_its_section_and_sought_where_it_is_buried(open_window):
    cube = grid("tetra", 4)
    window = open_window(cube.cut(facets_where(cube, lambda x, y, z: z == 0.25)))
    for vertices, kind in [((63,), "vertex"), ((63, 88), "edge")]:
        right_click(window, centre(window, vertices))
        selection = state(window).selection
        assert (selection.kind, sorted(selection.ids)) == (kind, list(vertices))
        press(window, Qt.Key.Key_Escape)
    right_click(window, centre(window, (62, 63, 88)))
    assert {62, 63, 88} < set(state(window).selection.vertices(cube))

    find(window, "999")
    assert "no vertex 999" in window.notice.text()
    find(window, "66")
    viewport = window.viewports[0]
    assert (on_screen(window, cube.points[66]) - viewport.rect().center()).manhattanLength() < 5
    copies = layer(window, "selection.copies").points
    assert np.sign(copies[:, 2] - 0.25).tolist() == [-1, 1]
    assert all(shows_near(window, copies[side], SIDE_COLOURS[side]) for side in (0, 1))

    push(window, "Turn")
    assert abs(viewport.projection.toward_viewer[2]) < 0.3, "the level crack is seen from its side"

    press(window, Qt.Key.Key_2)
    assert len(layer(window, "graph.unpaired").points) == 12, "six faces, with two sides each"
    assert shows_near(window, layer(window, "graph.unpaired").points[0], COLOURS[CUT])
