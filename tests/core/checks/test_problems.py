"""Each kind of finding is found where it was planted, and nowhere in a sound mesh."""

from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh import Mesh, MeshError
from genmesh.checks.point_contacts import point_contacts
from genmesh.checks.survey import findings
from genmesh.fracture.sides import extrinsic_inflation
from genmesh.mesh import shapes
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import multiplicities, ordinary_mesh
from genmesh.mesh.source import ExtraNodes, Source
from genmesh.remesh.weld import weld
from meshes import delaunay, facets_where, grid, mixed_surface, mixed_volume, randomly_cut

SOUND = {
    "line": lambda: Mesh.from_cells(
        np.arange(5.0)[:, None], {"line": [(0, 1), (2, 1), (2, 3), (3, 4)]}
    ),
    **{s: lambda s=s: grid(s, 3) for s in ("triangle", "quad", "tetra", "hexahedron", "wedge")},
    "mixed surface": mixed_surface,
    "mixed volume": mixed_volume,
}
PLACINGS = [(1.0, 0.0), (1e-6, 0.0), (1.0, 1e5), (1e-150, 0.0), (1e150, 0.0)]
TURN = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
TURN *= np.linalg.det(TURN)


def found(mesh):
    return {f.kind: [f.place(i).tolist() for i in range(len(f))] for f in findings(mesh)}


def placed(mesh, scale, offset):
    return replace(mesh, points=mesh.points @ TURN * scale + offset)


def moved(mesh, vertex, to):
    points = mesh.points.copy()
    points[vertex] = to
    return replace(mesh, points=points)


def split(mesh):
    """The mesh as a solver gets it, with a point for each generalized vertex."""
    vertices = mesh.subfacets(0)
    return ordinary_mesh(mesh.points[vertices.parent], mesh.cells.with_vertices(vertices.labels))


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize(("scale", "offset"), PLACINGS)
def test_sound_flat_and_repeated_cells_at_any_scale(name, scale, offset):
    mesh = SOUND[name]()
    assert found(placed(mesh, scale, offset)) == {}
    squashed = replace(mesh, points=mesh.points * [0, 1, 1])
    assert len(found(placed(squashed, scale, offset))["degenerate_cells"]) == len(mesh)
    twice = ordinary_mesh(mesh.points, mesh.cells.take(np.r_[np.arange(len(mesh)), 1]))
    faults = found(placed(twice, scale, offset))
    assert set(faults) == {"repeated_cells", "branching_facets"}
    assert faults["repeated_cells"] == [[1, len(mesh)]]


@pytest.mark.parametrize("shape", ["quad", "tetra", "hexahedron"])
def test_boundary_layers_are_not_degenerate(shape):
    mesh = grid(shape, 2)
    assert found(replace(mesh, points=mesh.points * [1e-6, 1, 1e-6])) == {}


@pytest.mark.parametrize(
    ("shape", "order"),
    [
        ("triangle", "021"),
        ("quad", "0321"),
        ("tetra", "0213"),
        ("wedge", "345012"),
        ("hexahedron", "45670123"),
    ],
)
@pytest.mark.parametrize(("scale", "offset"), PLACINGS)
def test_a_mirrored_cell_is_inverted(shape, order, scale, offset):
    mesh = grid(shape, 3)
    rows = mesh.cells.table.copy()
    rows[0] = rows[0, list(map(int, order))]
    mirrored = Mesh.from_cells(mesh.points, {shape: rows})
    assert found(placed(mirrored, scale, offset)) == {"inverted_cells": [[0]]}


def test_folds_are_where_the_determinant_is_negative_however_faces_wind():
    mesh = moved(grid("tetra", 3), 21, (0.75, 0.4, 0.37))
    at = mesh.points[mesh.cells.table]
    negative = np.flatnonzero(np.linalg.det(at[:, 1:] - at[:, :1]) < 0)[:, None].tolist()
    assert negative
    assert found(mesh) == {"inverted_cells": negative}
    faces = np.random.default_rng(0).permuted(mesh.cells.table[:, shapes.TETRA.facets], axis=2)
    assert found(Mesh.from_cells(mesh.points, {"polyhedron": faces})) == found(mesh)


def test_a_flipped_normal_on_a_curved_surface_but_not_a_moebius_band():
    box = grid("hexahedron", 2).boundary()
    rows = box.cells.table.copy()
    rows[3] = rows[3, ::-1]
    assert found(Mesh.from_cells(box.points, {"quad": rows}))["inverted_cells"] == [[3]]
    points = np.random.default_rng(0).normal(size=(5, 3))
    band = [(i, (i + 1) % 5, (i + 2) % 5) for i in range(5)]
    assert found(Mesh.from_cells(points, {"triangle": band})) == {}


def test_dented_corners():
    assert found(moved(grid("quad", 2), 4, (0.2, 0.2, 0))) == {"inverted_corners": [[0]]}
    assert found(moved(grid("hexahedron", 2), 13, (0.25,) * 3)) == {"inverted_corners": [[0]]}


def test_a_collapsed_cell_that_the_reader_skips_is_reported(tmp_path):
    (path := tmp_path / "a.off").write_text("OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 1 1 2\n")
    assert found(genmesh.read(path)) == {"collapsed_cells": [[1, 1, 2]]}


def test_the_nodes_of_a_collapsed_second_order_cell_are_not_unused(tmp_path):
    nodes = "1,0,0\n2,2,0\n3,0,2\n4,1,0\n5,1,1\n6,0,1\n"
    (path := tmp_path / "a.inp").write_text(
        f"*NODE\n{nodes}*ELEMENT,TYPE=CPS8\n1,1,2,3,3,4,5,3,6\n"
    )
    mesh = genmesh.read(path)
    assert found(mesh) == {}
    assert found(replace(mesh, source=replace(mesh.source, notes=()))) == {}
    genmesh.write(tmp_path / "a.genmesh", mesh)
    assert found(genmesh.read(tmp_path / "a.genmesh")) == {}


@pytest.mark.parametrize("shape", ["triangle", "tetra", "hexahedron"])
@pytest.mark.parametrize("share", [0.02, 0.3])
def test_the_two_cells_of_an_inflation_are_no_fault(shape, share):
    mesh = randomly_cut(grid(shape, 4), 3, share)
    assert not {"repeated_cells", "inverted_cells"} & set(found(mesh.boundary()))
    flat = grid(shape, 4)
    screen = flat.cut(facets_where(flat, lambda x, y, z: (x == 0.5) & (y < 0.5)))
    assert set(found(extrinsic_inflation(screen))) == {"unused_points"}


@pytest.mark.parametrize("seed", range(6))
def test_point_contacts_are_where_the_trace_is_not_surjective(seed):
    """Theorem 5.5: there, and only there, the boundary has more P1 functions than the volume."""
    mesh = randomly_cut([delaunay(3, 40, seed), mixed_volume()][seed % 2], seed, 0.1)
    surplus = np.flatnonzero(multiplicities(mesh.boundary()) > multiplicities(mesh))
    assert len(surplus)
    assert point_contacts(mesh).tolist() == surplus.tolist()


def test_a_bow_tie_is_a_point_contact_and_a_cut_is_not():
    points = [(0, 0), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    bow_tie = Mesh.from_cells(points, {"triangle": [(0, 1, 2), (0, 3, 4)]})
    assert found(bow_tie) == {"point_contacts": [[0]]}
    assert not len(point_contacts(randomly_cut(grid("triangle", 5), 0)))


def test_unopened_facets_and_loose_pieces():
    mesh = grid("quad", 3)
    lens = mesh.cut([(5, 6)])
    assert found(lens) == {"unopened_facets": [lens.cut_facets.tolist()]}
    assert found(mesh.cut([(1, 5), (4, 5)])) == {"loose_pieces": [[0]]}


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize(("scale", "offset"), PLACINGS[:3])
def test_recovering_undoes_splitting(name, scale, offset):
    cracked = randomly_cut(SOUND[name](), 2, 0.5)
    apart = split(cracked)
    noise = np.random.default_rng(0).normal(size=apart.points.shape) * 1e-8
    apart = placed(replace(apart, points=apart.points + noise), scale, offset)
    assert len(found(apart)["coincident_points"]) == (multiplicities(cracked) > 1).sum() > 0
    done = weld(apart)
    assert np.array_equal(done.mesh.cells.vertices, cracked.cells.vertices)
    assert np.array_equal(done.mesh.twin, cracked.uncut_twin)
    assert np.array_equal(done.mesh.with_cuts(done.seam).twin, apart.twin)


def test_welding_keeps_groups_numbers_second_order_nodes_and_cuts():
    # Three quadratic triangles: the first two share no node, the last two only their corners.
    corners = np.array([(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1), (2, 0), (9, 9)], float)
    rows = np.array([(0, 1, 2), (3, 4, 5), (3, 6, 4)])
    middles = (corners[rows] + corners[np.roll(rows, -1, axis=1)]).reshape(-1, 2) / 2
    mesh = Mesh.from_cells(np.vstack([corners, middles]), {"triangle": rows})
    extra = ExtraNodes("triangle6", np.arange(3), 8 + np.arange(9).reshape(3, 3))
    groups = (Group("lips", 1, np.array([(1, 2), (5, 3)])), Group("left", 2, np.array([0])))
    source = Source("test", 100 + np.arange(17), np.array([7, 8, 9]), (extra,))
    mesh = replace(mesh, groups=groups, source=source).cut([(3, 4)])
    assert found(mesh)["unused_points"] == [[7]]
    done = weld(mesh)
    welded = done.mesh
    assert (done.removed, len(done.seam)) == (4, 2)
    assert np.array_equal(welded.cut_facets, mesh.cut_facets)
    assert np.array_equal(mesh.points[welded.source.point_numbers - 100], welded.points)
    assert np.array_equal(
        welded.points[welded.source.extra_nodes[0].nodes], mesh.points[extra.nodes]
    )
    assert [group.members.tolist() for group in welded.groups] == [[[1, 2]], [0]]
    assert welded.source.cell_numbers.tolist() == [7, 8, 9]


def test_a_cohesive_cell_is_never_collapsed():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (1, 0), (1, 1)]
    with pytest.raises(MeshError, match="cohesive"):
        weld(Mesh.from_cells(points, {"quad": [(0, 1, 2, 3), (1, 4, 5, 2)]}))
