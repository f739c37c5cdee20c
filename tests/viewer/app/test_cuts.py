"""Fractures given as sets of nodes, and as the interfaces of regions."""

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli.verb import cuts_of
from genmesh_viewer.cli.window import make_parser
from genmesh_viewer.features.fracture.mesh_panel import group_controls


@pytest.fixture
def plate(tmp_path):
    """Four by four squares, halved, in three upright strips. Node 1 + x + 5y is at (x, y)."""
    lines = ["*NODE, NSET=every", *(f"{n + 1}, {n % 5}, {n // 5}" for n in range(25))]
    for name, columns in {"a": [0], "b": [1, 2], "c": [3]}.items():
        lines.append(f"*ELEMENT, TYPE=CPS3, ELSET={name}")
        for n in (1 + x + 5 * y for x in columns for y in range(4)):
            lines += [f"{2 * n}, {n}, {n + 1}, {n + 6}", f"{2 * n + 1}, {n}, {n + 6}, {n + 5}"]
    sets = {"fault": "3, 8, 13", "walls": "3, 4, 5, 10, 15", "bent": "11, 12, 13, 18, 23"}
    lines += [f"*NSET, NSET={name}\n{nodes}" for name, nodes in sets.items()]
    (path := tmp_path / "plate.inp").write_text("\n".join(lines))
    return str(path)


def opened(plate, flags):
    return load_state(plate, cuts_of(make_parser().parse_args([plate, *flags.split()])))


@pytest.mark.parametrize(
    ("flags", "facets", "vertices", "line"),
    [
        ("--fracture fault", 2, 27, "mesh.cut('fault')"),
        ("--between b a", 4, 30, "interface(mesh, 'a', 'b')"),
        ("--all-interfaces", 8, 35, "interface(mesh)"),
        ("--all-facets --fracture fault", 40, 96, "mesh.cut(facets)"),
    ],
)
def test_flags_cut_what_the_copied_python_cuts(plate, flags, facets, vertices, line):
    state, _ = opened(plate, flags)
    assert (len(state.mesh.cut_facets), len(state.mesh.subfacets(0))) == (facets, vertices)
    text, names = script(state.document, None, "")[0], {}
    exec(text, names)
    assert line in text
    assert np.array_equal(names["mesh"].cut_facets, state.mesh.cut_facets)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--fracture walls", "cuts nothing"),
        ("--fracture bent", "surround 1 cell"),
        ("--between a c", "share no facet"),
    ],
)
def test_doubtful_cuts_are_warned_of(plate, flags, words):
    assert words in opened(plate, flags)[1][-1]


def test_nodes_of_a_region_are_no_fracture(plate):
    with pytest.raises(genmesh.MeshError, match="fill cells"):
        genmesh.read(plate).cut("every")


def test_a_set_of_nodes_is_ticked_in_the_group_list(plate):
    state, _ = opened(plate, "")
    table = group_controls(state)[1]
    ticks = {row[0]: tick for row, tick in zip(table.rows, table.ticks, strict=True)}
    assert (ticks["fault"], ticks["walls"], ticks["every"]) == (0, None, None)
    assert len(table.tick(state, list(ticks).index("fault"), True).mesh.cut_facets) == 2


def test_a_ticked_set_of_nodes_that_frees_a_cell_says_so(plate):
    state, _ = opened(plate, "")
    table = group_controls(state)[1]
    row = [row[0] for row in table.rows].index("bent")
    assert "surround 1 cell" in table.tick(state, row, True).notice
