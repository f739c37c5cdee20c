"""The multilevel cycle is a symmetric preconditioner whose quality outlasts refinement."""

import numpy as np
import pytest

import genmesh
from genmesh.linalg import multilevel
from genmesh.spaces.vector import from_first_order
from meshes import grid


@pytest.mark.parametrize(("order", "size"), [(1, 20), (2, 5), (2, 10), (3, 5)])
def test_few_steps_solve_a_scalar_problem(order, size, monkeypatch):
    monkeypatch.setattr(multilevel, "_DIRECT", 500)
    monkeypatch.setattr(multilevel, "_COARSEST", 100)
    space = genmesh.LagrangeSpace(grid("tetra", size), order=order)
    matrix, steps = space.stiffness() + space.mass(), []
    cycle = multilevel.Multilevel(matrix, from_first_order(space) if order > 1 else None)
    block = np.random.default_rng(0).random((len(space), 2))
    found = multilevel.conjugate_gradients(
        matrix, matrix @ block[:, 0], cycle, lambda *report: steps.append(report)
    )
    assert found == pytest.approx(block[:, 0], abs=1e-5)
    assert len(steps) < 30
    products = block.T @ cycle(block)
    assert products[0, 1] == pytest.approx(products[1, 0])
