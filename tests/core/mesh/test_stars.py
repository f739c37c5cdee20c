"""Sides, bridges and chains, against the plain algorithms and the paper's examples."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.mesh.topology.stars import chain_round, ridges_of, star_of
from meshes import delaunay, grid, mixed_surface, mixed_volume, randomly_cut
from plain import PlainMesh

MESHES = {
    "triangles": lambda: delaunay(2, 20, 1),
    "tets": lambda: delaunay(3, 8, 2),
    "prisms": lambda: grid("wedge", 2),
    "mixed surface": mixed_surface,
    "mixed volume": mixed_volume,
    "curve": lambda: grid("quad", 2).boundary(),
}


def cut_and_plain(name):
    mesh = randomly_cut(MESHES[name](), 3, 0.4)
    return mesh, PlainMesh(mesh, mesh.cells.facet_vertices(mesh.cut_facets).tolist())


def vertex_set(mesh, facet):
    return set(mesh.cells.facet_vertices(np.array([facet]))[0].tolist()) - {-1}


def star(mesh, *vertices):
    return star_of(mesh.cells, mesh.twin, np.array(vertices))


def numbered_sides(mesh, found):
    numbers = mesh.source.cell_numbers[found.cells]
    return [numbers[found.sides == side].tolist() for side in range(found.side_count)]


@pytest.mark.parametrize("name", MESHES)
def test_sides_are_the_generalized_subfacets_and_bridges_the_cuts_between_them(name):
    mesh, plain = cut_and_plain(name)
    for dim in range(mesh.dim):
        expected = plain.generalized_subfacets(dim)
        for subfacet in {subfacet for subfacet, _ in expected}:
            found = star(mesh, *subfacet)
            sides = [frozenset(found.cells[found.sides == s]) for s in range(found.side_count)]
            assert set(sides) == {cells for other, cells in expected if other == subfacet}
            side_of = dict(zip(found.cells, found.sides, strict=True))
            cuts = (plain.users[facet] for facet in plain.cut if subfacet <= facet)
            faced = {tuple(sorted(side_of[cell] for cell in cells)) for cells in cuts}
            assert set(found.bridges) == {(k, m) for k, m in faced if k != m}


@pytest.mark.parametrize("name", [name for name in MESHES if name != "curve"])
def test_chain_ends_where_the_plain_one_does_and_repeats_no_cell(name):
    mesh, plain = cut_and_plain(name)
    owner = mesh.cells.facets.cell
    for facet in mesh.boundary_facets:
        for index, ridge in enumerate(ridges_of(mesh.cells, facet)):
            chain = chain_round(mesh.cells, mesh.twin, facet, index)
            end = plain.end_of_chain(owner[facet], vertex_set(mesh, facet), frozenset(ridge))
            assert (chain.cells[-1], vertex_set(mesh, chain.facets[-1, 1])) == end
            assert len(set(chain.cells)) == len(chain.cells)
            assert np.array_equal(mesh.twin[chain.facets[:-1, 1]], chain.facets[1:, 0])


def test_ten_triangles_have_the_neighbours_of_example_2_9_and_a_chain_round_each_tip():
    mesh = genmesh.example("ten-triangles")
    neighbours = np.where(mesh.twin < 0, 0, mesh.cells.facets.cell[mesh.twin] + 1).reshape(10, 3)
    table = "2 10 0, 0 3 1, 0 4 2, 0 5 3, 0 6 4, 7 0 5, 0 8 6, 0 9 7, 0 10 8, 0 1 9"
    expected = [row.split() for row in table.split(",")]
    assert np.array_equal(np.sort(neighbours), np.sort(np.array(expected, int)))
    assert len(mesh.subfacets(0)) == 10
    assert numbered_sides(mesh, star(mesh, 0, 1)) == [[1], [6]]
    facet = mesh.cut_facets[0]
    chains = {
        mesh.source.point_labels[vertex]: chain_round(mesh.cells, mesh.twin, facet, index).cells + 1
        for index, (vertex,) in enumerate(ridges_of(mesh.cells, facet))
    }
    assert chains["B"].tolist() == [1, 2, 3, 4, 5, 6]
    assert chains["A"].tolist() == [1, 10, 9, 8, 7, 6]


def test_two_sided_segment_is_closed():
    mesh = genmesh.example("two-sided-segment")
    assert [numbered_sides(mesh, star(mesh, end)) for end in (0, 1)] == [[[1, 2]], [[1, 2]]]
    assert len(mesh.boundary()) == 0


def test_star_of_figure_5_has_three_sides_and_three_bridges():
    mesh = genmesh.example("star")
    assert numbered_sides(mesh, star(mesh, 0)) == [[1], [2, 3, 4], [5, 6]]
    assert list(star(mesh, 0).bridges) == [(0, 1), (0, 2), (1, 2)]


def test_point_contact_has_two_sides_and_no_bridge():
    found = star(genmesh.example("point-contact"), 0)
    assert (found.side_count, found.bridges) == (2, {})


def test_a_diagonal_and_an_unused_point_have_no_star():
    mesh = Mesh.from_cells([(0, 0), (1, 0), (1, 1), (0, 1), (5, 5)], {"quad": [(0, 1, 2, 3)]})
    assert star(mesh, 0, 2).side_count == star(mesh, 4).side_count == 0
    cube = grid("hexahedron", 1)
    assert star(cube, 0, 3).side_count == star(cube, 0, 1, 3).side_count == 0


def test_chain_through_an_open_polyhedron_is_refused():
    mesh = Mesh.from_cells(np.eye(4, 3), {"tetra": [(0, 1, 2, 3)]})
    cells = type(mesh.cells).of_polyhedra(
        np.array([(1, 2, 3), (0, 3, 2), (0, 1, 3)]), np.array([3])
    )
    with pytest.raises(MeshError, match="not closed"):
        chain_round(cells, np.full(3, -1), 0, 0)


def test_letters_go_when_points_are_added():
    source = genmesh.example("star").source
    assert replace(source, cell_numbers=None).point_labels == tuple("SABCDEF")
    assert replace(source, point_numbers=np.arange(9)).point_labels == ()
