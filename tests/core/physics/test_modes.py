"""Eigenmodes against the paper's table, exact spectra and dense solves."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigh
from scipy.spatial import ConvexHull

from genmesh import Mesh, MeshError, eigenmodes, example, mass_matrix, stiffness_matrix
from genmesh.examples.surfaces import cut_disk
from genmesh.examples.volumes import cube
from genmesh.linalg.eigenpairs import lowest_eigenpairs
from meshes import SIMPLEX, delaunay, facets_where, grid, interior_rows, randomly_cut

CONDITIONS = list(product(["neumann", "dirichlet"], repeat=2))

# Zeros of the derivatives of the Bessel functions of order 1/2, 1, 3/2, 2 and 5/2.
DISK_ROOTS = np.array([1.165561185, 1.841183781, 2.460535572, 3.054236928, 3.632797320])


def sphere(n):
    """The surface of a cube, blown up. It has all the symmetries of the octahedron."""
    steps = np.tan(np.linspace(-1, 1, 2 * n + 1) * np.pi / 4)
    nodes = np.array(list(product(range(2 * n + 1), repeat=3)))
    even = (nodes % 2 == 0).sum(axis=1)
    points = steps[nodes[(np.abs(nodes - n).max(axis=1) == n) & (even % 2 == 1)]]
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return Mesh.from_cells(points, {"triangle": ConvexHull(points).simplices})


def wheel(spokes, rings):
    """A disk with a slit along each spoke, whose equal sectors meet only near the hub."""
    count = 2 * spokes
    radii, angles = np.arange(1, rings + 1) / rings, 2 * np.pi * np.arange(count) / count
    points = np.r_[0, np.outer(radii, np.exp(1j * angles)).ravel()]
    ids = 1 + np.arange(rings * count).reshape(rings, count)
    after = np.roll(ids, -1, axis=1)
    corners = [
        (0 * ids[0], ids[0], after[0]),
        (ids[:-1], ids[1:], after[1:]),
        (ids[:-1], after[1:], after[:-1]),
    ]
    triangles = np.vstack([np.stack(c, axis=-1).reshape(-1, 3) for c in corners])
    mesh = Mesh.from_cells(np.c_[points.real, points.imag], {"triangle": triangles})
    return mesh.cut(np.stack([ids[:-1, ::2], ids[1:, ::2]], axis=-1).reshape(-1, 2))


def copies(mesh, scales):
    points = np.vstack([scale * mesh.points for scale in scales])
    cells = np.vstack([mesh.cells.table + i * len(mesh.points) for i in range(len(scales))])
    return Mesh.from_cells(points, {SIMPLEX[mesh.dim]: cells})


def assert_equals_dense_solve(mesh, counts, boundary="neumann", fracture="neumann"):
    stiffness, mass = stiffness_matrix(mesh).toarray(), mass_matrix(mesh).toarray()
    held = np.zeros(len(mesh.twin), bool)
    held[mesh.uncut_twin < 0] = boundary == "dirichlet"
    held[mesh.twin != mesh.uncut_twin] = fracture == "dirichlet"
    free = np.ones(len(mass), bool)
    free[mesh.subfacets(0).labels[mesh.cells.facets.corners[held]]] = False
    wanted = eigh(stiffness[free][:, free], mass[free][:, free], eigvals_only=True)
    wanted[wanted < 1e-12 * wanted.max(initial=0)] = 0
    for count in counts:
        modes = eigenmodes(mesh, count, boundary=boundary, fracture=fracture)
        values, vectors = modes.values, modes.vectors
        np.testing.assert_allclose(values, wanted[:count], rtol=1e-8)
        np.testing.assert_allclose(vectors.T @ mass @ vectors, np.eye(len(modes)), atol=1e-8)
        residual = (stiffness @ vectors - mass @ vectors * values)[free]
        assert (abs(residual) <= 1e-8 * abs(stiffness).max() * abs(vectors).max(axis=0)).all()
        assert not vectors[~free].any()


@pytest.mark.parametrize(
    ("rings", "unknowns", "errors"),
    [
        (2, 23, [0.15152, 0.046833, 0.054236, 0.076291, 0.094939]),
        (4, 70, [0.062438, 0.01163, 0.015154, 0.021513, 0.028421]),
        (8, 239, [0.028606, 0.0028283, 0.0039806, 0.0057585, 0.007837]),
        (15, 777, [0.014625, 0.00083173, 0.0011769, 0.0016574, 0.002246]),
    ],
)
def test_table_1_of_fractured_meshes(rings, unknowns, errors):
    modes = eigenmodes(cut_disk(rings), 6)
    assert modes.vectors.shape == (unknowns, 6)
    assert modes.values[0] == 0
    assert np.sqrt(modes.values[1:]) / DISK_ROOTS - 1 == pytest.approx(errors, rel=0.005)


def test_first_dirichlet_eigenvalue_of_the_cut_disk_tends_to_pi_squared():
    coarse, middle, fine = (
        eigenmodes(cut_disk(rings), 1, boundary="dirichlet", fracture="dirichlet").values[0]
        for rings in (10, 20, 40)
    )
    assert coarse > middle > fine > np.pi**2
    # The tip's singularity makes the leading error term linear in h. Remove it and the next.
    assert (8 * fine - 6 * middle + coarse) / 3 == pytest.approx(np.pi**2, rel=2e-4)


@pytest.mark.parametrize(
    ("make", "size", "boundary", "exact"),
    [
        (lambda n: grid("triangle", n), 16, "neumann", np.pi**2 * np.array([1, 1, 2, 4, 4])),
        (lambda n: grid("triangle", n), 16, "dirichlet", np.pi**2 * np.array([2, 5, 5, 8])),
        (cube, 8, "neumann", np.pi**2 * np.array([1, 1, 1, 2, 2, 2])),
        (cube, 8, "dirichlet", np.pi**2 * np.array([3, 6, 6, 6])),
        (sphere, 6, "neumann", np.array([2, 2, 2, 6, 6, 6, 6, 6])),
        (lambda n: grid("triangle", n).boundary(), 16, "neumann", np.pi**2 / 4 * np.r_[1, 1, 4, 4]),
    ],
)
def test_eigenvalues_converge_at_second_order(make, size, boundary, exact):
    zeros = int(boundary == "neumann")
    coarse, fine = (
        eigenmodes(make(n), zeros + len(exact), boundary=boundary).values[zeros:] - exact
        for n in (size, 2 * size)
    )
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(("boundary", "fracture"), CONDITIONS)
@pytest.mark.parametrize(("dim", "share"), [(2, 0.05), (2, 0.4), (3, 0.1)])
def test_random_fractures_agree_with_a_dense_solve(dim, share, boundary, fracture):
    mesh = randomly_cut(delaunay(dim, 260, seed=dim), seed=1, share=share)
    assert_equals_dense_solve(mesh, [1, 7, 30], boundary, fracture)


def test_no_repeated_eigenvalue_of_a_symmetric_mesh_is_missed():
    assert_equals_dense_solve(sphere(5), range(1, 27))
    assert_equals_dense_solve(cube(6), range(1, 18))
    assert_equals_dense_solve(wheel(12, 10), range(1, 27))


def test_no_copy_of_an_eigenvalue_of_high_multiplicity_is_missed():
    # Twenty equal arms on one hub: most eigenvalues come nineteen times.
    arms, length = 20, 16
    tips = np.exp(2j * np.pi * np.arange(arms) / arms)
    points = np.r_[0, np.outer(tips, np.arange(1, length + 1)).ravel()]
    ids = 1 + np.arange(arms * length).reshape(arms, length)
    lines = np.stack([np.c_[np.zeros(arms, int), ids[:, :-1]], ids], axis=-1).reshape(-1, 2)
    star = Mesh.from_cells(np.c_[points.real, points.imag], {"line": lines})
    # The mesh has no adjacency at its hub, so join the arms in the matrices.
    join = sparse.csr_array(np.eye(len(points))[star.subfacets(0).parent])
    stiffness, mass = (join.T @ matrix(star) @ join for matrix in (stiffness_matrix, mass_matrix))
    wanted = eigh(stiffness.toarray(), mass.toarray(), eigvals_only=True)[1:]
    constant = sparse.csr_array(np.ones((len(points), 1)))
    for count in (2, 5, 10, 19, 20, 30, 45):
        values, _ = lowest_eigenpairs(stiffness.tocsr(), mass.tocsr(), count, constant)
        np.testing.assert_allclose(values, wanted[:count], rtol=1e-8)


@pytest.mark.parametrize("boundary", ["neumann", "dirichlet"])
@pytest.mark.parametrize(("size", "number"), [(3, 25), (14, 3)])
def test_identical_pieces_repeat_their_eigenvalues(size, number, boundary):
    mesh = copies(grid("triangle", size), [1] * number)
    assert_equals_dense_solve(mesh, [2, number, 3 * number + 1], boundary)


def test_thousands_of_loose_pieces_have_one_zero_each():
    whole = grid("triangle", 50)
    assert eigenmodes(whole.cut(interior_rows(whole))).values.tolist() == [0] * 10
    whole = grid("triangle", 24)
    values = eigenmodes(whole.cut(interior_rows(whole)), len(whole) + 3).values
    assert not values[:-3].any()
    assert values[-3:] == pytest.approx(12 * 24**2)


def test_thousands_of_held_pieces_repeat_one_eigenvalue():
    mesh = copies(grid("triangle", 2), [1] * 3000)
    assert eigenmodes(mesh, boundary="dirichlet").values == pytest.approx([32] * 10)


def test_piece_that_the_condition_does_not_reach_keeps_its_zero():
    square = grid("triangle", 16)
    ring = facets_where(square, lambda x, y, z: np.maximum(abs(x - 0.5), abs(y - 0.5)) == 0.25)
    zeros = [
        np.count_nonzero(eigenmodes(square.cut(ring), boundary=outer, fracture=cut).values == 0)
        for outer, cut in CONDITIONS
    ]
    assert zeros == [2, 0, 1, 0]


def test_pieces_of_very_different_size():
    square = grid("triangle", 14)
    modes = eigenmodes(copies(square, [1e-6, 1e6]), 6)
    np.testing.assert_allclose(modes.values[1:], 1e-12 * eigenmodes(square, 5).values, rtol=1e-9)
    assert modes.vectors[-1, 0] == pytest.approx(1e-6)


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e3, 1e6])
@pytest.mark.parametrize("name", ["network", "shell", "screens"])
def test_scale_and_offset_change_neither_the_modes_nor_their_signs(name, scale):
    mesh = example(name)
    wanted = eigenmodes(mesh, 6)
    modes = eigenmodes(replace(mesh, points=scale * (mesh.points + 1e5)), 6)
    np.testing.assert_allclose(modes.values * scale**2, wanted.values, rtol=1e-8)
    np.testing.assert_allclose(modes.vectors * scale ** (mesh.dim / 2), wanted.vectors, atol=1e-5)


@pytest.mark.parametrize("cells", [100, 2000])
def test_strongly_graded_mesh(cells):
    points = np.r_[0, np.geomspace(1e-9, 0.01, 30), np.linspace(0.01, 1, cells)[1:]]
    lines = np.arange(len(points) - 1)[:, None] + [0, 1]
    values = eigenmodes(Mesh.from_cells(points[:, None], {"line": lines}), 4).values
    assert values == pytest.approx((np.pi * np.arange(4)) ** 2, rel=1e-3)


def test_clustered_eigenvalues_of_a_long_strip():
    square = grid("triangle", 24)
    strip = replace(square, points=square.points * [3000, 1, 1])
    assert_equals_dense_solve(strip, [1, 10], "dirichlet")


def test_small_mesh_gives_the_modes_there_are():
    assert len(eigenmodes(grid("triangle", 1))) == 4
    assert len(eigenmodes(grid("triangle", 2), 10**12, boundary="dirichlet")) == 1
    assert eigenmodes(grid("triangle", 1), boundary="dirichlet").vectors.shape == (4, 0)
    assert_equals_dense_solve(grid("triangle", 13), [39, 40, 195, 500])


def test_count_beyond_any_memory_is_refused():
    points = np.arange(10**6 + 1)
    mesh = Mesh.from_cells(points[:, None], {"line": np.c_[points[:-1], points[1:]]})
    with pytest.raises(MeshError, match="Ask for fewer"):
        eigenmodes(mesh, 10**6)


def test_progress_rises_to_one_and_can_cancel():
    mesh, fractions = example("network"), []
    eigenmodes(mesh, progress=lambda fraction, step: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)

    def cancel(fraction, step):
        if fraction > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        eigenmodes(mesh, progress=cancel)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"count": 0}, "number of modes"),
        ({"count": 2.5}, "number of modes"),
        ({"boundary": "robin"}, "boundary condition.*'robin'"),
        ({"fracture": None}, "fracture condition"),
    ],
)
def test_bad_request_names_its_cause(request_, cause):
    with pytest.raises(MeshError, match=cause):
        eigenmodes(grid("triangle", 2), **request_)
