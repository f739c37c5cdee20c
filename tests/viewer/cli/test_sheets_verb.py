import json

import pytest

import genmesh
from genmesh_viewer.cli.main import main


def answer(capsys, *arguments):
    assert main(["sheets", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_counts_and_loops(capsys):
    found = answer(capsys, "example:ring-90")
    assert (found["sheets"], found["moebius"], found["self_crossing"]) == (13, 1, 1)
    assert sorted(found["loops"][0]) == sorted([*range(12)] * 2)
    assert answer(capsys, "example:ring-90", "--refine", 1)["moebius"] == 0


def test_a_one_sided_surface_is_not_called_a_moebius_sheet(capsys):
    found = answer(capsys, "example:moebius-triangles")
    assert (found["moebius"], found["one_sided_surface"], found["subdivision"]) == (0, True, True)
    assert answer(capsys, "example:moebius-triangles", "--subdivide")["sheets"] == found["sheets"]


@pytest.mark.parametrize("suffix", ["msh", "vtu", "inp", "genmesh"])
@pytest.mark.parametrize(("name", "flag"), [("ring-180", "--repair"), ("cross", "--subdivide")])
def test_the_written_mesh_is_consistent(capsys, tmp_path, name, flag, suffix):
    path = tmp_path / f"oriented.{suffix}"
    assert main(["sheets", f"example:{name}", "-o", str(path)]) == 2
    assert f"add {flag}" in capsys.readouterr().err
    assert not path.exists()
    found = answer(capsys, f"example:{name}", flag, "-o", path)
    written = genmesh.read(path)
    assert genmesh.sheets.is_consistent(written)
    assert (len(written), len(genmesh.sheets.find(written))) == (found["cells"], found["sheets"])
    assert main(["sheets", str(path), "-o", str(path)]) == 2
    assert "would replace the input" in capsys.readouterr().err
