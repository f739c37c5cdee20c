"""What limits a result is said in the views and by the verbs."""

import json

import pytest

import genmesh
from genmesh_viewer.cli.main import main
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
