"""Factorizations and Lanczos on matrices large enough to be dissected."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from genmesh import eigenmodes, mass_matrix, stiffness_matrix
from genmesh.linalg import symbolic
from genmesh.linalg.bisection import bisect
from genmesh.linalg.cholesky import cholesky
from genmesh.linalg.dissection import dissect
from genmesh.linalg.factorization import factorize
from genmesh.progress import silent
from genmesh.spaces.lagrange.space import LagrangeSpace
from meshes import delaunay, grid, randomly_cut


def shifted(mesh):
    return stiffness_matrix(mesh) + mass_matrix(mesh)


def assert_solves(solve, matrix, tolerance=1e-9):
    loads = np.random.default_rng(0).standard_normal((matrix.shape[0], 3))
    wanted = spsolve(sparse.csc_array(matrix), loads)
    np.testing.assert_allclose(solve(loads), wanted, atol=tolerance * abs(wanted).max())
    np.testing.assert_allclose(solve(loads[:, 0]), wanted[:, 0], atol=tolerance * abs(wanted).max())


@pytest.mark.parametrize(
    "make",
    [
        lambda: grid("triangle", 1),
        lambda: grid("quad", 200).boundary(),
        lambda: delaunay(2, 2000, 0),
        lambda: randomly_cut(delaunay(2, 900, 1), 1, 0.35),
        lambda: delaunay(3, 2000, 2),
        lambda: randomly_cut(grid("hexahedron", 11), 3, 0.3),
    ],
)
def test_cholesky_agrees_with_superlu(make):
    matrix = shifted(make())
    assert_solves(cholesky(matrix), matrix)


def graded(size):
    square = grid("triangle", size)
    return replace(square, points=square.points**3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: graded(90),
        lambda: randomly_cut(grid("quad", 90), 0, 0.02),
        lambda: randomly_cut(grid("triangle", 60), 1, 0.3),
        lambda: grid("hexahedron", 30).boundary(),
    ],
)
def test_a_factor_in_many_branches_solves_alike(make, monkeypatch):
    monkeypatch.setattr(symbolic, "_SHARED", 0)
    monkeypatch.setattr(symbolic, "_PAIR", 200)
    matrix = shifted(make())
    factor = cholesky(matrix)
    assert len(factor.branches) > 3
    assert_solves(factor, matrix)
    assert_solves(factor.single(), matrix, 1e-3)
    pointed = np.eye(matrix.shape[0], 2, -100)
    np.testing.assert_allclose(matrix @ factor(pointed), pointed, atol=1e-8)
    assert np.array_equal(cholesky(matrix)(pointed), factor(pointed))


def test_loads_on_few_unknowns_may_be_of_any_real_type_and_shape():
    matrix = shifted(delaunay(2, 2000, 0))
    factor, loads = cholesky(matrix), np.eye(matrix.shape[0], 3, -100)
    for given in loads.astype(int), loads.astype(np.float32), loads[:, 0], 0 * loads, loads[:, :0]:
        np.testing.assert_allclose(matrix @ factor(given), given, atol=1e-8)
    with pytest.raises(TypeError, match="complex"):
        factor(1j * loads)


def test_separators_of_a_square_are_about_one_line_and_part_it():
    matrix = mass_matrix(grid("triangle", 100))
    front, parents = bisect(matrix)
    assert np.count_nonzero(front == 0) <= 1.5 * 101
    lower, higher = np.sort(front[np.array(matrix.tocoo().coords)], axis=0)[::-1]
    while (lower > higher).any():
        lower = np.where(lower > higher, parents[lower], lower)
    assert np.array_equal(lower, higher)


def test_first_separator_of_a_cube_is_about_one_layer():
    front, parents = dissect(mass_matrix(grid("hexahedron", 18)), silent)
    assert parents[0] == -1
    assert np.count_nonzero(front == 0) <= 1.5 * 19**2


def test_matrices_that_cholesky_refuses_are_still_solved():
    children = np.arange(1, 30_000)
    links = sparse.csr_array(
        (np.ones(len(children)), (children, (children - 1) // 200)), (30_000,) * 2
    )
    bush = sparse.csr_array(links + links.T + 300 * sparse.eye_array(30_000))
    assert_solves(factorize(bush), bush)
    cubic = LagrangeSpace(delaunay(2, 700, 0), order=3)
    for matrix in (cubic.stiffness() + cubic.mass(), -shifted(grid("hexahedron", 14))):
        with pytest.raises(np.linalg.LinAlgError):
            cholesky(matrix)
        assert_solves(factorize(matrix), matrix)


@pytest.mark.parametrize(("shape", "dim", "size"), [("quad", 2, 160), ("hexahedron", 3, 15)])
def test_spectrum_of_a_box_is_the_sums_of_those_of_its_sides(shape, dim, size):
    cosines = np.cos(np.pi * np.arange(6) / size)
    side = 6 * size**2 * (1 - cosines) / (2 + cosines)
    exact = np.sort(side[np.indices((6,) * dim)].sum(axis=0), axis=None)
    # In the cube, the last of these comes six times.
    np.testing.assert_allclose(eigenmodes(grid(shape, size), 17).values, exact[:17], rtol=1e-9)
