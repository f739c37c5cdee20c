"""Where rounding threatens a result, it is right, or says how far to trust it, or is refused."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import genmesh
from genmesh import Mesh, MeshError, elasticity
from genmesh.geometry.folds import fold_notes
from genmesh.linalg.factorization import factorize
from genmesh.physics.modes.live import LiveModes
from meshes import delaunay, facets_where, grid, mixed_surface, mixed_volume
from polytopal import horseshoe, voronoi_mesh
from rounded import folded, graded_slit_disk, slab, with_sliver

METHODS = [("lagrange", 1), ("lagrange", 3), ("hho", 1), ("hho", 2), ("hho-reduced", 3)]
each_method = pytest.mark.parametrize(
    "how", [{"method": method, "order": order} for method, order in METHODS], ids=str
)
ENDS = {"xmin": 0, "xmax": 1}
STEEL = elasticity.Material(young=1.0, poisson=0.3, density=1.0)


def live_modes(mesh, count):
    return list(LiveModes().solve(mesh, count))[-1][0]


def layered(contrast, how):
    """A layer a quarter of the square wide, across the flow."""
    layer = f"if(abs(x - 0.375) < 0.125, {contrast}, 1)"
    return genmesh.solve(grid("triangle", 8), coefficient=layer, dirichlet=ENDS, **how)


def says(result, words):
    return any(words in note for note in result.notes)


@each_method
def test_an_offset_leaves_the_energy_as_it_is(how):
    mesh = genmesh.example("cross")
    plain = genmesh.solve(mesh, dirichlet=ENDS, **how)
    for offset in (101325, -1e7, 1e14):
        raised = genmesh.solve(mesh, dirichlet={"xmin": offset, "xmax": offset + 1}, **how)
        assert raised.energy == pytest.approx(plain.energy, rel=1e-11) and not raised.notes


@each_method
@pytest.mark.parametrize("contrast", [1e-16, 1e-12, 1e8, 1e12, 1e18])
def test_a_barrier_or_a_floating_layer_conducts_as_resistors_in_series(how, contrast):
    solution = layered(contrast, how)
    flux, x = 1 / (0.75 + 0.25 / contrast), solution.mesh.points[:, 0]
    resistance = np.minimum(x, 0.25) + np.clip(x - 0.25, 0, 0.25) / contrast + (x - 0.5).clip(0)
    assert solution.energy / flux == pytest.approx(1, rel=1e-8) and not solution.notes
    assert solution.values == pytest.approx(flux * resistance, abs=1e-8)


@each_method
def test_a_faint_reaction_alone_fixes_the_level(how):
    solution = genmesh.solve(grid("triangle", 6), reaction=1e-14, source=3e-14, **how)
    assert solution.values == pytest.approx(3) and solution.energy / 9e-14 == pytest.approx(1)


def test_a_contrast_beyond_all_digits_is_noted_or_refused():
    assert says(layered(1e-30, {}), "energy is too small")
    with pytest.raises(MeshError, match="differ by many digits"):
        layered(1e40, {"order": 3})


@pytest.mark.parametrize("shape", ["triangle", "tetra"])
def test_every_result_on_a_folded_mesh_says_so(shape):
    mesh = folded(shape)
    results = [
        genmesh.solve(mesh, dirichlet=ENDS),
        genmesh.solve(mesh, dirichlet=ENDS, method="hho"),
        genmesh.eigenmodes(mesh, 2, order=2),
        genmesh.maxwell_modes(mesh, 2),
        genmesh.Wave(mesh, time_step=0.1),
        live_modes(mesh, 2),
        elasticity.vibrate(mesh, STEEL, count=7, order=1),
    ]
    assert all(says(result, "folds over itself") for result in results)


def test_a_fold_is_told_from_the_order_of_corners_and_in_any_plane():
    random = np.random.default_rng(0)
    turn = np.linalg.qr(random.normal(size=(3, 3))).Q
    for shape in ("triangle", "tetra"):
        for mesh, fold in ((grid(shape, 4), False), (folded(shape), True)):
            cells = {shape: random.permuted(mesh.cells.table, axis=1)}
            for points in (mesh.points, mesh.points @ turn):
                assert bool(fold_notes(Mesh.from_cells(points, cells))) == fold
    assert fold_notes(Mesh.from_cells([[0], [2], [1], [3]], {"line": [(0, 1), (1, 2), (2, 3)]}))
    sound = [mixed_surface(), mixed_volume(), horseshoe(), voronoi_mesh(3, 3), delaunay(3, 30, 0)]
    sound += [grid("tetra", 2).boundary(), genmesh.inflate(grid("triangle", 2))]
    assert not any(map(fold_notes, sound))


@pytest.mark.parametrize("count", [2, 6, 150, 300])
def test_maxwell_on_a_graded_slit_disk_does_not_depend_on_the_count(count):
    # The mesh to 1e-5 is sound, and differs only by what its tip leaves out.
    expected = genmesh.maxwell_modes(graded_slit_disk(1e-5), 2).values
    modes = genmesh.maxwell_modes(graded_slit_disk(1e-8), count)
    assert modes.values[:2] == pytest.approx(expected, rel=1e-5) and not modes.notes


def test_laplace_modes_keep_their_digits_at_any_grading():
    expected = genmesh.eigenmodes(graded_slit_disk(1e-10), 3).values
    for modes in (genmesh.eigenmodes(graded_slit_disk(1e-13), n) for n in (3, 80)):
        assert modes.values[:3] == pytest.approx(expected, rel=1e-8) and not modes.notes
    assert live_modes(graded_slit_disk(1e-13), 3).values == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("shape", "n"), [("triangle", 4), ("triangle", 12), ("tetra", 5)])
def test_a_sliver_brings_no_spurious_mode(shape, n):
    for solver in (
        genmesh.maxwell_modes,
        live_modes,
        lambda m, c: genmesh.eigenmodes(m, c, order=2),
    ):
        expected = solver(with_sliver(shape, n, 1e-6), 3).values
        for height in (1e-8, 1e-11, 1e-13):
            modes = solver(with_sliver(shape, n, height), 3)
            doubted = says(modes, "Rounding")
            assert modes.values == pytest.approx(expected, rel=1e-2 if doubted else 1e-5)
            assert height < 1e-8 or not doubted


def test_a_sliver_passes_the_patch_test_and_has_an_error_estimate():
    mesh = with_sliver("triangle", 8, 1e-9)
    solution = genmesh.solve(mesh, order=2, coefficient="1 + 0*x", dirichlet={"boundary": "x"})
    assert solution.values == pytest.approx(mesh.points[:, 0], abs=1e-7)
    assert 1e-5 < genmesh.eigenmodes(mesh, 2, order=2).errors[1] < 1e-3


@pytest.mark.parametrize("shape", ["tetra", "hexahedron"])
def test_a_thin_slab_is_right_then_doubted_then_refused(shape):
    solvers = (
        lambda mesh: genmesh.eigenmodes(mesh, 3),
        lambda mesh: live_modes(mesh, 3),
        lambda mesh: genmesh.Wave(mesh, time_step=0.1),
    )
    expected = solvers[0](slab(shape, 5, 1e-3)).values
    for solver in solvers[:2]:
        modes = solver(slab(shape, 5, 1e-4))
        assert modes.values == pytest.approx(expected, rel=1e-5) and not modes.notes
    assert says(solvers[2](slab(shape, 5, 3e-6)), "Rounding may leave only")
    for solver in solvers:
        with pytest.raises(MeshError, match="very thin"):
            solver(slab(shape, 5, 1e-8))


def test_elasticity_refuses_a_plate_too_thin_to_bend():
    loads = elasticity.Loads(fix=["xmin"], gravity=(0, -1))
    with pytest.raises(MeshError, match="very thin"):
        elasticity.stress(slab("triangle", 4, 1e-7), STEEL, loads)
    with pytest.raises(MeshError, match="very thin"):
        elasticity.vibrate(slab("triangle", 4, 1e-7), STEEL, elasticity.Loads(fix=["xmin"]))


def test_a_singular_matrix_is_refused_with_its_likely_cause():
    with pytest.raises(MeshError, match=r"singular.*very thin"):
        factorize(sparse.csr_array(np.ones((2, 2))))


@each_method
def test_a_wave_rides_on_an_offset(how):
    waves = [genmesh.Wave(grid("triangle", 4), time_step=0.05, **how) for _ in range(2)]
    for wave, offset in zip(waves, (0, 1e7), strict=True):
        wave.start(displacement=f"{offset} + cos(pi*x)")
        wave.advance(10)
    assert waves[1].energy() == pytest.approx(waves[0].energy(), rel=1e-6)
    plain, raised = (w.space.evaluate(w.displacement, [0], [(0.1, 0.05)]) for w in waves)
    assert raised - 1e7 == pytest.approx(plain, abs=1e-6)


@each_method
def test_a_formula_tells_the_sides_apart_far_from_the_origin(how):
    mesh = grid("triangle", 8)
    mesh = mesh.cut(facets_where(mesh, lambda x, y, z: y == 0.5))
    far = replace(mesh, points=mesh.points * 0.008 + [4e5, 5e6, 0])
    step = "if(y > 5e6 + 0.004, 1, 0)"
    above = np.empty(len(mesh.subfacets(0)))
    above[mesh.subfacets(0).local_to_global] = (
        mesh.points[mesh.cells.table, 1].mean(1)[:, None] > 0.5
    )
    for data in ({"dirichlet": {"fracture": step}}, {"dirichlet": {"ymin": 0}, "jump_of": step}):
        solution = genmesh.solve(far, **data, **how)
        assert solution.values == pytest.approx(above, abs=1e-9) and not solution.notes
