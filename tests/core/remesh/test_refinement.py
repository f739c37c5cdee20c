from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.fracture.sides import extrinsic_inflation, unopened_facets
from genmesh.geometry.measures import (
    cell_centres,
    cell_normals,
    facet_centres,
    row_areas,
    row_sizes,
)
from genmesh.mesh import shapes
from genmesh.mesh.source import ExtraNodes, Source
from genmesh.mesh.topology.pairing import pair_by_vertices
from meshes import delaunay, grid, interior_rows, mixed_surface, mixed_volume, randomly_cut


def pyramids():
    cube = grid("hexahedron", 1)
    bases = cube.cells.table[0][np.array(shapes.HEXAHEDRON.facets)][:, ::-1]
    points = np.vstack([cube.points, [0.4, 0.5, 0.6]])
    return Mesh.from_cells(points, {"pyramid": np.column_stack([bases, np.full(6, 8)])})


MAKERS = {
    "triangles": lambda: delaunay(2, 20, 0),
    "tets": lambda: delaunay(3, 10, 0),
    "quads": lambda: grid("quad", 3),
    "hexes": lambda: grid("hexahedron", 2),
    "prisms": lambda: grid("wedge", 2),
    "pyramids": pyramids,
    "polygons": mixed_surface,
}


def signed_measures(mesh):
    if mesh.dim == 2:
        return cell_normals(mesh, np.arange(len(mesh)))[:, 2]
    facets = np.arange(len(mesh.twin))
    areas = row_areas(mesh.points, mesh.cells.facet_vertices(facets))
    return np.bincount(mesh.cells.facets.cell, (areas * facet_centres(mesh, facets)).sum(1) / 3)


def fracture_measure(mesh):
    rows = mesh.cells.facet_vertices(mesh.cut_facets)
    if mesh.dim == 2:
        return row_sizes(mesh.points, rows).sum()
    return np.linalg.norm(row_areas(mesh.points, rows), axis=1).sum()


def euler_characteristic(mesh):
    return sum((-1) ** dim * len(mesh.subfacets(dim)) for dim in range(mesh.dim + 1))


@pytest.mark.parametrize("name", MAKERS)
def test_children_fill_their_parents_and_keep_the_fracture(name):
    coarse = randomly_cut(MAKERS[name](), 1, share=0.4)
    refinement = genmesh.refine(coarse, 2)
    fine, parents = refinement.mesh, refinement.parents
    fine.validate()
    before, after = signed_measures(coarse), signed_measures(fine)
    assert np.bincount(parents, after) == pytest.approx(before)
    assert (after * before[parents] > 0).all()
    assert np.array_equal(fine.uncut_twin, pair_by_vertices(fine.cells))
    assert fracture_measure(fine) == pytest.approx(fracture_measure(coarse))
    assert np.array_equal(fine.pieces(), coarse.pieces()[parents])
    assert euler_characteristic(fine) == euler_characteristic(coarse)
    assert np.array_equal(fine.points[: len(coarse.points)], coarse.points)


@pytest.mark.parametrize("dim", [2, 3])
def test_refining_commutes_with_inflating(dim):
    coarse = randomly_cut(delaunay(dim, 15, 2), 2)
    first = genmesh.refine(extrinsic_inflation(coarse)).mesh
    second = extrinsic_inflation(genmesh.refine(coarse).mesh)
    first.validate()
    for d in range(dim):
        assert len(first.subfacets(d)) == len(second.subfacets(d))
    assert genmesh.eigenmodes(first, 12).values == pytest.approx(
        genmesh.eigenmodes(second, 12).values
    )


def test_a_lone_cut_facet_opens_after_refinement():
    square, cube = grid("triangle", 4).cut([(7, 12)]), grid("tetra", 4).cut([(31, 56, 61)])
    assert unopened_facets(square).all() and unopened_facets(cube).all()
    assert not unopened_facets(genmesh.refine(square).mesh).any()
    assert not unopened_facets(genmesh.refine(cube, 2).mesh).all()


def test_groups_follow():
    cube = grid("tetra", 2)
    groups = {"crack": interior_rows(cube)[:5], "corner": [0, 1, 2]}
    coarse = Mesh.from_cells(cube.points, {"tetra": cube.cells.table}, groups)
    fine = genmesh.refine(coarse).mesh
    assert np.array_equal(
        fine.cut("crack").cut_facets, genmesh.refine(coarse.cut("crack")).mesh.cut_facets
    )
    assert len(fine.cut("crack").cut_facets) == 20
    middle = cell_centres(fine, fine.groups[1].members).mean(axis=0)
    assert middle == pytest.approx(cell_centres(coarse, np.arange(3)).mean(axis=0))


def test_tets_do_not_flatten():
    def worst(mesh):
        sizes = row_sizes(mesh.points, mesh.cells.table)
        return (np.abs(signed_measures(mesh)) / sizes**3).min()

    one = Mesh.from_cells(np.eye(4, 3), {"tetra": [(0, 1, 2, 3)]})
    assert worst(genmesh.refine(one, 4).mesh) > 0.8 * worst(genmesh.refine(one, 1).mesh)


def test_higher_order_nodes_become_vertices_and_keep_their_numbers():
    points = [(0, 0), (0.5, 0), (1, 0), (0.5, 0.5), (0, 1), (0, 0.5)]
    extra = ExtraNodes("triangle6", np.array([0]), np.array([[1, 3, 5]]))
    source = Source(point_numbers=np.arange(10, 16), extra_nodes=(extra,))
    mesh = replace(Mesh.from_cells(points, {"triangle": [(0, 2, 4)]}), source=source)
    fine = genmesh.refine(mesh).mesh
    assert (len(fine.points), fine.cells.used_vertices.tolist()) == (15, [*range(6)])
    assert fine.source.point_numbers[:6].tolist() == [*range(10, 16)]


@pytest.mark.parametrize(
    ("mesh", "times", "cause"),
    [
        (grid("tetra", 2), 12, "more memory"),
        (grid("tetra", 2), 10**9, "more memory"),
        (grid("tetra", 2), -1, "whole number"),
        (mixed_volume(), 1, "polyhedra"),
    ],
)
def test_refusals(mesh, times, cause):
    with pytest.raises(MeshError, match=cause):
        genmesh.refine(mesh, times)
