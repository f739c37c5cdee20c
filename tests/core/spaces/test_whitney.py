from itertools import combinations, pairwise, permutations
from math import factorial

import numpy as np
import pytest
from scipy import sparse

import genmesh
from genmesh import Mesh, MeshError, WhitneyForms
from genmesh.checks.point_contacts import point_contacts
from genmesh.examples.screens import moebius_band
from genmesh.mesh.topology.null_space import null_space
from meshes import (
    delaunay,
    facets_where,
    grid,
    interior_rows,
    mixed_surface,
    mixed_volume,
    randomly_cut,
)


def curve():
    points = [(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 1, 1), (5, 5, 5)]
    return Mesh.from_cells(points, {"line": [(0, 1), (2, 1), (2, 3), (3, 0)]})


MESHES = {
    "curve": lambda: curve().cut([(1,)]),
    "triangles": lambda: randomly_cut(delaunay(2, 20, 0), 0),
    "tets": lambda: randomly_cut(delaunay(3, 12, 1), 1),
    "lens": lambda: genmesh.example("ten-triangles"),
    "doubled": lambda: genmesh.example("two-sided-segment"),
    "band": lambda: moebius_band(9, 2),
    "inflated": lambda: genmesh.inflate(moebius_band(9, 2)),
}
every_mesh = pytest.mark.parametrize("name", MESHES)


def rank(matrix):
    return np.linalg.matrix_rank(matrix.toarray()) if min(matrix.shape) else 0


def spaces(mesh):
    return [WhitneyForms(mesh, degree) for degree in range(mesh.dim + 1)]


def spanned(mesh, rows):
    """The vector of each oriented edge or triangle, as long as its measure."""
    edges = mesh.points[rows[:, 1:]] - mesh.points[rows[:, :1]]
    return edges[:, 0] if rows.shape[1] == 2 else np.cross(edges[:, 0], edges[:, 1]) / 2


def measures(mesh):
    edges = mesh.points[mesh.cells.table[:, 1:]] - mesh.points[mesh.cells.table[:, :1]]
    return np.sqrt(np.linalg.det(edges @ edges.mT)) / factorial(mesh.dim)


@every_mesh
def test_a_coefficient_is_the_integral_over_its_subfacet_from_every_cell(name):
    mesh = MESHES[name]()
    for forms in spaces(mesh):
        weights = np.random.default_rng(0).normal(size=len(forms))
        for subfacets in mesh.subfacets(forms.degree).local_to_global.T:
            rows = forms.vertices[subfacets]
            centres = (mesh.cells.table[:, :, None] == rows[:, None]).mean(axis=2)
            values = forms.evaluate(weights, np.arange(len(mesh)), centres)
            if forms.degree == mesh.dim:
                values = values * measures(mesh)
            elif forms.degree:
                values = (values * spanned(mesh, rows)).sum(axis=1)
            assert values == pytest.approx(weights[subfacets])


@every_mesh
def test_d_twice_is_zero_and_commutes_with_the_trace(name):
    mesh = MESHES[name]()
    forms, boundary = spaces(mesh), mesh.boundary()
    for lower, upper in pairwise(forms):
        assert rank(lower.derivative()) and not rank(upper.derivative() @ lower.derivative())
        if len(boundary) and boundary.dim:
            there = WhitneyForms(boundary, lower.degree).derivative() @ lower.trace()
            assert np.array_equal(there.toarray(), (upper.trace() @ lower.derivative()).toarray())
        assert lower.trace().shape[0] == (len(boundary) and len(boundary.subfacets(lower.degree)))


def test_d_is_the_gradient_the_curl_and_the_divergence():
    mesh = genmesh.orient(MESHES["tets"]().uncut)
    (hats, edges, faces, cells), every, at = (
        spaces(mesh),
        np.arange(len(mesh)),
        [0.1, 0.2, 0.3, 0.4],
    )
    axis = np.array([1.0, -2.0, 0.5])

    def derivative(forms, higher, field):
        centres = mesh.points[forms.vertices].mean(axis=1)
        integrals = (field(centres) * spanned(mesh, forms.vertices)).sum(axis=1)
        return higher.evaluate(forms.derivative() @ integrals, every, at)

    assert np.allclose(edges.evaluate(hats.derivative() @ (mesh.points @ axis), every, at), axis)
    assert np.allclose(derivative(edges, faces, lambda x: np.cross(axis, x)), 2 * axis)
    corners = mesh.points[mesh.cells.table]
    handedness = np.sign(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    assert np.allclose(derivative(faces, cells, lambda x: x), 3 * handedness)


@every_mesh
def test_the_mass_matrix_agrees_with_quadrature(name):
    mesh = MESHES[name]()
    corners, every = mesh.dim + 1, np.arange(len(mesh))
    # The rule of degree 2 with one point toward each corner.
    low = (1 - (corners + 1) ** -0.5) / corners
    rule = low + np.eye(corners) * (1 - corners * low)
    for forms in spaces(mesh):
        u, v = np.random.default_rng(1).normal(size=(2, len(forms)))
        products = np.array(
            [forms.evaluate(u, every, x) * forms.evaluate(v, every, x) for x in rule]
        )
        means = products.reshape(corners, len(mesh), -1).sum(axis=2).mean(axis=0)
        assert u @ forms.mass() @ v == pytest.approx(means @ measures(mesh))
    hats = WhitneyForms(mesh, 0)
    assert np.allclose(hats.stiffness().toarray(), genmesh.stiffness_matrix(mesh).toarray())


def test_assembly_follows_algorithm_3():
    mesh = MESHES["tets"]()
    forms = WhitneyForms(mesh, 1)
    local = np.random.default_rng(2).normal(size=(len(mesh), 6, 6)) * (1 + 2j)
    expected = np.zeros((len(forms), len(forms)), complex)
    for matrix, unknowns in zip(local, mesh.subfacets(1).local_to_global, strict=True):
        expected[np.ix_(unknowns, unknowns)] += matrix
    assert np.allclose(forms.assemble(local).toarray(), expected)
    assert forms.assemble(np.eye(6)).trace() == 6 * len(mesh)


def trace_defects(mesh):
    return [(trace := forms.trace()).shape[0] - rank(trace) for forms in spaces(mesh)[:-1]]


def buried(mesh):
    rows = interior_rows(mesh)
    return rows[((mesh.points[rows] > 0) & (mesh.points[rows] < 1)).all(axis=(1, 2))]


def test_theorem_5_5_on_two_triangles():
    cube = grid("tetra", 4)
    rows = buried(cube)
    for shared, defect in ((1, 1), (2, 0)):
        pair = next(p for p in combinations(rows, 2) if len(np.intersect1d(*p)) == shared)
        assert trace_defects(cube.cut(np.array(pair))) == [defect, 0, 0]


def test_theorem_5_5_on_random_fractures():
    seen = set()
    for seed in range(12):
        mesh, random = delaunay(3, 14, seed), np.random.default_rng(seed)
        rows = buried(mesh)
        mesh = mesh.cut(rows[random.random(len(rows)) < (0.05, 0.2, 0.9)[seed % 3]])
        vertices, *others = trace_defects(mesh)
        assert others == [0, 0]
        assert (vertices > 0) == (len(point_contacts(mesh)) > 0)
        assert trace_defects(randomly_cut(delaunay(2, 20, seed), seed)) == [0, 0]
        seen.add(vertices > 0)
    assert seen == {False, True}


@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron", "wedge"])
def test_a_buried_crack_is_a_hole(shape):
    mesh = grid(shape, 4)

    def screen(x, y, z):
        return np.isclose(x, 0.5) & (abs(y - 0.5) < 0.25) & ((abs(z - 0.5) < 0.25) | (z == 0))

    rows = interior_rows(mesh)
    centres = np.array([mesh.points[row[row >= 0]].mean(axis=0) for row in rows])
    assert genmesh.betti_numbers(mesh) == (1, 0, 0, 0)[: mesh.dim + 1]
    cracked = mesh.cut(rows[screen(*centres.T)])
    assert genmesh.betti_numbers(cracked) == {2: (1, 1, 0), 3: (1, 0, 1, 0)}[mesh.dim]


def test_betti_numbers_of_known_spaces():
    block = grid("hexahedron", 3)
    tunnel = block.cut(facets_where(block, lambda x, y, z: abs(x - 1 / 3) + abs(y - 0.5) < 0.01))
    assert genmesh.betti_numbers(tunnel) == (1, 1, 0, 0)
    assert genmesh.betti_numbers(tunnel.boundary()) == (1, 2, 1)
    assert genmesh.betti_numbers(moebius_band()) == (1, 1, 0)
    assert genmesh.betti_numbers(curve()) == (1, 1)
    assert genmesh.betti_numbers(mixed_surface()) == (1, 0, 0)
    assert genmesh.betti_numbers(mixed_volume()) == (1, 0, 0, 0)
    assert genmesh.betti_numbers(randomly_cut(mixed_volume(), 0, 1))[1:] == (0, 0, 0)
    points = np.random.default_rng(0).random((6, 3))
    sphere = Mesh.from_cells(points, {"tetra": list(combinations(range(5), 4))})
    assert genmesh.betti_numbers(sphere) == (1, 0, 0, 1)
    words = "012 023 034 045 051 124 235 341 452 513"
    plane = Mesh.from_cells(points, {"triangle": [list(map(int, w)) for w in words.split()]})
    assert genmesh.betti_numbers(plane) == (1, 0, 0), "the projective plane has only torsion"


@pytest.mark.parametrize("seed", range(12))
def test_betti_numbers_are_the_defects_of_the_ranks_of_d(seed):
    share = 0.1 + 0.1 * (seed % 4)
    for mesh in (randomly_cut(delaunay(dim, 25, seed), seed, share) for dim in (2, 3)):
        ranks = [0, *(rank(forms.derivative()) for forms in spaces(mesh))]
        expected = [len(f) - ranks[f.degree] - ranks[f.degree + 1] for f in spaces(mesh)]
        assert list(genmesh.betti_numbers(mesh)) == expected


@pytest.mark.parametrize("seed", range(20))
def test_null_space_of_integer_matrices(seed):
    random = np.random.default_rng(seed)
    dense = random.integers(-2, 3, (16, 20)) * (random.random((16, 20)) < 0.25)
    dense = np.vstack([dense, dense[:3] - dense[3:6]])
    basis = null_space(sparse.csr_array(dense))
    assert rank(basis) == basis.shape[1] == 20 - np.linalg.matrix_rank(dense)
    assert np.allclose(dense @ basis, 0)


def test_the_order_of_a_cells_corners_changes_no_matrix():
    points = np.random.default_rng(3).random((4, 3))
    meshes = [Mesh.from_cells(points, {"tetra": [order]}) for order in permutations(range(4))]
    for degree in (0, 1, 2):
        matrices = [WhitneyForms(mesh, degree).stiffness().toarray() for mesh in meshes]
        assert np.allclose(matrices, matrices[0])


def test_bad_input_is_named():
    mesh = grid("triangle", 1)
    forms, ones = WhitneyForms(mesh, 1), np.ones(5)
    collapsed = Mesh.from_cells(mesh.points, {"quad": [(0, 1, 3, 3)]})
    for call, words in (
        (lambda: WhitneyForms(grid("quad", 1), 1), "not quads"),
        (lambda: WhitneyForms(mesh, 3), "degree 0 to 2"),
        (lambda: forms.evaluate([1, 2], [0], [1, 0, 0]), r"shape \(5,\)"),
        (lambda: forms.evaluate(ones, [2], [1, 0, 0]), "no cell 2"),
        (lambda: forms.evaluate(ones, [0], [1, 0]), "barycentric"),
        (lambda: forms.assemble(np.eye(2)), r"\(2, 3, 3\)"),
        (lambda: genmesh.betti_numbers(collapsed), "vertex to itself"),
    ):
        with pytest.raises(MeshError, match=words):
            call()
