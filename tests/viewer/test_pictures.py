import numpy as np
import pytest

from genmesh import Mesh, MeshError
from genmesh.examples import EXAMPLES
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.scene import docks
from genmesh_viewer.scene.picking import pick
from genmesh_viewer.scene.views import VIEWS
from meshes import delaunay, grid, interior_rows, mixed_surface, mixed_volume, randomly_cut

MESHES = {
    **{name: example.make for name, example in EXAMPLES.items()},
    "uncut": lambda: grid("triangle", 2),
    "curve": lambda: randomly_cut(grid("quad", 3).boundary(), 0),
    "closed surface": lambda: randomly_cut(grid("tetra", 2).boundary(), 0),
    "mixed surface": lambda: randomly_cut(mixed_surface(), 0),
    "mixed volume": lambda: randomly_cut(mixed_volume(), 0),
    "one cell": lambda: Mesh.from_cells(np.eye(4, 3), {"tetra": [(0, 1, 2, 3)]}),
}


def state_of(mesh):
    return State(Document.of(mesh, "test"))


def completed(view, state):
    try:
        return view.completed(state)
    except MeshError as error:
        return view.with_result(state, Result(view.job(state), error=str(error)))


@pytest.mark.parametrize("name", MESHES)
def test_every_view_draws_every_kind_of_mesh_inside_the_viewport(name):
    start = state_of(MESHES[name]())
    for view in VIEWS.values():
        state = completed(view, start)
        picture = view.draw(state)
        projection = Projection(state.camera, frame_of(state.mesh), (800, 600), picture.relief)
        screen = projection.to_screen(np.vstack([layer.points for layer in picture.layers]))
        assert (screen[:, :2] > 0).all() and (screen[:, :2] < (800, 600)).all(), view.name
        assert picture.caption and view.controls(state) and docks.left(state)


@pytest.mark.parametrize("seed", range(3))
def test_the_midpoint_of_each_edge_picks_that_edge(seed):
    flat = delaunay(2, 25, seed)
    # Upright, tiny and far from the origin, as real files are.
    points = flat.points[:, [0, 2, 1]] * 1e-3 + 1e5
    state = state_of(Mesh.from_cells(points, {"triangle": flat.cells.table}))
    picture = VIEWS["fracture"].draw(state)
    projection = Projection(state.camera, frame_of(state.mesh), (800, 600))
    for row in interior_rows(state.mesh):
        x, y, _ = projection.to_screen(points[row]).mean(axis=0)
        facet = pick(picture, projection, (x, y)).facet
        assert set(state.mesh.cells.facet_vertices(np.array([facet]))[0]) == set(row)
    assert pick(picture, projection, (2, 2)) is None
