"""`--crack` and `--front-size`, and their steps in scripts and projects."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import genmesh
from genmesh import MeshError, cracks
from genmesh_viewer.app.crack_words import cracks_of
from genmesh_viewer.app.lessons import player
from genmesh_viewer.app.project import save
from genmesh_viewer.app.registry import TOOLS
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli.verb import cuts_of
from genmesh_viewer.cli.window import make_parser
from genmesh_viewer.features.fracture.mesh_panel import NOTES, mesh_controls
from genmesh_viewer.features.fracture.panel import rename
from genmesh_viewer.features.marking.knife.panel import crack_controls
from genmesh_viewer.features.marking.knife.settings import follows
from genmesh_viewer.features.marking.network import COUNT
from genmesh_viewer.model.cracks.placed import crack_of
from genmesh_viewer.model.cracks.tasks import removing, reshaping
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from meshes import grid

SEGMENT = "segment start=0.2,0.3 end=0.8,0.55"


def opened(tmp_path, mesh, *flags):
    genmesh.write(path := str(tmp_path / "body.vtu"), mesh)
    return load_state(path, cuts_of(make_parser().parse_args([path, *flags])))


def edge_lengths(mesh):
    ends = mesh.points[mesh.cells.facet_vertices(mesh.cut_facets)]
    return np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("disc centre=0,0,0 normal=0,1,1 radius=2", cracks.Disc((0, 0, 0), (0, 1, 1), 2)),
        ("Disc center=(0, 0, 0) strike=0 dip=90 radius = 2", cracks.Disc((0, 0, 0), (1, 0, 0), 2)),
        ("polyline points=0,0;1,0;1,-1", cracks.Polyline([(0, 0), (1, 0), (1, -1)])),
        ("polyline points=[(0, 0), (1, 0)]", cracks.Polyline([(0, 0), (1, 0)])),
    ],
)
def test_words_give_the_shape_of_python(text, shape):
    assert cracks_of(text + " name=my crack") == [("my crack", shape)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("faults.csv", "neither a file nor a shape"),
        ("disk radius=1", "not a kind of crack"),
        ("disc radius=1", "takes centre, normal, radius"),
        ("segment start=0,a end=1,1", "start must be numbers"),
        ("segment start=0,0 start=1,1", "start twice"),
    ],
)
def test_bad_words_are_refused(text, cause):
    with pytest.raises(MeshError, match=cause):
        cracks_of(text)


def test_cracks_come_through_a_script_and_a_project(tmp_path):
    (table := tmp_path / "more.csv").write_text("x1;y1;x2;y2\n0,5;0,1;0,5;0,9")
    flags = "--crack", SEGMENT + " name=a", "--crack", str(table), "--front-size", "0.01"
    state, warnings = opened(tmp_path, grid("triangle", 6), *flags)
    assert [f.name for f in state.document.fractures] == ["a", "crack"]
    assert not warnings
    assert edge_lengths(state.mesh).sum() == pytest.approx(0.65 + 0.8)
    assert edge_lengths(state.mesh).min() < 0.015
    save(tmp_path / "p.genmesh", state)
    document = load_state(str(tmp_path / "p.genmesh"))[0].document
    assert document.recipe.steps == state.document.recipe.steps
    text, needs_saving = script(document, None, "")
    exec(text, variables := {})
    assert not needs_saving
    assert np.array_equal(variables["mesh"].twin, state.mesh.twin)


def test_a_surface_comes_from_a_file(tmp_path):
    corners = [(0.2, 0.2, 0.4), (0.8, 0.2, 0.4), (0.2, 0.8, 0.4)]
    genmesh.write(
        path := tmp_path / "s.vtu", genmesh.Mesh.from_cells(corners, {"triangle": [[0, 1, 2]]})
    )
    mesh = opened(tmp_path, grid("tetra", 3), "--crack", str(path))[0].mesh
    a, b, c = mesh.points[mesh.cells.facet_vertices(mesh.cut_facets)].swapaxes(0, 1)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(0.18)


def test_front_size_grades_a_fracture_that_follows_facets():
    arguments = make_parser().parse_args(["example:cross", "--front-size", "0.002"])
    before = load_state("example:cross")[0].mesh
    document = load_state("example:cross", cuts_of(arguments))[0].document
    assert 0.001 < edge_lengths(document.mesh).min() < 0.0024
    assert edge_lengths(document.mesh).sum() == pytest.approx(edge_lengths(before).sum())
    text, needs_saving = script(document, None, "")
    exec(text, variables := {})
    assert not needs_saving and np.array_equal(variables["mesh"].twin, document.mesh.twin)


def test_the_warning_of_a_thin_gap_names_the_flag_that_settles_it(tmp_path):
    flags = "--crack", SEGMENT, "--crack", "segment start=0.3,0.3422 end=0.7,0.509"
    assert "--merge" in opened(tmp_path, grid("triangle", 6), *flags)[1][-1]
    assert not opened(tmp_path, grid("triangle", 6), *flags, "--merge")[1]


def test_long_notes_are_folded_away_until_asked_for():
    mesh, notes = grid("triangle", 2), ("Kept only for writing: " + "*STEP, " * 20, "Another.")
    state = State(Document.of(replace(mesh, source=replace(mesh.source, notes=notes)), "deck"))
    assert mesh_controls(state)[-1].label == "Show 2 notes"
    assert tuple(note.text for note in mesh_controls(state.set(NOTES, True))[-2:]) == notes


def test_a_renamed_crack_of_a_saved_project_is_moved_and_healed(tmp_path):
    body = grid("triangle", 6)
    state = opened(tmp_path, body, "--crack", SEGMENT)[0]
    save(tmp_path / "p.genmesh", rename(state, 0, "mine"))
    state = load_state(str(tmp_path / "p.genmesh"))[0]
    shorter = cracks.Segment((0.2, 0.3), (0.5, 0.7))
    state = reshaping(state, crack_of(state.document, 0), shorter).completed(state)
    assert [f.name for f in state.document.fractures] == ["mine"]
    assert edge_lengths(state.mesh).sum() == pytest.approx(0.5)
    state = removing(state, crack_of(state.document, 0)).completed(state)
    assert np.array_equal(state.mesh.points, body.points) and not len(state.mesh.cut_facets)


def test_a_greater_count_adds_only_the_new_cracks_of_a_network():
    state = State(Document.of(grid("triangle", 6), ""))
    for count in 2, 3:
        state = state.set(COUNT, count)
        state = TOOLS["network"].accept(state, False).completed(state)
    assert [len(step.cracks) for step in state.document.recipe.steps] == [2, 1]


def test_a_shallow_crossing_is_warned_of_with_an_offer_to_merge(tmp_path):
    flags = "--crack", SEGMENT, "--crack", "segment start=0.2,0.299 end=0.8,0.551"
    state, warnings = opened(tmp_path, grid("triangle", 6), *flags)
    assert "shallow angle" in " ".join(warnings)
    (offer,) = (c for c in crack_controls(state) if getattr(c, "label", "") == "Merge what is near")
    merged = offer.action(state).completed(state)
    assert edge_lengths(merged.mesh).sum() == pytest.approx(0.65, rel=0.02)


def test_a_lesson_follows_the_facets_until_it_is_left():
    state = State(Document.of(grid("triangle", 2), ""))
    lesson = next((Path(player.__file__).parent / "data").glob("2-*.toml"))
    state = player.starting(lesson).completed(state)
    assert follows(state) and not follows(player.left(state))
