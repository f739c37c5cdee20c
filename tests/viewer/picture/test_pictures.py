from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.examples import EXAMPLES
from genmesh.fracture.sides import unopened_facets
from genmesh_viewer.app import docks
from genmesh_viewer.app.registry import TOOLS, VIEWS
from genmesh_viewer.features.boundary.view import OPEN_RIM
from genmesh_viewer.features.checks import page as problems_page
from genmesh_viewer.features.checks.findings import FINDING
from genmesh_viewer.features.marking.proposal import with_tool_keys
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.refinement import REFINE
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import FOLLOW_FACETS
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import pick
from genmesh_viewer.picture.picture import Key, Scale
from genmesh_viewer.picture.tool import Pointer
from genmesh_viewer.render.density import edge_opacity
from genmesh_viewer.render.offscreen import Studio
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


def with_one_lens(base):
    cuts = (base.with_cuts(np.array([facet])) for facet in np.flatnonzero(base.twin >= 0))
    return state_of(next(mesh for mesh in cuts if unopened_facets(mesh).all()))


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


@pytest.mark.parametrize("presenting", [False, True])
def test_lettering_is_whole_and_clear_of_the_mesh(presenting):
    upright = genmesh.example("cross")
    state = state_of(Mesh.from_cells(upright.points * (1, 4, 1), {"triangle": upright.cells.table}))
    legend = (Scale("− peak", "+ peak"), *[Key("disc", "#000000", "an entry")] * 5)
    picture = VIEWS["fracture"].draw(state)
    picture = replace(picture, caption="a long caption " * 4, legend=legend, presenting=presenting)
    # The mesh is drawn in a colour that no lettering has.
    body = replace(picture.layer("body"), paint="#00FF00", edges=None)
    with closing(Studio((280, 640))) as studio:
        lettered, whole = (
            np.asarray(studio.image(state, replace(picture, layers=layers)))
            for layers in ([], [body])
        )
    ink, mesh = (lettered < 250).any(axis=2), (whole != lettered).any(axis=2)
    assert mesh.any() and not ink[mesh.any(axis=1)].any()
    assert not ink[:, -4:].any()


def test_hovering_over_a_lens_lights_all_its_blades():
    cube = genmesh.example("cube", size=2).uncut
    state = with_one_lens(cube).set(OPEN_RIM, False)
    picture = VIEWS["boundary"].draw(state)
    projection = Projection(state.camera, frame_of(cube), (800, 600))
    sides = picture.layer("sides")
    x, y, _ = projection.to_screen(sides.points[sides.indices[:3]]).mean(axis=0)
    (lit,) = TOOLS["click"].preview(state, Pointer((x, y), picture, projection)).layers
    assert len(lit.offsets) - 1 == (len(sides.offsets) - 1) / 2 >= 3


def test_the_legend_explains_a_tools_preview():
    state = state_of(genmesh.example("cube")).set(FOLLOW_FACETS, True)
    picture = VIEWS["fracture"].draw(state)
    projection = Projection(state.camera, frame_of(state.mesh), (800, 600))
    legend = with_tool_keys(picture, TOOLS["disc"].overlay(state, picture, projection)).legend
    assert legend == (*picture.legend, Key("square", palette.HOVER, "to cut"))


@pytest.mark.parametrize(("name", "offered"), [("cube", True), ("voronoi-3d", False)])
def test_refining_is_offered_only_where_it_works(name, offered):
    state = with_one_lens(genmesh.example(name).uncut)
    state = problems_page.PAGE.completed(state).set(FINDING, "unopened_facets")
    for page in (VIEWS["fracture"], problems_page.PAGE):
        assert any(control is REFINE for control in page.controls(state)) == offered


def test_the_large_cells_of_a_graded_mesh_show_their_edges():
    even = grid("quad", 40)
    graded = Mesh.from_cells(even.points**12, {"quad": even.cells.table})
    state = state_of(graded)
    projection = Projection(state.camera, frame_of(graded), (800, 600))
    assert edge_opacity(VIEWS["fracture"].draw(state).layer("body"), projection) > 0.3
