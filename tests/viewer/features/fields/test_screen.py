"""The Screen subject and the verb, with no window."""

import json
from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh_viewer.app.sources import load_state
from genmesh_viewer.cli.main import main
from genmesh_viewer.features.fields.feature import FEATURE
from genmesh_viewer.features.fields.screen.picture import PERIOD
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from screen_meshes import disc, strip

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


def test_the_verb(capsys):
    arguments = ["scatter", "example:star-screen", "--direction", "-1,0", "--json"]
    assert main([*arguments, "--tolerance", "1e-5"]) == 0
    assert json.loads(capsys.readouterr().out)["added_mass"] == pytest.approx(2.4934837, rel=1e-5)
    assert main([*arguments, "--wavenumber", "60"]) == 0
    out, err = capsys.readouterr()
    assert "cross_section" in json.loads(out) and "elements to a wavelength" in err
    assert main(["scatter", "example:cube"]) == 2
    assert "no screen" in capsys.readouterr().err
