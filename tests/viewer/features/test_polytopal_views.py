"""Polygons and polyhedra in the views and on the command line."""

import json

import numpy as np
import pytest
import pyvista as pv

import genmesh
from genmesh.progress import silent
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.features.inspector.cutout import Cutout
from genmesh_viewer.features.modes import settings as modes
from genmesh_viewer.features.modes.request import LaplaceModes
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State, final_value
from genmesh_viewer.picture import parts
from genmesh_viewer.picture.curved_field import drawn_parts, sampled
from genmesh_viewer.picture.hits import pick
from genmesh_viewer.picture.layers import Categories
from genmesh_viewer.render.dents import Dents
from meshes import grid
from polytopal import horseshoe, voronoi_mesh


def state_of(mesh):
    return State(Document.of(mesh, "test"))


def in_notch(points):
    return (np.abs(points[:, 0] - 0.5) < 1 / 6) & (points[:, 1] > 1 / 3)


def test_a_dented_polygon_is_picked_filled_and_dotted_only_where_it_is():
    state = state_of(horseshoe())
    picture = VIEWS["fracture"].draw(state)
    projection = Projection(state.camera, frame_of(state.mesh), (800, 600))
    points = np.random.default_rng(0).random((40, 3)) * [1, 1, 0]
    cells = [pick(picture, projection, (x, y)).cell for x, y, _ in projection.to_screen(points)]
    assert cells == in_notch(points).tolist()

    body = parts.body(state)
    layer = body.layer("body", body.rest, Categories(np.arange(2), ("#000000",)), edges="#000000")
    fans, filling, edges = Dents(layer).layers(layer, 1.0)
    assert fans.paint.index.tolist() == [1] and filling.paint.index.tolist() == [0] * 6
    triangles = pv.PolyData.from_regular_faces(body.rest, filling.indices.reshape(-1, 3))
    assert triangles.area == pytest.approx(7 / 9) and len(edges.indices) == 2 * 8

    fine = drawn_parts(state, 2)[0]
    assert (
        in_notch(fine.places(state.mesh)[fine.simplices].mean(axis=1))
        == fine.cells[fine.simplices[:, 0]]
    ).all()
    dots = Cutout.of(state, np.arange(2), parts.opened(state)).dots
    assert (in_notch(dots) == state.mesh.cells.facets.cell).all()


@pytest.mark.parametrize("name", ["voronoi-2d", "voronoi-3d"])
def test_the_views_take_hho_by_themselves_and_say_so(name):
    start = state_of(genmesh.example(name))
    for view in (VIEWS["modes"], VIEWS["fields"]):
        assert "HHO (k = 0)" in view.draw(view.completed(start)).caption


def test_hho_can_be_chosen_on_triangles():
    view = VIEWS["modes"]
    state = state_of(grid("triangle", 4)).set(modes.METHOD, "hho").set(modes.ORDER, 3)
    picture = view.draw(view.completed(state))
    assert "HHO (k = 2)" in picture.caption and "λ = 9.8696" in picture.title


def test_the_potential_is_drawn_torn_along_the_fracture_and_nowhere_else():
    state = state_of(genmesh.example("voronoi-2d"))
    fine, mesh = drawn_parts(state, 1)[0], state.mesh
    values = sampled(fine, mesh, genmesh.eigenmodes(mesh, 2).field())[:, 1]

    def widest_tear(points):
        _, first, same = np.unique(points.round(9), True, True, axis=0)
        return np.abs(values - values[first][same]).max()

    assert widest_tear(fine.opened(1.0)) < 1e-12 and widest_tear(fine.places(mesh)) > 1


def test_no_wave_crosses_a_crack_between_polygons():
    mesh = voronoi_mesh(2, 8)
    cell, right = mesh.cells.facets.cell, np.arange(len(mesh)) >= 32
    mesh = mesh.with_cuts(np.flatnonzero(right[cell] != right[cell[mesh.twin]]))
    centres = np.array([mesh.points[row].mean(axis=0) for row in mesh.cells])
    request = films.Filming((12, *centres[12]), 0.05, 1, 2, "auto", "neumann", "neumann")
    *_, film = request.answer(mesh, silent)
    seen = film.space.sampling(mesh, np.arange(len(mesh)), centres) @ film.frames.T
    assert film.method == "HHO (k = 1)" and seen[12, 0] == pytest.approx(1, abs=0.3)
    assert not seen[right].any() and np.abs(seen[~right]).max(axis=1).min() > 0.01


def test_exported_modes_are_values_at_the_vertices():
    mesh = voronoi_mesh(2, 6)
    request = LaplaceModes(1, "dirichlet", "neumann", 3)
    mode = request.fields(mesh, final_value(request.answer(mesh, silent)))["mode_1"]
    exact = 2 * np.sin(np.pi * mesh.points[:, :2]).prod(axis=1)
    assert np.abs(mode) == pytest.approx(exact, abs=2e-3)


def test_the_verbs_choose_and_name_the_method(capsys, tmp_path):
    def answer(*words):
        assert main([*words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    genmesh.write(path := str(tmp_path / "cube.node"), voronoi_mesh(3, 3))
    found = answer("modes", path, "--count", "4", "--order", "3")
    assert found["method"] == "HHO (k = 2)"
    assert found["eigenvalues"] == pytest.approx([0, *[np.pi**2] * 3], rel=1e-4)
    assert answer("modes", "example:cross")["method"] == "P1"
    assert answer("solve", "example:cross", "--method", "hho")["method"] == "HHO (k = 0)"
    assert main(["modes", path, "--method", "lagrange"]) == 2
    assert "no Lagrange element for polyhedra" in capsys.readouterr().err
