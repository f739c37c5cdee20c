import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

from genmesh import Mesh
from genmesh.geometry.quality import REGULAR, cell_quality, edge_range
from genmesh.mesh import shapes


def one(shape, points):
    return Mesh.from_cells(points, {shape.name: [list(range(len(points)))]})


@pytest.mark.parametrize("shape", REGULAR, ids=lambda shape: shape.name)
@pytest.mark.parametrize("scale", [1e-9, -1.0, 1e9])
def test_a_regular_cell_scores_1_anywhere_and_a_flat_one_0(shape, scale):
    turn = Rotation.from_rotvec([0.3, 1.1, -0.7])
    mesh = one(shape, scale * (turn.apply(REGULAR[shape]) + 100))
    assert cell_quality(mesh) == pytest.approx(1)
    assert edge_range(mesh) == pytest.approx((abs(scale),) * 2)
    assert cell_quality(one(shape, REGULAR[shape] * (1, 1e-9, 1))) < 1e-5


@pytest.mark.parametrize(
    "shape", [shapes.TRIANGLE, shapes.QUAD, shapes.TETRA, shapes.HEXAHEDRON], ids=lambda s: s.name
)
def test_it_is_the_shape_measure_of_verdict(shape):
    for noise in np.random.default_rng(0).normal(0, 0.08, (5, shape.corners, 3)):
        points = REGULAR[shape] + noise * (1, 1, shape.dim == 3)
        cells = {pv.CellType[shape.name.upper()]: np.arange(shape.corners)[None]}
        theirs = pv.UnstructuredGrid(cells, points).cell_quality("shape")["shape"]
        assert cell_quality(one(shape, points)) == pytest.approx(theirs)


def test_a_dented_quad_scores_0_and_a_hanging_node_does_not():
    assert cell_quality(one(shapes.QUAD, [(0, 0), (1, 0), (0.3, 0.3), (0, 1)])) == 0
    hanging = one(shapes.POLYGON, [(0, 0), (0.5, 0), (1, 0), (1, 1), (0, 1)])
    assert cell_quality(hanging) == pytest.approx(20 * np.tan(np.pi / 5) / 16)


def test_a_polyhedron_is_measured_against_the_cube():
    faces = [[list(face) for face in shapes.HEXAHEDRON.facets]]
    for height, expected in ((1, 1), (8, 24 / 34)):
        box = Mesh.from_cells(REGULAR[shapes.HEXAHEDRON] * (1, 1, height), {"polyhedron": faces})
        assert cell_quality(box) == pytest.approx(expected)
