import pickle
from dataclasses import replace

import numpy as np
import pytest

from genmesh import Mesh, MeshError
from genmesh.base.arrays import set_keys
from genmesh.geometry.measures import cell_centres, facet_centres, inward_normals, row_areas
from genmesh.mesh.mesh import multiplicities
from genmesh.mesh.topology.components import signed_components
from genmesh.mesh.topology.pairing import branching_facets
from meshes import (
    SIMPLEX,
    delaunay,
    facets_where,
    grid,
    interior_rows,
    mixed_surface,
    mixed_volume,
    randomly_cut,
)
from plain import PlainMesh

MAKERS = {
    "triangles": lambda seed: delaunay(2, 30, seed),
    "tets": lambda seed: delaunay(3, 15, seed),
    "surface": lambda seed: grid("tetra", 2).boundary(),
    "curve": lambda seed: grid("quad", 3).boundary(),
    "hexes": lambda seed: grid("hexahedron", 3),
    "prisms": lambda seed: grid("wedge", 2),
    "mixed 2D": lambda seed: mixed_surface(),
    "mixed 3D": lambda seed: mixed_volume(),
}


@pytest.fixture(params=[(name, seed) for name in MAKERS for seed in range(4)], ids=str)
def fractured(request):
    name, seed = request.param
    return randomly_cut(MAKERS[name](seed), seed, share=0.15 * (seed + 1))


def cut_rows(mesh):
    return mesh.cells.facet_vertices(mesh.cut_facets)


def as_sets(subfacets, vertex=int, cell=int):
    return {
        (frozenset(map(vertex, row[row >= 0])), frozenset(map(cell, subfacets.star(i))))
        for i, row in enumerate(subfacets.vertices)
    }


def test_subfacets_are_those_of_algorithms_1_and_2(fractured):
    plain = PlainMesh(fractured, cut_rows(fractured))
    for dim in range(fractured.dim):
        expected = plain.generalized_subfacets(dim)
        assert len(fractured.subfacets(dim)) == len(expected)
        assert as_sets(fractured.subfacets(dim)) == expected


def test_local_to_global_lists_the_subfacets_whose_star_holds_the_cell(fractured):
    for dim in range(fractured.dim + 1):
        subfacets = fractured.subfacets(dim)
        for cell, row in enumerate(subfacets.local_to_global):
            assert all(cell in subfacets.star(index) for index in row[row >= 0])
    corners = fractured.subfacets(0)
    assert np.array_equal(corners.parent[corners.labels], fractured.cells.vertices)


def test_boundary_neighbours_are_the_ends_of_a_chain(fractured):
    plain, boundary = PlainMesh(fractured, cut_rows(fractured)), fractured.boundary()
    owner = fractured.cells.facets.cell[fractured.boundary_facets]
    for ridge, twin in enumerate(boundary.twin):
        here, there = boundary.cells.facets.cell[[ridge, twin]]
        vertices = frozenset(boundary.cells.facet_vertices(np.array([ridge]))[0].tolist())
        end = plain.end_of_chain(owner[here], set(boundary.cells[here]), vertices)
        assert end == (owner[there], set(boundary.cells[there]))
    assert len(boundary) == len(fractured.uncut.boundary()) + 2 * len(fractured.cut_facets)


def test_boundary_is_a_valid_mesh_with_no_boundary(fractured):
    fractured.validate()
    fractured.boundary().validate()
    assert len(fractured.boundary().boundary()) == 0


def test_order_of_marking_changes_nothing(fractured):
    mesh = fractured.uncut
    for rows in np.array_split(np.random.default_rng(0).permutation(cut_rows(fractured)), 3):
        mesh = mesh.cut(rows)
    for dim in range(mesh.dim):
        assert np.array_equal(mesh.subfacets(dim).labels, fractured.subfacets(dim).labels)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_numbering_of_the_input_changes_nothing(dim, seed):
    rng = np.random.default_rng(seed)
    mesh = randomly_cut(delaunay(dim, 20, seed), seed)
    old_vertex, old_cell = rng.permutation(len(mesh.points)), rng.permutation(len(mesh))
    new_vertex = np.argsort(old_vertex)
    cells = rng.permuted(new_vertex[mesh.cells.table[old_cell]], axis=1)
    other = Mesh.from_cells(mesh.points[old_vertex], {SIMPLEX[dim]: cells})
    other = other.cut(new_vertex[cut_rows(mesh)])
    for d in range(dim):
        renamed = as_sets(other.subfacets(d), old_vertex.item, old_cell.item)
        assert renamed == as_sets(mesh.subfacets(d))


def test_cutting_keeps_vertex_numbers_and_appends_copies():
    mesh = randomly_cut(delaunay(2, 30, 0), 0)
    parent, count = mesh.subfacets(0).parent, len(mesh.points)
    assert len(parent) > count
    assert np.array_equal(parent[:count], np.arange(count))


def test_example_2_3():
    a, b, c, d, e, f, g, h, i, j = range(10)
    x = [-1, 1, 0, 2, 3, 2, 0, -2, -3, -2]
    y = [0, 0, -2, -2, 0, 2, 2, 2, 0, -2]
    fans = [(b, u, v) for u, v in zip([a, c, d, e, f, g], [c, d, e, f, g, a], strict=True)]
    fans += [(a, u, v) for u, v in zip([g, h, i, j], [h, i, j, c], strict=True)]
    mesh = Mesh.from_cells(np.column_stack([x, y]), {"triangle": fans}).cut([(a, b)])
    assert (len(mesh.subfacets(0)), len(mesh.subfacets(1))) == (10, 20)
    assert sorted(np.bincount(mesh.boundary().pieces())) == [2, 8]


@pytest.mark.parametrize(
    ("shape", "sides"), [("triangle", 4), ("quad", 4), ("tetra", 8), ("hexahedron", 8)]
)
def test_sides_at_the_centre_of_crossing_screens(shape, sides):
    mesh = grid(shape, 4)

    def on_screens(*xyz):
        away = np.abs(np.array(xyz[: mesh.dim]) - 0.5)
        return (away.min(axis=0) < 1e-9) & (away.max(axis=0) < 0.25)

    counts = multiplicities(mesh.cut(facets_where(mesh, on_screens)))
    assert counts[len(mesh.points) // 2] == sides
    assert np.count_nonzero(counts > 1) == 1


def test_cutting_every_facet_frees_every_cell():
    mesh = mixed_volume()
    loose = mesh.cut(interior_rows(mesh))
    assert loose.pieces().max() + 1 == len(mesh)
    assert len(loose.subfacets(0)) == len(mesh.cells.vertices)


def test_cells_that_touch_at_a_point_do_not_share_a_generalized_vertex():
    points = [(0, 0), (1, 0), (1, 1), (-1, 0), (-1, -1), (9, 9)]
    mesh = Mesh.from_cells(points, {"triangle": [(0, 1, 2), (0, 3, 4)]})
    assert multiplicities(mesh).tolist() == [2, 1, 1, 1, 1, 0]


def test_a_branching_edge_is_reported_and_left_unpaired():
    points = [(0, 0, 0), (0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, -1, 0)]
    mesh = Mesh.from_cells(points, {"triangle": [(0, 1, 2), (0, 1, 3), (0, 1, 4)]})
    (facet,) = branching_facets(mesh.cells, mesh.twin)
    assert set(mesh.cells.facet_vertices(np.array([facet]))[0]) == {0, 1}
    assert (mesh.twin == -1).all()


@pytest.mark.parametrize("mesh", [grid("tetra", 1), grid("wedge", 1), mixed_volume()], ids=repr)
def test_facet_tables_wind_outward(mesh):
    facets = np.arange(len(mesh.twin))
    areas = row_areas(mesh.points, mesh.cells.facet_vertices(facets))
    outward = facet_centres(mesh, facets) - cell_centres(mesh, mesh.cells.facets.cell)
    assert np.einsum("ij,ij", areas, outward) / 3 == pytest.approx(1)
    assert (np.einsum("ij,ij->i", areas, inward_normals(mesh, facets)) < 0).all()


def test_keys_do_not_overflow_with_many_vertices():
    # These two collide when packed into 64 bits with a base of 2**22.
    top = 2**22 - 2
    rows = np.array([[0, top - 1, top], [2**20, top - 1, top], [top, 0, top - 1]])
    keys = set_keys(rows)
    assert keys[0] == keys[2] != keys[1]


def test_signed_components_find_the_odd_cycle():
    first, second = np.array([0, 1, 2, 3, 4, 5]), np.array([1, 2, 0, 4, 5, 3])
    opposed = np.array([1, 1, 0, 1, 0, 0], bool)
    component, flipped, impossible = signed_components(6, first, second, opposed)
    assert component.tolist() == [0, 0, 0, 1, 1, 1]
    assert flipped[:3].tolist() == [False, True, False]
    assert impossible.tolist() == [False, True]


def test_a_pickled_mesh_leaves_its_caches_behind():
    mesh = randomly_cut(grid("tetra", 3), 0)
    size = len(pickle.dumps(mesh))
    count = len(mesh.subfacets(0))
    assert len(pickle.dumps(mesh)) == size
    assert len(pickle.loads(pickle.dumps(mesh)).subfacets(0)) == count


@pytest.mark.parametrize(
    ("twin", "rule"),
    [
        ([-1, 5, -1, -1, -1, -1], "mutual"),
        ([3, -1, -1, 0, -1, -1], "same vertices"),
        ([1, 0, -1, -1, -1, -1], "own neighbour"),
        ([9, -1, -1, -1, -1, -1], "split facet of the mesh"),
        ([5, 5, -1, -1, -1, 1], "at most one twin"),
    ],
)
def test_validator_names_the_broken_rule(twin, rule):
    with pytest.raises(MeshError, match=rule):
        replace(grid("triangle", 1), uncut_twin=np.array(twin)).validate()


@pytest.mark.parametrize(
    ("points", "cells", "cause"),
    [
        (np.eye(3), {"triangle": [(0, 1, 3)]}, "uses vertex 3"),
        (np.eye(3), {"triangle": [(0, 1, -1)]}, "uses vertex -1"),
        (np.eye(3), {"tetra": [(0, 1, 2)]}, "has 4 vertices, not 3"),
        (np.eye(3), {"tri": [(0, 1, 2)]}, "not a cell shape"),
        (np.eye(3), {"triangle": [(0, 1, 1.5)]}, "whole numbers"),
        (np.eye(3), {"triangle": []}, "no cells"),
        (np.eye(3), {"triangle": [(0, 1, 2)], "line": [(0, 1)]}, "one dimension"),
        (np.full((3, 2), np.nan), {"triangle": [(0, 1, 2)]}, "Point 0"),
        (np.eye(4), {"triangle": [(0, 1, 2)]}, "shape"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(points, cells, cause):
    with pytest.raises(MeshError, match=cause):
        Mesh.from_cells(points, cells)


def test_cutting_a_group():
    square = grid("triangle", 1)
    groups = {"crack": [(3, 0), (0, 1)], "stray": [(1, 2)], "half": [0]}
    mesh = Mesh.from_cells(square.points, {"triangle": square.cells.table}, groups)
    assert len(mesh.cut("crack").subfacets(0)) == 6
    for name, cause in [
        ("stray", "match no facet"),
        ("half", "holds cells"),
        ("crak", "facet groups are 'crack', 'stray'"),
    ]:
        with pytest.raises(MeshError, match=cause):
            mesh.cut(name)
