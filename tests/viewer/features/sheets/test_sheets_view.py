"""What the Sheets view draws, without a window."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh.examples import EXAMPLES
from genmesh.examples.twisted import hex_ring
from genmesh.sheets.boxes import PARALLEL
from genmesh.sheets.survey import survey
from genmesh_viewer.features.sheets import settings as sheets
from genmesh_viewer.features.sheets.pieces import Pieces, crossings_in
from genmesh_viewer.features.sheets.study import studied
from genmesh_viewer.features.sheets.view import VIEW
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from meshes import delaunay, grid, interior_rows, mixed_surface, mixed_volume, randomly_cut


def state_of(mesh):
    return State(Document.of(mesh, "test"))


def layers(state):
    picture = VIEW.draw(state)
    VIEW.controls(state)
    detail = picture.detail(Projection(state.camera, frame_of(state.mesh), (800, 600)))
    return {layer.name: layer for layer in [*picture.layers, *detail]}


def test_every_kind_of_mesh_is_drawn_whole_isolated_and_growing():
    others = mixed_surface(), randomly_cut(mixed_volume(), 0), grid("wedge", 2)
    for mesh in (*map(genmesh.example, EXAMPLES), *others, genmesh.inflate(grid("quad", 2))):
        whole = state_of(mesh)
        isolated = sheets.isolating(whole, 5)
        stages = whole, isolated, isolated.set(sheets.GROWTH, 0.0), replace(whole, time=3.0)
        for state in (*stages, sheets.isolating(whole, 10**9)):
            assert all(np.isfinite(layer.points).all() for layer in layers(state).values())
            assert VIEW.draw(state).caption


@pytest.mark.parametrize("dim", [2, 3])
def test_simplices_show_the_very_sheets_of_their_subdivision(dim):
    mesh = randomly_cut(delaunay(dim, 12, 0), 0)
    found, fine = survey(mesh), genmesh.sheets.subdivide(mesh).mesh
    pieces = Pieces(mesh, found, crossings_in(found, dim, np.arange(len(mesh)), None))
    ends = fine.points[fine.cells.table[:, PARALLEL[dim]]]
    assert pieces.ends(0.0).ravel() == pytest.approx(ends.ravel())
    pairs = set(zip(pieces.sheets, genmesh.sheets.find(fine).labels.ravel(), strict=True))
    assert len(pairs) == len(found) == len(genmesh.sheets.find(fine))


@pytest.mark.parametrize("name", ["ring-90", "ring-180", "moebius-quads", "moebius-ball"])
def test_the_carried_arrow_turns_gently_and_comes_back_reversed(name):
    state = state_of(genmesh.example(name))
    study, _ = studied(state, sheets.found_in(state))
    points, vectors = study.track(0.0)
    assert points[-1] == pytest.approx(points[0])
    assert vectors[-1] == pytest.approx(-vectors[0])
    assert ((vectors[1:] * vectors[:-1]).sum(axis=1) > 0).all()
    midpoints, _, clashing = study.arrows(study.last_step, 0.0)
    assert points[0] == pytest.approx(midpoints[clashing].mean(axis=0)), "it starts at the clash"
    assert "reversed" in layers(replace(state, time=7.0))["carried.label"].texts[0]


def test_a_one_sided_surface_gets_its_loop_and_no_alarm():
    found = layers(state_of(genmesh.example("moebius-triangles")))
    assert "one-sided loop" in found
    assert "clash" not in found


def test_a_big_mesh_waits_for_its_job_and_shows_the_last_result_meanwhile():
    state = state_of(hex_ring(2, 2300, 3))
    assert VIEW.draw(state).caption == "Finding the sheets…"
    state = VIEW.completed(state)
    assert sheets.moebius_count(state) == 2
    cut = state.mesh.cut(interior_rows(state.mesh)[:1]).cut_facets
    marked = state.edited(state.document.marked(cut))
    assert sheets.moebius_count(marked) is None
    assert "Updating" in VIEW.draw(marked).caption
    assert "clash" in layers(marked)
