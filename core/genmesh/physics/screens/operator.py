"""The Galerkin matrix of the hypersingular operator W, in Maue's form:

    ⟨W μ, ν⟩ = ∫∫ G(x, y) (curl μ(y) · curl ν(x) − k² n(x) · n(y) μ(y) ν(x)).

It sees only the jumps μ and ν. So each pair of ordinary facets is integrated once, and a sparse
matrix of signs stands for the four pairs of their sides.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.base.memory import require_memory
from genmesh.geometry.measures import lengths
from genmesh.geometry.quadrature import simplex_rule
from genmesh.physics.screens import integrals, kernels
from genmesh.physics.screens.panels import FAR_RULES, Panels, Values, blocks
from genmesh.physics.screens.screen import MOST_UNKNOWNS, Screen, too_large
from genmesh.progress import Progress, part_of

_REACH = {2: 12.0, 3: 4.0}
"""Panels are near when their centres are within so many radii of the larger one."""


@dataclass(frozen=True, eq=False)
class _NearPairs:
    first: IntArray
    """Ascending."""
    second: IntArray
    """Not below the first."""
    moments: FloatArray
    """∫∫ G λ λ for Laplace's kernel, shape (pairs, dim, dim)."""


def hypersingular(
    screen: Screen, jumps: sparse.csr_array, wavenumber: float, progress: Progress
) -> Values:
    """The matrix for some functions, whose jumps at the panels' corners are the columns given.

    The wavenumber and the result are in the panels' units.
    """
    count = jumps.shape[1]
    if count > MOST_UNKNOWNS:
        raise too_large(count, "unknowns", MOST_UNKNOWNS)
    require_memory(
        2.2 * (16 if wavenumber else 8) * count**2,
        f"A dense matrix for {count:,} unknowns",
        "Use a coarser screen.",
    )
    progress(0.0, "neighbouring facets")
    near = _near_pairs(screen)
    half = _far_half(screen.panels, near, jumps, wavenumber, part_of(progress, 0.2, 1.0))
    local = (jumps.T @ _near_half(screen.panels, near, wavenumber) @ jumps).tocoo()
    half[local.row, local.col] += local.data
    return half + half.T


@derived
def _near_pairs(screen: Screen) -> _NearPairs:
    panels = screen.panels
    found = panels.near(panels.centres, _REACH[panels.dim])
    keys = np.unique(np.minimum(*found) * len(panels) + np.maximum(*found))
    first, second = np.divmod(keys, len(panels))
    moments = np.empty((len(keys), panels.dim, panels.dim))
    for block in blocks(len(keys), 200):
        pairs, part = np.array([first[block], second[block]]), moments[block]
        # By position, so that parts which meet without sharing their vertices touch too.
        ours, theirs = panels.corners[pairs]
        shared = (ours[:, :, None] == theirs[:, None]).all(axis=3).reshape(len(part), -1)
        touch = shared.any(axis=1)
        common = np.array(np.divmod(shared[touch].argmax(axis=1), panels.dim))
        part[touch] = integrals.touching(panels, pairs[:, touch], common)
        smaller = panels.radii[pairs[0]] <= panels.radii[pairs[1]]
        ahead, behind = ~touch & smaller, ~touch & ~smaller
        part[ahead] = integrals.apart(panels, *pairs[:, ahead])
        part[behind] = integrals.apart(panels, *pairs[::-1, behind]).transpose(0, 2, 1)
    return _NearPairs(first, second, moments)


def _near_half(panels: Panels, near: _NearPairs, wavenumber: float) -> sparse.bsr_array:
    """The near pairs' share, on the panels' corners. With its transpose it makes the whole."""
    first, second = near.first, near.second
    moments: Values = near.moments
    if wavenumber:
        parts = blocks(len(first), 100)
        moments = moments + np.vstack(
            [_remainders(panels, first[part], second[part], wavenumber) for part in parts]
        )
    local = panels.curls[first] @ panels.curls[second].transpose(0, 2, 1)
    local = local * moments.sum(axis=(1, 2), keepdims=True)
    facing = (panels.normals[first] * panels.normals[second]).sum(axis=1)
    local -= wavenumber**2 * facing[:, None, None] * moments
    local[first == second] /= 2
    starts, size = np.searchsorted(first, np.arange(len(panels) + 1)), len(panels) * panels.dim
    return sparse.bsr_array((local, second, starts), shape=(size, size))


def _remainders(panels: Panels, first: IntArray, second: IntArray, wavenumber: float) -> Values:
    """∫∫ R λ λ. The two rules differ, so that no point falls on the kink of R at r = 0."""
    (here, ours), (there, theirs) = (simplex_rule(panels.dim - 1, degree) for degree in (5, 3))
    arms = (here @ panels.corners[first])[:, :, None] - (there @ panels.corners[second])[:, None]
    values = kernels.remainder(panels.dim, wavenumber, lengths(arms))
    moments = np.einsum("ia,nij,jb->nab", here * ours[:, None], values, there * theirs[:, None],
                        optimize=True)  # fmt: skip
    return np.asarray(moments * (panels.sizes[first] * panels.sizes[second])[:, None, None])


def _far_half(
    panels: Panels, near: _NearPairs, jumps: sparse.csr_array, wavenumber: float, progress: Progress
) -> Values:
    """The share of all other pairs, each in one order."""
    count, dim, points = len(panels), panels.dim, panels.far_points
    weights = panels.sizes[:, None, None] / dim
    curls = _components((weights * panels.curls)[:, None], jumps)
    normals = (weights * panels.normals[:, None])[:, None] * FAR_RULES[dim][..., None]
    fluxes = _components(normals, jumps) if wavenumber else []
    half = np.zeros((jumps.shape[1],) * 2, complex if wavenumber else float)
    for block in blocks(count, count * dim**2, 16):
        start, width = block.start, block.stop - block.start
        progress(1 - (1 - start / count) ** 2, "distant facets")
        # The block's points go rule by rule, so that sums over the rule run along whole rows.
        own = (np.arange(start, block.stop) * dim + np.arange(dim)[:, None]).ravel()
        distances = scipy.spatial.distance.cdist(points[start * dim :], points[own]).reshape(
            -1, dim, dim, width
        )
        low, high = np.searchsorted(near.first, [start, block.stop])
        earlier, later = np.triu_indices(width)
        rows = np.r_[near.second[low:high] - start, earlier]
        columns = np.r_[near.first[low:high] - start, later]
        distances[rows, :, :, columns] = 1
        values = kernels.green(dim, wavenumber, distances)
        values[rows, :, :, columns] = 0
        sums = values.reshape(-1, dim**2, width).sum(axis=1)
        for curl in curls:
            _add(half, curl[block], sums, curl[start:])
        for flux in fluxes:
            ours = -(wavenumber**2) * flux[own]
            _add(half, ours, values.reshape(-1, len(own)), flux[start * dim :])
    return half


def _components(local: FloatArray, jumps: sparse.csr_array) -> list[sparse.csr_array]:
    """Each component that is not all zero of vectors (panels, rows, corners, 3), as a matrix."""
    each = np.arange(len(local) + 1)
    return [
        (sparse.bsr_array((local[..., axis].copy(), each[:-1], each)) @ jumps).tocsr()
        for axis in range(3)
        if local[..., axis].any()
    ]


def _add(half: Values, ours: sparse.csr_array, values: Values, theirs: sparse.csr_array) -> None:
    """Adds oursᵀ valuesᵀ theirs. The factors are real, so complex values pass as pairs."""
    rows, columns = np.unique(ours.indices, return_inverse=True)
    compact = sparse.csc_array((ours.data, columns, ours.indptr), (len(rows), ours.shape[0]))
    product = (theirs.T @ values.view(float)).view(values.dtype)
    half[rows] += (compact @ np.ascontiguousarray(product.T).view(float)).view(values.dtype)
