"""The pictures of solved fields, without a window."""

import json

import meshio
import numpy as np
import pytest

import genmesh
from genmesh_viewer.app import export
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.project import save
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.feature import EXPORTED
from genmesh_viewer.features.fields.interpolate import interpolation
from genmesh_viewer.features.fields.interpolate import view as interpolate
from genmesh_viewer.features.fields.options import HEIGHT
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.fields.solve import view as solve
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.features.modes import settings as modes
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import FLIP_SIDES, GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import parts
from genmesh_viewer.picture.curved_field import BANDS, sampled
from genmesh_viewer.picture.subdivision import steps_for, subdivided
from meshes import facets_where, grid, mixed_surface, randomly_cut

FIELDS = VIEWS["fields"]


def halved(shape, n=4):
    mesh = grid(shape, n)
    return State(Document.of(mesh.cut(facets_where(mesh, lambda x, y, z: x == 0.5)), "halves"))


def typed(state, **texts):
    for name, text in texts.items():
        state = state.set(problem.options(state)[name], text)
    return state


def drawn(state, view=FIELDS):
    return compose(view, view.completed(state))


@pytest.mark.parametrize("steps", [0, 1, 2, 5])
def test_a_subdivision_tiles_its_polygons_and_traces_their_edges(steps):
    state = State(Document.of(randomly_cut(mixed_surface(), 0, 0.15), "mixed"))
    mesh = state.mesh
    fine = subdivided(parts.body(state), steps)
    places = fine.places(mesh)
    corners = places[fine.simplices][..., :2]
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    assert areas.min() > -1e-15 and areas.sum() == pytest.approx(1)
    if steps:
        ends = mesh.points[mesh.cells.facet_vertices(np.arange(len(mesh.twin)))]
        traced = np.linalg.norm(np.diff(places[fine.edges.reshape(-1, 2)], axis=1), axis=2)
        assert traced.sum() == pytest.approx(np.linalg.norm(np.diff(ends, axis=1), axis=2).sum())


def test_a_large_mesh_is_not_subdivided_and_still_shows_its_field():
    state = State(Document.of(randomly_cut(grid("triangle", 150), 0, 1e-4), "large"))
    mesh, body = state.mesh, parts.body(state)
    assert len(body.lens_rows) and steps_for(body, parts.sides(mesh), mesh, 2) == 0
    space, fine = genmesh.LagrangeSpace(mesh, order=2), subdivided(body, 0)
    found = sampled(fine, mesh, space.field(space.points[:, 0] ** 2))
    assert found == pytest.approx(fine.places(mesh)[:, 0] ** 2)


def test_a_parabola_is_drawn_curved_with_contours_that_break_at_the_fracture():
    state = halved("triangle", 2).set(HEIGHT, 0.0).set(GAP, 0.0).set(problem.ORDER, 2)
    state = typed(state, source="-2", dirichlet="xmin = 0.25; xmax = 1")
    picture = drawn(state)
    body, lines = picture.layer("body"), picture.layer("body contours").points
    x = body.points[:, 0]
    exact = (x - 0.5) ** 2 + 0.75 * (x > 0.5)
    assert len(np.unique(x.round(9))) > 10
    assert (body.paint.values[x != 0.5] + 1) / 2 == pytest.approx(exact[x != 0.5], abs=1e-9)
    levels = ((lines[:, 0] - 0.5) ** 2 + 0.75 * (lines[:, 0] > 0.5)) * BANDS - 0.5
    assert levels == pytest.approx(levels.round(), abs=0.02)
    assert set(levels.round()) == {*range(5), *range(15, 20)}


@pytest.mark.parametrize("flip", [False, True])
def test_the_jump_is_drawn_with_opposite_signs_on_the_two_sides(flip):
    state = halved("hexahedron").set(solve.DRAW, "jump").set(FLIP_SIDES, flip)
    picture = drawn(typed(state, fracture="jump", value="3", dirichlet="xmin = 0"))
    sides = picture.layer("fracture")
    assert sides.paint.values == pytest.approx(np.sign(sides.points[:, 0] - 0.5) * (-1) ** flip)
    assert picture.legend[0].high == "3"


@pytest.mark.parametrize(
    "name",
    ["shell", "multi-screen", "moebius-quads", "ring-90", "two-sided-segment", "ten-triangles"],
)
def test_every_subject_draws_on_every_kind_of_mesh(name):
    start = State(Document.of(genmesh.example(name), name), time=1.0).set(films.DURATION, 0.1)
    states = [start.set(problem.PRESET, preset) for preset, _ in problem.PRESET.choices]
    states += [start.set(solve.DRAW, "jump"), start.set(SUBJECT, "wave")]
    naive = start.set(SUBJECT, "interpolate").set(interpolation.NAIVE, True)
    states += [naive.set(interpolate.DRAW, what) for what, _ in interpolate.DRAW.choices]
    for state in [*states, naive.set(interpolation.FUNCTION, "solution")]:
        done = FIELDS.completed(state)
        picture = compose(FIELDS, done)
        assert picture.legend and FIELDS.controls(done) and not picture.caption.endswith("…")
        assert all(np.isfinite(layer.points).all() for layer in picture.layers)


def test_only_the_naive_formula_tears_and_only_at_the_junctions():
    state = State(Document.of(genmesh.example("network"), "")).set(SUBJECT, "interpolate")
    assert "tears" not in [layer.name for layer in drawn(state).layers]
    tears = drawn(state.set(interpolation.NAIVE, True)).layer("tears").points[:, :2]
    assert np.allclose(sorted(tears.tolist()), [(-0.36, 0.04), (0.26, 0.04)])


def test_a_mode_of_high_order_is_drawn_as_the_cosine_that_it_is():
    state = halved("triangle", 2).set(modes.ORDER, 6).set(GAP, 0.0)
    state = state.set(modes.BOUNDARY, "dirichlet").set(modes.CHOSEN, 0)
    body = drawn(state, VIEWS["modes"]).layer("body")
    x, y = body.points[:, :2].T
    lit = np.abs(body.paint.values) > 0
    exact = np.sin(np.pi * x) * np.sin(np.pi * y)
    assert lit.mean() > 0.4 and np.abs(body.paint.values[lit]) == pytest.approx(
        exact[lit], abs=1e-3
    )


def test_the_command_and_the_export_give_the_same_solution(tmp_path, capsys):
    state = typed(halved("quad"), fracture="jump", value="3", dirichlet="xmin = 0; xmax = 1")
    project, first, second = (tmp_path / name for name in ("a.genmesh", "a.vtu", "b.vtu"))
    save(project, state)
    flags = ["--dirichlet", "xmin=0", "--dirichlet", "xmax=1", "--jump", "3"]
    for extra in (flags, []):
        assert main(["solve", str(project), *extra, "-o", str(first), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        found = [answer[key] for key in ("minimum", "maximum", "largest_jump", "energy")]
        assert found == pytest.approx([-1, 2, 3, 4]) and answer["method"] == "Q1"
    state = state.set(export.FORMAT, "vtu").set(EXPORTED, True)
    job = export.exporting(state, second).job
    job.function(*job.arguments)
    for written in map(meshio.read, (first, second)):
        rest = written.point_data["u"].ravel() + 2 * written.points[:, 0]
        assert sorted(rest.round(9)) == [0] * 15 + [3] * 15

    assert main(["solve", str(project), "--source", "2*(x"]) == 2
    assert "The source has a mistake at character 5" in capsys.readouterr().err
    assert main(["modes", "example:cut-disk", "--order", "2", "--count", "3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["eigenvalues"][2] == pytest.approx(3.39, rel=4e-3)
