import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import genmesh
from genmesh import Mesh, MeshError
from genmesh.examples.screens import moebius_band, multi_screen, one_sided_fracture
from genmesh.fracture.counts import piece_count
from genmesh.fracture.inflation import is_inflated, side_normals
from genmesh.fracture.sides import one_sided_loop
from genmesh.geometry.measures import cell_centres
from genmesh.geometry.orientation import orientation_graph, reversing_loop
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.topology.pairing import pair_by_vertices
from meshes import SIMPLEX, delaunay, grid, interior_rows, mixed_surface, randomly_cut


def oriented(vertices):
    """The same for all even permutations of a segment or a triangle."""
    row = vertices.tolist()
    return tuple(row) if len(row) == 2 else min(tuple(row[i:] + row[:i]) for i in range(3))


def adjacency(mesh):
    """Who meets whom through what, with each cell named by its oriented vertices."""
    names = [oriented(mesh.cells[i]) for i in range(len(mesh))]
    assert len(set(names)) == len(mesh)
    cell, ridges = mesh.cells.facets.cell, mesh.cells.facet_vertices(np.arange(len(mesh.twin)))
    return {
        (names[cell[f]], frozenset(ridges[f].tolist()), names[cell[twin]] if twin >= 0 else None)
        for f, twin in enumerate(mesh.twin)
    }


def is_compatible(mesh):
    """Equation (3), from the definition: neighbours induce opposite orientations."""
    rows = mesh.cells.facet_vertices(np.arange(len(mesh.twin)))
    for f, twin in enumerate(mesh.twin):
        if twin < 0:
            continue
        if mesh.dim == 1:
            opposite = f % 2 != twin % 2
        else:
            here, there = (rows[i][rows[i] >= 0].tolist() for i in (f, twin))
            turns = range(len(here)) if mesh.dim == 3 else [0]
            opposite = any(here[i:] + here[:i] == there[::-1] for i in turns)
        if not opposite:
            return False
    return True


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("seed", range(4))
def test_theorem_4_7_and_lemma_4_8(dim, scale, seed):
    rng = np.random.default_rng(seed)
    # A grid has coplanar fans, and a Delaunay mesh has slivers.
    plain = grid(SIMPLEX[dim], 5) if seed % 2 else delaunay(dim, 40, seed)
    points = (
        Rotation.random(rng=rng).apply(plain.points.copy()) + rng.uniform(-1e3, 1e3, 3)
    ) * scale
    mesh = Mesh.from_cells(points, {SIMPLEX[dim]: plain.cells.table})
    rows = interior_rows(mesh)
    buried = rows[~np.isin(rows, mesh.cells.facet_vertices(mesh.outer_facets)).any(axis=1)]
    mesh = mesh.cut(buried[rng.random(len(buried)) < 0.5])
    intrinsic = genmesh.inflate(mesh)
    intrinsic.validate()
    assert adjacency(intrinsic) == adjacency(genmesh.inflate(mesh, extrinsic=True))
    assert is_compatible(intrinsic) and is_inflated(intrinsic)


def test_only_the_extrinsic_inflation_is_open_at_the_mouth():
    disk = genmesh.example("cut-disk")
    assert len(genmesh.inflate(disk).boundary()) == 0
    assert len(genmesh.inflate(disk, extrinsic=True).boundary()) == 2


@pytest.mark.parametrize(
    "mesh", [delaunay(2, 20, 0), delaunay(3, 20, 0), grid("wedge", 2)], ids=repr
)
def test_lemma_3_5(mesh):
    boundary = mesh.boundary()
    assert np.array_equal(boundary.twin, pair_by_vertices(boundary.cells))


@pytest.mark.parametrize(
    "mesh",
    [
        delaunay(2, 20, 1),
        delaunay(3, 20, 1),
        grid("hexahedron", 2),
        grid("wedge", 2),
        mixed_surface(),
    ],
    ids=repr,
)
def test_lemma_3_7(mesh):
    chosen = np.random.default_rng(0).random(len(mesh)) < 0.5
    jumbled = reordered(randomly_cut(mesh, 0), mirroring(mesh.cells, chosen)).mesh
    jumbled.validate()
    assert genmesh.is_orientable(jumbled) and not is_compatible(jumbled)
    tidy = genmesh.orient(jumbled)
    assert is_compatible(tidy) and is_compatible(tidy.boundary())
    assert len(tidy.subfacets(0)) == len(randomly_cut(mesh, 0).subfacets(0))


def fan(angles):
    tips = [(np.cos(angle), np.sin(angle), 0.5) for angle in angles]
    blades = [(0, 1, 2 + i) if i % 2 else (1, 0, 2 + i) for i in range(len(angles))]
    return Mesh.from_cells([(0, 0, 0), (0, 0, 1), *tips], {"triangle": blades})


def test_nearly_coincident_and_coplanar_blades_are_ordered():
    angles = np.array([0, np.pi, 1e-11, -1e-11, np.pi + 1e-11, 2e-11])
    inflation = genmesh.inflate(fan(angles))
    cell = inflation.cells.facets.cell // 2
    neighbours = {frozenset(pair) for pair in zip(cell, cell[inflation.twin], strict=True)}
    order = np.argsort(angles)
    assert {pair for pair in neighbours if len(pair) == 2} == set(
        map(frozenset, zip(order, np.roll(order, 1), strict=True))
    )


def test_overlapping_facets_are_reported():
    with pytest.raises(MeshError, match="overlap exactly"):
        genmesh.inflate(fan([0.3, 2, 0.3]))


def test_a_volume_needs_a_fracture():
    with pytest.raises(MeshError, match="Name a fracture"):
        genmesh.inflate(grid("tetra", 1))


def test_sides_of_a_closed_surface_are_two_pieces_that_face_apart():
    inflation = genmesh.inflate(grid("hexahedron", 2).boundary())
    outward = (side_normals(inflation) * (cell_centres(inflation, np.arange(48)) - 0.5)).sum(1) > 0
    assert np.array_equal(outward, inflation.pieces() == inflation.pieces()[outward.argmax()])


def test_a_multi_screen_inflates_to_a_sphere():
    inflation = genmesh.inflate(multi_screen())
    assert [len(inflation.subfacets(d)) for d in range(3)] @ np.array([1, -1, 1]) == 2


@pytest.mark.parametrize("shape", ["triangle", "quad"])
def test_moebius_band(shape):
    band = moebius_band(12, 3, shape)
    with pytest.raises(MeshError, match="not orientable"):
        genmesh.orient(band)
    loop, graph = reversing_loop(band), orientation_graph(band)
    flips = {
        frozenset(link[:2]): link[2]
        for link in zip(graph.first, graph.second, graph.opposed, strict=True)
    }
    assert sum(flips[frozenset(step)] for step in zip(loop, np.roll(loop, 1), strict=True)) % 2 == 1
    assert len(set(loop)) == len(loop) <= 27
    inflation = genmesh.inflate(band)
    assert piece_count(inflation) == 1 and is_compatible(inflation)


def test_one_sided_fracture_inflates_to_one_orientable_piece():
    ring = one_sided_fracture()
    assert len(one_sided_loop(ring)) >= 24
    assert len(one_sided_loop(genmesh.example("screens"))) == 0
    inflation = genmesh.inflate(ring)
    assert piece_count(inflation) == 1 and genmesh.is_orientable(inflation)
    assert adjacency(inflation) == adjacency(genmesh.inflate(ring, extrinsic=True))
    assert genmesh.eigenmodes(ring, 2).values[1] > 0
