"""An earlier step is replaced, and what came after it is done again."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import MeshError
from genmesh_viewer.features.boundary.steps import Inflate
from genmesh_viewer.features.checks.steps import Weld
from genmesh_viewer.features.fracture import panel
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.refinement import Refine
from genmesh_viewer.model.edits.tasks import replacing
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State
from meshes import facets_where, grid
from recipes import Poke, Session, contents


def started(mesh, *steps):
    session = Session(State(Document(mesh, "")))
    for step in steps:
        session.take(step)
    return session


def mark(session, name, where):
    base = session.document.base
    session.edit(session.document.with_group(name, base.cut(facets_where(base, where)).cut_facets))


def swap(session, index, step):
    session.run(replacing(session.state, index, step, "swap"))


def held(session):
    return contents(session.state.mesh), contents(session.document.fractures)


@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron"])
@pytest.mark.parametrize(("first", "second"), [(1, 2), (2, 1)])
def test_marks_follow_onto_finer_and_coarser_facets(shape, first, second):
    sessions = [started(grid(shape, 1), Refine(times)) for times in (first, second)]
    for session in sessions:
        mark(session, "wall", lambda x, y, z: x == 0.5)
    before = held(sessions[0])
    swap(sessions[0], 0, Refine(second))
    assert held(sessions[0]) == held(sessions[1]) and not sessions[0].state.notice
    sessions[0].undo()
    assert held(sessions[0]) == before


@pytest.mark.parametrize("index", [0, 1, -1])
def test_the_result_is_what_the_other_step_would_have_given(index):
    steps = [Poke(3), Poke(9), Refine()]
    other = steps.copy()
    other[index] = Poke(20)
    sessions = [started(grid("triangle", 4)) for _ in range(2)]
    for session, chosen in zip(sessions, (steps, other), strict=True):
        for step, x in zip(chosen, (0.25, 0.5, 0.75), strict=True):
            mark(session, f"before {x}", lambda a, y, z, x=x: (a == x) & (y < 0.5))
            session.take(step)
        session.show(panel.rename(session.state, 1, "renamed"))
        session.show(panel.switch(session.state, 0, False))
        mark(session, "after", lambda x, y, z: y == 0.75)
    swap(sessions[0], index, Poke(20))
    assert held(sessions[0]) == held(sessions[1])
    assert sessions[0].document.recipe.steps == tuple(other)


def test_the_last_step_is_replaced_without_taking_the_others_again(monkeypatch):
    session = started(grid("triangle", 4), Refine(), Poke(0))
    session.state = replace(session.state, selection=Selection("cell", (50,)))
    monkeypatch.delattr(Refine, "apply")
    for cell in (1, 2):
        swap(session, -1, Poke(cell))
    assert session.state.selection == Selection("cell", (50,))
    swap(session, -1, None)
    assert len(session.state.mesh) == 128 and session.document.recipe.steps == (Refine(),)


def test_marks_that_are_gone_are_told_and_undo_has_them():
    session = started(grid("triangle", 2), Refine())
    mark(session, "both", lambda x, y, z: (x == 0.25) | (x == 0.5))
    swap(session, 0, None)
    assert "4 facets marked or unmarked in “both”" in session.state.notice
    assert len(session.state.mesh.cut_facets) == 2 and session.document.source is None
    session.undo()
    assert len(session.state.mesh.cut_facets) == 8


def test_a_mark_on_one_side_of_an_inflation_does_not_spread_to_both():
    session = started(genmesh.example("moebius-triangles"), Inflate(False), Refine())
    inner = session.state.mesh.cut(session.state.mesh.cells.facet_vertices(np.arange(12)))
    session.edit(session.document.marked(inner.cut_facets[:1]))
    swap(session, 1, Refine(2))
    assert not len(session.state.mesh.cut_facets) and "1 facet" in session.state.notice


def test_a_step_that_fails_is_named_and_an_edit_meanwhile_is_kept():
    session = started(grid("triangle", 2), Refine(), Poke(0))
    with pytest.raises(MeshError, match=r"Step 2 fails.*no points coincide"):
        swap(session, 1, Weld())
    task = replacing(session.state, 1, Poke(1), "swap")
    session.edit(session.document.marked(np.arange(20)))
    assert task.completed(session.state).document is session.document
