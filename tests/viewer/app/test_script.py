"""Copied scripts are run, and must give what the window has."""

import re
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.gallery import showcase
from genmesh_viewer.app.project import save
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.model.inflation import replacing_mesh
from genmesh_viewer.model.refinement import refined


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
    document = disk().document
    document = refined(document, genmesh.refine(document.base))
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
    found = run(replacing_mesh(ring, genmesh.sheets.repair(ring.mesh).mesh, ""), "sheets")[0]
    assert not found["sheets"].moebius.any()


def test_awkward_names_are_quoted(tmp_path):
    plain, group = disk().mesh, "it's \\n {a} #crack"
    rows = plain.cells.facet_vertices(plain.cut_facets)
    mesh = genmesh.Mesh.from_cells(plain.points, {"triangle": plain.cells.table}, {group: rows})
    genmesh.write(path := tmp_path / "o'clock ').msh", mesh, content="unsplit")
    assert f"mesh.cut({group!r})" in run(load_state(str(path), all_groups=True)[0])[2]


def test_a_mesh_that_cannot_be_retraced_comes_from_the_project(tmp_path):
    base = disk().document.base
    state = replacing_mesh(disk(), replace(base, points=2 * base.points), "scale")
    run(state.edited(state.document.marked(np.arange(9))), project=tmp_path / "a.genmesh")
