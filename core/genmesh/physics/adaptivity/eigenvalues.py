"""The errors of the Laplacian's eigenvalues."""

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.mesh.mesh import Mesh
from genmesh.physics.adaptivity.estimate import Enrichment, Estimate, Form, ticking
from genmesh.progress import Progress, silent
from genmesh.remesh.arcs import Arcs, arcs_of
from genmesh.spaces.lagrange.blocks import Block

_AT_ONCE = 10
"""Modes, which bounds the memory."""


def eigenvalue_errors(
    mesh: Mesh,
    order: int,
    held: IntArray,
    values: FloatArray,
    vectors: FloatArray,
    arcs: Arcs | None = None,
    progress: Progress = silent,
) -> Estimate:
    """For orthonormal modes that vanish on some split facets.

    An eigenvalue is off by the energy of its mode's error. Moving the boundary adds the integral
    of |∇u|² - λu² over the sliver that it sweeps (Hadamard's formula).
    """
    tick, parts = ticking(progress), np.zeros((len(mesh), len(values)))
    tick()
    richer = Enrichment(mesh, order)
    tick()
    arcs = arcs or arcs_of(mesh)
    tick()
    space, (rim, slivers) = richer.space, arcs.slivers(mesh)
    stiffness, mass = Form(space, Block.stiffness, tick), Form(space, Block.mass, tick)
    fixed = space.on_facets(richer.map.children_of_split_facets(held))
    free = sparse.eye_array(len(space), format="csr")[:, np.delete(np.arange(len(space)), fixed)]
    moving = np.flatnonzero(values > 0)
    for start in range(0, len(moving), _AT_ONCE):
        chosen = moving[start : start + _AT_ONCE]
        modes, own = richer.lifted(vectors[:, chosen]), values[chosen]
        corrections = stiffness.relaxed(own * mass(modes) - stiffness(modes), free)
        errors = richer.errors(stiffness.energies(corrections))
        if len(rim):
            excess = richer.by_cell(stiffness.energies(modes) - own * mass.energies(modes))
            np.add.at(errors, rim, slivers[:, None] * np.abs(excess[rim]))
        parts[:, chosen] = errors / own
    return Estimate.of(parts, 1, arcs.notes(mesh))
