"""HHO: polynomial exactness, rates, exact eigenvalues, and agreement with Lagrange elements."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import genmesh
from genmesh import Mesh, MeshError
from genmesh.examples.surfaces import cut_disk
from genmesh.geometry.measures import cell_centres, dots, unit
from genmesh.geometry.polytopes.bases import powers
from genmesh.geometry.polytopes.quadrature import cell_rules
from genmesh.spaces.functions import given
from genmesh.spaces.hho.space import HHO
from meshes import facets_where, grid, mixed_surface, mixed_volume, randomly_cut
from polytopal import distorted, extruded, hollow_cube, horseshoe, voronoi_mesh
from tiles import tiled

DEGREES = [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)]
MESHES = {
    "segments": lambda: Mesh.from_cells([[0, 0], [0.3, 0], [1, 0]], {"line": [(0, 1), (2, 1)]}),
    "Voronoi polygons": lambda: randomly_cut(voronoi_mesh(2, 4), 0),
    "Voronoi polyhedra": lambda: randomly_cut(voronoi_mesh(3, 2), 0),
    "warped hexes": lambda: randomly_cut(distorted("hexahedron", 2), 0),
    "mixed surface": mixed_surface,
    "mixed volume": mixed_volume,
    "horseshoe": horseshoe,
    "horseshoe prisms": lambda: extruded(horseshoe(), 2),
    "hollow cube": hollow_cube,
}
FAMILIES = {
    "Voronoi polygons": (lambda n: voronoi_mesh(2, n), (8, 16)),
    "distorted quads": (lambda n: distorted("quad", n), (8, 16)),
    "Voronoi polyhedra": (lambda n: tiled(voronoi_mesh(3, 2), n), (2, 3)),
    "warped hexes": (lambda n: tiled(distorted("hexahedron", 2), n), (2, 3)),
}


def rate(sizes, errors):
    return -np.polyfit(np.log(sizes), np.log(errors), 1)[0]


def quadrature(mesh, degree):
    """Cells (n,), points (n, 3) and weights (n,) over the whole mesh."""
    polytopes = HHO(mesh, 0).polytopes
    rules = list(cell_rules(polytopes, np.arange(len(mesh)), degree))
    cells = np.concatenate([np.repeat(r.owners, r.weights.shape[1]) for r in rules])
    weights = np.concatenate([r.weights.ravel() for r in rules]) * polytopes.cells.measures[cells]
    return cells, np.vstack([r.points.reshape(-1, 3) for r in rules]), weights


def energy_error(solution, gradient):
    cells, points, weights = quadrature(solution.mesh, 2 * solution.field.degree)
    misses = solution.field.polynomials.gradients(cells, points) - gradient(points)
    return np.sqrt(weights @ dots(misses, misses))


@pytest.mark.parametrize("name", MESHES)
def test_the_reconstruction_is_exact_and_unpenalised_on_degree_k_plus_one(name):
    mesh, random = MESHES[name](), np.random.default_rng(0)
    cells, corners = mesh.cells.corner_cells, mesh.points[mesh.cells.vertices]
    for degree, cell_degree in DEGREES:
        exponents = powers(mesh.dim, degree + 1)
        # Another polynomial on each piece, so that the two sides of a cut face differ.
        weights = random.normal(size=(len(mesh), len(exponents)))[mesh.pieces()]

        def polynomial(points, cells, exponents=exponents, weights=weights):
            return dots((points[:, None, : mesh.dim] ** exponents).prod(axis=2), weights[cells])

        space = HHO(mesh, degree, cell_degree)
        unknowns = space.interpolate(given(polynomial, "u"))
        for rows, local in space.locals():
            assert np.abs(local.residuals @ unknowns[rows][:, None, :, None]).max() < 1e-10
        found = space.field(unknowns).evaluate(mesh, cells, corners)
        assert found == pytest.approx(polynomial(corners, cells), abs=1e-10)


@pytest.mark.parametrize(("degree", "cell_degree"), DEGREES)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_energy_error_falls_as_h_to_the_k_plus_one(family, degree, cell_degree):
    (make, sizes), errors = FAMILIES[family], []
    for mesh in map(make, sizes):
        wave = np.array([2.0, 1.0, 1.5]) * (np.arange(3) < mesh.dim)
        u = "sin({}*x + {}*y + {}*z)".format(*wave)
        data = {"source": f"{wave @ wave} * {u}", "dirichlet": {"boundary": u}}
        method = "hho" if cell_degree == degree else "hho-reduced"
        solution = genmesh.solve(mesh, order=degree + 1, method=method, **data)
        errors.append(energy_error(solution, lambda x, w=wave: np.outer(np.cos(x @ w), w)))
    assert rate(sizes, errors) == pytest.approx(degree + 1, abs=0.25)


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("family", FAMILIES)
def test_smooth_eigenvalues_converge_as_h_to_the_2k_plus_2(family, degree):
    make, sizes = FAMILIES[family]
    # These two reach their rate only on finer meshes.
    sizes = {("Voronoi polyhedra", 0): (4, 5), ("warped hexes", 2): (3, 4)}.get(
        (family, degree), sizes
    )
    errors = [
        genmesh.eigenmodes(mesh, 1, order=degree + 1, method="hho", boundary="dirichlet").values[0]
        - mesh.dim * np.pi**2
        for mesh in map(make, sizes)
    ]
    assert rate(sizes, np.abs(errors)) > 2 * degree + 2 - 0.4


def test_hho_and_p1_tend_to_the_bessel_values_of_the_cut_disk():
    exact = np.array([1.165561185, 1.841183781, 2.460535572, 3.054236928, 3.632797320])
    for method, order in (("lagrange", 1), ("hho", 1), ("hho", 2)):
        modes = [genmesh.eigenmodes(cut_disk(n), 6, order=order, method=method) for n in (6, 24)]
        coarse, fine = (np.abs(np.sqrt(found.values[1:]) / exact - 1) for found in modes)
        # The first mode is singular at the tip, and converges only as h.
        assert fine[0] < min(0.015, coarse[0] / 3) and fine[1:].max() < 2e-3


@pytest.mark.parametrize("mesh", [voronoi_mesh(3, 3), distorted("hexahedron", 3)])
def test_a_coarse_cube_has_no_spurious_eigenvalue(mesh):
    exact = np.pi**2 * np.array([0, 1, 1, 1, 2, 2, 2, 3, 4, 4, 4])
    for order, tolerance in ((1, 0.25), (2, 0.06), (3, 0.01)):
        modes = genmesh.eigenmodes(mesh, len(exact), order=order, method="hho")
        assert modes.values[0] == 0 and modes.values == pytest.approx(exact, rel=tolerance)
    lower = genmesh.eigenmodes(mesh, len(exact), order=3, method="hho-reduced")
    assert lower.values == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("name", ["Voronoi polygons", "Voronoi polyhedra"])
def test_each_piece_has_one_exact_zero_and_potentials_are_orthonormal(name):
    mesh = randomly_cut(MESHES[name](), 1, 0.7)
    pieces = mesh.pieces().max() + 1
    modes = genmesh.eigenmodes(mesh, pieces + 3, order=3)
    assert pieces > 1 and not modes.values[:pieces].any() and modes.values[pieces] > 1
    cells, points, weights = quadrature(mesh, 6)
    values = modes.evaluate(cells, points)
    products = values.T * weights @ values
    assert products[:pieces] == pytest.approx(np.eye(pieces, len(modes)), abs=1e-10)
    # The mass is that of the corrected potentials, which differ by the discretisation error.
    assert products == pytest.approx(np.eye(len(modes)), abs=0.02)


def test_one_cut_facet_counts_though_it_splits_no_vertex():
    mesh = grid("quad", 3)
    cut = mesh.cut([(5, 6)])
    assert len(cut.subfacets(0)) == len(mesh.points)
    assert len(HHO(cut, 1)) == len(HHO(mesh, 1)) + 2
    before, after = (genmesh.eigenmodes(m, 2, order=2, method="hho").values[1] for m in (mesh, cut))
    assert after < 0.95 * before


def test_a_held_fracture_and_the_number_of_modes():
    mesh = grid("quad", 4)
    mesh = mesh.cut(facets_where(mesh, lambda x, y, z: x == 0.5))
    modes = genmesh.eigenmodes(mesh, 2, order=3, method="hho", fracture="dirichlet")
    assert modes.values == pytest.approx(np.pi**2, rel=1e-4)
    assert len(genmesh.eigenmodes(mesh, 500, method="hho")) == len(mesh)


@pytest.mark.parametrize("dim", [2, 3])
def test_eigenvalues_do_not_depend_on_place_or_units(dim):
    mesh = voronoi_mesh(dim, 3)
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3))).Q
    expected = genmesh.eigenmodes(mesh, 5, order=2).values
    for scale, shift in ((1e-6, 0), (1e-1, 1e5)):
        moved = replace(mesh, points=scale * mesh.points @ turn + shift)
        assert genmesh.eigenmodes(moved, 5, order=2).values * scale**2 == pytest.approx(expected)


def test_warped_polygons_on_a_sphere_converge_as_h_squared():
    errors = []
    for size in (4, 8):
        box = extruded(voronoi_mesh(2, size), size).boundary()
        sphere = replace(box, points=unit(box.points - 0.5))
        values = genmesh.eigenmodes(sphere, 9, order=2).values
        errors.append(np.abs(values[1:] / np.repeat([2, 6], [3, 5]) - 1).max())
    assert errors[1] < 0.03 and rate((4, 8), errors) > 1.7


def test_edges_with_no_length_are_passed_over():
    square = grid("quad", 3)
    points = np.vstack([square.points, square.points[0]])
    cells = {"polygon": [[*square.cells[0], 16]], "quad": square.cells.table[1:]}
    pinched = Mesh.from_cells(points[np.r_[:17]], cells)
    modes = (genmesh.eigenmodes(m, 4, order=2, method="hho") for m in (square, pinched))
    # The last edge of the first cell lay on the boundary, so it has lost no neighbour.
    assert next(modes).values == pytest.approx(next(modes).values)


def test_condensation_gives_the_solution_of_the_whole_system():
    mesh = MESHES["Voronoi polyhedra"]()
    space = HHO(mesh, 1)
    held = {"boundary": 0, "fracture": 0}
    solution = genmesh.solve(mesh, order=2, source=1, dirichlet=held)
    free = np.delete(np.arange(len(space)), space.on_facets(mesh.boundary_facets))
    load = space.mass() @ space.constant()
    whole = spsolve(space.stiffness()[free][:, free].tocsc(), load[free])
    assert solution.coefficients[free] == pytest.approx(whole, abs=1e-12)
    assert solution.energy == pytest.approx(load[free] @ whole)
    assert solution.method == "HHO (k = 1)"


@pytest.mark.parametrize("coefficient", ["2 + x", "2 + x, 0.5; 0.5, 1"])
def test_coefficient_reaction_and_flux_reproduce_a_quadratic(coefficient):
    mesh = voronoi_mesh(2, 4)
    data = {"source": "3*x*y - y" + " - 1" * (";" in coefficient), "reaction": 3}
    flux = "3*y + 0.5" if ";" in coefficient else "3*y"
    places = {"dirichlet": {"boundary": "x*y"}, "neumann": {"xmax": flux}}
    solution = genmesh.solve(mesh, order=3, coefficient=coefficient, **data, **places)
    assert solution.values == pytest.approx(mesh.points[:, 0] * mesh.points[:, 1], abs=1e-11)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_prescribed_jump_across_a_rough_crack_lets_the_flux_through(dim):
    mesh = voronoi_mesh(dim, 3)
    centres, cell = cell_centres(mesh, np.arange(len(mesh))), mesh.cells.facets.cell
    right = centres[:, 0] > 0.6
    mesh = mesh.with_cuts(np.flatnonzero(right[cell] != right[cell[mesh.twin]]))
    ends = {"xmin": 0, "xmax": 3}
    for jump in ({"jump": 2}, {"jump_of": lambda points, cells: 2.0 * right[cells]}):
        solution = genmesh.solve(mesh, dirichlet=ends, **jump)
        found = solution.evaluate(np.arange(len(mesh)), centres)
        assert found == pytest.approx(centres[:, 0] + 2 * right)
        assert solution.energy == pytest.approx(1) and not solution.notes


def test_a_formula_is_seen_from_within_a_dented_cell():
    mesh = horseshoe().cut([(3, 4), (4, 5), (5, 6)])
    notch = "if(abs(x - 0.5) < 1/6, if(y > 1/3, 2, 0), 0)"
    solution = genmesh.solve(mesh, dirichlet={"ymin": 0}, jump_of=notch)
    assert solution.evaluate([0, 1], [(0.1, 0.5), (0.5, 0.5)]) == pytest.approx([0, 2], abs=1e-9)


def test_a_standing_wave_keeps_its_energy_and_its_period():
    mesh = voronoi_mesh(2, 6)
    wave, cells = genmesh.Wave(mesh, order=3, time_step=0.002), np.arange(len(mesh))
    wave.start(displacement="cos(pi*x)")
    energy, centres = wave.energy(), cell_centres(mesh, cells)
    wave.advance(500)
    assert wave.energy() == pytest.approx(energy, rel=1e-10)
    found = wave.space.evaluate(wave.displacement, cells, centres)
    assert found == pytest.approx(-np.cos(np.pi * centres[:, 0]), abs=1e-3)


def test_loose_pieces_are_treated_as_with_lagrange_elements():
    mesh = grid("triangle", 4)
    mesh = mesh.cut(facets_where(mesh, lambda x, y, z: x == 0.5))
    data = {"order": 3, "source": "x", "dirichlet": {"xmin": 1}, "neumann": {"xmax": 2}}
    hho, lagrange = (genmesh.solve(mesh, method=m, **data) for m in ("hho", "lagrange"))
    assert hho.values == pytest.approx(lagrange.values, abs=1e-10)
    assert hho.energy == pytest.approx(lagrange.energy) and hho.notes == lagrange.notes != ()


def test_reduced_hho_has_one_degree_less_on_the_cells_and_is_exact_on_quadratics():
    mesh, data = voronoi_mesh(2, 4), {"source": -2, "dirichlet": {"boundary": "x*x + x*y"}}
    full, reduced = (genmesh.solve(mesh, order=2, method=m, **data) for m in ("hho", "hho-reduced"))
    x, y, _ = mesh.points.T
    assert (
        reduced.values == pytest.approx(x * x + x * y) and reduced.method == "reduced HHO (k = 1)"
    )
    assert len(full.coefficients) - len(reduced.coefficients) == (3 - 1) * len(mesh)
    wave = genmesh.Wave(mesh, order=2, method="hho-reduced", time_step=0.1)
    assert len(wave.space) == len(reduced.coefficients)
    with pytest.raises(MeshError, match="Use order 2 or more"):
        genmesh.eigenmodes(mesh, method="hho-reduced")


def test_the_method_follows_the_cells_unless_it_is_named():
    def method(mesh, **options):
        return genmesh.solve(mesh, reaction=1, **options).method

    assert method(grid("triangle", 2), order=2) == "P2"
    assert method(grid("quad", 2)) == "Q1"
    assert method(grid("quad", 2), order=2) == "HHO (k = 1)"
    assert method(mixed_volume()) == method(grid("tetra", 1), method="hho") == "HHO (k = 0)"
    with pytest.raises(MeshError, match=r"no Lagrange element for polyhedra.*can use HHO"):
        method(mixed_volume(), method="lagrange")
    with pytest.raises(MeshError, match="'hho' or 'hho-reduced', not 'vem'"):
        genmesh.eigenmodes(mixed_volume(), method="vem")
    with pytest.raises(MeshError, match="cell degree"):
        HHO(mixed_volume(), 0, -1)
