"""Lagrange spaces, the interpolant, boundary value problems and waves, against the theory."""

from functools import cache
from math import factorial

import numpy as np
import pytest

import genmesh
from genmesh import Interpolant, LagrangeSpace, Mesh, MeshError, Wave
from genmesh.geometry.measures import cell_centres
from genmesh.geometry.quadrature import quadrature
from genmesh.mesh import shapes
from genmesh.spaces.norms import largest_jump
from meshes import delaunay, facets_where, grid, randomly_cut

ORDERS = [1, 2, 3]
SIMPLICES = ["triangle", "tetra"]


def shuffled(mesh, seed=0):
    """The same cells with their corners, and the points, in random order."""
    random = np.random.default_rng(seed)
    order = random.permutation(len(mesh.points))
    table = np.argsort(order)[random.permuted(mesh.cells.table, axis=1)]
    return Mesh.from_cells(mesh.points[order], {mesh.cells.shapes[0].name: table})


@cache
def junctions(shape, arms):
    """A buried T or cross; in a volume, with a third screen too, which makes up to 8 sides."""
    mesh = shuffled(grid(shape, 4))

    def on(x, y, z):
        buried = (np.abs([x - 0.5, y - 0.5, z - 0.5][: mesh.dim]) < 0.25).all(axis=0)
        return buried & ((y == 0.5) | (x == 0.5) & ((y > 0.5) | (arms == 4)) | (z == 0.5))

    return mesh.cut(facets_where(mesh, on))


def tee(shape, n):
    """Three pieces, parted by y = 1/2 and by the upper half of x = 1/2."""
    mesh = grid(shape, n)
    near = np.isclose
    return mesh.cut(facets_where(mesh, lambda x, y, z: near(y, 0.5) | near(x, 0.5) & (y > 0.5)))


def halved(shape, n):
    mesh = grid(shape, n)
    return mesh.cut(facets_where(mesh, lambda x, y, z: np.isclose(x, 0.5)))


def as_function(space, coefficients):
    return lambda points, cells: space.evaluate(coefficients, cells, points)


def errors(space, coefficients, exact):
    """In L² and in the H¹ seminorm. The exact gradient is taken by a complex step."""
    squares = np.zeros(2)
    for batch in (batch for block in space.cell_blocks() for batch in block.batches()):
        points, local = batch.points, coefficients[batch.unknowns]
        flat, cells = points.reshape(-1, 3), np.repeat(batch.cells, points.shape[1])
        slopes = np.array([exact(flat + 1e-30j * e, cells).imag / 1e-30 for e in np.eye(3)]).T
        found = np.einsum("nqik,nk->nqi", batch.gradients(), local).reshape(-1, 3)
        value = (local @ batch.values.T).ravel() - exact(flat, cells)
        slope = ((found - slopes)[:, : space.mesh.dim] ** 2).sum(axis=1)
        squares += np.array([value**2, slope]) @ batch.weights.ravel()
    return np.sqrt(squares)


def rates(sizes, found):
    return -np.polyfit(np.log(sizes), np.log(found), 1)[0]


@pytest.mark.parametrize("shape", [shapes.LINE, shapes.TRIANGLE, shapes.TETRA])
def test_quadrature_integrates_monomials(shape):
    points, weights = quadrature(shape, 7)
    for powers in np.ndindex(*[8] * shape.dim):
        if sum(powers) <= 7:
            exact = np.prod([factorial(k) for k in powers]) / factorial(sum(powers) + shape.dim)
            assert weights @ (points**powers).prod(axis=1) == pytest.approx(exact)


@pytest.mark.parametrize("order", [1, 2, 3, 5])
@pytest.mark.parametrize("dim", [2, 3])
def test_unknowns_are_the_sides_of_the_nodes(dim, order):
    """The paper's definition: components of a node's star, linked through uncut facets."""
    mesh = randomly_cut(shuffled(delaunay(dim, 12, 1)), 2, 0.5)
    space, cell = LagrangeSpace(mesh, order=order), mesh.cells.facets.cell
    table = space.local_to_global
    where = space.points[table]
    assert np.allclose(where[:, : dim + 1], mesh.points[mesh.cells.table])
    sides = np.arange(table.size).reshape(table.shape)
    for facet in np.flatnonzero(mesh.twin >= 0):
        a, b = cell[facet], cell[mesh.twin[facet]]
        same = np.argwhere(np.abs(where[a][:, None] - where[b]).max(axis=2) < 1e-12)
        assert len(same) == (order + 1 if dim == 2 else (order + 1) * (order + 2) // 2)
        for i, j in same:
            sides[sides == sides[a, i]] = sides[b, j]
    pairs = set(zip(sides.flat, table.flat, strict=True))
    assert len(pairs) == len(set(sides.flat)) == len(set(table.flat)) == len(space)


def test_bridges_and_the_decomposition_at_a_triple_junction():
    space = LagrangeSpace(junctions("triangle", 3), order=2)
    centre = np.flatnonzero((space.points[:, :2] == 0.5).all(axis=1))
    a, b, c = centre
    bridges = {tuple(pair) for pair in space.bridges().tolist()}
    assert bridges >= {(a, b), (a, c), (b, c)} and len(bridges) == 6
    u = np.random.default_rng(0).normal(size=len(space))
    continuous, jump = space.decompose(u)
    assert np.allclose(continuous + jump, u) and np.allclose(continuous[centre], u[centre].mean())
    assert largest_jump(space.mesh, space.field(continuous)) < 1e-14
    assert np.count_nonzero(jump) == 9


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("arms", [3, 4, "random"])
@pytest.mark.parametrize("shape", SIMPLICES)
def test_theorem_1_1(shape, arms, order):
    mesh = junctions(shape, arms)
    if arms == "random":
        mesh = randomly_cut(delaunay(mesh.dim, 25, 3), 4, 0.5)
    space = LagrangeSpace(mesh, order=order)
    assert np.bincount(space.nodes).max() >= (4 if arms == 4 else 3)
    proper, naive = Interpolant(space), Interpolant(space, naive=True)

    u = np.random.default_rng(order).normal(size=len(space))
    for interpolant in (proper, naive):
        assert np.allclose(interpolant(as_function(space, u)), u, rtol=0, atol=1e-10)

    smooth = "sin(9*x + 1) * exp(2*y) + cos(11*y - 7*z)"
    assert np.abs(space.decompose(proper(smooth))[1]).max() < 1e-13
    torn = np.abs(space.decompose(naive(smooth))[1])
    assert torn.max() > 1e-4
    assert (np.bincount(space.nodes)[space.nodes[torn > 1e-12]] >= 3).all()

    # No polynomial of this order, and zero on the fracture and the outer boundary only.
    finer = LagrangeSpace(mesh, order=order + 2)
    v = np.random.default_rng(0).normal(size=len(finer))
    v[finer.on_facets(mesh.boundary_facets)] = 0
    found = proper(as_function(finer, v))
    assert np.abs(found[space.on_facets(mesh.boundary_facets)]).max() < 1e-11
    assert len(space) == len(space.on_facets(mesh.boundary_facets)) or np.abs(found).max() > 0.01


@pytest.mark.parametrize("shape", SIMPLICES)
def test_the_multi_trace_interpolant_and_the_right_inverse_of_the_jump(shape):
    space = LagrangeSpace(junctions(shape, 4), order=2)
    mesh, interpolant = space.mesh, Interpolant(space)
    on = space.on_facets(mesh.cut_pairs.ravel())

    def only_on_the_fracture(points, cells):
        assert np.isclose(points, 0.5).any(axis=1).all()
        return np.sin(3 * points.sum(axis=1)) + cells % 3

    trace = interpolant.on_fracture(only_on_the_fracture)
    whole = interpolant(lambda points, cells: np.sin(3 * points.sum(axis=1)) + cells % 3)
    assert np.allclose(trace[on], whole[on]) and not np.delete(trace, on).any()
    lifted = interpolant.lift(trace)
    assert np.allclose(space.decompose(lifted)[1], space.decompose(whole)[1])
    assert np.allclose(lifted, interpolant.lift(whole))
    assert np.abs(interpolant.lift(interpolant("x*y"))).max() < 1e-12


def test_the_right_inverse_is_bounded_under_refinement():
    energies = []
    for n in (8, 16, 32, 64):
        interpolant = Interpolant(LagrangeSpace(halved("triangle", n)))
        lifted = interpolant.lift(interpolant.on_fracture("(x > 0.5) * cos(pi*y)"))
        energies.append(lifted @ interpolant.space.stiffness() @ lifted)
    # That of the harmonic extension, which the small L² term barely changes.
    assert energies == pytest.approx([np.pi / 4 * np.tanh(np.pi / 2)] * 4, rel=0.04)


def three_pieces(mesh):
    """A solution with a different polynomial added on each piece, and its source.

    The additions have no normal derivative on the fracture, so the flux passes through it.
    """
    piece = mesh.pieces() + 1

    def smooth(p):
        return np.sin(2 * p[:, 0] + 1) * np.cos(3 * p[:, 1]) * np.exp(p[:, 2] * (mesh.dim - 2))

    def exact(p, cells):
        return smooth(p) + piece[cells] * (1 + (p[:, 0] - 0.5) ** 2 * (p[:, 1] - 0.5) ** 2)

    def source(p, cells):
        squares = (p[:, 0] - 0.5) ** 2 + (p[:, 1] - 0.5) ** 2
        return (15 - mesh.dim) * smooth(p) - 2 * piece[cells] * squares

    return exact, source


@pytest.mark.parametrize(
    ("shape", "order", "sizes"),
    [
        *(("triangle", order, (8, 16, 32)) for order in ORDERS),
        ("tetra", 1, (8, 12, 16)),
        ("tetra", 2, (4, 6, 8)),
        ("tetra", 3, (4, 6)),
        ("quad", 1, (8, 16, 32)),
        ("hexahedron", 1, (6, 12)),
    ],
)
def test_rates_of_interpolation_and_of_a_prescribed_jump(shape, order, sizes):
    interpolated, solved = [], []
    for n in sizes:
        space = LagrangeSpace(mesh := tee(shape, n), order=order)
        exact, source = three_pieces(mesh)
        interpolated.append(errors(space, Interpolant(space)(exact), exact))
        data = {"source": source, "dirichlet": {"boundary": exact}, "jump_of": exact}
        solved.append(errors(space, genmesh.solve(mesh, order=order, **data).coefficients, exact))
    assert rates(sizes, interpolated) == pytest.approx([order + 1, order], abs=0.2)
    assert rates(sizes, solved) == pytest.approx([order + 1, order], abs=0.2)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("shape", "sizes"), [("triangle", (6, 8, 12)), ("tetra", (4, 6))])
def test_smooth_eigenvalues_converge_at_twice_the_order(shape, sizes, order):
    found = [genmesh.eigenmodes(halved(shape, n), 3, order=order).values[2] for n in sizes]
    assert rates(sizes, np.array(found) - np.pi**2) == pytest.approx(2 * order, abs=0.25)


def test_modes_are_evaluated_within_cells_on_a_curve():
    line = Mesh.from_cells(
        np.linspace(0, 1, 7)[:, None] * [0.6, 0.8], {"line": [[i, i + 1] for i in range(6)]}
    )
    modes = genmesh.eigenmodes(line, 2, order=5)
    assert modes.values[1] == pytest.approx(np.pi**2, rel=1e-10)
    found = modes.evaluate(1, [0.6 * 0.2, 0.8 * 0.2])
    assert np.abs(found[0]) == pytest.approx([1, 2**0.5 * np.cos(0.2 * np.pi)], rel=1e-6)
    assert genmesh.solve(line, dirichlet={"xmin": 0}, neumann={"xmax": 2}).values[
        -1
    ] == pytest.approx(2)


@pytest.mark.parametrize("shape", ["triangle", "quad", "tetra", "hexahedron", "wedge"])
def test_a_linear_solution_is_exact_on_distorted_cells(shape):
    box = grid(shape, 3)
    inner = ((box.points > 0) & (box.points < 1)) * np.random.default_rng(0).uniform(
        -1, 1, box.points.shape
    )
    mesh = Mesh.from_cells(box.points + 0.08 * inner, {shape: box.cells.table})
    found = genmesh.solve(
        mesh,
        coefficient="2, 0.5, 0; 0.5, max(1, 0), 0; 0, 0, 3",
        reaction="1 + y",
        source="(1 + y) * (x + 2*y)",
        dirichlet={"boundary": "x + 2*y"},
        neumann={"xmax": 3, "ymin": -2.5},
    )
    cells = np.arange(len(mesh))
    points = 0.7 * cell_centres(mesh, cells) + 0.3 * mesh.points[mesh.cells.table[:, -1]]
    assert found.evaluate(cells, points) == pytest.approx(points @ [1, 2, 0]) and not found.notes


def test_an_insulating_a_held_and_a_jumping_fracture():
    mesh, ends = halved("triangle", 4), {"xmin": 0, "xmax": 1}
    x = LagrangeSpace(mesh).points[:, 0]
    right = genmesh.solve(mesh, dirichlet=ends).values
    assert right[x != 0.5] == pytest.approx(1.0 * (x[x != 0.5] > 0.5))
    held = genmesh.solve(mesh, dirichlet={**ends, "fracture": "if(x < 0.5, 2, 1)"})
    assert held.values == pytest.approx(np.where(right > 0.5, 1, 4 * x))
    jumping = genmesh.solve(mesh, dirichlet=ends, jump=3)
    assert jumping.values == pytest.approx(3 * right - 2 * x) and not jumping.notes
    assert jumping.energy == pytest.approx(4)


def test_what_cannot_be_met_is_said():
    mesh = halved("triangle", 4)
    loose = genmesh.solve(mesh, order=2, dirichlet={"xmin": 0}, neumann={"xmax": 1})
    assert "1 of the 2 pieces" in loose.notes[0] and "do not balance" in loose.notes[1]
    x = np.array([0.6, 0.7])
    cell = np.flatnonzero((mesh.points[mesh.cells.table, 0].mean(axis=1) - 0.625) ** 2 < 0.01)[0]
    assert loose.evaluate(cell, np.c_[x, 0 * x]) == pytest.approx((x - 0.5) ** 2 - 1 / 12)
    balanced = genmesh.solve(mesh.uncut, neumann={"xmin": -1, "xmax": 1})
    assert balanced.values == pytest.approx(mesh.points[:, 0] - 0.5) and len(balanced.notes) == 1
    notes = genmesh.solve(junctions("triangle", 3), dirichlet={"boundary": 0}, jump=1).notes
    assert "tips" in notes[0] and "junction" in notes[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": 0}, "order must be a whole number"),
        ({"coefficient": "x - 0.5"}, "not positive at"),
        ({"coefficient": -1}, "not positive at"),
        ({"coefficient": [[1, 2], [2, 1]]}, "not positive definite"),
        ({"coefficient": [[1, 0.1], [0, 1]]}, "not symmetric"),
        ({"coefficient": "1, 0; 1"}, "2 by 2"),
        ({"reaction": -1}, "reaction is negative"),
        ({"source": "log(x - 2)"}, "source is not a finite number"),
        ({"source": lambda points, cells: points}, "one real number for each"),
        ({"source": None}, "must be a number"),
        ({"dirichlet": {"xmin": "1/x"}}, "'xmin' is not a finite number"),
        ({"dirichlet": {"top": 0}}, "no facet group or place 'top'"),
        ({"dirichlet": 0}, "go by place"),
        ({"dirichlet": {"xmin": 0}, "neumann": {"xmin": 0}}, "another condition"),
        ({"dirichlet": {"fracture": 0}, "jump": 1}, "both held"),
    ],
)
def test_bad_problems_are_refused(options, words):
    with pytest.raises(MeshError, match=words):
        genmesh.solve(halved("triangle", 2), **options)


@pytest.mark.parametrize(
    ("shape", "order"),
    [("triangle", 1), ("triangle", 3), ("tetra", 2), ("quad", 1), ("hexahedron", 1)],
)
@pytest.mark.parametrize("fracture", ["neumann", "dirichlet"])
def test_a_wave_keeps_its_energy_and_its_side(shape, order, fracture):
    mesh = halved(shape, 4)
    wave = Wave(mesh, order=order, time_step=0.03, fracture=fracture)
    wave.add_pulse(0, cell_centres(mesh, np.array([0]))[0], width=0.2)
    first, energy = wave.displacement, wave.energy()
    wave.advance(1000)
    assert energy > 0.01 and abs(wave.energy() / energy - 1) < 1e-10
    assert np.abs(wave.displacement - first).max() > 0.1
    assert not wave.displacement[wave.space.pieces() != mesh.pieces()[0]].any()


def test_a_standing_wave_converges_at_second_order_in_time():
    found = []
    for steps in (10, 20, 40):
        wave = Wave(halved("triangle", 8), order=4, time_step=0.4 / steps)
        wave.start(displacement="(x < 0.5) * cos(2*pi*x)")
        first = wave.displacement
        wave.advance(steps)
        found.append(np.abs(wave.displacement - first * np.cos(2 * np.pi * wave.time)).max())
    assert rates((10, 20, 40), found) == pytest.approx(2, abs=0.05)
