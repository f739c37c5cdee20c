"""An export parts the sides of cuts, and nothing else."""

import numpy as np
import pytest

import genmesh
from genmesh import Mesh
from meshes import grid


def again(path, mesh, **options):
    genmesh.write(path, mesh, **options)
    return genmesh.read(path)


def stiffened():
    """A plate of 4 by 2 quads, with a web standing on x = 2."""
    points = [(x, y, 0) for y in range(3) for x in range(5)] + [(2, y, 1) for y in range(3)]
    plate = [(k, k + 1, k + 6, k + 5) for k in (0, 1, 2, 3, 5, 6, 7, 8)]
    return Mesh.from_cells(points, {"quad": [*plate, (2, 7, 16, 15), (7, 12, 17, 16)]})


@pytest.mark.parametrize(
    ("cut", "copies"),
    [
        ([(5, 6)], 1),
        ([(5, 6), (6, 7)], 2),  # The web arrests the crack.
        ([(5, 6), (6, 7), (7, 8), (8, 9)], 4),  # It still bridges the two halves.
        ([(5, 6), (6, 7), (7, 8), (8, 9), (7, 16)], 6),
    ],
)
def test_a_web_stays_on_its_plate(tmp_path, cut, copies):
    back = again(tmp_path / "a.vtu", stiffened().cut(cut))
    assert len(back.points) == 18 + copies


def test_every_generalized_vertex_on_request_and_with_point_data(tmp_path):
    mesh = stiffened()
    assert len(again(tmp_path / "a.vtu", mesh).points) == 18
    for options in {"every_vertex": True}, {"point_data": {"u": np.arange(24)}}:
        with pytest.warns(UserWarning, match="split too"):
            assert len(again(tmp_path / "a.vtu", mesh, **options).points) == 24


def test_cells_that_touch_at_a_cut_vertex_stay_attached(tmp_path):
    base = grid("quad", 2)
    mouth, centre = (int(np.abs(base.points - (x, 0.5, 0)).sum(1).argmin()) for x in (0, 0.5))
    points = np.vstack([base.points, [(-1, 0, 0), (-1, 1, 0)]])
    mesh = Mesh.from_cells(points, {"quad": base.cells.table, "triangle": [(mouth, 10, 9)]})
    assert len(again(tmp_path / "a.vtu", mesh.cut([(mouth, centre)])).points) == 12
