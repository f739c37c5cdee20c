"""What a change of mesh, and its undoing, keep."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh.geometry.measures import cell_centres
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.checks.steps import Weld
from genmesh_viewer.features.fields.basis import function
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.features.modes.settings import CHOSEN
from genmesh_viewer.features.sheets.pieces import sheet_of_seed
from genmesh_viewer.features.sheets.settings import SEED, found_in
from genmesh_viewer.features.sheets.steps import Orient
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.refinement import Refine
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import DUG
from meshes import facets_where, grid, randomly_cut
from recipes import Session, apart

MODES = VIEWS["modes"]


def corners(state):
    return state.mesh.points[state.selection.vertices(state.mesh)]


@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron"])
@pytest.mark.parametrize("step", [Refine(), Weld()])
@pytest.mark.parametrize("kind", ["vertex", "edge", "facet", "cell"])
def test_a_selection_stays_in_its_place_and_comes_back(shape, step, kind):
    mesh = apart(randomly_cut(grid(shape, 2), 0, 0.7))
    ids = {"vertex": mesh.cells[1][:1], "edge": mesh.cells[1][:2], "facet": [5], "cell": [1]}[kind]
    first = State(Document(mesh, ""), selection=Selection(kind, tuple(map(int, ids))))
    session = Session(first)
    session.take(step)
    old, new = corners(first), corners(session.state)
    assert session.state.selection.kind == kind
    assert (new >= old.min(axis=0)).all() and (new <= old.max(axis=0)).all()
    session.undo()
    assert np.array_equal(corners(session.state), old)
    assert step == Weld() or session.state.selection == first.selection


def test_a_selection_that_the_coarse_mesh_lacks_goes():
    session = Session(State(Document(grid("quad", 1), "")))
    session.take(Refine())
    session.state = replace(session.state, selection=Selection("vertex", (8,)))
    session.undo()
    assert session.state.selection is None


def test_settings_that_name_cells_name_the_same_places():
    mesh = grid("tetra", 2)
    point, flag = (
        mesh.points[mesh.cells[7]].T @ [0.7, 0.1, 0.1, 0.1],
        function.Flag(3, 1, (2, 0, 3, 1)),
    )
    state = films.with_pulse(
        State(Document(mesh, ""), {"cells.unknown": 1}).set(DUG, (5,)), 7, point
    )
    session = Session(function.choosing(state, mesh, flag))
    session.take(Refine())
    state, fine = session.state, session.state.mesh
    assert "cells.unknown" not in state.settings
    dug = cell_centres(fine, np.array(state[DUG]))
    assert len(dug) == 8 and dug.mean(axis=0) == pytest.approx(cell_centres(mesh, np.array([5]))[0])
    cell, *place = films.pulse_of(state)
    assert place == point.tolist() and mesh.cells[7][0] in fine.cells[cell]
    tail, head = mesh.points[flag.vertices(mesh)]
    ends = fine.points[function.chosen_flag(state).vertices(fine)]
    assert ends == pytest.approx(np.array([tail, (tail + head) / 2]))
    session.undo()
    assert (session.state[DUG], function.chosen_flag(session.state)) == ((5,), flag)


def test_an_isolated_sheet_stays_so_when_the_cells_are_turned():
    def cells(state):
        survey = found_in(state).survey
        return (survey.labels == sheet_of_seed(survey, 3, state[SEED])).any(axis=1).tolist()

    cube = grid("hexahedron", 2)
    turned = genmesh.Mesh.from_cells(cube.points, {"hexahedron": np.roll(cube.cells.table, 4, 1)})
    for seed in range(12, 24):
        session = Session(first := State(Document(turned, "")).set(SEED, seed))
        session.take(Orient())
        assert cells(session.state) == cells(first)


@pytest.mark.parametrize("settings", [{}, {"modes.order": 2}, {"modes.problem": "maxwell"}])
def test_the_mode_and_its_chart_go_on_but_are_never_drawn_on_the_new_mesh(settings):
    def chart(state):
        (found,) = (c for c in MODES.controls(state) if getattr(c, "key", "") == "modes.chart")
        return found.series[-1].y

    # On the way to the finer mesh, a crack along x pulls cos(πy) down past cos(πx / 1.1).
    square = grid("triangle", 8)
    plate = genmesh.Mesh.from_cells(square.points * [1.1, 1, 1], {"triangle": square.cells.table})
    cut = plate.cut(facets_where(square, lambda x, y, z: (y == 0.5) & (x < 0.3))).cut_facets
    session = Session(MODES.completed(State(Document(plate, ""), settings)))
    value = session.state.results["modes"].value.values[1]
    session.state = session.state.set(CHOSEN, 1)
    session.take(Refine())
    assert not session.state.results and MODES.draw(session.state).title == "Modes"
    session.state = MODES.completed(session.state)
    session.undo()
    assert len(chart(session.state)) == 2
    session.edit(session.document.marked(cut))
    if settings.get("modes.problem") != "maxwell":
        session.take(Refine())
        state = MODES.completed(session.state)
        assert state[CHOSEN] == 2
        assert chart(state) == pytest.approx([value] * 3, rel=0.02)
