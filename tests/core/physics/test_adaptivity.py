"""Estimated errors and refinement to a tolerance, against exact values."""

import pickle

import numpy as np
import pytest
from scipy.special import jn_zeros

import genmesh
from genmesh import LagrangeSpace, Mesh, MeshError
from genmesh.geometry.measures import lengths
from genmesh.mesh.mesh import ordinary_mesh
from genmesh.physics.modes.laplace import mode_passes
from genmesh.progress import silent
from genmesh.remesh.arcs import arcs_of
from meshes import delaunay, facets_where, grid

HELD = {"boundary": "dirichlet", "fracture": "dirichlet"}
SLIT_SQUARE = 4 * 8.3713297112
"""The first held value of the unit square, slit from its centre to the middle of a side."""
CUT_DISK = [1.3585328765, 3.3899577167, 6.0542353020]
L_SHAPE = 4 * np.array([9.6397238440, 15.1972519265, 2 * np.pi**2])
"""Trefethen and Betcke's, for three quarters of the unit square."""


def slit(shape, n):
    mesh = grid(shape, n)
    return mesh.cut(facets_where(mesh, lambda x, y, z: np.isclose(y, 0.5) & (x > 0.5)))


def l_shape(shape, n):
    mesh = grid(shape, n)
    centres = mesh.points[mesh.cells.table].mean(axis=1)
    return ordinary_mesh(mesh.points, mesh.cells.take(np.flatnonzero(centres[:, :2].min(1) < 0.5)))


def effectivity(modes, exact):
    return modes.errors[-len(exact) :] / (modes.values[-len(exact) :] / exact - 1)


@pytest.mark.parametrize(("order", "tolerance"), [(1, 4e-4), (2, 1e-6)])
def test_slit_square_converges_at_the_best_rate(order, tolerance):
    asked = 1, order, "auto", "dirichlet", "dirichlet", tolerance, 40_000, silent
    rows = [(p.history[-1][0], p.found.values[0]) for p in mode_passes(slit("triangle", 4), *asked)]
    unknowns, values = np.array([row for row in rows if row[0] > 600]).T
    errors = values / SLIT_SQUARE - 1
    assert 0 < errors[-1] < tolerance
    assert unknowns[-1] < 40_000
    assert np.polyfit(np.log(unknowns), np.log(errors), 1)[0] == pytest.approx(-order, rel=0.1)


@pytest.mark.parametrize(
    ("mesh", "order", "exact"),
    [
        (l_shape("triangle", 12), 1, L_SHAPE),
        (l_shape("triangle", 8), 3, L_SHAPE[:2]),
        (l_shape("quad", 12), 1, L_SHAPE),
        (delaunay(2, 150, 0), 2, np.pi**2 * np.array([2, 5, 5])),
        (delaunay(3, 150, 1), 2, [3 * np.pi**2]),
        (slit("tetra", 6), 1, [SLIT_SQUARE + np.pi**2]),
        (slit("tetra", 4), 2, [SLIT_SQUARE + np.pi**2]),
        (slit("hexahedron", 6), 1, [SLIT_SQUARE + np.pi**2]),
        (l_shape("tetra", 4), 3, [L_SHAPE[0] + np.pi**2]),
    ],
)
def test_estimate_is_near_the_error_of_an_eigenvalue(mesh, order, exact):
    ratios = effectivity(genmesh.eigenmodes(mesh, len(exact), order=order, **HELD), exact)
    assert ((ratios > 0.5) & (ratios < 5)).all()


def test_tolerance_is_met_at_a_front_in_a_volume():
    modes = genmesh.eigenmodes(slit("tetra", 4), 1, order=2, tolerance=1.5e-2, **HELD)
    assert 0 < modes.values[0] / (SLIT_SQUARE + np.pi**2) - 1 < 1.5e-2
    modes.mesh.validate()


@pytest.mark.parametrize(("order", "tolerance"), [(1, 2e-3), (3, 1e-6)])
def test_cut_disk_converges_to_the_circle(order, tolerance):
    modes = genmesh.eigenmodes(genmesh.example("cut-disk"), 4, order=order, tolerance=tolerance)
    assert np.allclose(modes.values[1:], CUT_DISK, rtol=tolerance, atol=0)
    assert modes.errors[0] == 0 < modes.errors.max() <= tolerance
    mesh = modes.mesh
    assert np.allclose(lengths(mesh.points[mesh.cells.facet_vertices(mesh.outer_facets)]), 1)
    assert len(mesh.groups[0]) == len(mesh.cut_facets)
    assert "circular arcs of radius 1," in modes.notes[0]


def test_arcs_are_found_at_any_scale_and_in_single_precision():
    disk = genmesh.example("cut-disk").uncut
    points = (disk.points[:, [2, 0, 1]] * 0.037 + 0.1).astype(np.float32)
    mesh = Mesh.from_cells(points, {"triangle": disk.cells.table})
    modes = genmesh.eigenmodes(mesh, 1, order=2, tolerance=1e-5, **HELD)
    assert modes.values[0] == pytest.approx((jn_zeros(0, 1)[0] / 0.037) ** 2, rel=1e-5)


def test_an_ellipse_stays_a_polygon_and_says_so():
    disk = genmesh.example("cut-disk")
    mesh = Mesh.from_cells(disk.points * [1.05, 1, 1], {"triangle": disk.cells.table})
    assert not len(arcs_of(mesh).facets)
    (note,) = genmesh.eigenmodes(mesh, 2, tolerance=1e-2).notes
    assert "against the mesh's polygon" in note


def test_curve_with_too_few_nodes_is_refined_until_it_has_the_modes():
    mesh = Mesh.from_cells([(0, 0), (1, 0)], {"line": [(0, 1)]})
    modes = genmesh.eigenmodes(mesh, 3, order=2, tolerance=1e-6, **HELD)
    assert np.allclose(modes.values, (np.pi * np.arange(1, 4)) ** 2, rtol=1e-6)


@pytest.mark.parametrize("mesh", [slit("quad", 4), genmesh.inflate(genmesh.example("screens"))])
def test_other_meshes_reach_a_tolerance(mesh):
    first = genmesh.eigenmodes(mesh, 6)
    modes = genmesh.eigenmodes(mesh, 6, tolerance=first.errors.max() / 3)
    assert modes.errors.max() <= first.errors.max() / 3
    assert (modes.values <= first.values).all()
    modes.mesh.validate()


def test_budget_is_kept_and_named():
    modes = genmesh.eigenmodes(slit("triangle", 4), 1, tolerance=1e-8, budget=1500, **HELD)
    assert 900 < len(modes.vectors) <= 1500
    assert "not met" in modes.notes[0]
    assert f"{modes.errors[0]:.2g} on {len(modes.vectors):,} unknowns" in modes.notes[0]
    assert np.array_equal(pickle.loads(pickle.dumps(modes)).errors, modes.errors)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tolerance": 0}, "relative error"),
        ({"tolerance": float("nan")}, "relative error"),
        ({"tolerance": "1e-3"}, "relative error"),
        ({"tolerance": 0.1, "budget": 0}, "whole number"),
        ({"tolerance": 0.1, "method": "hho"}, "no error estimate"),
    ],
)
def test_bad_goals_are_refused(options, cause):
    for function in (genmesh.eigenmodes, genmesh.solve):
        with pytest.raises(MeshError, match=cause):
            function(grid("triangle", 2), **options)


def energy_error(solution, gradient):
    """Relative, against an exact gradient."""
    space = LagrangeSpace(solution.mesh, order=int(solution.method[1:]))
    missed = total = 0.0
    for block in space.cell_blocks():
        found = (block.gradients() @ solution.coefficients[block.unknowns][:, None, :, None])[
            ..., 0
        ]
        exact = gradient(block.points)
        missed += (block.weights * lengths(found - exact) ** 2).sum()
        total += (block.weights * lengths(exact) ** 2).sum()
    return np.sqrt(missed / total)


def at_tip(points):
    x, y, z = np.moveaxis(points, -1, 0)
    half = np.arctan2(y, x) % (2 * np.pi) / 2
    return (
        np.stack([np.cos(half), np.sin(half), 0 * z], -1) / (2 * np.hypot(x, y) ** 0.5)[..., None]
    )


def of_exponential(points):
    return np.exp(points @ [1, 2, 0])[..., None] * [1, 2, 0]


TIP, EXP = "sqrt(r) * cos(theta/2)", "exp(x + 2*y)"


@pytest.mark.parametrize(
    ("mesh", "order", "tolerance", "problem", "gradient"),
    [
        (genmesh.example("cut-disk"), 2, 3e-3, {"dirichlet": {"boundary": TIP}}, at_tip),
        (
            genmesh.example("cut-disk"),
            1,
            5e-2,
            {"dirichlet": {"boundary": TIP}, "jump": "2*sqrt(r)"},
            at_tip,
        ),
        (
            grid("tetra", 2),
            2,
            1e-2,
            {"dirichlet": {"boundary": EXP}, "reaction": 5, "neumann": {"xmax": EXP}},
            of_exponential,
        ),
        (
            grid("quad", 3),
            1,
            5e-2,
            {"dirichlet": {"boundary": f"1e5 + {EXP}"}, "source": f"-5*{EXP}"},
            of_exponential,
        ),
    ],
)
def test_solutions_meet_their_tolerance(mesh, order, tolerance, problem, gradient):
    solution = genmesh.solve(mesh, order=order, tolerance=tolerance, **problem)
    error = energy_error(solution, gradient)
    assert len(solution.history) > 1
    assert solution.error <= tolerance
    assert 0.8 < solution.error / error < 3


def test_functions_see_the_cells_that_they_were_written_for():
    mesh = grid("triangle", 4)
    stiff = mesh.points[mesh.cells.table, 0].mean(axis=1) > 0.5
    posed = {"source": 1, "dirichlet": {"boundary": 0}, "tolerance": 0.03, "order": 2}
    by_cell = genmesh.solve(mesh, coefficient=lambda points, cells: 1 + 9 * stiff[cells], **posed)
    by_place = genmesh.solve(mesh, coefficient="if(x > 0.5, 10, 1)", **posed)
    assert len(by_cell.mesh) > len(mesh)
    assert by_cell.energy == pytest.approx(by_place.energy)


@pytest.mark.parametrize("value", ["0", "7", "1e5 + x"])
def test_an_exact_solution_is_left_alone(value):
    mesh = delaunay(2, 20, 0)
    solution = genmesh.solve(mesh, dirichlet={"boundary": value}, tolerance=1e-6)
    assert solution.mesh is mesh
    assert not solution.notes


def test_infinite_energy_ends_with_a_note():
    held = {"xmin": 0, "ymin": 1}
    solution = genmesh.solve(grid("triangle", 4), dirichlet=held, tolerance=1e-3, budget=3000)
    assert "not met" in solution.notes[0]


def test_local_refinement_halves_the_cells_at_the_tip_and_follows_the_rim():
    disk = genmesh.example("cut-disk")
    graded = genmesh.refine(disk, 5, where="fronts").mesh
    assert np.sort(lengths(graded.points))[1] <= 1.001 / 8 / 2**5
    assert len(graded) < 2 * len(disk)
    rim = disk.cells.facets.cell[disk.outer_facets]
    fine = genmesh.refine(disk, where=rim).mesh
    assert len(fine.outer_facets) == 2 * len(disk.outer_facets)
    assert np.allclose(lengths(fine.points[fine.cells.facet_vertices(fine.outer_facets)]), 1)
    for where in ("tips", [len(disk)], [0.5]):
        with pytest.raises(MeshError, match="where to refine"):
            genmesh.refine(disk, where=where)
