"""What limits a result is said in the views and by the verbs."""

import json

import pytest

import genmesh
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.features.modes import settings
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from meshes import grid
from rounded import folded, slab


@pytest.mark.parametrize(
    "words", ["modes", "modes --problem maxwell", "solve --dirichlet xmin=1 --method hho"]
)
def test_the_verbs_warn_of_a_fold(words, tmp_path, capsys):
    genmesh.write(tmp_path / "a.vtu", folded("triangle"))
    verb, *flags = words.split()
    assert main([verb, str(tmp_path / "a.vtu"), *flags, "--json"]) == 0
    out, err = capsys.readouterr()
    assert "folds over itself" in json.loads(out)["notes"][0] and "folds over itself" in err


def test_a_verb_names_the_cause_of_a_refusal(tmp_path, capsys):
    genmesh.write(tmp_path / "a.vtu", slab("tetra", 3, 1e-8))
    assert main(["modes", str(tmp_path / "a.vtu")]) != 0
    assert "very thin" in capsys.readouterr().err


def test_the_views_say_that_the_mesh_folds():
    state, modes, fields = (
        State(Document.of(folded("triangle"), "a")),
        VIEWS["modes"],
        VIEWS["fields"],
    )
    assert "folds over itself" in str(modes.controls(modes.completed(state)))
    for subject in ("solve", "wave"):
        shown = fields.completed(state.set(SUBJECT, subject))
        assert "folds over itself" in fields.draw(shown).caption


def test_reduced_hho_is_a_choice_in_the_window_and_a_flag(capsys):
    view = VIEWS["modes"]
    state = State(Document.of(grid("quad", 4), "a")).set(settings.METHOD, "hho-reduced")
    picture = view.draw(view.completed(state.set(settings.ORDER, 3)))
    assert "reduced HHO (k = 2)" in picture.caption and "λ = 9.869" in picture.title
    assert (
        main(["solve", "example:cross", "--method", "hho-reduced", "--order", "2", "--json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["method"] == "reduced HHO (k = 1)"
