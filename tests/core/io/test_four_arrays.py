"""The toolbox's four arrays: from Python, from files, and with broken axioms."""

import json

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import genmesh
from genmesh import Mesh, MeshError
from genmesh.io.formats.four_arrays import from_four_arrays, to_four_arrays
from genmesh.mesh.topology.axioms import violations
from genmesh_viewer.cli.main import main
from meshes import delaunay, grid, randomly_cut


def fan():
    """Four triangles round vertex 5, cut between the last and the first."""
    return {
        "vtx": np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)], float),
        "elt": np.array([(1, 2, 5), (2, 3, 5), (3, 4, 5), (4, 1, 5)]),
        "nei_elt": np.array([(2, 0, 0), (3, 1, 0), (4, 2, 0), (0, 3, 0)]),
        "nei_fct": np.array([(2, 0, 0), (2, 1, 0), (2, 1, 0), (0, 1, 0)]),
    }


def test_facets_are_opposite_their_vertices_and_a_missing_link_is_a_cut():
    mesh = Mesh.from_adjacency(**fan())
    assert len(mesh.subfacets(0)) == 6
    assert sorted(mesh.cells.facet_vertices(mesh.cut_facets)[0]) == [0, 4]
    for name in ("elt", "nei_elt", "nei_fct"):
        assert np.array_equal(to_four_arrays(mesh)[name], fan()[name])


@pytest.mark.parametrize("dim", [2, 3])
def test_fractured_meshes_and_their_boundaries_come_back(dim):
    cracked = randomly_cut(delaunay(dim, 30, 0), 0)
    for mesh in (cracked, cracked.boundary()):
        assert np.array_equal(Mesh.from_adjacency(**to_four_arrays(mesh)).twin, mesh.twin)
    with pytest.raises(MeshError, match="not quads"):
        to_four_arrays(grid("quad", 1))


def save_version_7_3(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            file[name] = array.T
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.npz", lambda path, arrays: np.savez_compressed(path, **arrays)),
        ("a.mat", savemat),
        ("a.mat", lambda path, arrays: savemat(path, {"M": arrays}, do_compression=True)),
        ("a.mat", save_version_7_3),
    ],
)
def test_files_whole_and_cut_short(tmp_path, name, save):
    save(path := tmp_path / name, {key: value.astype(float) for key, value in fan().items()})
    assert np.array_equal(genmesh.read(path).twin, Mesh.from_adjacency(**fan()).twin)
    data = path.read_bytes()
    for size in range(1, len(data) - 10, len(data) // 20):
        path.write_bytes(data[:size])
        with pytest.raises(MeshError):
            genmesh.read(path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"elt": fan()["elt"] - 1}, "numbered 1 to 5"),
        ({"elt": fan()["elt"] + 0.5}, "no index"),
        ({"nei_fct": fan()["nei_fct"][1:]}, "shape of 'elt'"),
        ({"nei_elt": fan()["nei_elt"].astype(object)}, "pickled"),
    ],
)
def test_bad_arrays_are_refused(tmp_path, change, cause):
    np.savez(path := tmp_path / "a.npz", **fan() | change)
    with pytest.raises(MeshError, match=cause):
        genmesh.read(path)


@pytest.mark.parametrize("seed", range(10))
def test_what_is_left_of_any_adjacency_is_lawful(seed):
    arrays, random = to_four_arrays(delaunay(2, 10, seed)), np.random.default_rng(seed)
    for name in ("nei_elt", "nei_fct"):
        arrays[name].flat[random.integers(0, arrays[name].size, 12)] = random.integers(-1, 6, 12)
    mesh = from_four_arrays(arrays)
    assert mesh.source.violations
    assert violations(mesh.cells, mesh.uncut_twin) == []


def test_only_check_takes_broken_axioms(tmp_path, capsys):
    arrays = fan()
    np.savez(path := tmp_path / "a.npz", **arrays)
    assert main(["check", str(path)]) == 0
    assert capsys.readouterr().out == "No problems found.\n"
    arrays["nei_elt"][:, 2], arrays["nei_fct"][:, 2] = (9, 2, 2, 0), (1, 1, 0, 0)
    np.savez(path, **arrays)
    assert main(["check", str(path), "--json"]) == 1
    listed = {p["kind"]: p["places"] for p in json.loads(capsys.readouterr().out)["problems"]}
    link = [[[2, 3], [2, 1]]]
    assert listed == {
        "missing_twins": [[[1, 3]], [[3, 3]]],
        "several_twins": [[[2, 1], [2, 3], [3, 2]]],
        "one_way_links": link,
        "mismatched_twins": link,
        "self_links": link,
    }
    assert main(["check", str(path)]) == 1
    assert "cell 2, facet 3 → (2, 1) at (2, 1, 0)" in capsys.readouterr().out
    for verb in (["info"], ["modes"], ["render", "-o", str(tmp_path / "a.png")]):
        assert main([*verb, str(path)]) == 2
        assert "breaks 5 axioms" in capsys.readouterr().err
    for refusing in (lambda: genmesh.read(path), lambda: Mesh.from_adjacency(**arrays)):
        with pytest.raises(MeshError, match="mutual: broken by 1 split facet, first by facet 3 of"):
            refusing()
