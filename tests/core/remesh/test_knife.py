import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import genmesh
from cutting import assert_same_body, block, extent, group, second_order, sizes, smallest_angle
from genmesh import Mesh, MeshError, cracks, facets, knife
from genmesh.cracks.surface import rim_of
from genmesh.geometry.measures import cell_centres, lengths, unit
from genmesh.mesh.data import Data
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import multiplicities
from genmesh.mesh.source import Periodic, Source
from knife_cases import check

PLATE, CUBE = block(2, 12, jitter=0.2), block(3, 6, jitter=0.15)
PENNY = cracks.Disc((0.5, 0.5, 0.5), (0, 1, 1), 0.3)
SLIT = cracks.Segment((0.31, 0.27), (0.62, 0.58))


def sheet(place, n=10):
    square = block(2, n)
    points = np.column_stack(place(*square.points.T[:2]))
    return cracks.Surface(Mesh.from_cells(points, {"triangle": square.cells.table}))


@pytest.mark.parametrize("seed", [*range(30), 80, 124, 236, 294, 673, 710, 723])
def test_seeded_cases_give_valid_meshes(seed):
    check(seed)


@pytest.mark.parametrize(
    ("mesh", "shape", "error"),
    [
        (PLATE, SLIT, 1e-12),
        (PLATE, cracks.Segment((0.331, 0.33), (0.3311, 0.3301)), 1e-9),
        (PLATE, cracks.Polyline([(0.1, 0.2), (0.8, 0.7), (0.3, 0.9), (0.6, 0.1)]), 1e-12),
        (PLATE, cracks.Arc((0.2, 0.5), (0.5, 0.8), (0.5, 0.2)), 0.002),
        (CUBE, PENNY, 0.01),
        (CUBE, cracks.Disc((0.41, 0.42, 0.43), (1, 2, 3), 0.01), 0.01),
        (CUBE, cracks.Ellipse((0.5, 0.5, 0.5), (1, 0.3, 1), (0.4, 0.2), (0, 1, 0)), 0.01),
        (
            CUBE,
            cracks.Polygon(
                [(x, y, 0.3 + x / 3) for x, y in [(0.2, 0.2), (0.8, 0.3), (0.55, 0.45), (0.4, 0.8)]]
            ),
            1e-12,
        ),
        (CUBE, sheet(lambda u, v: (0.2 + 0.6 * u, 0.2 + 0.6 * v, 0.4 + abs(u - 0.5) / 9)), 1e-12),
        (CUBE, sheet(lambda u, v: (0.2 + 0.6 * u, 0.2 + 0.6 * v, 0.4 + (u * u - v * v) / 9)), 0.01),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_the_crack_has_the_measure_of_its_shape(mesh, shape, error):
    result = knife(mesh, {"crack": shape})
    assert_same_body(mesh, result.mesh)
    measure, report = extent(result.mesh, group(result.mesh, "crack")), result.cracks["crack"]
    assert measure == pytest.approx(shape.measure, rel=error)
    assert report.measure_error == pytest.approx(measure / shape.measure - 1, abs=1e-12)
    assert len(result.mesh.cut_facets) == len(group(result.mesh, "crack"))
    assert report.worst_angle >= smallest_angle(result.mesh) - 1e-6 > 10
    assert not result.warnings


def test_cells_away_from_the_crack_keep_their_places_and_numbers():
    numbers = 10 + 2 * np.arange(len(PLATE.points)), 7 + 3 * np.arange(len(PLATE))
    mesh = replace(PLATE, source=Source("Test", *numbers))
    new = knife(mesh, {"crack": SLIT}, front_size=0.02).mesh
    far = np.flatnonzero(SLIT.distances(cell_centres(mesh, np.arange(len(mesh)))) > 0.25)
    rows = mesh.cells.table[far]
    assert (new.cells.table[far] == rows).all()
    assert (new.points[rows] == mesh.points[rows]).all()
    assert (new.source.cell_numbers[far] == numbers[1][far]).all()
    assert (new.source.point_numbers[rows] == numbers[0][rows]).all()
    assert len(set(new.source.cell_numbers)) == len(new)


def test_the_result_is_the_same_each_time_and_crosses_to_another_process():
    first, second = (knife(CUBE, {"penny": PENNY}) for _ in range(2))
    second = pickle.loads(pickle.dumps(second))
    assert np.array_equal(first.mesh.points, second.mesh.points)
    assert np.array_equal(first.mesh.cells.table, second.mesh.cells.table)
    assert first.cracks == second.cracks
    assert second.mesh.source.cracks == (("penny", PENNY),)


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (300.0, 5e6), (-1.0, 0)])
def test_units_place_and_handedness_do_not_matter(scale, shift):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    mesh = replace(CUBE, points=CUBE.points @ turn * scale + shift)
    disc = cracks.Disc(np.array([0.4, 0.1, 0.5]) @ turn * scale + shift, turn[0], 0.3 * abs(scale))
    result = knife(mesh, {"crack": disc})
    assert (sizes(result.mesh) * sizes(mesh)[0] > 0).all()
    assert sizes(result.mesh).sum() == pytest.approx(sizes(mesh).sum(), rel=1e-8)
    segment = 0.09 * (np.pi - np.arccos(1 / 3)) + 0.1 * 0.08**0.5
    assert result.cracks["crack"].measure == pytest.approx(segment * scale**2, rel=0.01)
    assert result.cracks["crack"].measure_error is None
    assert smallest_angle(result.mesh) > 10


def test_three_planes_meet_in_eight_sides():
    normals = [(1, 0.2, 0), (0, 1, 0.3), (0.1, 0, 1)]
    new = knife(CUBE, {str(n): cracks.Plane((0.43, 0.45, 0.52), n) for n in normals}).mesh
    assert new.pieces().max() + 1 == multiplicities(new).max() == 8


def test_a_crack_may_end_on_an_earlier_jagged_cut_and_data_keep_their_jump():
    mesh = PLATE.cut(facets.plane(PLATE, point=(0.5, 0.5, 0), normal=(1, 0.5, 0)))
    end = mesh.points[mesh.cells.facet_vertices(mesh.cut_facets[5:6])[0]].mean(axis=0)
    result = knife(mesh, {"branch": cracks.Segment(end - (0.2, 0.1, 0), end)})
    assert multiplicities(result.mesh).max() == 3
    side = np.repeat(mesh.pieces(), 3).astype(float)
    assert np.allclose(result.corner_values(mesh, side), np.repeat(result.mesh.pieces(), 3))


@pytest.mark.parametrize("dim", [2, 3])
def test_sets_of_nodes_edges_and_cell_data_come_through(dim):
    mesh = block(dim, 6)
    x, y, z = mesh.points.T
    load = np.flatnonzero(lengths(mesh.points - (1 / 3, 0.5, 0.5 * (dim - 2))) < 1e-9)
    clamp, line = np.flatnonzero((y == 0) & (x < 0.7)), np.flatnonzero((y == 0.5) & (z == z[load]))
    groups = [Group("load", 0, load[:, None]), Group("clamp", 0, clamp[:, None])]
    groups.append(Group("bar", 1, np.column_stack([line[:-1], line[1:]])))
    stiffness = np.where(cell_centres(mesh, np.arange(len(mesh)))[:, 1] < 1 / 3, 2.5, 7.0)
    mesh = replace(mesh, groups=(*mesh.groups, *groups), cell_data=Data({"E": stiffness}))
    plane = cracks.Plane((0.6, 0, 0.5), (1, 0.4, 0.2))
    new = knife(mesh, {"c": plane if dim == 3 else cracks.Segment((0.64, -0.1), (0.3, 0.8))}).mesh
    assert_same_body(mesh, new)
    assert (new.points[group(new, "load")[:, 0]] == mesh.points[load]).all()
    x, y, _ = new.points.T
    assert set(group(new, "clamp")[:, 0]) == set(np.flatnonzero((y == 0) & (x < 2 / 3 + 1e-9)))
    assert np.diff(new.points[group(new, "bar")], axis=1).sum(axis=(0, 1)) == pytest.approx(
        (1, 0, 0)
    )
    assert sizes(new) @ new.cell_data["E"] == pytest.approx(sizes(mesh) @ stiffness)


@pytest.mark.parametrize("dim", [2, 3])
def test_boxes_near_the_crack_become_simplices(dim):
    mesh = block(dim, 10, boxes=True, jitter=0.1)
    result = knife(mesh, {"c": SLIT if dim == 2 else cracks.Disc((0.4, 0.1, 0.4), (1, 1, 2), 0.2)})
    assert_same_body(mesh, result.mesh)
    names = {shape.name for shape in result.mesh.cells.shapes}
    assert names == [{"triangle", "quad"}, {"tetra", "pyramid", "hexahedron"}][dim - 2]
    assert "became" in result.notes[0]


@pytest.mark.parametrize(("dim", "boxes"), [(2, False), (2, True), (3, False), (3, True)])
def test_a_second_order_mesh_stays_curved_and_its_crack_flat(dim, boxes):
    def bend(points):
        return points + np.outer(0.5 * points[:, 0] ** 2, (0, 1, 0))

    mesh = second_order(block(dim, 6, boxes=boxes), bend)
    disc = cracks.Disc((0.42, 0.1, 0.5), (1, 0.4, 0.2), 0.3)
    result = knife(mesh, {"c": disc if dim == 3 else cracks.Segment((0.45, 0), (0.3, 0.6))})
    new = result.mesh
    new.validate()
    assert sum(len(b.cells) for b in new.source.extra_nodes) == len(new)
    height = new.points[:, 1] - 0.5 * new.points[:, 0] ** 2
    # A straight facet would be 0.0035 off.
    assert np.abs(height[height < 0.005]).max() < 3e-4
    assert new.source.cracks[0][1].distances(new.points[group(new, "c").ravel()]).max() < 1e-9
    assert len(np.unique(new.points.round(9), axis=0)) == len(new.points)


def test_on_a_sphere_a_segment_is_a_great_arc_and_a_loop_cuts_off_a_piece():
    k = np.arange(800) + 0.5
    z, angle = 1 - k / 400, np.pi * (1 + 5**0.5) * k
    points = np.column_stack([np.cos(angle), np.sin(angle), z / np.sqrt(1 - z * z)])
    mesh = Mesh.from_cells(unit(points), {"triangle": ConvexHull(unit(points)).simplices})
    a, b, c = unit(np.array([(1, 0.1, 0.2), (-0.3, 1, 0.1), (0.1, 0.2, 1.0)]))
    result = knife(mesh, {"arc": cracks.Segment(a, b)}, front_size=0.03)
    assert result.cracks["arc"].measure == pytest.approx(np.arccos(a @ b), rel=0.01)
    assert result.deviation < 0.01
    assert np.abs(lengths(result.mesh.points) - 1).max() < 0.01
    assert knife(mesh, {"loop": cracks.Polyline([a, b, c, a])}).mesh.pieces().max() == 1
    ring = unit(np.array([(0.5, 0, 1), (-0.5, 0, 1), (0, -0.5, 1)]))
    length = knife(mesh, {"bow": cracks.Arc(*ring)}).cracks["bow"].measure
    assert length == pytest.approx(1.5 * np.pi * ring[0, 0], rel=0.02)


def test_periodic_pairs_stay_unless_the_crack_breaks_their_boundary():
    mesh = block(2, 12)
    pairs = np.column_stack([np.flatnonzero(mesh.points[:, 0] == x) for x in (1, 0)])
    mesh = replace(mesh, source=Source(periodic=(Periodic(1, pairs),)))
    for start, broken in ((0.03, False), (-0.1, True)):
        result = knife(mesh, {"c": cracks.Segment((start, 0.42), (0.4, 0.6))}, front_size=0.02)
        (link,) = result.mesh.source.periodic
        assert np.allclose(np.diff(result.mesh.points[link.pairs], axis=1), (-1, 0, 0))
        assert any("periodic" in warning for warning in result.warnings) == broken
        assert broken or len(link.pairs) == len(pairs)


def test_a_thin_gap_is_warned_of_and_can_be_merged():
    near = {
        "a": cracks.Segment((0.1, 0.2), (0.9, 0.7)),
        "b": cracks.Segment((0.26, 0.3001), (0.74, 0.6001)),
    }
    (contact,) = knife(PLATE, near).contacts
    assert (contact.crack, contact.other) == ("a", "'b'")
    merged = knife(PLATE, near, merge=True)
    assert not merged.warnings
    assert smallest_angle(merged.mesh) > 10


def test_a_front_that_the_cells_leave_coarse_is_rounded_off():
    disc = cracks.Disc((0.5, 0.5, 0.5), (1, 0, 0), 0.3987404)
    report = knife(genmesh.example("cube"), {"c": disc}).cracks["c"]
    assert report.measure == pytest.approx(disc.measure, rel=0.01) and report.worst_angle > 10


def test_grading_later_puts_new_vertices_on_the_true_front():
    coarse = knife(CUBE, {"penny": PENNY}).mesh
    fine = genmesh.refine(coarse, 2, where="fronts").mesh
    assert_same_body(CUBE, fine, data=False)
    rows = group(fine, "penny")
    assert PENNY.front_distances(fine.points[rim_of(rows).ravel()]).max() < 1e-9
    assert extent(fine, rows) == pytest.approx(PENNY.measure, rel=0.001)


def test_the_first_eigenvalue_of_a_turned_slit_is_that_of_one_along_facets():
    mesh, turn = block(2, 16), np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
    along = mesh.cut(facets.segment(mesh, (0.5, 0), (0.5, 0.5)))
    crossed = replace(block(2, 15, jitter=0.2), groups=())
    crossed = replace(crossed, points=crossed.points @ turn)
    cut = knife(crossed, {"c": cracks.Segment(*np.array([(0.5, 0, 0), (0.5, 0.5, 0)]) @ turn)})
    values = [
        genmesh.eigenmodes(genmesh.refine(m, 6, where="fronts").mesh, 4, order=2).values
        for m in (along, cut.mesh)
    ]
    assert values[0] == pytest.approx(values[1], rel=5e-4)


@pytest.mark.parametrize(
    ("mesh", "named", "options", "message"),
    [
        (PLATE, {"c": cracks.Segment((2, 2), (3, 3))}, {}, "'c' misses the inside of the body"),
        (PLATE, {"a": SLIT, "c": cracks.Segment((0, 0), (1, 0))}, {}, "'c' lies along the bound"),
        (CUBE, {"c": cracks.Disc((0.4, 0.5, 0), (0, 0, 1), 0.1)}, {}, "weld them first"),
        (CUBE, {"c": cracks.Disc((0.4, 0.5, -0.2), (1, 0, 0), 0.2)}, {}, "misses the inside"),
        (PLATE, {"c": PENNY}, {}, "a surface mesh takes a segment"),
        (PLATE, {"c": cracks.Segment((0.5, 0.5, 0), (0.5, 0.5, 1))}, {}, "normal to the surface"),
        (PLATE, {"floor": SLIT}, {}, "already has a facet group"),
        (PLATE, SLIT, {}, "by name"),
        (PLATE, {"c": SLIT}, {"front_size": 0}, "a length above 0"),
        (PLATE, {"c": SLIT}, {"front_size": 1e-14}, "too fine"),
        (CUBE, {"c": PENNY}, {"front_size": 1e-8}, "larger size"),
        (genmesh.inflate(PLATE), {"c": SLIT}, {}, "adjacency of their own"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(mesh, named, options, message):
    with pytest.raises(MeshError, match=message):
        knife(mesh, named, **options)


@pytest.mark.parametrize("mesh", [block(2, 8), second_order(block(2, 8))], ids=["first", "second"])
def test_a_crack_along_facets_changes_no_cell(mesh):
    new = knife(mesh, {"c": cracks.Segment((1, 0.5), (0.5, 0.5))}).mesh
    assert np.array_equal(new.cells.table, mesh.cells.table)
    assert len(new.cut_facets) == 4
    assert len(new.source.extra_nodes) == len(mesh.source.extra_nodes)
