"""The smooth slice, the colours of the cells, and the numbers on a colour bar."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh.geometry.measures import lengths, triangle_areas
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import SMOOTH, with_plane
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.picture import Scale
from genmesh_viewer.picture.slice import sliced_body
from meshes import grid


@pytest.mark.parametrize("shape", ["tetra", "hexahedron"])
@pytest.mark.parametrize(
    "normal, area", [((0, 0, 1), 1 + 3), ((1, 1, 1), 3 * 3**0.5 / 4 + 3)], ids=["square", "hexagon"]
)
def test_half_a_cube_has_the_right_skin(shape, normal, area):
    mesh, normal = grid(shape, 2), np.array(normal) / np.linalg.norm(normal)
    state = with_plane(State(Document.of(mesh, "")), normal, np.full(3, 0.5)).set(SMOOTH, True)
    fine = sliced_body(state, 2)
    places = fine.places(mesh)
    assert lengths(triangle_areas(places[fine.simplices])).sum() == pytest.approx(area, 1e-4)
    assert ((places - 0.5) @ normal).max() < 1e-9
    corners = mesh.points[mesh.cells.table[fine.cells]]
    assert ((corners.min(1) - 1e-9 <= places) & (places <= corners.max(1) + 1e-9)).all()


def test_a_colour_bar_has_round_numbers_where_they_belong():
    scale = Scale.of(-0.37, 1.63)
    assert (scale.low, scale.high) == ("−0.37", "1.63")
    assert [text for _, text in scale.ticks] == ["0", "0.5", "1", "1.5"]
    assert [place for place, _ in scale.ticks] == pytest.approx([0.185, 0.435, 0.685, 0.935])
    assert Scale.of(1000.001, 1000.002).high == "1000.002"
    assert [t for _, t in Scale.of(-15, -12, logarithmic=True).ticks][1:3] == ["1e−14", "1e−13"]


def test_arrays_colour_the_cells_with_missing_values_set_apart():
    plain = grid("quad", 2)
    mesh = genmesh.Mesh.from_cells(
        plain.points,
        {"quad": plain.cells.table},
        cell_data={"k": [1, 2, np.nan, 3], "id": [7, 7, 9, 9]},
        point_data={"v": plain.points * (1, 0, 0)},
    )
    state = State(Document.of(mesh, ""))

    def drawn(choice):
        picture = VIEWS["fracture"].draw(replace(state, settings={"fracture.colours": choice}))
        return picture.layer("body"), picture.legend

    body, (scale, missing, _) = drawn("cell:k")
    colours = [body.paint.colours[i] for i in body.paint.index]
    assert colours == [*palette.SEQUENTIAL[:4:3], palette.CELL, palette.SEQUENTIAL[-1]]
    assert (scale.name, scale.low, scale.high, missing.text) == ("k", "1", "3", "no value")
    assert [key.text for key in drawn("cell:id")[1][:2]] == ["id = 7", "id = 9"]
    body, legend = drawn("point:v")
    assert legend[0].name == "|v|" and np.allclose(body.paint.values, 2 * body.points[:, 0] - 1)
    assert drawn("piece")[1][0].text == "piece 1"
    assert drawn("quality")[0].paint.index.tolist() == [62] * 4
    assert drawn("cell:gone")[0].paint == palette.CELL
