"""Faults of adjacency are found wherever the mesh lies, and cavities and cracks are not faults."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import genmesh
from genmesh import Mesh
from genmesh.checks.survey import findings
from genmesh.geometry.measures import cell_centres, facet_centres
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import ordinary_mesh
from genmesh.remesh.weld import weld
from meshes import delaunay, facets_where, grid, mixed_surface, mixed_volume

TURN = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
PLACINGS = [(TURN, 1e5), (1e-9 * TURN, 0.0), (1e120 * np.eye(3), -3e121)]
SHAPES = ["triangle", "quad", "tetra", "hexahedron", "wedge"]


@pytest.fixture(params=PLACINGS, ids=["far", "tiny", "huge"])
def found(request):
    matrix, shift = request.param
    return lambda mesh: {
        f.kind: f for f in findings(replace(mesh, points=mesh.points @ matrix + shift))
    }


def beside(first, second, shift=(1, 0, 0), welded=True):
    cells = second.cells.with_vertices(second.cells.vertices + len(first.points))
    points = np.vstack([first.points, second.points + shift])
    mesh = ordinary_mesh(points, Cells.joined([first.cells, cells]))
    return weld(mesh).mesh if welded else mesh


def without(mesh, gone):
    kept = ~gone(*cell_centres(mesh, np.arange(len(mesh))).T)
    return ordinary_mesh(mesh.points, mesh.cells.take(np.flatnonzero(kept)))


def bent(mesh):
    x, y, z = mesh.points.T
    return replace(mesh, points=np.column_stack([x + 0.3 * y * z + 0.2 * y * y, y, z]))


def on_interface(mesh):
    return mesh.outer_facets[np.isclose(facet_centres(mesh, mesh.outer_facets)[:, 0], 1)].tolist()


def quarter_turned(mesh):
    return replace(mesh, points=mesh.points[:, [0, 2, 1]] * [1, -1, 1] + [0, 1, 0])


@pytest.mark.parametrize("shaped", [lambda mesh: mesh, bent], ids=["flat", "bent"])
@pytest.mark.parametrize(
    ("left", "right", "cause"),
    [
        (grid("tetra", 2), quarter_turned(grid("tetra", 2)), "16 with crossed diagonals"),
        (grid("hexahedron", 2), grid("tetra", 2), "12 where quads or polygons meet"),
        (grid("hexahedron", 2), grid("hexahedron", 4), "20 at hanging nodes"),
        (grid("tetra", 2), grid("tetra", 4), "40 at hanging nodes"),
        (grid("quad", 2), grid("triangle", 6), "8 at hanging nodes"),
        (grid("quad", 3), grid("quad", 4), "7 where the sides are meshed differently"),
        (grid("tetra", 3), grid("wedge", 4), "34 where the sides are meshed differently"),
    ],
)
def test_just_the_facets_of_an_interface_are_unmatched(left, right, cause, shaped, found):
    mesh = beside(left, right)
    faults = found(shaped(mesh))
    assert faults["unmatched_facets"].members.tolist() == on_interface(mesh)
    assert cause in faults["unmatched_facets"].meaning
    assert set(faults) <= {"unmatched_facets", "split_vertices", "point_contacts"}


def test_hanging_nodes_on_the_crease_of_a_shell(found):
    mesh = beside(grid("quad", 2), grid("quad", 4))
    x, y, _ = mesh.points.T
    creased = replace(mesh, points=np.column_stack([np.minimum(x, 1), y, np.maximum(x, 1)]))
    assert found(creased)["unmatched_facets"].members.tolist() == on_interface(mesh)


@pytest.mark.parametrize("shape", SHAPES)
def test_cavities_slits_and_thin_plates_are_sound(shape, found):
    block = grid(shape, 3)
    hollow = without(block, lambda x, y, z: (abs(x - 0.5) < 1 / 6) & (abs(y - 0.5) < 1 / 6))
    narrow = hollow.points.copy()
    narrow[:, 0] = np.interp(narrow[:, 0], [0, 1 / 3, 2 / 3, 1], [0, 0.495, 0.505, 1])
    plate = replace(block, points=block.points * [1e-3, 1, 1])
    apart = beside(block, grid(shape, 4), (1.02, 0, 0), welded=False)
    for mesh in (hollow, replace(hollow, points=narrow), plate, apart):
        assert not found(mesh)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("opening", [0, 1e-4, 0.02])
def test_a_crack_that_came_split_is_not_unmatched(shape, opening, found):
    block = grid(shape, 4)
    cracked = block.cut(facets_where(block, lambda x, y, z: (x == 0.5) & (y < 0.75)))
    copies = cracked.subfacets(0)
    points = block.points[copies.parent]
    side = np.zeros(len(points))
    side[copies.labels] = cell_centres(block, block.cells.corner_cells)[:, 0] - 0.5
    points[:, 0] += opening * np.sign(side) * (np.bincount(copies.parent)[copies.parent] > 1)
    mesh = ordinary_mesh(points, block.cells.with_vertices(copies.labels))
    assert set(found(mesh)) == (set() if opening else {"coincident_points"})


def test_irregular_meshes_have_no_fault_of_adjacency(found):
    voronoi = [genmesh.example(name).uncut for name in ("voronoi-2d", "voronoi-3d")]
    for mesh in (delaunay(2, 200, 0), delaunay(3, 200, 0), bent(mixed_volume()), *voronoi):
        assert set(found(mesh)) <= {"slivers", "inverted_cells"}


@pytest.mark.parametrize("block", [*(grid(s, 3) for s in SHAPES), mixed_surface(), mixed_volume()])
@pytest.mark.parametrize("shift", [(0.52, 0.13, 0), (0.97, 0.04, 0), (0.93, 0.95, 0)])
def test_overlapping_blocks(block, shift, found):
    mesh = beside(block, block, shift, welded=False)
    faults = found(mesh)
    assert set(faults) == {"overlapping_cells"}
    for cell in faults["overlapping_cells"].members:
        at = mesh.points[mesh.cells[cell]][:, :2]
        assert (at.max(axis=0) > shift[:2]).all() and (at.min(axis=0) < 1).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_body_inside_another_or_on_top_of_it_overlaps(shape, found):
    block = grid(shape, 2)
    small = replace(block, points=block.points / 100)
    inside = beside(block, small, (0.31, 0.22, 0.13 * (block.dim == 3)), welded=False)
    assert set(found(inside)) == {"overlapping_cells"}
    twice = beside(block, block, (0, 0, 0), welded=False)
    assert set(found(twice)) == {"overlapping_cells", "coincident_points"}


@pytest.mark.parametrize(("shift", "count"), [((1, 1, 1), 1), ((1, 1, 0), 3)])
def test_solids_that_meet_at_a_corner_or_an_edge_split_with_no_cut(shift, count, found):
    faults = found(beside(grid("tetra", 2), grid("hexahedron", 2), shift))
    assert {kind: len(f) for kind, f in faults.items()} == {"split_vertices": count}


@pytest.mark.parametrize(("quarters", "sheets"), [(0, 0), (1, 1), (2, 2)])
def test_a_twisted_ring_of_hexes_has_moebius_sheets(quarters, sheets, found):
    u = np.linspace(0, 2 * np.pi, 12, endpoint=False)[:, None]
    v = quarters * u / 4 - np.arange(4) * np.pi / 2
    r = 5 + np.cos(v)
    points = np.stack([r * np.cos(u), r * np.sin(u), np.sin(v)], axis=-1).reshape(-1, 3)
    rings = np.arange(48).reshape(12, 4)
    hexes = np.hstack([rings, np.vstack([rings[1:], np.roll(rings[0], quarters)])])
    faults = found(Mesh.from_cells(points, {"hexahedron": hexes}))
    expected = {"moebius_sheets": [12]} if quarters == 1 else {"moebius_sheets": [12, 12]}
    sizes = {kind: np.diff(f.offsets).tolist() for kind, f in faults.items()}
    assert sizes == (expected if sheets else {})


@pytest.mark.parametrize(("height", "kinds"), [(0.01, {"slivers"}), (0.2, set())])
def test_slivers(height, kinds, found):
    cap = Mesh.from_cells([(-1, 0), (1, 0), (0, height)], {"triangle": [(0, 1, 2)]})
    kite = [(-1, 0, 0), (1, 0, 0), (0, 1, height), (0, -1, height)]
    assert set(found(cap)) == kinds
    assert set(found(Mesh.from_cells(kite, {"tetra": [(0, 1, 2, 3)]}))) == kinds


def test_a_fold_is_not_blamed_on_corner_order(found):
    square = grid("triangle", 3)
    points, rows = square.points.copy(), square.cells.table.copy()
    points[5] = 0.8, 0.45, 0
    rows[0] = rows[0, ::-1]
    folded = found(replace(square, points=points))["inverted_cells"].meaning
    assert "folds over" in folded and "changes no result" not in folded
    mirrored = found(Mesh.from_cells(square.points, {"triangle": rows}))["inverted_cells"].meaning
    assert "folds" not in mirrored and "changes no result" in mirrored
