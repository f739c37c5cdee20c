"""The exterior derivative and the trace of Whitney forms, which need no coordinates.

A cell is oriented by the order of its corners, and any lower subfacet by ascending vertex ids.
"""

from itertools import combinations

import numpy as np
from scipy import sparse

from genmesh.base.arrays import IntArray
from genmesh.mesh.mesh import Mesh


def local_corners(mesh: Mesh, degree: int) -> IntArray:
    """The corners of a simplex in each of its subfacets, shape (k, degree + 1).

    The rows are in the order of the columns of `Subfacets.local_to_global`.
    """
    if degree == mesh.dim:
        return np.arange(degree + 1)[None]
    split = mesh.cells.split(degree)
    return split.corners[: split.offsets[1]]


def local_signs(mesh: Mesh, degree: int) -> IntArray:
    """1 where `local_corners` runs with the subfacet's orientation, else -1; shape (cells, k)."""
    if degree == mesh.dim:
        return np.ones((len(mesh), 1), np.int64)
    return _parities(mesh.cells.table[:, local_corners(mesh, degree)])


def oriented_vertices(mesh: Mesh, degree: int) -> IntArray:
    """The vertex ids of each generalized subfacet, in the order that orients it."""
    vertices = mesh.subfacets(degree).vertices
    return vertices if degree == mesh.dim else np.sort(vertices, axis=1)


def derivative(mesh: Mesh, degree: int) -> sparse.csr_array:
    """The signed incidence matrix, shape (subfacets of degree + 1, subfacets of degree)."""
    lower = mesh.subfacets(degree)
    if degree == mesh.dim:
        return sparse.csr_array((0, len(lower)))
    upper, corners = mesh.subfacets(degree + 1), local_corners(mesh, degree + 1)
    use = np.empty(len(upper), np.int64)
    use[upper.labels] = np.arange(len(upper.labels))
    cells, local = np.divmod(use, len(corners))
    rows = corners[local]
    if degree + 1 < mesh.dim:
        order = np.argsort(mesh.cells.table[cells[:, None], rows], axis=1)
        rows = np.take_along_axis(rows, order, axis=1)
    faces = rows[:, [np.delete(np.arange(degree + 2), i) for i in range(degree + 2)]]
    columns, signs = _located(mesh, cells, faces)
    signs *= (-1) ** np.arange(degree + 2)
    offsets = np.arange(len(upper) + 1) * (degree + 2)
    entries = signs.ravel().astype(np.float64), columns.ravel(), offsets
    return sparse.csr_array(entries, (len(upper), len(lower))).sorted_indices()


def trace(mesh: Mesh, degree: int) -> sparse.csr_array:
    """The restriction to `mesh.boundary()`, shape (its subfacets, those of the mesh)."""
    count, facets = len(mesh.subfacets(degree)), mesh.boundary_facets
    if degree == mesh.dim or not len(facets):
        return sparse.csr_array((0, count))
    boundary = mesh.boundary()
    columns, signs = on_facets(mesh, facets, local_corners(boundary, degree))
    signs *= local_signs(boundary, degree)
    labels = boundary.subfacets(degree).labels
    rows, use = np.unique(labels, return_index=True)
    entries = signs.ravel()[use].astype(np.float64), (rows, columns.ravel()[use])
    return sparse.csr_array(entries, (len(rows), count))


def on_facets(mesh: Mesh, facets: IntArray, members: IntArray) -> tuple[IntArray, IntArray]:
    """The subfacets of some split facets and their signs, each of shape (facets, k).

    `members` has shape (k, degree + 1), and counts the corners of a facet.
    """
    split = mesh.cells.facets
    corners = split.corners[facets] % (mesh.dim + 1)
    return _located(mesh, split.cell[facets], corners[:, members])


def _located(mesh: Mesh, cells: IntArray, corners: IntArray) -> tuple[IntArray, IntArray]:
    """The subfacets on local corners, shape (cells, k, degree + 1), and that order's signs."""
    degree = corners.shape[-1] - 1
    known = local_corners(mesh, degree)
    column = np.zeros(2 ** (mesh.dim + 1), np.int64)
    column[(1 << known).sum(axis=1)] = np.arange(len(known))
    found = mesh.subfacets(degree).local_to_global[cells[:, None], column[(1 << corners).sum(-1)]]
    return found, _parities(mesh.cells.table[cells[:, None, None], corners])


def _parities(rows: IntArray) -> IntArray:
    """The sign of the permutation that sorts the last axis."""
    odd = np.zeros(rows.shape[:-1], bool)
    for first, second in combinations(range(rows.shape[-1]), 2):
        odd ^= rows[..., first] > rows[..., second]
    return np.where(odd, -1, 1)
