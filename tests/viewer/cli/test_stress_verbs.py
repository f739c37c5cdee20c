"""`stress`, `grow` and elastic `modes`, and the requests behind them."""

import json
import pickle
import shlex

import numpy as np
import pytest

import genmesh
from genmesh.examples.specimens import LOADED
from genmesh.physics.elasticity.advance import Law
from genmesh.progress import silent
from genmesh_viewer.cli.main import main
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.elasticity.body import Body, body_of
from genmesh_viewer.model.elasticity.requests import (
    GrowthRequest,
    StepRequest,
    StressRequest,
    VibrationRequest,
)
from genmesh_viewer.model.state import State


def answer(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_flags_describe_bittencourt_s_beam(capsys, tmp_path):
    flags = ["--poisson", "0.35", "--fix=-9,0", "--fix", "9,0=y", "--force", "0,8=0,-1"]
    files = ["--csv", str(tmp_path / "k.csv"), "-o", str(tmp_path / "u.vtu")]
    data = answer(capsys, "stress", "example:bittencourt", *flags, *files)
    (tip,) = data["intensity"]
    assert tip["point"] == [-6, 1, 0] and tip["k"][0] == pytest.approx(0.3367, rel=0.005)
    assert answer(capsys, "stress", "example:bittencourt")["intensity"] == [tip]
    assert repr(tip["k"][0]) in (tmp_path / "k.csv").read_text()
    moved = genmesh.read(tmp_path / "u.vtu").point_data["displacement"]
    assert np.linalg.norm(moved, axis=1).max() == pytest.approx(data["largest_displacement"])


def test_loads_that_were_not_given_are_told_as_the_flags_that_give_them(capsys):
    words = "stress", "example:bittencourt", "--as-meshed"
    assert main([*words, "--json"]) == 0
    own = capsys.readouterr()
    flags = shlex.split(own.err.partition("its own are used: ")[2].splitlines()[0])
    assert "--force" in flags and answer(capsys, *words, *flags) == json.loads(own.out)


def test_elastic_modes_are_of_second_order_unless_asked(capsys):
    words = "modes", "example:cracked-beam", "--problem", "elastic", "--count", "2"
    second, first = answer(capsys, *words), answer(capsys, *words, "--order", "1")
    assert (second["method"], first["method"]) == ("P2", "P1")
    assert second["eigenvalues"] == pytest.approx(
        (2 * np.pi * np.array(second["frequencies"])) ** 2
    )
    # Euler and Bernoulli give the uncracked beam 83.6 Hz.
    assert 60 < second["frequencies"][0] < first["frequencies"][0] < 83


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("stress", "Nothing loads the body"),
        ("stress --traction top=0,1", "no place 'top'"),
        ("stress --traction ymax", "must be a place and a value"),
        ("stress --pressure fracture=1 --poisson 0.5", "Poisson's ratio"),
        ("stress --pressure fracture=1 --material a=x", "needs Young's modulus"),
        ("stress --pressure fracture=1 --pressure fracture=2", "a pressure twice"),
        ("modes --young 2", "--young is for --problem elastic"),
        ("modes --problem elastic --boundary dirichlet", "--boundary is not for elastic modes"),
    ],
)
def test_mistakes_are_named(words, message, capsys):
    assert main([*words.split(), "example:cross"]) == 2
    assert message in capsys.readouterr().err


def test_a_request_gives_what_its_script_and_its_settings_give():
    mesh, body = genmesh.example("cracked-beam"), Body.of(*LOADED["cracked-beam"])
    state = State(Document(mesh.uncut, "beam"))
    for option, value in body.settings().items():
        state = state.set(option, value)
    request = pickle.loads(pickle.dumps(StressRequest(body_of(state))))
    assert {request} == {StressRequest(body)}
    found, names = request.answer(mesh, silent), {"genmesh": genmesh, "mesh": mesh}
    exec(request.script(None) + "\n" + VibrationRequest(body, 1).script(None), names)
    assert names["stress"].csv() == found.csv() and len(names["modes"]) == 1
    labels, cells = mesh.subfacets(0).labels, found.mesh.subfacets(0).labels
    coarse = request.fields(mesh, found)["displacement"]
    assert len(coarse) == labels.max() + 1 < cells.max()
    mouth = np.flatnonzero((mesh.points[mesh.subfacets(0).parent] == (0.2, 0.1, 0)).all(axis=1))
    assert np.ptp(coarse[mouth, 0]) == pytest.approx(found.opening.max(), rel=0.15)


def test_growth_is_the_same_by_the_verb_and_step_by_step(capsys, tmp_path):
    flags = ["--steps", "2", "--step", "0.01", "--coefficient", "1e-29"]
    data = answer(capsys, "grow", "example:cracked-beam", *flags, "-o", str(tmp_path / "g.vtu"))
    assert np.array(data["paths"])[0, :, 1] == pytest.approx([0.05, 0.04, 0.03], abs=1e-4)
    mesh, stage = genmesh.example("cracked-beam"), None
    growth = GrowthRequest(Body.of(*LOADED["cracked-beam"]), Law(0.01, 3, 1e-29), 2)
    for _ in range(3):
        stage, _ = pickle.loads(pickle.dumps(StepRequest(growth, stage))).answer(mesh, silent)
    assert [path.tolist() for path in stage.paths] == data["paths"]
    assert stage.cycles == data["cycles"] > 0
    names = {"genmesh": genmesh, "mesh": mesh}
    exec(growth.script(None), names)
    assert names["growth"].stages[-1].cracks == stage.cracks
