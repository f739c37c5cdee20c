"""Every lesson is played to its end through the real tools and controls, with no window."""

import re
from functools import lru_cache

import numpy as np
import pytest

import genmesh
from genmesh import MeshError
from genmesh.checks.point_contacts import point_contacts
from genmesh.fracture.counts import piece_count, side_counts
from genmesh.fracture.sides import extrinsic_inflation
from genmesh.progress import silent
from genmesh_viewer.app import docks, project
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.lessons import library, vocabulary
from genmesh_viewer.app.lessons.convergence import converge
from genmesh_viewer.app.lessons.exercises import prepare
from genmesh_viewer.app.lessons.player import bookmark_of, drops_only_practice
from genmesh_viewer.app.registry import VIEWS, active_tool, shown_views
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.features.inspector.tool import inspected
from genmesh_viewer.features.marking.edits import toggle_facet
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.features.sheets import settings as sheets
from genmesh_viewer.features.stress.film import film_of
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Heading, Note, Table
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import FIRST_VIEW, PAGE, Option
from genmesh_viewer.model.state import Result, Task, final_value
from genmesh_viewer.picture.tool import Pointer

DOCS = library.BUILT_IN.parents[3] / "docs"
MANUAL = (DOCS / "lessons.md").read_text("utf-8")
SAMPLE = re.search(r"```toml\n(.*?)```", (DOCS / "teach-a-class.md").read_text("utf-8"), re.S)[1]
LESSONS = library.lessons_in(library.BUILT_IN)


@lru_cache(8)
def value_of(job):
    """Each step is played by "Show me" and again by hand, and equal jobs have equal results."""
    return final_value(job.function(*job.arguments, progress=silent))


def settled(state, outcome):
    if isinstance(outcome, Task):
        outcome = outcome.finish(state, value_of.__wrapped__(outcome.job))
    for page in (*shown_views(outcome), docks.shown_page(outcome)):
        while job := page.outstanding_job(outcome):
            outcome = page.with_result(outcome, Result(job, value_of(job)))
    return outcome


def controls(state, kind):
    listed = [*docks.left(state), *docks.right(state)]
    listed += [button for row in listed if isinstance(row, Buttons) for button in row.buttons]
    return [control for control in listed if isinstance(control, kind)]


def labelled(state, kind, label):
    (control,) = (control for control in controls(state, kind) if control.label == label)
    return control


def pushed(state, label):
    button = labelled(state, Button, label)
    assert button.enabled
    return settled(state, button.action(state))


def is_done(state):
    return Heading("✓ Done") in docks.left(state)


def contents():
    return load_state("example:star")[0].set(PAGE, "lessons")


def obeying(state):
    """Do what the words of the task say, at the mark. The goal is not looked at."""
    task = bookmark_of(state).exercise.step.task
    named, picture = re.findall("“(.*?)”", task), compose(shown_views(state)[0], state)
    if row := re.match(r"Click Mode (\d)", task):
        (table,) = (table for table in controls(state, Table) if table.key == "modes")
        return table.choose(state, [cells[0] for cells in table.rows].index(row[1]))
    if view := re.match(r"Switch to the (\w+) view", task):
        return state.set(FIRST_VIEW, {v.title: v.name for v in VIEWS.values()}[view[1]])
    if task.startswith("Press"):
        return pushed(state, named[0])
    if task.startswith(("Tick", "Untick")):
        return state.set(labelled(state, Option, named[0]), task.startswith("Tick"))
    if task.startswith("Set"):
        option = labelled(state, Option, named[0])
        if number := re.search(r"to (\d+)\.", task):
            return state.set(option, int(number[1]))
        return state.set(option, {label: value for value, label in option.choices}[named[1]])
    projection = Projection(state.camera, frame_of(state.mesh), (800, 600), picture.relief)
    x, y, _ = projection.to_screen(picture.layer("lesson").points)[0]
    assert 0 < x < 800 and 0 < y < 600
    click = inspected if task.startswith("Right-click") else active_tool(state).click
    return click(state, Pointer((x, y), picture, projection))


def count(state):
    return len(state.mesh.subfacets(0))


def inspected_sides(state):
    return int((state.mesh.subfacets(0).parent == state.selection.ids[0]).sum())


def check_vertices(states):
    assert [int((s.mesh.subfacets(0).parent == 0).sum()) for s in states[:4]] == [1, 1, 2, 3]
    assert count(states[1]) == 8 and inspected_sides(states[4]) == 4


def check_first_click(states):
    assert [count(state) for state in states[:3]] == [10, 12, 10]
    assert side_counts(states[3].mesh)[2] == 1


def check_boundary(states):
    assert len(states[0].mesh.outer_facets) == 8
    for state in states:
        inflation = extrinsic_inflation(state.mesh)
        assert piece_count(inflation) == 1 and (inflation.twin >= 0).all()


def check_inflating(states):
    assert len(states[2].mesh) == 2 * len(states[0].mesh)
    assert piece_count(states[2].mesh) == 1 and inspected_sides(states[3]) == 5


def check_contacts(states):
    assert inspected_sides(states[0]) == 2 and list(side_counts(states[1].mesh)) == [1]
    assert [len(point_contacts(state.mesh)) for state in states] == [1, 1, 1, 0]
    assert [piece_count(extrinsic_inflation(state.mesh)) for state in states[2:]] == [2, 1]


def check_sheets(states):
    assert [sheets.moebius_count(state) for state in states] == [1, 1, 0, 0, 0]
    assert [len(state.mesh) for state in states[1:4]] == [72, 96, 48]


def check_spectrum(states):
    whole, cut = (np.sqrt(state.results["modes"].value.values[1:3]) for state in states[:2])
    assert [*whole, *cut] == pytest.approx([1.85, 1.85, 1.20, 1.85], abs=0.005)
    shown = [spectrum.chosen_mode(s, s.results["modes"].value) + 1 for s in states[1:]]
    assert shown == [2, 3, 2]
    (table,) = (table for table in controls(states[3], Table) if table.key == "lessons.table")
    assert table.rows[-1] == ("exact", "1.16556", "1.84118")


def check_junction(states):
    naive, proper, flow = (state.results["fields"].value for state in states[1:])
    assert naive.tears.tolist() == [[0, 0, 0]] and naive.facts["Jump of Πu"] > 0
    assert naive.facts["Jump of u"] == proper.facts["Jump of Πu"] == 0
    assert flow.facts["Jump of Πu"] == pytest.approx(flow.facts["Jump of u"], rel=0.1)
    assert flow.facts["Jump of u"] > 0


def check_adapting(states):
    linear, quadratic, cured = (state.results["modes"].value for state in states[:3])
    assert linear.estimate.errors[1] / linear.estimate.errors[2] == pytest.approx(7, abs=0.5)
    assert quadratic.values[1] / 1.35853 - 1 == pytest.approx(0.02, abs=0.002)
    assert f"{cured.values[1]:.5f}" == "1.35854" and len(cured.coefficients()) < 10_000


def check_screens(states):
    proper, _, naive = (state.results["fields"].value for state in states)
    values = np.sort((proper.incident + proper.scattered)[proper.at_junction])
    assert values == pytest.approx([-1.09, 0, 1.09], abs=0.005)
    assert proper.facts["added_mass"] == pytest.approx(2.49, abs=0.005)
    assert genmesh.scatter(states[0].mesh, naive=True).added_mass == pytest.approx(1.72, abs=0.005)
    assert proper.facts["unknowns"] == 3 * 39 + 2
    assert abs(naive.facts["cross_section"] / naive.proper - 1) > 0.02


def check_compact_tension(states):
    assert states[0].results["stress"].value.fronts[0].k[0, 0] == pytest.approx(9.61, abs=0.005)
    stages = [frame.stage for frame in film_of(states[2]).frames]
    assert stages[-1].fronts[0].k[0, 0] == pytest.approx(21.5, abs=0.05)
    cycles = np.diff([stage.cycles for stage in stages])
    assert cycles.sum() == pytest.approx(9200, abs=50)
    assert 0.45 < cycles[0] / cycles.sum() < 0.5 and cycles[-1] < 0.1 * cycles.sum()


def check_penny(states):
    pulled, sheared = (state.results["stress"].value.fronts[0].k for state in states)
    assert pulled[:, 0] == pytest.approx(0.53, abs=0.005)
    assert np.abs(sheared).max(axis=0) == pytest.approx([0, 0.61, 0.43], abs=0.006)


def check_ringing(states):
    whole, cracked, longer = (state.results["modes"].value.frequencies for state in states)
    assert [*whole[:2], *cracked[:2], longer[0]] == pytest.approx([83, 498, 64, 496, 46], abs=0.5)
    mesh = states[2].mesh
    assert mesh.points[mesh.cut_vertices, 1].min() == pytest.approx(0.031, abs=0.0005)


def check_bittencourt(states):
    stages = [frame.stage for frame in film_of(states[1]).frames]
    assert np.linalg.norm(stages[-1].paths[0][-1] - (-4, 4.75, 0)) < 0.26 and not stages[-1].fronts
    slants = [abs(k[1] / k[0]) for stage in stages[:-1] for k in stage.fronts[0].k]
    assert np.median(slants[1:]) < 0.03 < slants[0]


CLAIMS = (
    *(check_vertices, check_first_click, check_boundary, check_inflating),
    *(check_contacts, check_sheets, check_spectrum, check_junction, check_adapting),
    *(check_screens, check_compact_tension, check_penny, check_ringing, check_bittencourt),
)


@pytest.mark.parametrize(
    ("lesson", "check"), [*zip(LESSONS, CLAIMS, strict=True)], ids=[c.__name__ for c in CLAIMS]
)
def test_a_lesson_plays_to_its_end_and_tells_the_truth(lesson, check):
    state, states = pushed(contents(), lesson.title), []
    for step in lesson.steps:
        onward = "Finish" if step is lesson.steps[-1] else "Next"
        assert not is_done(state) and not labelled(state, Button, onward).enabled
        assert is_done(pushed(state, "Show me"))
        state = settled(state, obeying(state))
        assert is_done(state) and Note(step.after) in docks.left(state), step.task
        assert all(layer.name != "lesson" for layer in compose(shown_views(state)[0], state).layers)
        states.append(state)
        state = pushed(state, onward)
        assert drops_only_practice(states[-1].document, state.document)
    assert bookmark_of(state) is None
    check(states)


def test_a_slip_is_marked_and_can_be_put_right():
    start = pushed(contents(), LESSONS[1].title)
    wrong = int(np.flatnonzero(start.mesh.twin >= 0)[-1])
    slipped = toggle_facet(obeying(start), wrong)
    assert not is_done(slipped) and "Another facet" in controls(slipped, Note)[1].text
    assert is_done(obeying(slipped))
    assert not len(pushed(slipped, "Reset").mesh.cut_facets)
    back = pushed(pushed(obeying(start), "Next"), "Back")
    assert bookmark_of(back).index == 0 and not is_done(back)
    refined = pushed(obeying(start), "Refine the mesh")
    assert not is_done(refined) and "no longer the mesh" in controls(refined, Note)[1].text


def test_only_practice_is_dropped_unasked(tmp_path):
    own = contents()
    started = pushed(own, LESSONS[0].title)
    assert not drops_only_practice(own.document, started.document)
    after = pushed(started, "Leave")
    assert not drops_only_practice(after.document, pushed(after, LESSONS[0].title).document)
    project.save(tmp_path / "kept.genmesh", started)
    assert bookmark_of(load_state(str(tmp_path / "kept.genmesh"))[0]) is None


def test_the_disk_converges_at_the_rates_of_theory():
    found = converge()
    half, one = found.exact
    assert np.tan(half) == pytest.approx(2 * half) and one == pytest.approx(1.841183781)
    assert found.slopes == pytest.approx([1, 2], abs=0.06)
    # Table 1 of "Fractured meshes".
    assert found.errors[2] == pytest.approx([0.028606, 0.0028283], rel=0.005)


def test_a_teachers_folder_with_a_mesh_of_their_own(tmp_path, monkeypatch):
    monkeypatch.setenv("GENMESH_LESSONS", str(tmp_path))
    genmesh.write(tmp_path / "star.genmesh", genmesh.example("star"))
    (tmp_path / "a.toml").write_text(SAMPLE.replace("example:star", "star.genmesh"), "utf-8")
    (tmp_path / "b.toml").write_text("format = 2")
    assert any(note.text.startswith("b.toml: ") for note in controls(contents(), Note))
    state = pushed(contents(), "A first crack")
    assert state.document.origin.path is None
    assert is_done(obeying(pushed(obeying(state), "Next")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", ": A lesson starts with the line 'format = 1'"),
        ("format = 1", "format = 2", ": It has format 2"),
        ("title = ", "title ", ": It is not TOML.*line 2"),
        ("fracture =", "fractures =", ", step 1: There is no key 'fractures'"),
        ('mesh = "example:star"', "", ", step 1: The first step needs a 'mesh'"),
        ("example:star", "example:moon", ", step 1: There is no example 'moon'"),
        ("example:star", "gone.msh", ", step 1: .*gone.msh"),
        ("[[0.75, 0]]", "[0.75, 0]", ", step 1: goal: click: It must be a list of places"),
        ("[[0.75, 0]]", "[[nan, 0]]", ", step 1: goal: click: A place is"),
        ("[[0.75, 0]]", "[]", ", step 1: goal: It must ask for exactly one"),
        ('"boundary" }', '"border" }', ", step 2: goal: set: 'view' must be \"fracture\" or"),
        ('"boundary" }', '"fracture" }', ", step 2: The goal is met before"),
        ('view = "boundary"', "gap = 0.5", ", step 2: goal: set: 'gap' is a slider"),
        ('view = "boundary"', "modes.order = true", ", step 2: .*'modes.order' must be a number"),
        ('set = { view = "boundary" }', 'edit = "print(1)"', ", step 2: .*There is no edit"),
        ('set = { view = "boundary" }', 'edit = "repair"', ", step 2: "),
    ],
)
def test_a_mistake_is_named_with_its_file_and_step(tmp_path, old, new, message):
    assert old in SAMPLE
    (path := tmp_path / "mine.toml").write_text(SAMPLE.replace(old, new), "utf-8")
    with pytest.raises(MeshError, match=f"^mine.toml{message}"):
        prepare(path)


def test_the_manual_lists_every_setting_and_edit():
    for name in (*vocabulary.SETTINGS, *vocabulary.EDITS):
        assert f"`{name}`" in MANUAL
