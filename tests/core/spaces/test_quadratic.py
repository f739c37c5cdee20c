"""Second order on mixed cells is conforming, holds all quadratics, and converges as it should."""

import numpy as np
import pytest

import genmesh
from bodies import every_flat, every_solid
from genmesh.geometry.measures import facet_centres
from meshes import grid, randomly_cut


@pytest.mark.parametrize("make", [every_flat, every_solid])
def test_a_quadratic_is_solved_for_exactly(make):
    mesh, exact = make(), "x^2 + 2*x*y - 3*y^2 + y*z"
    found = genmesh.solve(mesh, order=2, method="lagrange", source=4, dirichlet={"boundary": exact})
    x, y, z = genmesh.LagrangeSpace(mesh, order=2).points.T
    assert found.coefficients == pytest.approx(x**2 + 2 * x * y - 3 * y**2 + y * z, abs=1e-10)


@pytest.mark.parametrize("make", [every_flat, every_solid])
def test_functions_jump_across_cuts_and_nowhere_else(make):
    mesh = randomly_cut(make(), 1)
    space = genmesh.LagrangeSpace(mesh, order=2)
    values = np.random.default_rng(0).random(len(space))
    facets = mesh.facet_ids(np.arange(len(mesh.twin)))
    corners = mesh.points[mesh.cells.facet_vertices(facets)[:, 0]]
    # A warped quad has its centre on it, and little else that is easy to name.
    flat = (mesh.cells.facet_vertices(facets) >= 0).sum(axis=1) < 4
    points = facet_centres(mesh, facets)
    points += 0.3 * flat[:, None] * (corners - points)
    here, there = (mesh.cells.facets.cell[side] for side in (facets, mesh.uncut_twin[facets]))
    jumps = np.abs(space.evaluate(values, here, points) - space.evaluate(values, there, points))
    assert jumps[~mesh.is_cut(facets)].max() < 1e-9
    assert np.median(jumps[mesh.is_cut(facets)]) > 0.01


@pytest.mark.parametrize("shape", ["quad", "hexahedron", "wedge"])
def test_eigenvalues_converge_at_the_fourth_order(shape):
    errors = [
        genmesh.eigenmodes(grid(shape, n), 2, order=2, method="lagrange").values[1] - np.pi**2
        for n in (3, 6)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.3)
