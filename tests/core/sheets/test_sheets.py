"""The counts and theorems of "On orienting edges", on cells that are turned at random."""

from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError, sheets
from genmesh.examples.screens import moebius_band
from genmesh.examples.twisted import hex_ring, moebius_ball, teardrop
from genmesh.mesh import shapes
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.groups import Group
from genmesh.mesh.topology.loops import SignedGraph
from genmesh.sheets.contraction import ContractedGraph
from genmesh.sheets.growth import grow
from genmesh.sheets.survey import survey
from meshes import delaunay, grid, interior_rows, mixed_surface, mixed_volume, randomly_cut

UNIT = np.array([(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
GAUSS = (1 - 3**-0.5) / 2
SEEDS = range(6)


def rotations(dim):
    corners = 2 * UNIT[: 2**dim, :dim] - 1
    axes, signs = permutations(range(dim)), product([1, -1], repeat=dim)
    matrices = [np.eye(dim)[list(p)] * s for p, s in product(axes, signs)]
    moved = [corners @ matrix for matrix in matrices if np.linalg.det(matrix) > 0]
    return np.array([(m[:, None] == corners).all(2).argmax(1) for m in moved])


def turned(mesh, seed):
    """With each quad or hex rotated at random."""
    table, order = rotations(mesh.dim), np.arange(len(mesh.cells.vertices))
    for shape, cells, corners in mesh.cells.blocks():
        if shape in (shapes.QUAD, shapes.HEXAHEDRON):
            choice = np.random.default_rng(seed).integers(len(table), size=len(cells))
            order[corners] = np.take_along_axis(corners, table[choice], axis=1)
    return reordered(mesh, order).mesh


def counts(mesh):
    found = sheets.find(mesh)
    return len(found), found.moebius.sum()


def jacobians(mesh, inset=0.0):
    """At every corner of every box, or some way in from it along each axis."""
    places = UNIT[: 2**mesh.dim, : mesh.dim]
    points = mesh.points[mesh.cells.table][..., : mesh.dim]
    columns = []
    for step in np.eye(mesh.dim, dtype=int):
        across = ((places ^ step)[:, None] == places).all(2).argmax(1)
        columns.append((points[:, across] - points) * (1 - 2 * places @ step)[:, None])
    weights = np.where(places[:, None] == places, 1 - inset, inset).prod(axis=2)
    return np.linalg.det(np.stack([weights @ column for column in columns], axis=-1))


def assert_orients(mesh):
    oriented = sheets.orient(mesh)
    oriented.validate()
    assert sheets.is_consistent(oriented)
    assert np.array_equal(np.sort(oriented.cells.table), np.sort(mesh.cells.table))
    assert cut_rows(oriented) == cut_rows(mesh)
    assert len(oriented.subfacets(0)) == len(mesh.subfacets(0))
    return oriented


def cut_rows(mesh):
    return {frozenset(row) for row in mesh.cells.facet_vertices(mesh.cut_facets).tolist()}


def assert_conforming(mesh):
    """Uncut, it has the adjacency that its vertices alone would give."""
    again = Mesh.from_cells(mesh.points, {mesh.cells.shapes[0].name: mesh.cells.table})
    assert np.array_equal(again.twin, mesh.uncut_twin)


def plain_classes(mesh):
    """The definition itself: join the directed generalized edges that are opposite in a box."""
    edges, leader = mesh.subfacets(1), {}

    def find(dart):
        while leader.setdefault(dart, dart) != dart:
            dart = leader[dart]
        return dart

    split = mesh.cells.split(1)
    for cell in np.flatnonzero(
        np.isin(mesh.cells.kinds, [shapes.QUAD.code, shapes.HEXAHEDRON.code])
    ):
        along = {}
        for edge in range(*split.offsets[cell : cell + 2]):
            for tail, head in (split.corners[edge], split.corners[edge][::-1]):
                step = UNIT[head - mesh.cells.offsets[cell]] - UNIT[tail - mesh.cells.offsets[cell]]
                dart = edges.labels[edge], mesh.cells.vertices[tail]
                leader[find(dart)] = find(along.setdefault(tuple(step), dart))
    pairs = {
        frozenset(find((edge, vertex)) for vertex in edges.vertices[edge]) for edge, _ in [*leader]
    }
    return len(pairs), sum(len(pair) == 1 for pair in pairs)


@pytest.mark.parametrize(("quarters", "expected"), [(0, (14, 0)), (1, (13, 1)), (2, (14, 2))])
def test_ring_of_twelve_hexes(quarters, expected):
    ring = turned(hex_ring(quarters), quarters)
    assert counts(ring) == expected
    assert sheets.find(ring).self_crossing.sum() == (quarters == 1)
    assert jacobians(ring).min() > 0
    cut = ring.cut(interior_rows(ring)[:1])
    assert counts(cut) == (14, 0)
    assert_orients(cut)


@pytest.mark.parametrize(("width", "expected"), [(1, (13, 1)), (2, (13, 0)), (3, (14, 1))])
def test_a_one_sided_band_has_a_moebius_sheet_only_at_odd_widths(width, expected):
    band = turned(moebius_band(12, width, "quad"), width)
    assert not genmesh.is_orientable(band)
    assert counts(band) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_sheets_are_the_classes_of_the_definition(seed):
    solids = hex_ring(seed % 4, 7, 3), moebius_ball(), mixed_volume()
    for mesh in (*solids, moebius_band(9, 3, "quad"), mixed_surface()):
        mesh = turned(randomly_cut(mesh, seed, 0.06 * seed), seed)
        assert counts(mesh) == plain_classes(mesh)


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_10_every_plane_mesh_of_quads_is_orientable(seed):
    for mesh in (sheets.subdivide(delaunay(2, 30, seed)).mesh, teardrop(2 + seed), grid("quad", 7)):
        mesh = turned(randomly_cut(mesh, seed, 0.04 * seed), seed)
        assert not sheets.is_consistent(mesh)
        oriented = assert_orients(mesh)
        assert jacobians(oriented).min() > 0
        assert sheets.is_consistent(oriented.uncut)


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_15_one_split_along_the_moebius_sheets_is_enough(seed):
    for mesh in (hex_ring(1 + seed % 3, 9 + seed, 3), moebius_ball(), moebius_band(8, 5, "quad")):
        mesh = turned(mesh, seed)
        found = sheets.find(mesh)
        with pytest.raises(MeshError, match=r"Möbius sheets?\. An edge carried round a loop of"):
            sheets.orient(mesh)
        repaired = sheets.repair(mesh)
        crossed = found.moebius[found.labels].sum(axis=1)
        assert np.array_equal(np.bincount(repaired.parents), 2**crossed)
        assert counts(repaired.mesh) == (len(found), 0), "each Möbius sheet stays one sheet"
        assert_conforming(repaired.mesh)
        oriented = assert_orients(turned(repaired.mesh, seed))
        assert mesh.dim == 2 or jacobians(oriented).min() > 0
        assert_orients(turned(genmesh.refine(mesh).mesh, seed))


def test_a_cell_crossed_three_times_becomes_eight():
    # Two loops of hexes leave the first and return to it, tying its three axes into one sheet.
    first, rows, count = np.arange(8), [], 8
    for start, end in (([4, 5, 6, 7], [1, 5, 6, 2]), ([3, 2, 1, 0], [0, 3, 7, 4])):
        slices = [start, count + np.arange(4), count + 4 + np.arange(4), end]
        rows += [np.r_[a, b] for a, b in pairwise(slices)]
        count += 8
    points, most = np.random.default_rng(0).random((count, 3)), set()
    for one, other in product(range(4), repeat=2):
        cells = np.array([first, *rows])
        cells[3, 4:], cells[6, 4:] = np.roll(cells[3, 4:], one), np.roll(cells[6, 4:], other)
        mesh = Mesh.from_cells(points, {"hexahedron": cells})
        assert counts(mesh) == plain_classes(mesh)
        repaired = sheets.repair(mesh)
        assert_orients(turned(repaired.mesh, one))
        if len(set(sheets.find(mesh).labels[0])) == 1:
            most.add(np.bincount(repaired.parents)[0])
    assert 8 in most


@pytest.mark.parametrize("seed", SEEDS)
def test_repair_keeps_the_sides_of_a_fracture_matched(seed):
    ring = hex_ring(2, 8, 3)
    ring = replace(ring, groups=(Group("all", 2, interior_rows(ring)),))
    # Only the middle ring of cells keeps its Möbius sheets, and cuts surround it.
    rows = interior_rows(ring)
    lengthwise = np.ptp(rows // 16, axis=1) > 0
    in_middle = np.isin(rows % 16, [5, 6, 9, 10]).all(axis=1)
    drawn = np.random.default_rng(seed).random(len(rows)) < 0.1
    mesh = turned(ring.cut(rows[lengthwise | (drawn & ~in_middle)]), seed)
    assert sheets.find(mesh).moebius.any()
    repaired = sheets.repair(mesh).mesh
    assert_orients(repaired)
    assert_conforming(repaired)
    assert len(repaired.uncut.boundary_facets) == 8 * 4 * 4
    assert repaired.pieces().max() == mesh.pieces().max()
    assert repaired.cut("all").pieces().max() == len(ring) - 1


def test_repair_leaves_alone_what_a_fracture_has_mended():
    ring = hex_ring(2)
    cut = ring.cut(interior_rows(ring)[:1])
    assert sheets.repair(cut).mesh is cut


def test_repair_among_other_shapes():
    band = moebius_band(12, 3, "quad")
    quads = band.cells.table
    apart = Mesh.from_cells(band.points, {"quad": quads[1:], "triangle": [quads[0, :3]]})
    assert len(sheets.repair(apart).mesh) == len(apart) + 12
    assert_orients(sheets.repair(apart).mesh)
    ring = hex_ring(2)
    base = ring.cells.table[0, [0, 1, 5, 4]]
    points = np.vstack([ring.points, 2 * ring.points[base].mean(axis=0)])
    capped = Mesh.from_cells(points, {"hexahedron": ring.cells.table, "pyramid": [[*base, 48]]})
    with pytest.raises(MeshError, match=r"ends on pyramids.*Refine the whole mesh"):
        sheets.repair(capped)
    assert_orients(genmesh.refine(capped).mesh)


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_17_extruded_quads_are_orientable(seed):
    cap = sheets.subdivide(delaunay(2, 12, seed)).mesh
    cap = replace(cap, points=cap.points + np.outer((cap.points**2).sum(1), [0, 0, 0.2]))
    for surface in (teardrop(2 + seed), cap):
        surface = turned(randomly_cut(surface, seed, 0.2), seed)
        solid = sheets.extrude(surface, 3, height=0.03)
        assert_conforming(solid)
        assert len(solid.subfacets(0)) == 4 * len(surface.subfacets(0))
        assert counts(solid) == (counts(surface)[0] + 3 * (surface.pieces().max() + 1), 0)
        assert jacobians(assert_orients(turned(solid, seed))).min() > 0


def test_extrusion_sweeps_groups_and_refuses_what_it_cannot_do():
    square = grid("quad", 2)
    groups = {"crack": [[1, 4], [4, 7]], "corner": [0]}
    solid = sheets.extrude(Mesh.from_cells(square.points, {"quad": square.cells.table}, groups), 2)
    assert solid.points[:, 2].max() == pytest.approx(1)
    assert solid.cut("crack").pieces().max() == 1
    assert solid.groups[1].members.tolist() == [0, 4]
    for arguments, options, reason in (
        ((grid("triangle", 2),), {}, "quads alone"),
        ((moebius_band(12, 2, "quad"),), {}, "one-sided"),
        ((square, 0), {}, "whole number"),
        ((square,), {"height": float("nan")}, "above zero"),
    ):
        with pytest.raises(MeshError, match=reason):
            sheets.extrude(*arguments, **options)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("dim", [2, 3])
def test_theorem_18_a_subdivision_has_one_orientable_sheet_per_generalized_vertex(dim, seed):
    mesh = randomly_cut(delaunay(dim, 14, seed), seed, 0.12 * seed)
    fine = sheets.subdivide(mesh).mesh
    assert_conforming(fine)
    assert len(fine.cut_facets) == dim * len(mesh.cut_facets)
    assert counts(turned(fine, seed)) == (len(mesh.subfacets(0)), 0)
    assert jacobians(assert_orients(turned(fine, seed))).min() > 0
    found, foreseen = sheets.find(fine), survey(mesh)
    assert sorted(found.sizes) == sorted(foreseen.sizes)
    assert not found.self_crossing.any()


def test_other_subdivisions():
    for mesh in (grid("wedge", 2), grid("tetra", 2), mixed_surface()):
        fine = sheets.subdivide(mesh).mesh
        assert jacobians(fine, GAUSS).mean(axis=1).sum() == pytest.approx(1)
        assert_orients(turned(fine, 0))
    band = moebius_band(12, 1)
    assert counts(sheets.subdivide(band).mesh) == (24, 0), "one-sided, with no Möbius sheet"
    with pytest.raises(MeshError, match="pyramids cannot be subdivided"):
        sheets.subdivide(mixed_volume())
    with pytest.raises(MeshError, match=r"has none\. Subdivide"):
        sheets.find(band)
    with pytest.raises(MeshError, match="curve has no parallel edges"):
        sheets.find(band.boundary())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_loop_is_closed_and_brings_an_edge_back_reversed(seed):
    for mesh, length in ((hex_ring(2, 20, 3), 20), (hex_ring(1, 20), 40), (moebius_ball(), None)):
        mesh = turned(mesh, seed)
        found = sheets.find(mesh)
        sheet = found.moebius.argmax()
        loop = found.loop(sheet)
        assert len(loop) == (length or len(loop)) > 0
        assert set(loop) <= set(found.cells(sheet))
        rows = [set(mesh.cells[cell]) for cell in loop]
        assert all(len(rows[i] & rows[i - 1]) == 4 for i in range(len(rows)))
        alone = Mesh.from_cells(mesh.points, {"hexahedron": mesh.cells.table[np.unique(loop)]})
        assert plain_classes(alone)[1] > 0
        assert not len(found.loop(found.moebius.argmin()))
    with pytest.raises(MeshError, match="no sheet 99"):
        found.loop(99)


@pytest.mark.parametrize("shape", ["quad", "hexahedron"])
def test_cells_that_are_inside_out_come_out_positive(shape):
    mesh = grid(shape, 3)
    mesh = turned(reordered(mesh, mirroring(mesh.cells, np.arange(len(mesh)) % 3 == 0)).mesh, 0)
    assert jacobians(mesh).min() < 0
    assert jacobians(assert_orients(mesh)).min() > 0


@pytest.mark.parametrize("seed", range(30))
def test_contracting_a_graph_keeps_its_signed_components(seed):
    random = np.random.default_rng(seed)
    links = *random.integers(40, size=(2, 2 * seed + 1)), random.random(2 * seed + 1) < 0.3
    plain, contracted = SignedGraph(40, *links), ContractedGraph(40, *links)
    for name in ("component", "twisted", "flipped"):
        assert np.array_equal(getattr(plain, name), getattr(contracted, name))


def test_directed_edges_are_parallel_in_a_block():
    block = turned(grid("hexahedron", 3), 0)
    found = sheets.find(block)
    tails, heads = block.points[found.directed_edges.T]
    assert len(np.unique(np.c_[found.of_edges, np.rint(3 * (heads - tails))], axis=0)) == 9
    assert found.sizes.tolist() == [9] * 9


def test_growth_spreads_a_cell_a_step_and_clashes_opposite_its_seed():
    found = sheets.find(turned(moebius_band(12, 1, "quad"), 1))
    growth = grow(found, int(np.argmax(found.moebius[found.labels])))
    assert np.bincount(growth.steps).tolist() == [0, 2, 2, 2, 2, 2, 2]
    assert [growth.arrows(step)[1].sum() for step in (5, 6)] == [0, 2]


def test_the_ball_is_a_ball():
    """A manifold that collapses to a point is a ball (Whitehead)."""
    mesh = moebius_ball()
    assert counts(mesh)[1] == 1
    assert jacobians(mesh).min() > 0
    skin = mesh.boundary()
    for each in (mesh, skin):
        for dim in range(each.dim):
            assert len(set(each.subfacets(dim).parent)) == len(each.subfacets(dim)), "no pinch"
    assert len(skin.subfacets(0)) - len(skin.subfacets(1)) + len(skin) == 2
    faces = {frozenset(r) for d in range(4) for r in mesh.subfacets(d).vertices.tolist()}
    above = {face: {other for other in faces if face < other} for face in faces}
    while free := next((face for face in faces if len(above[face] & faces) == 1), None):
        faces -= {free, *above[free]}
    assert len(faces) == 1
