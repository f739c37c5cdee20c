"""Copied scripts are run, and must give what the window has."""

import re
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.cuts import Cuts
from genmesh_viewer.app.gallery import showcase
from genmesh_viewer.app.project import save
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.features.boundary.steps import Inflate
from genmesh_viewer.features.sheets.steps import Orient, Repair, Subdivide, repairing
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.refinement import Refine, refining
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.state import State
from meshes import grid


def run(state, name="fracture", project=None, **settings):
    """The script's variables, the view's own result, and the script."""
    view = VIEWS[name]
    state = view.completed(replace(state, settings=settings))
    text, needs_saving = script(state.document, project, view.script(state))
    assert needs_saving == (project is not None) == ("Save the project" in text)
    if needs_saving:
        save(project, state)
    assert set(re.findall(r"genmesh\.(\w+)[.(]", text)) <= set(genmesh.__all__)
    exec(text, variables := {})
    if "inflate" not in text:
        assert np.array_equal(variables["mesh"].points, state.mesh.points)
        assert np.array_equal(variables["mesh"].twin, state.mesh.twin)
    return variables, state.results[name].value if name in state.results else None, text


def disk():
    return showcase("cut-disk", (("size", 3),))


@pytest.mark.parametrize(
    "settings",
    [{}, {"modes.problem": "maxwell"}, {"modes.order": 2, "modes.boundary": "dirichlet"}],
)
def test_modes_of_a_refined_example_with_facets_cut_and_uncut(settings):
    state = disk()
    document = refining(state).completed(state).document
    document = document.unmarked(document.mesh.cut_facets[:1]).marked(np.arange(40, 50))
    found, shown, text = run(disk().edited(document), "modes", **settings)
    assert "refine" in text
    assert found["modes"].values == pytest.approx(shown.values, rel=1e-6)


@pytest.mark.parametrize("preset", ["flow", "flux", "held", "jump", "source", "layers"])
def test_solutions(preset):
    found, shown, _ = run(disk(), "fields", **{"solve.preset": preset, "flip_sides": True})
    assert found["solution"].energy == pytest.approx(shown.facts["energy"])
    assert found["solution"].coefficients == pytest.approx(shown.field.coefficients)


def test_wave_interpolant_inflation_and_repair():
    found, film, _ = run(replace(disk(), time=1.0), "fields", **{"fields.subject": "wave"})
    assert found["wave"].displacement == pytest.approx(film.frames[film.frame_at(1.0)], abs=1e-6)
    for function in ("formula", "solution"):
        settings = {"fields.subject": "interpolate", "interpolate.function": function}
        found, shown, _ = run(disk(), "fields", **settings)
        assert found["coefficients"] == pytest.approx(shown.fields["interpolant"].coefficients)
    found, shown, _ = run(showcase("multi-screen", (("size", 2),)), "modes")
    assert found["modes"].values == pytest.approx(shown.values, rel=1e-6)
    ring = showcase("ring-90")
    found = run(repairing(ring).completed(ring), "sheets")[0]
    assert not found["sheets"].moebius.any()


def test_awkward_names_are_quoted(tmp_path):
    plain, group = disk().mesh, "it's \\n {a} #crack"
    rows = plain.cells.facet_vertices(plain.cut_facets)
    mesh = genmesh.Mesh.from_cells(plain.points, {"triangle": plain.cells.table}, {group: rows})
    genmesh.write(path := tmp_path / "o'clock ').msh", mesh, content="unsplit")
    assert f"mesh.cut({group!r})" in run(load_state(str(path), Cuts(all_groups=True))[0])[2]


def test_a_mesh_that_cannot_be_retraced_comes_from_the_project(tmp_path):
    base = disk().document.base
    state = State(Document(replace(base, points=2 * base.points), "scaled"))
    run(state.edited(state.document.marked(np.arange(9))), project=tmp_path / "a.genmesh")


def plate_file(path, scale=1):
    plate = grid("triangle", 3)
    genmesh.write(path, replace(plate, points=scale * plate.points), content="unsplit")
    return str(path)


def test_a_script_is_not_wrong_about_a_file_that_changes(tmp_path):
    state = load_state(plate_file(tmp_path / "a.msh"))[0]
    state = refining(state).completed(state)
    text = run(state)[2]
    plate_file(tmp_path / "a.msh", scale=2)
    with pytest.raises(AssertionError, match="does not hold the mesh"):
        exec(text, {})
    assert "has changed" in run(state, project=tmp_path / "a.genmesh")[2]


def test_a_cut_that_is_taken_back_later_is_never_made(tmp_path):
    state = load_state(plate_file(tmp_path / "a.msh"))[0]
    state = state.edited(state.document.marked(np.arange(9)))
    state = refining(state).completed(state)
    text = run(state)[2]
    assert text.index("mesh.cut(") < text.index("refine"), "the coarse facets are fewer"
    text = run(state.edited(state.document.unmarked(state.mesh.cut_facets[:1])))[2]
    assert text.index("refine") < text.index("mesh.cut(") and "uncut" not in text


def test_every_kind_of_step_is_printed_and_read_back(tmp_path):
    for name, steps in {
        "ring-180": (Repair(), Orient(), Subdivide()),
        "screens": (Inflate(extrinsic=True), Refine(2)),
        "moebius-triangles": (Inflate(extrinsic=False),),
    }.items():
        state = showcase(name)
        for step in steps:
            state = taking(state, step).completed(state)
        save(tmp_path / "a.genmesh", state)
        opened = load_state(str(tmp_path / "a.genmesh"))[0]
        assert opened.document.recipe.steps == steps
        found, _, text = run(opened)
        assert text.count("mesh = genmesh.") == 1 + len(steps)
        assert np.array_equal(found["mesh"].cells.vertices, state.mesh.cells.vertices)


def test_one_side_of_an_inflation_is_not_passed_off_as_both(tmp_path):
    state = showcase("moebius-triangles")
    state = taking(state, Inflate(extrinsic=False)).completed(state)
    one = state.mesh.cut(rows := state.mesh.cells.facet_vertices(np.arange(3))).cut_facets[:1]
    assert len(state.mesh.cut(rows).cut_facets) > 3
    state = state.edited(state.document.marked(one))
    assert "just one of two" in run(state, project=tmp_path / "a.genmesh")[2]
