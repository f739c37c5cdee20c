"""What the panels offer, and that they offer it once."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import cracks
from genmesh.mesh.groups import Group
from genmesh_viewer.app import docks
from genmesh_viewer.app.registry import TOOLS
from genmesh_viewer.features.fracture.regions import partition
from genmesh_viewer.features.marking.knife.cutter import cut
from genmesh_viewer.features.marking.knife.settings import FRONT_SIZE, put_down
from genmesh_viewer.model.controls import Button, Buttons, Numbers
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import TOOL
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import SMOOTH
from genmesh_viewer.picture.deformed import SLICED
from meshes import grid


def flat(state):
    rows = docks.right(state)
    return [c for row in rows for c in (row.buttons if isinstance(row, Buttons) else [row])]


def labels(state, kind=object):
    return [c.label for c in flat(state) if isinstance(c, kind) and hasattr(c, "label")]


@pytest.fixture(scope="module", params=["triangle", "tetra"])
def cracked(request):
    state = State(Document.of(grid(request.param, 3), "block"))
    shape = cracks.Segment((0.2, 0.3), (0.7, 0.6))
    if state.mesh.dim == 3:
        shape = cracks.Disc((0.5, 0.5, 0.5), (0, 0, 1), 0.25)
    return cut(state, [shape]).completed(state)


def test_no_tool_repeats_a_control(cracked):
    lens = cracked.edited(cracked.document.marked(np.flatnonzero(cracked.mesh.twin > 0)[:1]))
    for name, tool in TOOLS.items():
        for state in (lens, put_down(lens)) if tool.applies(lens.mesh) else ():
            (label, count), *_ = Counter(labels(state.set(TOOL, name))).most_common()
            assert count == 1, (name, label)


def test_a_crack_s_numbers_come_with_its_handles(cracked):
    assert not labels(cracked, Numbers)
    (edit,) = (c for c in flat(cracked) if isinstance(c, Button) and c.label == "Edit")
    held = edit.action(cracked)
    assert "Front size" in labels(held, Numbers)
    if held.mesh.dim == 3:
        rows = ["Centre", "Radius", "Strike, dip", "Normal", "Front size"]
        for state in (held, put_down(held)):
            assert [label for label in labels(state) if label in rows] == rows


def test_an_empty_field_stands_for_automatic():
    assert FRONT_SIZE.read(" ") == 0
    with pytest.raises(genmesh.MeshError, match="not a number"):
        replace(FRONT_SIZE, blank="").read("")


def test_one_box_chooses_the_smooth_slice_in_every_view(cracked):
    assert not cracked.set(SMOOTH, False)[SLICED] and cracked.set(SLICED, True)[SMOOTH]


def test_regions_keep_their_colours_when_the_smaller_is_refined():
    groups = Group("small", 2, np.arange(8)), Group("large", 2, np.arange(8, 18))
    mesh = replace(grid("triangle", 3), groups=groups)
    finer = genmesh.refine(mesh, 2, where=np.arange(4)).mesh
    assert len(finer.groups[0]) > len(finer.groups[1])
    assert list(partition(finer).colours.values()) == list(partition(mesh).colours.values())
