"""Eigenmodes of curl curl E = λE with edge elements, on triangles and tets.

The null space of the curl is known exactly: the gradients, which are no modes, and one harmonic
field for each class of the first cohomology relative to the conductors.
"""

from functools import partial
from itertools import combinations

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds
from genmesh.linalg.eigenpairs import from_cold, lowest_eigenpairs
from genmesh.linalg.factorization import factorize
from genmesh.linalg.rounding import beyond_precision, eigenvalue_doubt, rounding_notes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.cocycles import cocycles
from genmesh.mesh.topology.components import components, lowest_members
from genmesh.physics.modes.laplace import Modes, check_request, held_facets, require_room
from genmesh.progress import Progress, silent
from genmesh.spaces.methods import mesh_notes
from genmesh.spaces.whitney.forms import WhitneyForms
from genmesh.spaces.whitney.incidence import derivative, on_facets

# In units of 1 / diameter². A smaller shift would magnify what rounding leaves of the gradients.
_SHIFT = 0.1


def maxwell_modes(
    mesh: Mesh,
    count: int = 10,
    *,
    boundary: str = "dirichlet",
    fracture: str = "dirichlet",
    progress: Progress = silent,
) -> Modes:
    """The lowest `count` modes that are orthogonal to gradients, or all where there are fewer.

    "dirichlet" is a perfect conductor, on which E has no tangential part, and "neumann" is the
    natural condition. The vectors are coefficients of `WhitneyForms(mesh, 1)`. Each harmonic
    field has an eigenvalue of exactly 0.
    """
    check_request(count, boundary, fracture)
    if others := [s.plural for s in mesh.cells.shapes if not s.is_simplex or s.dim < 2]:
        raise MeshError(f"Maxwell modes need triangles or tets, not {' or '.join(others)}.")
    progress(0, "Assembling")
    forms = WhitneyForms(mesh, 1)
    walls = held_facets(mesh, boundary, fracture)
    fixed = distinct(on_facets(mesh, walls, np.array(list(combinations(range(mesh.dim), 2))))[0])
    free = np.delete(np.arange(len(forms)), fixed)
    if not len(free):
        return Modes(np.zeros(0), np.zeros((len(forms), 0)), mesh=mesh)
    gradients, classes = _null_space(mesh, fixed, free)
    count = min(int(count), len(free) - gradients.shape[1])
    require_room(count, len(forms))
    stiffness, mass = forms.stiffness()[free][:, free], forms.mass()[free][:, free]
    zeros = min(count, classes.shape[1])
    values, vectors = np.zeros(count), np.zeros((len(forms), count))
    if zeros:
        progress(0, "Finding the harmonic fields")
        vectors[free, :zeros] = _harmonic(classes[:, :zeros].toarray(), gradients, mass)
    kernel = sparse.csr_array(sparse.hstack([gradients, classes]))
    method = partial(from_cold, least_shift=_SHIFT / (np.ptp(bounds(mesh), axis=0) ** 2).sum())
    found = lowest_eigenpairs(stiffness, mass, count - zeros, kernel, progress, method)
    values[zeros:], vectors[free, zeros:] = found
    notes = rounding_notes(eigenvalue_doubt(stiffness, mass, *found), "the eigenvalues")
    progress(1, "Finding the modes")
    return Modes(values, vectors, notes=(*mesh_notes(mesh, "edge"), *notes), mesh=mesh)


def _null_space(
    mesh: Mesh, fixed: IntArray, free: IntArray
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Independent gradients, and the other fields with no curl, as columns over the free edges."""
    gradient = derivative(mesh, 0)
    ends, count = gradient.indices.reshape(-1, 2), gradient.shape[1]
    # All conductors become node 0, the ground. Vertex i is node i + 1.
    node = np.arange(1, count + 1)
    node[ends[fixed]] = 0
    links = node[ends[free]]
    # A vertex on a conductor is left with no link, and so is a root too.
    roots = lowest_members(components(count + 1, *links.T))
    potentials = np.delete(np.arange(count + 1), roots) - 1
    return gradient[free][:, potentials], cocycles(links, derivative(mesh, 1)[:, free])


def _harmonic(
    fields: FloatArray, gradients: sparse.csr_array, mass: sparse.csr_array
) -> FloatArray:
    """Some fields less their gradient parts, made orthonormal."""
    if gradients.shape[1]:
        solve = factorize(gradients.T @ mass @ gradients)
        fields = fields - gradients @ solve(gradients.T @ (mass @ fields))
    try:
        factor = np.linalg.cholesky(fields.T @ (mass @ fields))
    except np.linalg.LinAlgError:
        raise beyond_precision("the harmonic fields") from None
    return np.asarray(np.linalg.solve(factor, fields.T).T)
