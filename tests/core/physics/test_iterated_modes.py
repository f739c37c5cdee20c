"""The modes of large volumes, on small ones for which the limit is lowered."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.linalg import eigh

from genmesh import LagrangeSpace, eigenmodes
from genmesh.elasticity import Loads, Material, vibrate
from genmesh.linalg import multilevel, multilevel_pairs
from genmesh.physics.modes import factored as live_factor
from genmesh.physics.modes.live import LiveModes
from genmesh.sheets import extrude
from meshes import delaunay, facets_where, grid
from rounded import slab


@pytest.fixture
def factored(monkeypatch):
    """The sizes of the blocks that were left to a factor."""
    sizes, direct = [], multilevel_pairs.from_cold
    monkeypatch.setattr(multilevel_pairs, "_LEAST_UNKNOWNS", 300)
    monkeypatch.setattr(multilevel, "_DIRECT", 200)
    monkeypatch.setattr(multilevel, "_COARSEST", 200)
    monkeypatch.setattr(
        multilevel_pairs, "from_cold", lambda b, p: sizes.append(len(b.unknowns)) or direct(b, p)
    )
    return sizes


def slit(mesh, end):
    return mesh.cut(facets_where(mesh, lambda x, y, z: (x == 0.5) & (y < end)))


def dense(mesh, order, held=()):
    space = LagrangeSpace(mesh, order=order)
    free = np.delete(np.arange(len(space)), space.on_facets(np.array(held, int)))
    pencil = (matrix[free][:, free].toarray() for matrix in (space.stiffness(), space.mass()))
    return eigh(*pencil, eigvals_only=True)


@pytest.mark.parametrize("boundary", ["neumann", "dirichlet"])
@pytest.mark.parametrize(
    ("make", "order"),
    [
        (lambda: slit(grid("tetra", 10), 0.5), 1),
        (lambda: slit(grid("tetra", 4), 0.5), 2),
        (lambda: slit(grid("hexahedron", 4), 0.5), 2),
        (lambda: grid("tetra", 3), 3),
    ],
)
def test_values_are_those_of_dense_algebra(factored, make, order, boundary):
    mesh = make()
    modes = eigenmodes(mesh, 9, order=order, method="lagrange", boundary=boundary)
    exact = dense(mesh, order, mesh.outer_facets if boundary == "dirichlet" else ())[:9]
    np.testing.assert_allclose(modes.values, exact, 1e-10, 1e-9)
    products = modes.vectors.T @ LagrangeSpace(mesh, order=order).mass() @ modes.vectors
    np.testing.assert_allclose(products, np.eye(9), atol=1e-10)
    assert not factored


@pytest.mark.parametrize("count", [2, 5, 12, 17, 30])
def test_no_copy_of_a_multiple_eigenvalue_is_missed(factored, count):
    k = np.pi * np.arange(6) / 10
    line = 600 * (1 - np.cos(k)) / (2 + np.cos(k))
    exact = np.sort([sum(values) for values in product(line, repeat=3)])[:count]
    np.testing.assert_allclose(eigenmodes(grid("hexahedron", 10), count).values, exact, 1e-11)
    assert not factored


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_two_halves_at_any_scale(factored, scale):
    mesh = slit(grid("tetra", 10), 2)
    scaled = replace(mesh.uncut, points=scale * mesh.points).with_cuts(mesh.cut_facets)
    np.testing.assert_allclose(
        eigenmodes(scaled, 8).values * scale**2, dense(mesh, 1)[:8], 1e-10, 1e-9
    )
    assert not factored


def test_cells_that_defeat_the_cycle_are_left_to_a_factor(factored):
    mesh = slab("tetra", 10, 1e-3)
    np.testing.assert_allclose(eigenmodes(mesh, 6).values[1:], dense(mesh, 1)[1:6], 1e-6)
    assert factored == [len(mesh.points)]


def test_a_layer_whose_vertices_are_all_held_has_no_coarse_modes(factored):
    mesh = extrude(grid("quad", 10))
    modes = eigenmodes(mesh, 5, order=2, method="lagrange", boundary="dirichlet")
    np.testing.assert_allclose(modes.values, dense(mesh, 2, mesh.outer_facets)[:5], 1e-10)


def test_slivers_change_no_value(factored):
    mesh = delaunay(3, 900, 0)
    np.testing.assert_allclose(eigenmodes(mesh, 8).values, dense(mesh, 1)[:8], 1e-8, 1e-8)


@pytest.mark.parametrize("boundary", ["neumann", "dirichlet"])
def test_a_rough_answer_comes_first_and_is_an_upper_bound(factored, boundary):
    live, cube = LiveModes(), grid("tetra", 16)
    for end, error in (0.4, 0.5), (0.45, 0.01), (2, 0.5):
        mesh = slit(cube, end)
        (rough, early), (modes, done) = live.solve(mesh, 6, boundary)
        assert (early, done) == (False, True)
        assert (rough.values >= modes.values * (1 - 1e-9)).all()
        np.testing.assert_allclose(rough.values, modes.values, error)
        np.testing.assert_allclose(modes.values, eigenmodes(mesh, 6, boundary=boundary).values)
    assert not factored


@pytest.mark.parametrize(("size", "order", "fix"), [(4, 2, []), (4, 2, ["xmin"]), (8, 1, ["ymax"])])
def test_vibration_is_that_found_with_a_factor(request, size, order, fix):
    asked = slit(grid("tetra", size), 0.5), Material(2e11, 0.3, 7800), Loads(fix=fix), 10
    direct = vibrate(*asked, order=order).values
    factored = request.getfixturevalue("factored")
    np.testing.assert_allclose(vibrate(*asked, order=order).values, direct, 1e-10)
    assert not factored


def layered(n, growth):
    """A cube with a boundary layer."""
    cube = grid("tetra", n)
    heights = (growth ** (n * cube.points[:, 2]) - 1) / (growth**n - 1)
    return replace(cube, points=np.column_stack([cube.points[:, :2], heights]))


def test_a_slow_iteration_soon_gives_way_and_progress_goes_on(factored, monkeypatch):
    mesh, reports = layered(10, 2.2), []
    monkeypatch.setattr(multilevel_pairs, "_LEAST_UNKNOWNS", len(mesh.points))
    modes = eigenmodes(mesh, 6, progress=lambda *report: reports.append(report))
    np.testing.assert_allclose(modes.values[1:], dense(mesh, 1)[1:6], 1e-9)
    assert factored == [len(mesh.points)]
    fractions = [fraction for fraction, _ in reports]
    assert fractions == sorted(fractions)
    assert len(reports) < 60


@pytest.mark.parametrize(("growth", "count"), [(2.5, 6), (1.01, 61)])
def test_a_factor_that_was_needed_serves_the_next_edit(factored, monkeypatch, growth, count):
    live, cube, made, factorize = LiveModes(), layered(10, growth), [], live_factor.factorize
    monkeypatch.setattr(live_factor, "factorize", lambda *a: made.append(a) or factorize(*a))
    fractions = []
    for end in 0.2, 0.3:
        mesh = slit(cube, end)
        *_, (modes, _) = live.solve(mesh, count, progress=lambda done, _: fractions.append(done))
        np.testing.assert_allclose(modes.values[1:], dense(mesh, 1)[1:count], 1e-8)
        assert fractions == sorted(fractions)
        fractions.clear()
    assert (len(made), factored) == (1, [])


def test_a_thin_plate_is_factored_at_once(factored, monkeypatch):
    monkeypatch.setattr(multilevel_pairs, "_LEAST_UNKNOWNS", 13_000)
    monkeypatch.setattr(multilevel_pairs, "Multilevel", None)
    plate = extrude(grid("quad", 80))
    assert eigenmodes(plate, 3).values[1:] == pytest.approx(np.pi**2, rel=1e-3)
    assert factored == [len(plate.points)]
