"""Sizes of jumps and errors."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.fracture.sides import plus_and_minus
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.functions import Given
from genmesh.spaces.lagrange.curved import bulge_at
from genmesh.spaces.lagrange.space import LagrangeSpace
from genmesh.spaces.piecewise import Piecewise


def facet_samples(mesh: Mesh, facets: IntArray) -> tuple[IntArray, FloatArray]:
    """The corners of some split facets, then their centres: which facet (n,), and where (n, 3)."""
    rows = mesh.cells.facet_vertices(facets)
    present = rows >= 0
    centres = (mesh.points[rows] * present[..., None]).sum(axis=1) / present.sum(axis=1)[:, None]
    which = np.r_[np.nonzero(present)[0], np.arange(len(facets))]
    centres += bulge_at(mesh, mesh.cells.facets.cell[facets], centres)
    return which, np.vstack([mesh.points[rows[present]], centres])


def largest_jump(mesh: Mesh, field: Piecewise) -> float:
    """The largest difference across the fracture, at the corners and centres of its facets."""
    pairs = plus_and_minus(mesh)
    which, points = facet_samples(mesh, pairs[:, 0])
    plus, minus = (field.evaluate(mesh, c, points) for c in mesh.cells.facets.cell[pairs[which].T])
    return float(np.abs(plus - minus).max(initial=0))


def l2_error(space: LagrangeSpace, coefficients: FloatArray, exact: Given) -> float:
    total = 0.0
    for batch in (batch for block in space.cell_blocks() for batch in block.batches()):
        found = coefficients[batch.unknowns] @ batch.values.T
        total += (batch.weights * (found - exact.inside(batch.cells, batch.points)) ** 2).sum()
    return float(np.sqrt(total))
