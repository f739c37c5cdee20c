import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import genmesh
from genmesh import Mesh, sheets
from genmesh.fracture.inflation import inflated, side_normals
from genmesh.geometry.measures import cell_centres, row_areas, row_sizes
from genmesh.geometry.signed_measures import measures, scaled_points
from genmesh.io.project.file import read_project, write_project
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.data import Data
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import ordinary_mesh
from genmesh.mesh.source import ExtraNodes, Source
from genmesh.remesh import orientation
from genmesh.remesh.first_order import first_order
from genmesh.remesh.weld import weld
from genmesh.sheets.extrusion import extruded
from genmesh.sheets.orientation import oriented
from genmesh_viewer.model.recipe.passage import Lineage, Passage
from meshes import delaunay, facets_where, grid, interior_rows, mixed_surface, randomly_cut

SLOPES = np.array([[1.0, -2.0], [3.0, 0.5], [0.25, 4.0]])


def jumbled(mesh):
    return reordered(mesh, mirroring(mesh.cells, np.arange(len(mesh)) % 3 == 1)).mesh


def apart(mesh):
    """Every cell on points of its own."""
    own = mesh.cells.with_vertices(np.arange(len(mesh.cells.vertices)))
    return ordinary_mesh(mesh.points[mesh.cells.vertices], own)


def quadratic(mesh):
    """Triangles with mid-side nodes, which come before the corners."""
    ends = np.sort(mesh.cells.table[:, [(0, 1), (1, 2), (2, 0)]].reshape(-1, 2))
    edges, nodes = np.unique(ends, axis=0, return_inverse=True)
    points = np.vstack([mesh.points[edges].mean(axis=1), mesh.points])
    extra = ExtraNodes("triangle6", np.arange(len(mesh)), nodes.reshape(-1, 3))
    cells = mesh.cells.with_vertices(mesh.cells.vertices + len(edges))
    return ordinary_mesh(points, cells, source=Source(extra_nodes=(extra,)))


def twice(mesh):
    return genmesh.refine(mesh, 2)


OPERATIONS = {
    "refine triangles": (lambda: delaunay(2, 12, 0), twice),
    "refine tets": (lambda: delaunay(3, 6, 0), genmesh.refine),
    "refine prisms": (lambda: grid("wedge", 2), twice),
    "refine polygons": (mixed_surface, twice),
    "refine second order": (lambda: quadratic(grid("triangle", 3)), twice),
    "subdivide": (lambda: grid("tetra", 2), sheets.subdivide),
    "repair": (lambda: genmesh.example("ring-180").uncut, lambda m: sheets.repair(m.uncut)),
    "weld": (lambda: apart(grid("quad", 3)), weld),
    "orient": (lambda: jumbled(grid("tetra", 2)), orientation.oriented),
    "orient edges": (lambda: jumbled(grid("hexahedron", 2)), oriented),
    "first order": (lambda: quadratic(grid("triangle", 3)), first_order),
    "extrude": (lambda: jumbled(grid("quad", 3)), lambda mesh: extruded(mesh, 2, 1.0)),
    "inflate": (lambda: genmesh.example("multi-screen").uncut, lambda m: inflated(m.uncut)),
}


def furnished(mesh):
    """With cuts, groups, numbers and data of every kind."""
    count, cells = len(mesh.points), np.arange(len(mesh))
    skin = mesh.cells.facet_vertices(mesh.outer_facets[::2])
    mesh = replace(
        mesh,
        groups=(Group("some", mesh.dim, cells[::3]), Group("skin", mesh.dim - 1, skin)),
        source=replace(
            mesh.source, point_numbers=7 + 2 * np.arange(count), cell_numbers=100 + 3 * cells
        ),
        point_data=Data(
            {
                "linear": mesh.points @ SLOPES,
                "tensor": np.ones((count, 2, 2), np.float32),
                "tag": np.where(mesh.points[:, 0] > 0.4, 2**62 + 1, -5),
            }
        ),
        cell_data=Data({"index": cells.astype(np.int16), "centre": cell_centres(mesh, cells)}),
    )
    return randomly_cut(mesh, 1) if len(interior_rows(mesh)) else mesh


@pytest.fixture(params=OPERATIONS, scope="module")
def case(request):
    make, operation = OPERATIONS[request.param]
    old = furnished(make())
    return request.param, old, pickle.loads(pickle.dumps(operation(old)))


def places(name, mesh):
    """The points, put back in the plane that they were extruded from."""
    return mesh.points * [1, 1, name != "extrude"]


def measure(mesh, group):
    if group.dim == mesh.dim:
        scale = np.ptp(mesh.points) / np.ptp(scaled_points(mesh))
        return np.linalg.norm(measures(mesh).vectors[group.members], axis=1).sum() * scale**mesh.dim
    if group.dim == 1:
        return row_sizes(mesh.points, group.members).sum()
    return np.linalg.norm(row_areas(mesh.points, group.members), axis=1).sum()


def test_data_keep_their_type_and_linear_data_are_reproduced(case):
    name, old, done = case
    new = done.mesh
    new.validate()
    assert new.point_data["linear"] == pytest.approx(places(name, new) @ SLOPES)
    assert set(new.point_data["tag"].tolist()) == {2**62 + 1, -5}
    assert np.array_equal(new.cell_data["index"], done.parents)
    for before, after in ((old.point_data, new.point_data), (old.cell_data, new.cell_data)):
        for key, array in before.items():
            assert (after[key].dtype, after[key].shape[1:]) == (array.dtype, array.shape[1:])


def test_groups_keep_their_measures(case):
    name, old, done = case
    (cells, skin), (new_cells, new_skin) = old.groups, done.mesh.groups
    sides = 2 if name == "inflate" else 1
    assert measure(done.mesh, new_cells) == pytest.approx(sides * measure(old, cells))
    if name == "weld":
        assert len(new_skin) == len(np.unique(np.sort(done.kept[skin.members]), axis=0))
    elif name != "repair":
        assert measure(done.mesh, new_skin) == pytest.approx(measure(old, skin))


def test_points_keep_their_numbers_and_cells_know_their_element(case):
    _, old, done = case
    new, source = done.mesh, done.mesh.source
    known = np.isin(source.point_numbers, old.source.point_numbers)
    assert np.array_equal(new.points[known], old.points[(source.point_numbers[known] - 7) // 2])
    assert len(set(source.point_numbers)) == len(new.points)
    assert np.array_equal(source.file_elements(len(new)), 100 + 3 * done.parents)
    alone = (np.bincount(done.parents) == 1)[done.parents]
    if alone.any():
        assert np.array_equal(source.cell_numbers[alone], 100 + 3 * done.parents[alone])
        assert len(set(source.cell_numbers)) == len(new)


def test_values_on_corners_stay_on_their_own_side(case):
    name, old, done = case
    cells = done.mesh.cells
    values = old.points[old.cells.vertices] @ SLOPES + old.cells.corner_cells[:, None]
    expected = places(name, done.mesh)[cells.vertices] @ SLOPES
    expected += done.parents[cells.corner_cells, None]
    assert done.corner_values(old, values) == pytest.approx(expected)


def test_maps_compose(case):
    name, old, first = case
    second = genmesh.refine(first.mesh)
    both, values = first.then(second), np.sin(np.arange(len(old.cells.vertices)))
    assert both.corner_values(old, values) == pytest.approx(
        second.corner_values(first.mesh, first.corner_values(old, values))
    )
    assert both.point_values(old.points) == pytest.approx(places(name, both.mesh))
    assert np.array_equal(
        both.children_of_cells(old.groups[0].members[:1]), np.flatnonzero(both.parents == 0)
    )
    assert np.array_equal(both.mesh.source.origin_numbers, 100 + 3 * both.parents)
    if name not in ("repair", "inflate"):
        assert np.array_equal(both.children_of_facets(old.cut_facets), both.mesh.cut_facets)


def test_a_mode_keeps_its_energy_and_mass_on_a_finer_mesh():
    old = genmesh.example("cross")
    mode, done = genmesh.eigenmodes(old, 3).vectors[:, 2], twice(old.uncut)
    new = done.mesh.with_cuts(done.children_of_facets(old.cut_facets))
    fine = done.vertex_values(old, mode, new)
    for matrix in (genmesh.stiffness_matrix, genmesh.mass_matrix):
        assert fine @ matrix(new) @ fine == pytest.approx(mode @ matrix(old) @ mode)


def test_an_edge_and_a_side_of_a_facet_are_followed():
    old = grid("triangle", 2)
    done, facet = twice(old), old.facet_ids(np.arange(len(old.twin)))[:1]
    children = done.children_of_split_facets(facet)
    assert done.parents[done.mesh.cells.facets.cell[children]].tolist() == [0] * 4
    start, end = old.cells.facet_vertices(facet)[0]
    same, passage = (Passage(old, m.mesh, Lineage.of(m)) for m in (MeshMap.identity(old), done))
    ends = done.mesh.points[list(passage.edge(start, end))]
    assert ends == pytest.approx([[1, 0], [0.75, 0.25]] @ old.points[[start, end]])
    assert same.edge(start, end) == (start, end)
    assert passage.edge(0, 8) is None


@pytest.mark.parametrize("extrinsic", [False, True])
@pytest.mark.parametrize("shape", ["triangle", "tetra"])
def test_a_side_of_a_fracture_takes_the_data_of_the_cell_that_it_faces(shape, extrinsic):
    old = furnished(grid(shape, 2))
    sides = genmesh.inflate(old, extrinsic=extrinsic)
    toward = sides.cell_data["centre"] - cell_centres(sides, np.arange(len(sides)))
    assert ((toward * side_normals(sides)).sum(axis=1) > 0).all()
    assert np.array_equal(sides.point_data["linear"], old.point_data["linear"])


def test_welding_says_when_values_differed():
    mesh = apart(grid("quad", 2))
    mesh = replace(mesh, point_data=Data({"x": mesh.points[:, 0], "u": np.arange(16.0)}))
    (note,) = weld(mesh).mesh.source.notes
    assert "'u'" in note


def test_projects_keep_the_element_of_each_cell(tmp_path):
    fine = twice(furnished(grid("quad", 2))).mesh
    write_project(tmp_path / "a.genmesh", fine)
    stored = read_project(tmp_path / "a.genmesh").base.source
    assert np.array_equal(stored.origin_numbers, np.repeat([100, 103, 106, 109], 16))


SETS = {
    "a side": lambda x, y, z: x == 0,
    "two sides": lambda x, y, z: (x == 0) | (y == 0),
    "two other sides": lambda x, y, z: (x == 1) | (y == 0),
    "part of two sides": lambda x, y, z: (x * y == 0) & (x + y <= 0.5),
    "all round": lambda x, y, z: x * (1 - x) * y * (1 - y) == 0,
    "round the base": lambda x, y, z: (x * (1 - x) * y * (1 - y) == 0) & (z == 0),
    "a fault": lambda x, y, z: x == 0.5,
    "a layer": lambda x, y, z: x <= 0.25,
    "everything": lambda x, y, z: x >= 0,
}


def with_set(mesh, inside):
    nodes = np.flatnonzero(inside(*mesh.points.round(12).T))
    return replace(mesh, groups=(Group("set", 0, nodes[:, None]),))


def assert_holds_just(mesh, inside):
    (group,), (expected,) = mesh.groups, with_set(mesh, inside).groups
    assert sorted(group.members.tolist()) == expected.members.tolist()


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron", "wedge"])
def test_a_node_set_gains_the_nodes_on_what_it_covers_and_no_others(shape, name):
    mesh = with_set(grid(shape, 4), SETS[name])
    assert_holds_just(genmesh.refine(mesh, 2 if mesh.dim == 2 else 1).mesh, SETS[name])
    assert_holds_just(sheets.subdivide(mesh).mesh, SETS[name])


@pytest.mark.parametrize("name", ["two sides", "all round", "round the base"])
@pytest.mark.parametrize(("dim", "count"), [(2, 3), (2, 20), (3, 8)])
def test_node_sets_on_a_boundary_of_single_edges(dim, count, name):
    mesh = genmesh.refine(delaunay(dim, count, 0)).mesh
    assert_holds_just(twice(with_set(mesh, SETS[name])).mesh, SETS[name])


@pytest.mark.parametrize("name", ["a side", "two sides", "all round", "a fault", "a layer"])
def test_an_extruded_node_set_goes_on_growing(name):
    solid = sheets.extrude(with_set(grid("quad", 4), SETS[name]))
    assert_holds_just(solid, SETS[name])
    assert_holds_just(twice(solid).mesh, SETS[name])


def test_lone_nodes_stay_alone():
    def corners(x, y, z):
        return (x % 1 == 0) & (y % 1 == 0)

    square = with_set(grid("quad", 2), corners)
    assert_holds_just(twice(square).mesh, corners)
    (swept,) = sheets.extrude(square, 3).groups
    assert (swept.dim, len(swept)) == (1, 12)
    curve = Mesh.from_cells(
        [[0], [1], [2], [3]], {"line": [(0, 1), (1, 2), (2, 3)]}, {"at": [[1], [2]]}
    )
    assert len(twice(curve).mesh.cut("at").cut_facets) == 2


def test_a_local_change_leaves_the_rest_as_it_was():
    """One diagonal of second-order triangles is flipped, beside a cut."""
    old = furnished(quadratic(grid("triangle", 2))).uncut
    old = old.cut(facets_where(old, lambda x, y, z: x == 0.5))
    pair = np.flatnonzero((cell_centres(old, np.arange(8)) < 0.5).all(axis=1))
    (block,), table = old.source.extra_nodes, old.cells.table.copy()
    (a, c), (b, d) = np.intersect1d(*table[pair]), np.setxor1d(*table[pair])
    table[pair] = (a, b, d), (c, d, b)
    (gone,) = np.intersect1d(*block.nodes[pair])
    middles = old.points[table[pair][:, [(0, 1), (1, 2), (2, 0)]]].mean(axis=2)
    nodes = np.linalg.norm(middles[:, :, None] - old.points, axis=3).argmin(axis=2)
    new = ordinary_mesh(old.points, Cells.of_shape(shapes.TRIANGLE, table))
    was, now = (np.sort(m.cells.facet_vertices(np.arange(24))) for m in (old, new))
    same = (now[:, None] == was).all(axis=2)
    each = np.arange(len(old.points))
    under = np.column_stack([each, np.full_like(each, -1)])
    under[gone] = b, d
    bare = MeshMap(
        new,
        np.arange(8),
        np.where(same.any(axis=1), same.argmax(axis=1), -1),
        np.where(each == gone, -1, each),
        means(len(each), under),
    )
    intact = ~np.isin(np.arange(8), pair)
    done = carry(old, bare, intact=intact, extra_nodes=[ExtraNodes("triangle6", pair, nodes)])
    source = done.mesh.source
    assert np.flatnonzero(source.point_numbers != old.source.point_numbers).tolist() == [gone]
    assert source.point_numbers[gone] == old.source.point_numbers.max() + 1
    assert np.array_equal(source.cell_numbers == old.source.cell_numbers, intact)
    assert np.array_equal(source.origin_numbers, old.source.cell_numbers)
    (carried,) = source.extra_nodes
    assert np.array_equal(carried.nodes, np.vstack([block.nodes[intact], nodes]))
    assert np.array_equal(done.mesh.pieces(), old.pieces())
    values = old.pieces()[old.cells.corner_cells] + old.points[old.cells.vertices, 1]
    expected = old.pieces()[new.cells.corner_cells] + new.points[new.cells.vertices, 1]
    assert done.corner_values(old, values) == pytest.approx(expected)


def test_an_integer_takes_the_value_of_the_nearest_point():
    weights = sparse.csr_array([[0.2, 0.8, 0], [0.5, 0, 0.5], [0, 0, 1]])
    done = replace(MeshMap.identity(grid("triangle", 1)), weights=weights)
    assert done.point_values(np.array([10, 20, 30], np.uint8)).tolist() == [20, 10, 30]


def test_an_array_with_no_components_is_refused_at_once():
    with pytest.raises(genmesh.MeshError, match="'a' has no components"):
        genmesh.Mesh.from_cells(np.eye(2), {"line": [(0, 1)]}, point_data={"a": np.zeros((2, 0))})


def test_what_lies_under_a_mask_is_not_taken_for_data():
    given = np.ma.masked_equal([3, -999], -999)
    mesh = genmesh.Mesh.from_cells(np.eye(2), {"line": [(0, 1)]}, point_data={"a": given})
    np.testing.assert_array_equal(genmesh.refine(mesh).mesh.point_data["a"], [3, np.nan, np.nan])


@pytest.mark.parametrize("order", [lambda mesh: mesh, quadratic], ids=["first", "second"])
@pytest.mark.parametrize(
    "operation",
    [
        genmesh.refine,
        lambda mesh: genmesh.refine(mesh, 2, where="fronts"),
        lambda mesh: genmesh.knife(mesh, {"a": genmesh.cracks.Segment((0.2, 0.8), (0.7, 0.9))}),
    ],
    ids=["refine", "fronts", "knife"],
)
def test_the_plus_side_is_kept(order, operation):
    base = order(grid("triangle", 4))
    old = base.cut(facets_where(base, lambda x, y, z: (y == 0.25) & (x < 0.5)), plus="-y")
    done = operation(old)
    (side,) = done.mesh.plus_sides
    assert side.toward == "-y" and len(side.facets)
    assert np.array_equal(side.facets, done.children_of_facets(old.cut_facets))


def test_a_lone_middle_node_does_not_leave_its_set_silently():
    base = quadratic(grid("triangle", 2))
    middle = np.flatnonzero((base.points[:, :2] == (0, 0.25)).all(axis=1))
    old = replace(base, groups=(Group("mouth", 0, middle[:, None]),))
    new = genmesh.knife(old, {"a": genmesh.cracks.Segment((0, 0.2), (0.4, 0.3))}).mesh
    assert not len(new.groups[0]) and "have left 'mouth'" in new.source.notes[-1]
    new = genmesh.knife(old, {"a": genmesh.cracks.Segment((0, 0.25), (0.4, 0.3))}).mesh
    assert new.points[new.groups[0].members[:, 0]].tolist() == [[0, 0.25, 0]]
    assert not any("have left" in note for note in new.source.notes)
