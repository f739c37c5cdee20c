import numpy as np
import pytest

import genmesh
from driving import change, click, cut_facets, layer, push, settle, state
from genmesh.examples.screens import moebius_band
from genmesh_viewer.features.boundary import view as boundary
from genmesh_viewer.model.options import GAP
from meshes import grid

pytestmark = pytest.mark.small_window


def test_an_stl_with_t_junctions_opens_inflated_and_rings_so(open_window, qtbot, tmp_path):
    screen = genmesh.example("multi-screen")
    corners = screen.points[screen.cells.table].tolist()
    loops = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle) for triangle in corners)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{v}endloop\nendfacet\n" for v in loops)
    (tmp_path / "screen.stl").write_text(f"solid s\n{facets}endsolid s\n")
    window = open_window(grid("triangle", 2))
    window.files.open(str(tmp_path / "screen.stl"))
    settle(window, qtbot)
    sides = layer(window, "sides")
    assert len(sides.offsets) - 1 == 2 * len(screen)
    assert sides.points[:, 2].min() < 0, "the underside of the floor is drawn below it"

    push(window, "Modes")
    settle(window, qtbot)
    exact = genmesh.eigenmodes(genmesh.inflate(screen)).values
    assert state(window).results["modes"].value.values == pytest.approx(exact, rel=1e-5)
    change(window, GAP, 0.0)
    spot = np.array([1.5 + 1 / 12, 1 / 6, 0])
    click(window, spot)
    (edge,) = cut_facets(window)
    assert state(window).mesh.points[list(edge)].mean(axis=0) == pytest.approx(spot)


def test_a_moebius_band_shows_its_loop_and_inflates_to_one_piece(open_window, qtbot):
    window = open_window(moebius_band())
    push(window, "Boundary")
    assert len(layer(window, "one-sided loop").points) >= 36
    change(window, boundary.COLOURS, "piece")
    change(window, boundary.SHOW_NORMALS, True)
    push(window, "Inflate the mesh")
    assert "in 1 piece, orientable" in window.viewports[0].picture.caption
    assert not layer(window, "sides").paint.index.any()
    assert len(layer(window, "normals").points) > 0
    push(window, "Work on the inflation")
    settle(window, qtbot)
    assert genmesh.is_orientable(state(window).mesh) and len(state(window).mesh) == 576
    assert layer(window, "one-sided loop") is None


def test_rim_and_clip_of_a_fracture(open_window):
    window = open_window(genmesh.example("screens"))
    push(window, "Boundary")
    assert np.abs(layer(window, "sides").points).min(axis=1).min() > 0, "no point stays on a screen"
    before = len(layer(window, "sides").offsets)
    change(window, boundary.CLIP, True)
    assert 0.5 < len(layer(window, "sides").offsets) / before < 0.8
