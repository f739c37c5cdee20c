"""Refinement steps in scripts and projects, and tolerances on the command line."""

import json

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.registry import STEPS, VIEWS
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.solve import steps as solving
from genmesh_viewer.features.fields.solve.problem import PRESET
from genmesh_viewer.features.modes import settings
from genmesh_viewer.features.modes.steps import adapting_to_modes
from genmesh_viewer.features.refinement.steps import refining_cells, refining_fronts
from genmesh_viewer.model.estimates import warranted
from genmesh_viewer.model.state import State


@pytest.mark.parametrize(
    "action",
    [
        lambda state: adapting_to_modes(state.set(settings.TOLERANCE, 0.04)),
        lambda state: solving.adapting_to_solution(
            state.set(PRESET, "source").set(solving.TOLERANCE, 0.04)
        ),
        lambda state: refining_cells(state, np.arange(0, 400, 7)),
        refining_fronts,
    ],
)
def test_script_and_record_make_the_same_mesh(action):
    state = State(load("example:cut-disk")[0])
    done = action(state).completed(state)
    assert len(done.mesh) > len(state.mesh)
    text, needs_project = script(done.document, None, "")
    exec(text, names := {})
    assert not needs_project
    (record,) = (step.record() for step in done.document.recipe.steps)
    again = STEPS[record["kind"]].of_record(record).apply(state.mesh, lambda *_: None).mesh
    for mesh in (names["mesh"], again):
        assert np.array_equal(mesh.points, done.mesh.points)
        assert np.array_equal(mesh.cut_facets, done.mesh.cut_facets)


def test_modes_are_final_before_their_estimate_is_begun():
    state, view = State(load("example:cut-disk")[0]), VIEWS["modes"]
    assert view.job(state).label == "Finding the modes"
    done = view.completed(state)
    assert done.results["modes"].job == view.job(state)
    assert np.allclose(
        done.results["modes"].value.estimate.errors, genmesh.eigenmodes(state.mesh).errors
    )


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(1.43737, 0.055, "1.44"), (1.3585329, 2e-6, "1.358533"), (4321.0, 0.3, "4e+03"), (0, 0, "0")],
)
def test_digits_end_where_the_error_begins(value, error, text):
    assert warranted(value, error) == text


def run(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    printed = capsys.readouterr()
    return json.loads(printed.out), printed.err


def test_modes_verb_meets_a_tolerance_or_says_how_far_it_got(capsys):
    command = "modes", "example:cut-disk", "--count", "2", "--order", "2", "--tolerance", "1e-4"
    found, _ = run(capsys, *command)
    assert found["eigenvalues"][1] == pytest.approx(1.3585328765, rel=1e-4)
    assert max(found["errors"]) <= 1e-4
    found, warned = run(capsys, *command, "--budget", "1000")
    assert found["unknowns"] <= 1000
    assert "is not met" in warned
    assert run(capsys, "modes", "example:cut-disk", "--method", "hho")[0]["errors"] is None
    assert main(["modes", "example:cut-disk", "--problem", "maxwell", "--tolerance", "0.1"]) != 0


def test_solve_verb_writes_the_refined_mesh(capsys, tmp_path):
    path = tmp_path / "u.vtu"
    found, _ = run(capsys, "solve", "example:cross", "--tolerance", "0.1", "-o", str(path))
    assert found["error"] <= 0.1
    assert len(genmesh.read(path).point_data["u"]) == found["unknowns"]
    assert found["unknowns"] > len(genmesh.example("cross").subfacets(0))
