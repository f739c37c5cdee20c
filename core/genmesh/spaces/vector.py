"""Vector fields whose every component lies in one scalar Lagrange space.

Unknown `dim * i + c` is component c at the scalar unknown i, so a vector of unknowns is an array
of shape (nodes, dim) laid flat, and matrices have dense blocks of dim by dim.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, averages, sums
from genmesh.progress import Progress, silent
from genmesh.spaces.lagrange.reference import node_weights
from genmesh.spaces.lagrange.samples import Samples, gauss, in_cells
from genmesh.spaces.lagrange.space import LagrangeSpace


@dataclass(frozen=True, eq=False)
class VectorSpace:
    """As many components as the mesh has dimensions."""

    scalar: LagrangeSpace

    @property
    def dim(self) -> int:
        return self.scalar.mesh.dim

    def __len__(self) -> int:
        return self.dim * len(self.scalar)

    @cached_property
    def pieces(self) -> IntArray:
        """The piece of each node."""
        return self.scalar.pieces()

    def gradient(self, samples: Samples, values: FloatArray) -> FloatArray:
        """∂u_i/∂x_j of nodal values (nodes, dim), shape (n, q, i, j)."""
        own = values[samples.unknowns]
        return np.asarray((samples.gradients(self.scalar.order) @ (own - own[:, :1])[:, None]).mT)

    def load(self, samples: Samples, density: FloatArray) -> FloatArray:
        """The integrals of f·v, shape (nodes, dim), for f of shape (n, q, dim)."""
        local = samples.values.T @ (density * samples.weights[..., None])
        return sums(samples.unknowns.ravel(), local.reshape(-1, self.dim), len(self.scalar))

    def stiffness(
        self, lame: FloatArray, shear: FloatArray, progress: Progress = silent
    ) -> sparse.bsr_array:
        """The integrals of λ div u div v + 2μ ε(u):ε(v), for a λ and a μ in each cell."""
        order, ratios, done = self.scalar.order, lame / shear, 0
        uniform = np.ptp(ratios) <= 1e-14 * np.abs(ratios).max()
        parts: list[sparse.bsr_array] = []
        for samples in in_cells(self.scalar, gauss(2 * order - 2)):
            progress(done / len(shear), "Assembling")
            done += len(samples.cells)
            gradients = samples.gradients(order) * np.sqrt(samples.weights)[..., None, None]
            part = self._products(samples, gradients, shear)
            blocks = part.data
            traces = np.einsum("nii->n", blocks)[:, None, None] * np.eye(self.dim)
            part.data = blocks.mT + traces + (ratios[0] if uniform else -1) * blocks
            # λ + μ is positive, where λ need not be.
            parts.append(
                part if uniform else part + self._products(samples, gradients, lame + shear)
            )
        while len(parts) > 1:
            parts = [*parts[2:], parts[0] + parts[1]]
        return parts[0]

    def scalar_mass(self, density: FloatArray) -> sparse.csr_array:
        """The integrals of ρuv for one component, for a ρ in each cell."""
        return self.scalar.assemble(lambda block: block.mass(density[block.cells, None]))

    def by_component(self, matrix: sparse.csr_array) -> sparse.bsr_array:
        """The matrix that does to each component what a scalar one does."""
        blocks = matrix.data[:, None, None] * np.eye(self.dim)
        shape = self.dim * matrix.shape[0], self.dim * matrix.shape[1]
        return sparse.bsr_array((blocks, matrix.indices, matrix.indptr), shape)

    @cached_property
    def rigid_motions(self) -> FloatArray:
        """Shifts, then turns of each piece about its middle, of size about 1: (nodes, dim, m)."""
        points, pieces, dim = self.scalar.points[:, : self.dim], self.pieces, self.dim
        count = int(pieces.max()) + 1
        arms = points - averages(pieces, points, count)[pieces]
        arms /= np.sqrt(averages(pieces, (arms**2).sum(axis=1), count))[pieces, None]
        motions = np.zeros((len(points), dim, dim * (dim + 1) // 2))
        motions[:, :, :dim] = np.eye(dim)
        for turn, (a, b) in enumerate(combinations(range(dim), 2), dim):
            motions[:, a, turn], motions[:, b, turn] = -arms[:, b], arms[:, a]
        return motions

    def _products(
        self, samples: Samples, gradients: FloatArray, factors: FloatArray
    ) -> sparse.bsr_array:
        """The blocks ∫ c ∂_i φ_a ∂_j φ_b, as one sparse product that sums over the cells."""
        count, places, dim, size = gradients.shape
        blocks = gradients.transpose(0, 3, 1, 2) * np.sqrt(factors[samples.cells, None, None, None])
        pattern = samples.unknowns.astype(np.int32).ravel(), size * np.arange(count + 1, dtype="i4")
        entries = np.ascontiguousarray(blocks).reshape(-1, places, dim)
        rows = sparse.bsr_array((entries, *pattern), (count * places, len(self)))
        product = sparse.bsr_array(rows.T @ rows)
        product.sort_indices()
        return product


def from_first_order(space: LagrangeSpace) -> sparse.csr_array:
    """The first-order basis in that of a space, shape (unknowns, generalized vertices)."""
    parts = []
    taken = np.zeros(len(space), bool)
    for shape, cells, _ in space.mesh.cells.blocks():
        means = node_weights(shape, space.order)
        unknowns = space.local_to_global[cells, : len(means)]
        place = np.full(len(space), -1)
        place[unknowns.ravel()] = np.arange(unknowns.size)
        nodes = np.flatnonzero((place >= 0) & ~taken)
        taken[nodes] = True
        cell, node = np.divmod(place[nodes], len(means))
        row, corner = np.nonzero(means[node])
        parts.append((means[node[row], corner], nodes[row], unknowns[cell[row], corner]))
    weights, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    places = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csr_array((weights, places), (len(space), len(space.mesh.subfacets(0))))
