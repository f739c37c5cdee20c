"""The Screen subject and the verb, with no window."""

import json
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli import scatter
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.feature import FEATURE
from genmesh_viewer.features.fields.probe import Probe
from genmesh_viewer.features.fields.screen.picture import PERIOD
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import FIRST_VIEW
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Pointer
from screen_meshes import curve, disc, strip

(VIEW,) = FEATURE.views


def shown(mesh, **given):
    given = {f"screen.{key}": value for key, value in given.items()}
    return VIEW.completed(State(Document.of(mesh, ""), {"fields.subject": "screen", **given}))


def test_streamlines_round_a_strip_are_the_exact_ones():
    ends = VIEW.draw(shown(strip(4), tolerance=1e-4)).layer("streamlines").points
    z = ends[:, 0] + 1j * ends[:, 1]
    stream = (np.sqrt(z - 1) * np.sqrt(z + 1)).real.reshape(-1, 2)
    assert len(stream) > 1000 and np.abs(np.diff(stream)).max() < 0.02


def test_streamlines_in_space_go_round_a_disc():
    ends = VIEW.draw(shown(disc(6, graded=True))).layer("streamlines").points.reshape(-1, 2, 3)
    crossing = ends[ends[:, 0, 2] * ends[:, 1, 2] < 0]
    assert len(crossing) and np.hypot(*crossing[:, 0, :2].T).min() > 0.97
    # Stokes's stream function, in oblate spheroidal coordinates, is constant along the first line.
    line = [ends[0, 0]]
    while len(onward := ends[(ends[:, 0] == line[-1]).all(axis=1)]):
        line.append(onward[0, 1])
    r, z = np.hypot(*np.array(line).T[:2]), np.array(line)[:, 2]
    xi = np.sinh(np.arccosh(r + 1j * z).real)
    stream = r**2 * (1 - 2 / np.pi * (np.arctan2(1, xi) - xi / (1 + xi**2)))
    assert z.min() < -1 < 1 < z.max() and np.ptp(stream) < 0.03 * stream.mean()


@pytest.mark.parametrize("mesh", [genmesh.example("cross"), disc(5)], ids=["curve", "surface"])
def test_the_slice_draws_the_field_and_turns_in_phase(mesh):
    state = shown(mesh, wavenumber=3.0, position=0.3, plane="z")
    names = {"genmesh": genmesh, "mesh": mesh}
    exec(VIEW.script(state), names)
    first, later = (VIEW.draw(replace(state, time=t)).layer("slice") for t in (0, PERIOD / 4))
    drawn = (first.paint.values + 1j * later.paint.values)[::37]
    assert drawn == pytest.approx(names["result"].evaluate(first.points[::37]), abs=0.03)
    assert (
        VIEW.animated(state) and f"{names['result'].cross_section:.5g}" in VIEW.draw(state).caption
    )


def test_each_side_of_the_star_has_its_own_colour_and_place():
    state = VIEW.completed(load_state("example:star-screen")[0])
    picture = VIEW.draw(state)
    assert sorted(picture.layer("junction values").texts) == ["0", "1.09", "−1.09"]
    sides = picture.layer("sides")
    above, below = (
        sides.paint.values[np.argmin(np.linalg.norm(sides.points - (0.6, y, 0), axis=1))]
        for y in (0.05, -0.05)
    )
    assert above == pytest.approx(-below, rel=1e-4) and above > 0.5


def probed(state, point):
    """What the probe says, and where, with the cursor over a point."""
    picture = VIEW.draw(state)
    projection = Projection(state.camera, frame_of(state.mesh), (900, 700), picture.relief)
    pointer = Pointer(tuple(projection.to_screen(np.array(point))[:2]), picture, projection)
    layers = Probe().preview(state.set(FIRST_VIEW, "fields"), pointer).layers
    return (layers[1].texts[0].replace("−", "-").split("  |  "), layers[0].points) if layers else ()


def test_the_probe_reads_the_field_and_each_side_of_a_curve():
    state = shown(curve(np.linspace((4, 2), (6, 2), 5)), tolerance=1e-4, draw="scattered")
    for z in (0.3 + 0.4j, -1.2 - 0.1j, 0.6 - 1e-3j):
        texts, exact = (
            probed(state, (5 + z.real, 2 + z.imag, 0))[0],
            np.sqrt(z - 1) * np.sqrt(z + 1),
        )
        sides = [-0.8, 0.8] if z.real == 0.6 else [(exact - z).imag]
        assert list(map(float, texts)) == pytest.approx(sides, abs=2e-3)
    assert not probed(state, (9, 2, 0))
    texts = probed(shown(genmesh.example("star-screen")), (0.004, 0.004, 0))[0]
    assert sorted(map(float, texts)) == pytest.approx([-1.091, 0, 1.091], abs=5e-3)


def test_the_probe_reads_a_wave_on_the_plane_and_on_a_surface():
    state, result = shown(disc(3), wavenumber=2.0), genmesh.scatter(disc(3), wavenumber=2.0)
    for point, offsets in (((0.3, 0, 0.9), [0]), ((0.2, -0.5, 0), [1e-6, -1e-6])):
        texts, place = probed(state, point)
        size, phase = np.array([text[:-1].split(" ∠ ") for text in texts], float).T
        exact = result.evaluate(point + np.outer(offsets, (0, 0, 1)))
        assert place[0] == pytest.approx(point)
        assert size * np.exp(1j * np.radians(phase)) == pytest.approx(exact, rel=0.01)


def test_the_verb_takes_the_problem_of_a_project_unless_given_one(capsys, monkeypatch):
    given = {"screen.direction": "3, 4", "screen.wavenumber": 2.0, "screen.naive": True}
    state = State(Document.of(strip(8), ""), given)
    monkeypatch.setattr(scatter, "state_of", lambda arguments: state)
    assert main(["scatter", "strip.genmesh", "--json"]) == 0
    out, err = capsys.readouterr()
    wanted = genmesh.scatter(strip(8), direction=(3, 4), wavenumber=2.0).cross_section
    assert json.loads(out)["cross_section"] == pytest.approx(wanted) and "wavenumber 2" in err
    assert main(["scatter", "strip.genmesh", "--json", "--direction", "0,2"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert "added_mass" in found and found["direction"] == pytest.approx([0, 1, 0])


def test_the_verb(capsys):
    arguments = ["scatter", "example:star-screen", "--direction", "-1,0", "--json"]
    assert main([*arguments, "--tolerance", "1e-5"]) == 0
    assert json.loads(capsys.readouterr().out)["added_mass"] == pytest.approx(2.4934837, rel=1e-5)
    assert main([*arguments, "--wavenumber", "60"]) == 0
    out, err = capsys.readouterr()
    assert "cross_section" in json.loads(out) and "elements to a wavelength" in err
    assert main(["scatter", "example:cube"]) == 2
    assert "no screen" in capsys.readouterr().err
