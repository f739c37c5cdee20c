"""The Stress view and the elastic modes, without a window."""

import csv
import io
import pickle
from dataclasses import replace
from itertools import product

import meshio
import numpy as np
import pytest
from PIL import Image

import decks
import genmesh
from bodies import box, slit
from genmesh import MeshError, cracks
from genmesh.fracture.sides import front_corners
from genmesh.physics.elasticity.recovery import von_mises
from genmesh.progress import silent
from genmesh_viewer.app import docks, export, project
from genmesh_viewer.app.figures.files import figure_job
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.app.script import script
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.features.modes.settings import PERIOD
from genmesh_viewer.features.stress import factors, film, growth, presets
from genmesh_viewer.features.stress.sides import drawn_stress
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Note
from genmesh_viewer.model.cracks.placed import placed_cracks
from genmesh_viewer.model.cracks.tasks import cutting, reshaping
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.elasticity.body import body_of
from genmesh_viewer.model.elasticity.deck import deck_body
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import FIRST_VIEW
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.render.figure import Figure
from genmesh_viewer.render.headroom import headroom
from meshes import grid

STRESS, MODES = VIEWS["stress"], VIEWS["modes"]


def given(state, **settings):
    named = {key.replace("_", ".", 1): value for key, value in settings.items()}
    return replace(state, settings={**state.settings, **named})


def plate(start=(0.45, 0.5), end=(0.55, 0.5)):
    state = State(Document.of(grid("triangle", 6), "plate"), {"view": "stress"})
    return cutting(state, [("", cracks.Segment(start, end))], None).completed(state)


def solved(state):
    return STRESS.completed(state).results["stress"].value


def notes(state):
    return " ".join(c.text for c in docks.right(state) if isinstance(c, Note))


@pytest.mark.parametrize(
    ("preset", "mode"), [(presets.pull, 0), (presets.pressurise, 0), (presets.shear, 1)]
)
@pytest.mark.parametrize("ends", [((0.45, 0.5), (0.55, 0.5)), ((0.5, 0.45), (0.5, 0.55))])
def test_a_preset_loads_a_small_crack_by_a_stress_of_one(preset, mode, ends):
    k = np.abs(solved(presets.loaded(plate(*ends), preset)).fronts[0].k[0])
    assert k == pytest.approx(np.sqrt(np.pi * 0.05) * np.eye(3)[mode], abs=0.008)


@pytest.mark.parametrize("x", [0.2, 0.8])
def test_bending_stretches_the_side_of_the_crack(x):
    found = solved(presets.loaded(plate((x - 0.05, 0.5), (x + 0.05, 0.5)), presets.bend))
    assert all(front.k[0, 0] > 0.15 for front in found.fronts)


@pytest.mark.parametrize("preset", [presets.pull, presets.shear, presets.bend])
def test_a_round_body_is_gripped_near_its_ends_and_free_between(preset):
    state = presets.loaded(State(Document.of(genmesh.example("cut-disk").uncut, "disk")), preset)
    assert [entry[:2] for entry in body_of(state).displacement] == ["y<", "y>"]
    found = solved(state)
    x, y, _ = found.mesh.points[found.mesh.subfacets(0).parent].T
    xx, yy, _, xy = found.components.T[:4]
    sides = (np.hypot(x, y) > 0.999) & (np.abs(y) < 0.5)
    tractions = np.hypot(xx * x + xy * y, xy * x + yy * y)[sides]
    assert tractions.max() < 0.02 * found.von_mises.max()


def test_pulling_a_bracket_concentrates_the_stress_beside_its_hole():
    square = grid("triangle", 20)
    x, y, _ = square.points[square.cells.table].mean(axis=1).T
    kept = ((x < 0.5) | (y < 0.3)) & (np.maximum(abs(x - 0.25), abs(y - 0.65)) > 0.1)
    bracket = genmesh.Mesh.from_cells(square.points, {"triangle": square.cells.table[kept]})
    found = solved(presets.loaded(State(Document.of(bracket, "bracket")), presets.pull))
    points = found.mesh.points[found.mesh.subfacets(0).parent, :2]
    beside, above, toe = (
        found.components[np.argmin(np.hypot(*(points - at).T)), 1]
        for at in ((0.35, 0.65), (0.25, 0.75), (1, 0.3))
    )
    assert beside > 1.3 and abs(above) < 0.05 and abs(toe) < 0.05


def test_the_side_of_a_penny_is_evenly_coloured_up_to_its_front():
    # Under tension the exact stress is ν + 1/2 all over the sides.
    disc = cracks.Disc((0.5, 0.5, 0.5), (0, 0, 1), 0.25)
    mesh = genmesh.knife(grid("tetra", 4), {"a": disc}).mesh
    state = given(State(Document.of(mesh, "penny")), stress_refine=False)
    found = solved(presets.loaded(state, presets.pull))
    off = np.setdiff1d(mesh.cut_vertices, mesh.cells.vertices[front_corners(mesh)[:, 1:]])
    corners = np.flatnonzero(np.isin(mesh.cells.vertices, off))
    at = mesh, mesh.cells.corner_cells[corners], mesh.points[mesh.cells.vertices[corners]]
    fields = found.stress_field, drawn_stress(found.mesh, found.stress_field)
    raw, drawn = (von_mises(field.evaluate(*at)) for field in fields)
    assert drawn.std() < 0.3 * raw.std() and drawn.mean() == pytest.approx(0.8, rel=0.1)


def test_the_gap_that_is_drawn_is_the_opening():
    state = given(presets.loaded(plate(), presets.pull), stress_true_scale=True, elastic_young=50.0)
    drawn = STRESS.draw(STRESS.completed(state)).layer("fracture").points
    assert np.ptp(drawn[:, 1]) == pytest.approx(4 * 0.05 * (1 - 0.3**2) / 50, rel=0.03)


def test_a_slice_looks_into_the_open_crack():
    disc = cracks.Disc((0.5, 0.5, 0.5), (0, 0, 1), 0.25)
    state = State(
        Document.of(genmesh.knife(genmesh.example("cube").uncut, {"a": disc}).mesh, "penny")
    )
    rough = {"elastic_order": 1, "stress_refine": False, "gap": 0.0}
    picture = STRESS.draw(STRESS.completed(given(presets.loaded(state, presets.pull), **rough)))
    sides, lips = picture.layer("fracture"), picture.layer("lips").points
    assert sides.points[sides.indices, 1].min() == pytest.approx(0.5, abs=1e-4)
    assert np.ptp(lips, axis=0) == pytest.approx([0.5, 0, 0], abs=0.02)


def test_sides_that_cross_are_marked():
    state = STRESS.completed(given(plate(), elastic_pressure="boundary = 1"))
    picture = STRESS.draw(state)
    assert "no contact" in picture.caption and "unreliable" in picture.title
    assert len(picture.layer("overlap").points) and len(picture.layer("unreliable").points) == 2


def test_a_piece_that_has_broken_off_is_not_said_to_overlap():
    state = given(plate((-1, 0.4), (2, 0.6)), elastic_fix="ymin", elastic_traction="ymax = 0, 1")
    caption = STRESS.draw(state := STRESS.completed(state)).caption
    assert "In 2 pieces" in caption and "contact" not in caption and "not balance" in notes(state)
    held = given(state, elastic_traction="", elastic_displacement="ymax = 0, -0.1")
    assert solved(held).overlap.min() > 0.09


def test_a_mistake_opens_the_fields_and_is_named():
    state = given(plate(), elastic_traction="top = 0, 1")
    with pytest.raises(MeshError, match="no place 'top'") as refusal:
        STRESS.completed(state)
    state = STRESS.with_result(state, Result(STRESS.job(state), error=str(refusal.value)))
    assert "no place 'top'" in notes(state) and "no place 'top'" in STRESS.draw(state).caption
    assert "elastic.traction" in [getattr(control, "key", "") for control in docks.right(state)]


def test_the_table_and_the_script_hold_what_is_shown(tmp_path):
    state = STRESS.completed(load_state("example:compact-tension")[0])
    found = state.results["stress"].value
    factors.saved(state, str(tmp_path / "k.csv"))
    (row,) = csv.DictReader(io.StringIO((tmp_path / "k.csv").read_text()))
    assert f"K_I = {float(row['K_I']):.4g}" in STRESS.draw(state).title
    with pytest.raises(MeshError, match=r"end in \.csv"):
        factors.saved(state, str(tmp_path / "model.inp"))
    names = {}
    exec(script(state.document, None, STRESS.script(state))[0], names)
    assert names["stress"].fronts[0].k == pytest.approx(found.fronts[0].k)


def test_growth_is_an_ordinary_crack_that_steps_on_and_goes_back(tmp_path):
    start = given(presets.loaded(plate(), presets.pull), growth_step=0.05, elastic_fix="")
    start = given(start, elastic_traction="", elastic_pressure="crack = 1")

    def reach(state):
        return np.ptp(state.mesh.points[state.mesh.cut_vertices, 0])

    one = growth.growing(start, 1).completed(start)
    two = growth.growing(one, 1).completed(one)
    assert [reach(one), reach(two)] == pytest.approx([0.2, 0.3], abs=0.005)
    assert [f.name for f in two.document.fractures] == ["crack"]
    assert [crack.shape.kind for crack in placed_cracks(two.document)] == ["polyline"]
    last = film.film_of(two).frames[-1].stage.fronts
    assert sorted(f.k[0, 0] for f in solved(two).fronts) == pytest.approx(
        sorted(f.k[0, 0] for f in last), rel=1e-3
    )
    back = film.at_frame(two, 1)
    assert STRESS.draw(back).caption.startswith("Step 1")
    assert reach(growth.growing(back, 0).completed(back)) == reach(one)
    assert film.film_of(given(two, elastic_young=2.0)) is None
    project.save(tmp_path / "a.genmesh", two)
    again = load_state(str(tmp_path / "a.genmesh"))[0]
    assert reach(again) == reach(two) and body_of(again) == body_of(two)
    job = figure_job(two, STRESS, Figure("gif", (240, 240), 1, motion="animation"))
    # The window records in another process.
    job = pickle.loads(pickle.dumps(job))
    assert Image.open(io.BytesIO(job.function(*job.arguments, progress=silent))).n_frames == 3


def test_what_grows_from_marked_facets_joins_their_fracture(tmp_path):
    document = Document.of(slit(box("triangle", 6, (0, -0.5), (1, 0.5)), 0.3, 0.7), "plate")
    state = presets.loaded(State(document.with_new_fracture("other")), presets.pull)
    for step in (0.05, 0.04):
        state = growth.growing(state := given(state, growth_step=step), 1).completed(state)
    held, other = state.document.fractures
    assert (held.name, other.name) == ("fracture", "other")
    assert np.array_equal(held.facets, state.mesh.cut_facets)
    assert np.ptp(state.mesh.points[state.mesh.cut_vertices, 0]) == pytest.approx(0.513, abs=0.01)
    assert "growth" not in repr([getattr(control, "rows", "") for control in docks.left(state)])
    export.exporting(state, tmp_path / "a.msh").completed(state)
    written = {group.name: len(group) for group in genmesh.read(tmp_path / "a.msh").groups}
    assert written["fracture_plus"] == len(held.facets) and "growth" not in repr(written)


def test_growth_is_saved_and_scripted_and_counts_on(tmp_path):
    start = given(load_state("example:compact-tension")[0], growth_coefficient=1e-8)
    one = growth.growing(start, 1).completed(start)
    two = growth.growing(one, 1).completed(one)
    project.save(tmp_path / "a.genmesh", one)
    opened = load_state(str(tmp_path / "a.genmesh"))[0]
    (show,) = (c for c in docks.right(STRESS.completed(opened)) if "the steps" in repr(c)[:40])
    shown = show.action(opened).completed(opened)
    assert shown.document is opened.document and len(film.film_of(shown).frames) == 2
    onward = growth.growing(opened, 1).completed(opened)
    cycles = film.film_of(two).frames[-1].stage.cycles
    assert film.film_of(onward).frames[-1].stage.cycles == pytest.approx(cycles)
    exec(script(onward.document, None, "")[0], names := {})
    assert names["growth"].stages[-1].cycles == pytest.approx(cycles)
    assert names["mesh"].points == pytest.approx(two.mesh.points)
    (crack,) = placed_cracks(two.document)
    moved = reshaping(two, crack, cracks.Segment((0.5, 0), (0.6, 0.05))).completed(two)
    assert "grow(" not in script(moved.document, None, "")[0]
    assert [f.name for f in moved.document.fractures] == ["fracture"]


def test_frequencies_fall_as_the_crack_lengthens_and_are_exported_as_shown(tmp_path):
    state = MODES.completed(given(load_state("example:cracked-beam")[0], modes_count=2))
    longer = cutting(state, [("", cracks.Segment((0.2, 0.05), (0.2, 0.03)))], None)
    state = MODES.completed(longer.completed(state))
    modes = state.results["modes"].value
    assert (modes.frequencies < modes.trail[-1]).all()
    job = export.exporting(
        given(state, export_modes=True, export_format="vtu"), tmp_path / "a.vtu"
    ).job
    job.function(*job.arguments)
    assert meshio.read(tmp_path / "a.vtu").point_data["mode_2"][:, :2] == pytest.approx(
        modes.shapes[:, 1]
    )
    scalar = given(state, modes_problem="laplace")
    assert MODES.draw(scalar).caption == "Finding the modes…"
    assert "λ" in MODES.draw(MODES.completed(scalar)).title


def test_a_swinging_body_stays_clear_of_the_caption_and_the_legend():
    state = given(load_state("example:network")[0], modes_problem="elastic", modes_count=5)
    state, size = MODES.completed(state), (710, 600)
    for chosen, time in product((3, 4), (0, PERIOD / 2)):
        picture = MODES.draw(replace(given(state, modes_chosen=chosen), time=time))
        free = headroom(picture, size[0])
        seen = Projection(state.camera, frame_of(state.mesh), size, headroom=free)
        heights = seen.to_screen(picture.layers[0].points)[:, 1]
        assert free < heights.min() and heights.max() < size[1] - free


DECK = """*NODE
1, 0, 0
2, 1, 0
3, 2, 0
4, 0, 1
5, 1, 1
6, 2, 1
*ELEMENT, TYPE=CPS4, ELSET=SOFT
1, 1, 2, 5, 4
*ELEMENT, TYPE=CPS4, ELSET=HARD
2, 2, 3, 6, 5
*NSET, NSET=LEFT
1, 4
*MATERIAL, NAME=A
*ELASTIC
100, 0
*MATERIAL, NAME=B
*ELASTIC
400, 0
*PLASTIC
50, 0
*SOLID SECTION, ELSET=SOFT, MATERIAL=A
2
*SOLID SECTION, ELSET=HARD, MATERIAL=B
2
*BOUNDARY
LEFT, 1, 1
1, 2, 2
*STEP
*STATIC
{}
*END STEP
"""


@pytest.mark.parametrize(
    "load",
    ["*DLOAD\n2, P2, -4", "*CLOAD\n3, 1, 4\n6, 1, 4", "*BOUNDARY\n3, 1, 1, .05\n6, 1, 1, .05"],
)
def test_a_deck_brings_its_own_problem(tmp_path, load):
    (tmp_path / "a.inp").write_text(DECK.format(load))
    state = given(load_state(str(tmp_path / "a.inp"))[0], elastic_order=1).set(FIRST_VIEW, "stress")
    assert solved(state).displacement[:, 0].max() == pytest.approx(4 / 100 + 4 / 400)
    assert body_of(state).model == "plane-stress" and "*PLASTIC" in notes(state)
    state = STRESS.completed(given(state, gap=0.0))
    cones = STRESS.draw(state).layer("sliding").points
    assert ((cones[:, 0] < 1e-9) | (cones[:, 1] < 1e-9)).all() and state.camera.zoom < 1


@pytest.mark.parametrize(
    ("kind", "loads"),
    [
        ("C3D8", "*DLOAD\nHARD, P2, 3\n*CLOAD\nRIGHT, 2, -0.5\n15, 3, 1\n"),
        ("C3D8", "*BOUNDARY\nRIGHT, 1, 1, 0.01\n*DLOAD\nEALL, GRAV, 2, 0.6, -0.8, 0\n"),
        ("CPE4", "*CLOAD\nRIGHT, 1, 2\n*DLOAD\n7, P3, 5\n8, P3, 5\n5, P3, 5\n6, P3, 5\n"),
    ],
)
def test_a_deck_s_starting_values_give_what_calculix_does(tmp_path, kind, loads):
    thickness = "0.5\n" * (kind == "CPE4")
    model = "*ELSET, ELSET=SOFT\n1, 2, 5, 6\n*ELSET, ELSET=HARD\n3, 4, 7, 8\n"
    if kind == "C3D8":
        model += "*SURFACE, NAME=LID\nHARD, S2\n"
    for name, law in (("SOFT", "1000, 0.25"), ("HARD", "3000, 0.35")):
        model += f"*MATERIAL, NAME=M{name}\n*ELASTIC\n{law}\n*DENSITY\n{law[0]}\n"
        model += f"*SOLID SECTION, ELSET={name}, MATERIAL=M{name}\n{thickness}"
    root, axes = ("1, 6, 11", 2) if kind == "CPE4" else ("1, 6, 11, 16, 21, 26", 3)
    model, held = f"*NSET, NSET=ROOT\n{root}\n{model}", f"*BOUNDARY\nROOT, 1, {axes}\n"
    text = decks.strip(kind) + model + decks.step(held + loads)
    points, theirs, _ = decks.solved(tmp_path, text)
    state = given(load_state(str(tmp_path / "job.inp"))[0], elastic_order=1)
    found = solved(state)
    assert np.array_equal(points, found.mesh.points) and "Not understood" not in notes(state)
    ours = found.displacement
    assert ours == pytest.approx(theirs[:, : ours.shape[1]], abs=1e-5 * np.abs(theirs).max())


@pytest.mark.parametrize("held", ["2, 1, 2\n3, 1, 1", "ENDS, 1, 2", "ENDS, 1, 2\n6, 1, 2"])
def test_a_second_order_face_is_held_only_with_its_middle(tmp_path, held):
    places = [(0, 0), (1, 0), (1, 2), (0, 2), (0.5, 0), (1, 1), (0.5, 2), (0, 1)]
    (tmp_path / "a.inp").write_text(
        "*NODE\n"
        + decks.lines((n, *place) for n, place in enumerate(places, 1))
        + "*ELEMENT, TYPE=CPS8, ELSET=A\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*NSET, NSET=ENDS\n2, 3\n"
        + "*MATERIAL, NAME=M\n*ELASTIC\n1, 0.3\n*SOLID SECTION, ELSET=A, MATERIAL=M\n1\n"
        + f"*STEP\n*STATIC\n*BOUNDARY\n{held}\n*DLOAD\n1, P4, -1\n*END STEP\n"
    )
    fix = deck_body(genmesh.read(tmp_path / "a.inp")).given["fix"]
    assert {text.split(" =")[0] for text in fix} == ({"ENDS"} if "6" in held else {"1,0", "1,2"})


def test_growth_under_a_deck_s_own_loads_is_recorded(tmp_path):
    (tmp_path / "a.inp").write_text(DECK.format("*DLOAD\n2, P2, -4"))
    state = given(load_state(str(tmp_path / "a.inp"))[0], elastic_order=1).set(FIRST_VIEW, "stress")
    state = cutting(state, [("", cracks.Segment((0.5, 0), (0.5, 0.3)))], None).completed(state)
    state = growth.growing(state, 1).completed(state)
    job = figure_job(state, STRESS, Figure("gif", (240, 240), 1, motion="animation"))
    assert body_of(job.arguments[0]) == body_of(state) and film.film_of(job.arguments[0])


def test_a_mixed_mesh_names_both_its_elements():
    state = State(Document.of(grid("quad", 6), "plate"))
    state = cutting(state, [("", cracks.Segment((0, 0.1), (0.1, 0.1)))], None).completed(state)
    assert "with P1 and Q1 elements" in MODES.draw(MODES.completed(state)).caption
    labels = [getattr(c, "label", "") for c in MODES.controls(state)]
    higher = [getattr(c, "label", "") for c in MODES.controls(given(state, modes_order=2))]
    assert "Refine to a tolerance" in set(labels) - set(higher)
