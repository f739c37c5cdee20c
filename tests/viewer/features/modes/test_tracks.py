from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.modes.settings import COUNT
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.history import History
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import Result, State
from meshes import facets_where, grid

MODES = VIEWS["modes"]


def shown(state):
    result = state.results["modes"]
    return spectrum.probed(result)[spectrum.chosen_mode(state, result.value)]


def test_a_mode_is_followed_where_eigenvalues_cross():
    # A crack along x leaves cos(πx / 1.1) alone, and pulls cos(πy) down past it.
    square = grid("triangle", 10)
    plate = genmesh.Mesh.from_cells(square.points * [1.1, 1, 1], {"triangle": square.cells.table})
    state = MODES.completed(State(Document.of(plate, "plate")))
    before = shown(state)
    cut = plate.cut(facets_where(square, lambda x, y, z: (y == 0.5) & (x < 0.6)))
    state = MODES.completed(state.edited(state.document.marked(cut.cut_facets)))
    assert spectrum.chosen_mode(state, state.results["modes"].value) == 2
    assert shown(state) == pytest.approx(before, abs=0.05)
    (chart,) = (c for c in MODES.controls(state) if getattr(c, "key", "") == "modes.chart")
    assert chart.series[-1].y == pytest.approx([(np.pi / 1.1) ** 2] * 2, rel=0.01)


def test_modes_of_one_eigenvalue_keep_their_shapes_and_signs():
    state = MODES.completed(State(Document.of(grid("quad", 6), "square")))
    first = state.results["modes"]
    assert first.value.values[1] == pytest.approx(first.value.values[2])
    turn = -np.eye(10)
    turn[1:3, 1:3] = np.array([[0.6, 0.8], [-0.8, 0.6]])
    adopted = MODES.with_result(state, Result(first.job, first.value.combined(turn)))
    assert spectrum.probed(adopted.results["modes"]) == pytest.approx(
        spectrum.probed(first), abs=1e-6
    )


def test_caption_tells_final_from_provisional_and_stale():
    state = MODES.completed(State(Document.of(grid("triangle", 4), "square")))
    assert "Estimated errors up to" in MODES.draw(state).caption
    early = MODES.with_result(state, replace(state.results["modes"], final=False))
    assert MODES.draw(early).caption.startswith("Provisional")
    assert MODES.draw(state.edited(state.document.marked(np.arange(9)))).caption.startswith("Stale")


def test_history_keeps_only_what_each_edit_changed():
    base = grid("triangle", 20)
    interior = base.facet_ids(np.arange(len(base.twin)))
    first = document = Document(base, "square").marked(interior[100:])
    history = History()
    for facet in interior[:100]:
        earlier, document = document, document.marked(np.array([facet]))
        history.record(earlier, document)
    assert sum(len(step.fractures[0].facets) for step in history.past) == 100
    while history.past:
        document = history.undo(document)
    assert document.holds_the_same_as(first)


def solved(state):
    return MODES.completed(replace(state, results={}, traces={})).results["modes"]


def roughly(result):
    """Values a third too high, and the first two shapes mixed and in the wrong order."""
    turn = np.eye(10)
    turn[1:3, 1:3] = [[0.6, 0.8], [-0.8, 0.6]]
    rough = replace(result.value.combined(turn), values=1.3 * result.value.values, estimate=None)
    return Result(result.job, rough, final=False)


def oblong():
    square = grid("triangle", 10)
    plate = genmesh.Mesh.from_cells(square.points * [1.1, 1, 1], {"triangle": square.cells.table})
    return State(Document.of(plate, "plate"))


def test_a_coarse_first_answer_does_not_choose_the_mode():
    state = oblong()
    final = solved(state)
    state = MODES.with_result(state, roughly(final))
    assert "λ ≤" in MODES.draw(state).title
    state = MODES.with_result(state, final)
    assert MODES.draw(state).title.startswith("Mode 2:  λ =")
    assert not state.results["modes"].value.trail


@pytest.mark.parametrize("remeshed", [False, True])
def test_provisional_modes_are_neither_charted_nor_followed_from(remeshed):
    state = MODES.completed(oblong())
    first, base = state.results["modes"].value.values, state.document.base
    inner = base.facet_ids(np.arange(len(base.twin)))
    state = state.edited(state.document.marked(inner[:1]))
    state = MODES.with_result(state, roughly(solved(state)))
    assert MODES.draw(state).title.startswith("Mode 3")
    if remeshed:
        other = oblong().document
        state = state.edited(other, Passage(base, other.base, None))
    else:
        state = state.edited(state.document.marked(inner[100:101]))
    state = MODES.with_result(state, solved(state))
    assert MODES.draw(state).title.startswith("Mode 2")
    ((values, chosen),) = state.results["modes"].value.trail
    assert (values.tolist(), chosen) == (first.tolist(), 1)


def test_a_mode_unlike_any_earlier_one_keeps_the_sign_of_its_provisional_picture():
    # The earlier list is too short to have a say in the higher modes.
    state = MODES.completed(oblong().set(COUNT, 2)).set(COUNT, 8)
    final = solved(state)
    for sign in (1, -1):
        rough = replace(final, value=final.value.combined(sign * np.eye(8)), final=False)
        seen = MODES.with_result(state, rough)
        after = MODES.with_result(seen, final)
        assert spectrum.probed(after.results["modes"]) == pytest.approx(
            spectrum.probed(seen.results["modes"])
        )
