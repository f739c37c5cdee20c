from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.mesh.source import Source
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.inspector import graph, panel
from genmesh_viewer.features.inspector.search import seek, sought
from genmesh_viewer.model.camera import Camera, Projection
from genmesh_viewer.model.controls import Buttons, Note, Table
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State
from meshes import grid, mixed_surface, mixed_volume, randomly_cut

BOOK = [(0, 0, 0), (0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, -1, 0), (9, 9, 9)]
MESHES = {
    "curve": lambda: randomly_cut(grid("quad", 2).boundary(), 0),
    "two-sided segment": lambda: genmesh.example("two-sided-segment"),
    "mixed surface": lambda: randomly_cut(mixed_surface(), 0),
    "closed surface": lambda: randomly_cut(grid("tetra", 1).boundary(), 0),
    "branching": lambda: Mesh.from_cells(BOOK, {"triangle": [(0, 1, k) for k in (2, 3, 4)]}),
    "mixed volume": lambda: randomly_cut(mixed_volume(), 0),
    "prisms": lambda: randomly_cut(grid("wedge", 2), 0),
}


def state_of(mesh, selection=None):
    return State(Document.of(mesh, "test"), selection=selection)


def layers_of(state, view="adjacency"):
    picture = compose(VIEWS[view], state)
    detail = picture.detail(Projection(state.camera, frame_of(state.mesh), (800, 600)))
    return {layer.name: layer for layer in (*picture.layers, *detail)}


def linked(state):
    for control in panel.controls(state):
        if isinstance(control, Table):
            yield from (control.choose(state, row) for row in range(len(control.rows)))
        elif isinstance(control, Buttons):
            yield from (button.action(state) for button in control.buttons if button.enabled)


@pytest.mark.parametrize("name", MESHES)
def test_every_link_leads_to_something_that_is_explained_and_drawn(name):
    start = state_of(MESHES[name]())
    waiting, seen = [Selection("cell", (0,))], set()
    while waiting and len(seen) < 40:
        if (selection := waiting.pop(0)) is None or selection in seen:
            continue
        seen.add(selection)
        state = replace(start, selection=selection)
        for view in ("adjacency", "fracture", "boundary"):
            layers = layers_of(state, view)
            assert len(layers["selection.cells"].points)
            assert all(np.isfinite(layer.points).all() for layer in layers.values())
        waiting += [after.selection for after in linked(state)]
    assert {"cell", "vertex"} <= {selection.kind for selection in seen}


@pytest.mark.parametrize("name", [name for name in MESHES if name != "mixed volume"])
def test_each_split_facet_has_a_dot_of_its_own_and_each_pair_a_link(name):
    state = state_of(MESHES[name]())
    layers, twin = layers_of(state), state.mesh.twin
    dots = [layers[f"graph.{kind}"].points for kind in ("paired", "unpaired", "outer")]
    assert len(dots[0]) == np.count_nonzero(twin >= 0)
    assert len(np.unique(np.vstack(dots), axis=0)) == len(twin)
    meetings = layers[graph.LINKS].points[1::2]
    place = np.cumsum(twin >= 0) - 1
    assert meetings == pytest.approx(meetings[place[twin[twin >= 0]]]), "the two halves meet"


def test_a_big_mesh_has_dots_only_in_sight_and_only_when_they_have_room():
    state = state_of(grid("triangle", 150))
    assert "graph.paired" not in layers_of(state)
    dots = layers_of(replace(state, camera=Camera(zoom=20)))["graph.paired"].points
    assert 100 < len(dots) < 2000
    assert np.abs(dots[:, :2] - 0.5).max() < 0.1


@pytest.mark.parametrize("name", ["star", "point-contact"])
def test_the_copies_of_a_vertex_are_apart_even_with_the_gap_shut(name):
    state = state_of(genmesh.example(name), Selection("vertex", (0,))).set(GAP, 0.0)
    copies = layers_of(state)["selection.copies"].points
    assert len(copies) == np.count_nonzero(state.mesh.subfacets(0).parent == 0)
    assert np.linalg.norm(copies - np.roll(copies, 1, axis=0), axis=1).min() > 0.05


def test_seeking_takes_the_numbers_of_the_file_or_indices_or_letters():
    source = Source(point_numbers=np.arange(27)[::-1] * 10, cell_numbers=np.arange(8) + 101)
    mesh = replace(grid("hexahedron", 2), source=source)
    assert sought(mesh, "260") == sought(mesh, "node #0") == Selection("vertex", (0,))
    assert sought(mesh, "Cell 103") == sought(mesh, "c#2") == Selection("cell", (2,))
    assert sought(mesh, "260–250") == sought(mesh, "e 260, 250") == Selection("edge", (0, 1))
    assert set(sought(mesh, "face #0 #1 #3 #4").vertices(mesh)) == {0, 1, 3, 4}
    lettered = genmesh.example("ten-triangles")
    assert sought(lettered, "C") == sought(lettered, "3") == Selection("vertex", (2,))
    assert sought(lettered, "ab") == Selection("edge", (0, 1))
    assert sought(genmesh.example("two-sided-segment"), "AB") == Selection("cell", (0,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Type a vertex"),
        ("cell", "Type a vertex"),
        ("99", "no vertex 99. They run from 0 to 8"),
        ("c 4", "no cell 4"),
        ("0 4", "No edge has the vertices 0, 4"),
        ("0 0", "No edge"),
        ("0 1 1", "No face"),
        ("1.5", "not the number of a vertex"),
        ("9" * 30, "not the number of a vertex"),
    ],
)
def test_seeking_says_what_is_wrong(text, message):
    with pytest.raises(MeshError, match=message):
        sought(grid("quad", 2), text)


def test_an_unused_point_can_be_sought():
    state = seek(state_of(MESHES["branching"]()), "5")
    assert any("No cell" in c.text for c in panel.controls(state) if isinstance(c, Note))
    assert layers_of(state)["selection.copies"].points.tolist() == [[9, 9, 9]]


def test_the_selection_rides_on_the_relief_of_a_mode():
    view = VIEWS["modes"]
    state = view.completed(state_of(genmesh.example("cross"), Selection("vertex", (40,))))
    picture = compose(view, state)
    copies, drawn = picture.layer("selection.copies").points, view.draw(state).layers[0].points
    assert len(copies) == np.count_nonzero(state.mesh.subfacets(0).parent == 40)
    assert copies[:, 2].all()
    assert np.linalg.norm(drawn - copies[:, None], axis=2).min(axis=1) == pytest.approx(0)
