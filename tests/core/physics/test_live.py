"""Modes that follow edits against cold solves."""

from contextlib import suppress
from dataclasses import replace
from itertools import count as counting
from itertools import product

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from genmesh import Mesh, MeshError, cracks, eigenmodes, knife, mass_matrix, stiffness_matrix
from genmesh.examples.volumes import cube
from genmesh.mesh.topology.stars import facets_holding
from genmesh.physics.modes import factored, pencil, update
from genmesh.physics.modes.live import LiveModes
from genmesh.spaces.lagrange import p1, simplices
from meshes import delaunay, facets_where, grid, interior_rows
from rounded import slab

CONDITIONS = list(product(["neumann", "dirichlet"], repeat=2))


def follow(live, mesh, count=8, boundary="neumann", fracture="neumann"):
    """Check all results for one mesh. Returns the provisional ones and the converged one."""
    fractions = []
    results = list(live.solve(mesh, count, boundary, fracture, lambda f, _: fractions.append(f)))
    assert fractions == sorted(fractions)
    assert [done for _, done in results] == [False] * (len(results) - 1) + [True]
    *estimates, modes = (modes for modes, _ in results)
    cold = eigenmodes(mesh, count, boundary=boundary, fracture=fracture)
    np.testing.assert_allclose(modes.values, cold.values, rtol=1e-8)
    stiffness, mass, zeros = stiffness_matrix(mesh), mass_matrix(mesh), cold.values == 0
    for found in (*estimates, modes):
        vectors, top = found.vectors, found.values.max(initial=0)
        np.testing.assert_allclose(vectors.T @ mass @ vectors, np.eye(len(cold)), atol=1e-5)
        np.testing.assert_allclose(vectors[:, zeros], cold.vectors[:, zeros], rtol=1e-9)
        energies = (vectors * (stiffness @ vectors)).sum(axis=0)
        np.testing.assert_allclose(energies[~zeros], found.values[~zeros], atol=1e-5 * top)
        assert ((found.values == 0) == zeros).all()
        # By the min-max principle.
        assert (found.values >= cold.values * (1 - 1e-6)).all()
    return estimates, modes


def edited(mesh, random):
    """Cut a cell loose, uncut what is round a vertex, or cut off part of that vertex's star."""
    cells, kind = mesh.cells, random.integers(4) if len(mesh.cut_facets) else 0
    if kind == 0:
        facets = np.flatnonzero(cells.facets.cell == random.integers(len(mesh)))
        return mesh.with_cuts(np.r_[mesh.cut_facets, facets])
    facets = facets_holding(cells, random.choice(mesh.cut_vertices, 1))
    if kind == 1:
        return mesh.with_cuts(np.setdiff1d(mesh.cut_facets, facets))
    owners = cells.facets.cell[facets]
    return mesh.with_cuts(np.r_[mesh.cut_facets, facets[np.isin(owners, random.choice(owners, 2))]])


def crack(mesh, start, end):
    return mesh.cut(facets_where(mesh, lambda x, y, z: (x == 0.5) & (start < y) & (y < end)))


@pytest.mark.parametrize(("boundary", "fracture"), CONDITIONS)
@pytest.mark.parametrize(
    "make",
    [
        lambda: delaunay(2, 300, 0),
        lambda: delaunay(3, 250, 1),
        lambda: grid("quad", 16),
        lambda: grid("hexahedron", 7),
    ],
)
def test_any_sequence_of_edits_ends_as_a_cold_solve(make, boundary, fracture):
    mesh, live, random, estimates = make(), LiveModes(), np.random.default_rng(3), 0
    for _ in range(9):
        estimates += len(follow(live, mesh, 8, boundary, fracture)[0])
        if random.random() < 0.3:
            live.upkeep()
        mesh = edited(mesh, random)
    assert estimates >= 4


@pytest.mark.parametrize(("boundary", "fracture"), CONDITIONS)
def test_equal_halves_part_and_rejoin(boundary, fracture):
    square, live = grid("quad", 20), LiveModes()
    for end in (0.9, 1, 0.95, 0, 1):
        _, modes = follow(live, crack(square, 0, end), 8, boundary, fracture)
        if end == 1:
            assert modes.values[::2] == pytest.approx(modes.values[1::2], rel=1e-9)
            live.upkeep()


def test_repeated_eigenvalues_return_when_a_cut_is_undone():
    whole, live = cube(6), LiveModes()
    for count in (4, 7, 17):
        follow(live, whole.with_cuts(np.arange(600, 604)), count)
        live.upkeep()
        follow(live, whole, count)


@pytest.mark.parametrize(("least_warm", "count"), [(300, 2), (3000, 12)])
def test_a_spare_copy_of_an_eigenvalue_displaces_no_converged_one(monkeypatch, least_warm, count):
    monkeypatch.setattr(factored, "_LEAST_WARM", least_warm)
    whole, live = grid("hexahedron", 9), LiveModes()
    notch = facets_where(whole, lambda x, y, z: np.isclose(x, 4 / 9) & (y < 0.25) & (z < 0.25))
    list(live.solve(whole.cut(notch), count))
    live.upkeep()
    *_, (modes, _) = live.solve(whole, count)
    stiffness, mass = stiffness_matrix(whole), mass_matrix(whole)
    residuals = stiffness @ modes.vectors - mass @ modes.vectors * modes.values
    energies = (residuals * spsolve(stiffness + mass, residuals)).sum(axis=0)
    assert np.sqrt(energies[1:] / modes.values[1:]).max() < 1e-9


def test_estimate_for_a_growing_and_shrinking_crack_is_close():
    square, live = grid("triangle", 64), LiveModes()
    follow(live, crack(square, 0.25, 0.6), 10)
    for end in (0.63, 0.65, 0.57):
        (estimate,), modes = follow(live, crack(square, 0.25, end), 10)
        np.testing.assert_allclose(estimate.values, modes.values, rtol=1e-3)
        live.upkeep()


@pytest.mark.parametrize("conditions", CONDITIONS[::3])
def test_edits_of_a_larger_volume_start_from_the_old_modes(monkeypatch, conditions):
    mesh, live, runs = crack(grid("tetra", 16), 0.2, 0.5), LiveModes(), []
    iterate = update.lobpcg_pairs
    monkeypatch.setattr(update, "lobpcg_pairs", lambda *a: runs.append(iterate(*a)) or runs[-1])
    follow(live, mesh, 6, *conditions)
    random = np.random.default_rng(0)
    for _ in range(3):
        mesh = edited(mesh, random)
        assert follow(live, mesh, 6, *conditions)[0]
        live.upkeep()
    assert runs


@pytest.mark.parametrize("conditions", CONDITIONS[::2])
def test_a_slight_edit_is_estimated_before_the_matrices_are_patched(monkeypatch, conditions):
    square, live = grid("triangle", 64), LiveModes()
    follow(live, crack(square, 0.35, 0.4), 6, *conditions)
    longer = crack(square, 0.35, 0.42)
    with monkeypatch.context() as patch:
        patch.delattr(pencil._Patch, "applied")
        _, done = next(live.solve(longer, 6, *conditions))
    assert not done
    (estimate,), modes = follow(live, longer, 6, *conditions)
    np.testing.assert_allclose(estimate.values, modes.values, rtol=1e-3)


def test_a_flap_that_comes_almost_loose_is_not_hidden_by_the_old_modes():
    bar, live = grid("tetra", 15), LiveModes()
    follow(live, bar, 5)
    centres = bar.points[bar.cells.table].mean(axis=1)
    corner = (centres < 2 / 15).all(axis=1)[bar.cells.facets.cell]
    skin = np.flatnonzero(corner & (bar.twin >= 0) & ~corner[bar.twin])
    follow(live, bar.with_cuts(skin[1:]), 5)
    assert np.count_nonzero(follow(live, bar.with_cuts(skin), 5)[1].values == 0) == 2


@pytest.mark.parametrize("conditions", CONDITIONS[::3])
def test_a_moved_crack_gets_a_close_estimate_from_the_modes_of_the_last_mesh(conditions):
    square, live, moves = grid("triangle", 60), LiveModes(), []
    for y in 0.503, 0.52:
        mesh = knife(square, {"a": cracks.Segment((0.3, y), (0.55, 0.58))}).mesh
        moves.append(follow(live, mesh, 6, *conditions))
    (none, _), ((estimate,), modes) = moves
    assert not none
    np.testing.assert_allclose(estimate.values, modes.values, rtol=0.02)
    assert not follow(live, grid("triangle", 61), 6, *conditions)[0]


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_scale_changes_nothing(scale):
    square, live = grid("triangle", 16), LiveModes()
    scaled = replace(square, points=scale * square.points)
    follow(live, scaled)
    assert follow(live, scaled.with_cuts(crack(square, 0, 0.3).cut_facets))[0]


@pytest.mark.parametrize("smallest", [1e-4, 1e-6, 1e-9])
def test_tiny_pieces_come_loose_and_rejoin(smallest):
    points = np.r_[0, np.geomspace(smallest, 0.01, 30), np.linspace(0.01, 1, 300)[1:]]
    line = Mesh.from_cells(points[:, None], {"line": np.arange(329)[:, None] + [0, 1]})
    live = LiveModes()
    for cuts in ([[1]], [[200]], [[2], [200]], [[2], [3]], [[100]]):
        mesh = line.cut(cuts)
        *_, (modes, _) = live.solve(mesh, 6)
        # Rounding in the entries of the smallest cell bounds the accuracy of any solver.
        np.testing.assert_allclose(
            modes.values, eigenmodes(mesh, 6).values, 1e-8 + 1e-15 / smallest
        )
        live.upkeep()


@pytest.mark.parametrize("thickness", [5e-4, 1e-3, 2e-3])
def test_flat_cells_that_spoil_the_border_get_a_new_factor(thickness):
    square, flat, live = grid("triangle", 30), slab("triangle", 30, thickness), LiveModes()
    for length in 2, 3, 6, 1, 4, 8, 5:
        slit = facets_where(square, lambda x, y, z, n=length: (y == 0.5) & (abs(60 * x - 30) < n))
        *_, (modes, _) = live.solve(flat.cut(slit), 6)
        np.testing.assert_allclose(modes.values, eigenmodes(flat.cut(slit), 6).values, 1e-9)


@pytest.mark.parametrize(("power", "height", "factors"), [(1, 1, 1), (4, 1, 2), (1, 0.01, 2)])
def test_modes_through_a_border_have_small_residuals(monkeypatch, power, height, factors):
    square, live, made, factorize = grid("triangle", 40), LiveModes(), [], factored.factorize
    monkeypatch.setattr(factored, "factorize", lambda *a: made.append(a) or factorize(*a))
    whole = replace(square, points=square.points**power * [1, height, 1])
    mesh = whole.with_cuts(crack(square, -1, 0.11).cut_facets)
    list(live.solve(whole, 6))
    *_, (modes, _) = live.solve(mesh, 6)
    values, vectors = modes.values[1:], modes.vectors[:, 1:]
    stiffness, mass = stiffness_matrix(mesh), mass_matrix(mesh)
    residuals = stiffness @ vectors - mass @ vectors * values
    energies = (residuals * spsolve(stiffness + values[0] * mass, residuals)).sum(axis=0)
    assert np.sqrt(energies / values).max() < 1e-8
    assert len(made) == factors


def test_an_estimate_in_a_boundary_layer_is_an_upper_bound():
    square, live = grid("triangle", 30), LiveModes()
    layered = replace(square, points=square.points**4)
    for end in 11, 12, 10:
        slit = facets_where(square, lambda x, y, z, n=end: (y == 2 / 30) & (x > 0.3) & (30 * x < n))
        estimates, _ = follow(live, layered.cut(slit), 6)
    assert estimates


def test_a_single_constant_is_estimated_on_the_largest_piece():
    square, live = grid("triangle", 20), LiveModes()
    follow(live, square, 1)
    assert follow(live, square.with_cuts(np.arange(300, 303)), 1)[0]


def test_mesh_count_and_conditions_may_change_between_calls():
    live, square = LiveModes(), crack(grid("triangle", 16), 0, 0.5)
    for conditions in CONDITIONS:
        for count in (3, 20, 1):
            follow(live, square, count, *conditions)
    for mesh in (grid("triangle", 1), square, square.cut(interior_rows(square)), square.uncut):
        for conditions in CONDITIONS[::3]:
            follow(live, mesh, 8, *conditions)
            live.upkeep()


def test_cut_that_splits_no_vertex_needs_no_solve():
    live, block = LiveModes(), grid("hexahedron", 6)
    _, before = follow(live, block)
    estimates, after = follow(
        live, block.cut(facets_where(block, lambda *x: np.ptp(x, axis=0) < 0.1)[6:7])
    )
    assert not estimates
    assert np.array_equal(before.vectors, after.vectors)


def test_work_may_be_given_up_at_any_point():
    square = grid("triangle", 14)
    first, second, third = (crack(square, 0, end) for end in (0.3, 0.8, 0.5))
    for patience in range(0, 100, 3):
        live, calls = LiveModes(), counting()

        def cancel(fraction, step, calls=calls, patience=patience):
            if next(calls) == patience:
                raise InterruptedError

        with suppress(InterruptedError):
            list(live.solve(first, 4, progress=cancel))
            next(live.solve(third, 4, progress=cancel))
            list(live.solve(second, 4, progress=cancel))
            live.upkeep(cancel)
            break
        live.upkeep()
        follow(live, third, 4)
    assert 10 < patience < 99
    follow(live, first, 4)


def test_bad_request_is_refused():
    with pytest.raises(MeshError, match="boundary condition"):
        next(LiveModes().solve(grid("triangle", 2), 3, "robin"))


def test_matrices_do_not_depend_on_the_batches(monkeypatch):
    mesh = crack(grid("tetra", 6), 0.2, 0.9)
    whole = stiffness_matrix(mesh), mass_matrix(mesh)
    monkeypatch.setattr(p1, "_BATCH", 100)
    monkeypatch.setattr(simplices, "_BATCH", 70)
    for found, wanted in zip(p1.P1(mesh).matrices(), whole, strict=True):
        assert abs(found - wanted).max() < 1e-14 * wanted.max()
