import numpy as np
import pytest

import genmesh
from cutting import assert_same_body, block, extent, second_order, smallest_angle
from genmesh import facets
from genmesh.geometry.measures import cell_centres, lengths
from genmesh.remesh.bisection import bisect, refine_cells


def nearest_cells(mesh, point, count):
    return np.argsort(lengths(cell_centres(mesh, np.arange(len(mesh))) - point))[:count]


def half_cut(mesh):
    rows = facets.interface(mesh)
    return mesh.cut(rows[(mesh.points[rows, 1] <= 0.5).all(axis=1)])


def cut_extent(mesh):
    return extent(mesh, mesh.cells.facet_vertices(mesh.cut_facets))


@pytest.mark.parametrize("boxes", [False, True])
@pytest.mark.parametrize("dim", [2, 3])
def test_many_rounds_keep_the_body_the_cuts_and_the_angles(dim, boxes):
    old = mesh = half_cut(block(dim, 4, boxes=boxes, jitter=0.15))
    for _ in range(15):
        mesh = refine_cells(mesh, nearest_cells(mesh, (0.5, 0.2, 0), 6)).mesh
    assert_same_body(old, mesh)
    assert np.isclose(cut_extent(mesh), cut_extent(old))
    assert len(mesh.cut_facets) > len(old.cut_facets)
    assert smallest_angle(mesh) > 9


def test_cells_that_are_not_split_keep_their_places():
    old = block(2, 4)
    done = bisect(old, old.cells.table[:1, :2])
    whole = np.flatnonzero(np.bincount(done.parents) == 1)
    assert len(whole) >= len(old) - 2
    assert (done.mesh.cells.table[whole] == old.cells.table[whole]).all()
    with pytest.raises(genmesh.MeshError, match="edges that the cells have"):
        bisect(old, [(0, 24)])


def test_the_two_sides_of_an_inflation_stay_apart():
    old = genmesh.inflate(block(2, 3))
    new = refine_cells(old, np.arange(5), all_edges=True).mesh
    new.validate()
    assert genmesh.betti_numbers(new) == genmesh.betti_numbers(old)


@pytest.mark.parametrize(("boxes", "full"), [(False, False), (True, False), (True, True)])
@pytest.mark.parametrize("dim", [2, 3])
def test_new_nodes_lie_on_the_curved_boundary(dim, boxes, full):
    def bend(points):
        return points + np.outer(0.3 * points[:, 0] ** 2, (0, 1, 0))

    mesh = second_order(block(dim, 4, boxes=boxes), bend, full)
    for _ in range(3):
        mesh = refine_cells(mesh, nearest_cells(mesh, (0.4, 0, 0), 4), all_edges=True).mesh
    assert sum(len(b.cells) for b in mesh.source.extra_nodes) == len(mesh)
    height = mesh.points[:, 1] - 0.3 * mesh.points[:, 0] ** 2
    assert np.abs(height[height < 0.005]).max() < 1e-12
    assert np.allclose(mesh.point_data["u"], mesh.points @ (1, -2, 0.5))
    assert len(np.unique(mesh.points.round(9), axis=0)) == len(mesh.points)


@pytest.mark.parametrize("boxes", [False, True])
@pytest.mark.parametrize("dim", [2, 3])
def test_fronts_are_graded_to_the_size(dim, boxes):
    old = half_cut(block(dim, 4, boxes=boxes))
    mesh = genmesh.refine(old, 3, where="fronts").mesh
    assert_same_body(old, mesh)
    ends = mesh.points[mesh.cells.vertices[mesh.cells.split(1).corners]]
    at_front = (ends[..., :2] == 0.5).all(axis=2).any(axis=1)
    assert lengths(ends[:, 0] - ends[:, 1])[at_front].max() < 0.04 * 2.2
    assert len(mesh) < 0.2 * len(old) * (0.25 / 0.04) ** dim * (6 if boxes else 1)
