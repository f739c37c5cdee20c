"""Boundary elements on screens, against closed forms, theorems and finite elements."""

import numpy as np
import pytest
from scipy import special
from scipy.spatial.transform import Rotation

import genmesh
from genmesh import Mesh, MeshError, scatter
from genmesh.physics.screens import grading, integrals
from genmesh.physics.screens.panels import Panels
from meshes import facets_where, grid
from screen_meshes import circle, curve, disc, half_discs, strip

STAR = 4 ** (-1 / 3)


def star(size=40):
    return genmesh.example("star-screen", size=size)


def moved(mesh, points):
    return Mesh.from_cells(points, {mesh.cells.shapes[0].name: mesh.cells.table})


def test_a_strip_has_the_added_mass_pi_and_an_elliptic_jump():
    result = scatter(strip(1), tolerance=1e-4)
    assert abs(result.added_mass / np.pi - 1) < result.error < 1e-4
    assert result.cross_section is None
    x = result.mesh.points[result.mesh.subfacets(0).parent, 0]
    assert np.abs(result.values) == pytest.approx(np.sqrt(1 - x**2), abs=3e-3)
    z = np.array([0.3 + 1e-4j, 0.3 - 1e-4j, 1.2 + 0.1j, -3 + 2j])
    exact = (np.sqrt(z - 1) * np.sqrt(z + 1)).imag
    assert result.evaluate(z.view(float).reshape(-1, 2)) == pytest.approx(exact, abs=1e-3)


def test_the_centre_of_a_star_has_three_values_which_the_naive_method_misses():
    result = scatter(star(2), direction=(0, 1), tolerance=1e-6)
    assert result.added_mass == pytest.approx(2 * np.pi * STAR**2, rel=1e-6)
    vertices = result.mesh.subfacets(0)
    centre = ~result.mesh.points[vertices.parent].any(axis=1)
    exact = 2 * STAR * np.sin((2 * np.arange(3) + 1) * np.pi / 3)
    assert np.sort(result.values[centre]) == pytest.approx(np.sort(exact), abs=1e-4)
    assert scatter(star(), direction=(0, 1), naive=True).added_mass < 0.75 * result.added_mass


def test_the_naive_method_is_right_where_nothing_branches():
    for mesh in (strip(9), circle(12), disc(3)):
        assert scatter(mesh, naive=True).added_mass == pytest.approx(scatter(mesh).added_mass)


@pytest.mark.parametrize(("k", "share"), [(0.25, 0.0105389), (1, 1.0908039), (5, 2.1005260)])
def test_cross_sections_of_a_strip(k, share):
    result = scatter(strip(2), wavenumber=k, tolerance=1e-4)
    assert result.cross_section == pytest.approx(2 * share, rel=1e-4)
    assert result.added_mass is None and not result.notes


@pytest.mark.parametrize(
    ("k", "rings", "exact"), [(0, 15, 8 / 3), (1, 20, 0.0821226 * np.pi), (5, 16, 1.915251 * np.pi)]
)
def test_a_disc(k, rings, exact):
    result = scatter(disc(rings, graded=True), wavenumber=k)
    assert (result.added_mass or result.cross_section) == pytest.approx(exact, rel=0.01)


def test_three_half_discs_are_refined_to_their_added_mass():
    result = scatter(half_discs(8), direction=(0, 1, 0), tolerance=0.01)
    assert result.added_mass == pytest.approx(2.125, rel=0.01) and result.error < 0.01


def test_touching_triangles_add_up_to_the_closed_form_for_their_union():
    corners = np.array([[0, 0, 0], [1, 0, 0], [0.3, 0.2, 0]])
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
    exact = 4 * 0.1**2 / 3 * np.sum(np.log(sides.sum() / (sides.sum() - 2 * sides)) / sides)
    shares = np.array([0, 0.2, 0.5, 1])[:, None]
    base = corners[0] + shares * (corners[1] - corners[0])
    fan = Panels(np.array([[corners[2], *base[i : i + 2]] for i in range(3)]))
    pairs = np.indices((3, 3)).reshape(2, -1)
    total = integrals.touching(fan, pairs, np.zeros_like(pairs)).sum()
    assert 4 * np.pi * total == pytest.approx(exact, rel=1e-5)
    # The moments do not depend on the vertex that they are taken about.
    about = integrals.touching(fan, np.ones((2, 3), int), np.array([[0, 1, 2]] * 2))
    assert about[1:] == pytest.approx(about[:2], rel=1e-4)


@pytest.mark.parametrize(
    "mesh",
    [star(5), half_discs(3), genmesh.example("moebius-quads"), genmesh.example("cross")],
    ids=["star", "half discs", "one-sided quads", "fracture"],
)
@pytest.mark.parametrize("k", [0, 1.3])
def test_the_rank_is_the_generalized_vertices_less_the_ordinary_ones(mesh, k):
    matrix = genmesh.hypersingular_matrix(mesh, wavenumber=k)
    parent = genmesh.inflate(mesh).subfacets(0).parent
    assert np.array_equal(matrix, matrix.T)
    assert np.linalg.matrix_rank(matrix, rtol=1e-9) == len(parent) - len(set(parent))
    assert np.abs(matrix @ np.sin(parent)).max() < 1e-12
    assert k or np.linalg.eigvalsh(matrix).min() > -1e-12


@pytest.mark.parametrize(
    ("mesh", "direction"),
    [(star(), (0.6, 0.8)), (half_discs(4), (1, 2, 2)), (genmesh.example("moebius-quads"), None)],
    ids=["star", "half discs", "one-sided"],
)
def test_the_optical_theorem(mesh, direction):
    k = 2.0
    result = scatter(mesh, direction=direction, wavenumber=k)
    (forward,) = result.far_field(result.direction)
    if mesh.dim == 1:
        extinction = -np.sqrt(8 * np.pi / k) * (np.exp(0.25j * np.pi) * forward).real
    else:
        extinction = 4 * np.pi / k * forward.imag
    assert result.cross_section == pytest.approx(extinction, rel=1e-5 if mesh.dim == 1 else 2e-3)
    far = 1e4 * np.array([[0.6, -0.8, 0]])
    scaled = result.evaluate(far, scattered=True) * np.exp(-1e4j * k) * 1e4 ** (mesh.dim / 2)
    assert scaled == pytest.approx(result.far_field(far), rel=5e-3)


def test_finite_elements_on_a_large_cut_box_agree():
    """Round a T. Holding the box's walls, and giving their flux, bracket the open answer."""
    half = np.r_[0, 0.05, 0.5 - 0.3 ** np.arange(1, 7), 0.5, 0.5 + 0.3 ** np.arange(6, 0, -1)]
    half = np.r_[half[0], 0.002, 0.01, half[1:], 1.5 * 2.0 ** np.arange(7)]
    steps, box = np.r_[-half[:0:-1], half], grid("triangle", 2 * len(half) - 2)
    box = moved(box, steps[np.rint(box.points[:, :2] * (len(steps) - 1)).astype(int)])
    box = box.cut(
        facets_where(
            box, lambda x, y, z: (y == 0) & (abs(x) < 0.5) | (x == 0) & (y > 0) & (y < 0.5)
        )
    )
    held = genmesh.solve(box, order=3, dirichlet={"boundary": "0.6*x + 0.8*y"})
    result = scatter(box, direction=(0.6, 0.8), tolerance=1e-5)
    assert (2 * steps[-1]) ** 2 - held.energy == pytest.approx(result.added_mass, rel=1e-3)
    centre = ~box.points[box.subfacets(0).parent].any(axis=1)
    ours = result.values[~result.mesh.points[result.mesh.subfacets(0).parent].any(axis=1)]
    assert np.sort(ours) == pytest.approx(np.sort(held.values[centre]), abs=1e-3)
    # Those values, taken as linear on the box's own facets, have nearly the same energy.
    assert genmesh.jump_norm(box, held.values) ** 2 == pytest.approx(result.added_mass, rel=0.05)


def test_a_turned_strip_met_edge_on_scatters_nothing():
    along = np.array([np.cos(0.7), np.sin(0.7)])
    mesh = curve(np.linspace(-along, along, 6) + np.array([30, 7]))
    result = scatter(mesh, direction=along, tolerance=1e-4)
    assert (result.added_mass, result.error, result.unknowns) == (0, 0, 4)


def test_a_very_long_wave_on_a_closed_part_is_right_or_warned_of():
    long, longer, longest = (scatter(circle(30), wavenumber=k) for k in (1e-3, 1e-5, 1e-9))
    assert longer.cross_section * 1e6 == pytest.approx(long.cross_section, rel=1e-3, abs=0)
    assert not longer.notes and "rounding" in longest.notes[-1]


def test_the_jump_norm_sees_only_jumps():
    mesh = half_discs(3)
    result = scatter(mesh)
    parent = result.mesh.subfacets(0).parent
    assert genmesh.jump_norm(mesh, np.cos(parent)) == 0
    for same in (mesh, genmesh.inflate(mesh)):
        norm = genmesh.jump_norm(same, result.values + np.cos(parent))
        assert norm**2 == pytest.approx(result.added_mass)
    slit = genmesh.example("cut-disk")
    with pytest.raises(MeshError, match="meets the outer boundary"):
        genmesh.jump_norm(slit, np.arange(len(slit.subfacets(0))))
    assert "open space" in scatter(slit).notes[0]


def test_a_circle_scatters_as_its_series_says_and_warns_at_a_resonance():
    k, n, mesh = 2.4, np.arange(-20, 21), circle(200)
    result = scatter(mesh, wavenumber=k)
    exact = 4 / k * np.sum(np.abs(special.jvp(n, k) / special.h1vp(n, k)) ** 2)
    assert result.cross_section == pytest.approx(exact, rel=1e-3) and not result.notes
    assert abs(result.evaluate([0.2, 0.3])[0]) < 1e-3
    for resonant in (special.jnp_zeros(1, 1)[0], 1.01 * special.jnp_zeros(2, 1)[0]):
        assert "resonance" in scatter(mesh, wavenumber=resonant).notes[0]
    flow = scatter(mesh)
    assert flow.added_mass == pytest.approx(2 * np.pi, rel=1e-3) and "3.141" in flow.notes[0]


def test_a_closed_surface_carries_its_fluid_along():
    shell = genmesh.example("cube", size=6).boundary()
    result = scatter(shell)
    # The added mass of a solid cube is 0.644 of its volume.
    assert result.added_mass == pytest.approx(1.644, rel=0.02)
    assert np.ptp(result.evaluate([(0.3, 0.4, 0.3), (0.6, 0.5, 0.7)])) < 0.01


@pytest.mark.parametrize("mesh", [star(6), half_discs(2)], ids=["curve", "surface"])
@pytest.mark.parametrize("size", [1e-7, 1e5])
def test_answers_turn_move_and_scale_with_the_screen(mesh, size):
    turn, direction = Rotation.from_rotvec([0.3, -2.0, 0.8]).as_matrix(), np.array([0.6, 0.8, 0])
    other = moved(mesh, size * (mesh.points @ turn.T + 100))
    for k in (0, 1.5):
        first = scatter(mesh, direction=direction, wavenumber=k)
        second = scatter(other, direction=turn @ direction, wavenumber=k / size)
        if k:
            assert second.cross_section / size**mesh.dim == pytest.approx(first.cross_section, 1e-4)
        else:
            scaled = second.added_mass / size ** (mesh.dim + 1)
            assert scaled == pytest.approx(first.added_mass, 1e-4)


def test_a_tolerance_that_cannot_be_met_is_reported(monkeypatch):
    monkeypatch.setattr(grading, "MOST_UNKNOWNS", 40)
    result = scatter(strip(2), tolerance=1e-6)
    assert result.unknowns <= 40 and result.error > 1e-6 and "above the tol" in result.notes[0]


def test_warnings_progress_and_cancelling():
    assert "3.1 elements to a wavelength" in scatter(strip(10), wavenumber=10).notes[0]
    assert scatter(strip(4), direction=(1, 0), tolerance=0.01).added_mass == 0

    def cancel(fraction, step):
        if fraction > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        scatter(disc(4), progress=cancel)


@pytest.mark.parametrize(
    ("mesh", "options", "message"),
    [
        (strip(10_002), {}, "10,001 unknowns, and the limit for a dense matrix is 10,000"),
        (strip(30_000), {}, "30,000 facets, and the limit"),
        (strip(1), {}, "lies on its rim"),
        (grid("tetra", 1), {}, "no screen"),
        (curve([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)]), {}, "only in a plane"),
        (curve([(0, 0), (1, 0), (1, 0), (2, 0)]), {}, "no length"),
        (curve([(0, 0), (1, 0), (0.5, 0)]), {}, "overlaps"),
        (strip(4), {"direction": (0, 0)}, "not be zero"),
        (strip(4), {"direction": (0, 1, 1)}, "in the plane"),
        (strip(4), {"direction": "up"}, "two or three"),
        (strip(4), {"wavenumber": -1}, "from 0 up"),
        (strip(4), {"wavenumber": 1e9}, "wavelengths across"),
        (strip(4), {"tolerance": 0}, "between 0 and 1"),
    ],
)
def test_refusals_name_their_cause(mesh, options, message):
    with pytest.raises(MeshError, match=message):
        scatter(mesh, **options)


def test_the_rim_of_a_coarse_penny_is_refined_onto_its_circle():
    penny = genmesh.cracks.Disc((0.5, 0.5, 0.5), (0, 1, 1), 0.3)
    mesh = genmesh.knife(grid("tetra", 4), {"penny": penny}).mesh
    result = scatter(mesh, direction=(0, 1, 1), tolerance=0.02)
    assert result.added_mass == pytest.approx(8 / 3 * 0.3**3, rel=0.02)
    rim = result.screen.mesh.points[result.screen.rim]
    assert np.linalg.norm(rim - 0.5, axis=2) == pytest.approx(0.3, rel=0.003)
