"""The interpolant Π_h of Averseng, "Jump-preserving polynomial interpolation", section 6."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds, lengths
from genmesh.linalg.factorization import factorize
from genmesh.mesh.topology.pairing import paired_facets
from genmesh.spaces.functions import Data, Given, given
from genmesh.spaces.lagrange.space import LagrangeSpace


class Interpolant:
    """A projection onto a Lagrange space that keeps continuous functions continuous.

    It also keeps a zero trace on the fracture, and on the outer boundary away from the fracture.
    With `naive`, each side of a node is averaged on its own (formula 4.2), which tears a
    continuous function where three or more sides meet.
    """

    def __init__(self, space: LagrangeSpace, *, naive: bool = False) -> None:
        if not isinstance(space, LagrangeSpace):
            raise MeshError(f"An interpolant needs a LagrangeSpace, not {type(space).__name__}.")
        self.space, self._naive = space, naive
        self._bridges, self._bridge_facets = space.crossings()

    def __call__(self, data: Data) -> FloatArray:
        """The coefficients of Π_h u, shape (unknowns,)."""
        space, function = self.space, given(data, "The function")
        mesh = space.mesh
        paired = paired_facets(mesh.twin)
        facets = self._control_facets(paired, mesh.outer_facets)
        values = self._on_facets(function, facets)
        if (facets < 0).any():
            for batch in (batch for block in space.cell_blocks() for batch in block.batches()):
                inner = facets[batch.unknowns] < 0
                averages = function.inside(batch.cells, batch.points) @ batch.duals
                values[batch.unknowns[inner]] = averages[inner]
        return values

    def on_fracture(self, data: Data) -> FloatArray:
        """The multi-trace interpolant (Theorem 2.2), which reads u on the fracture's sides only.

        Its coefficients are those of Π_h u on the fracture, and zero elsewhere.
        """
        return self.traced(given(data, "The function"))

    def lift(self, coefficients: ArrayLike) -> FloatArray:
        """The function of least H¹ norm that has the same jump (for Corollary 3.1).

        It depends on the jump alone. Lengths are measured in diameters of the mesh.
        """
        space = self.space
        jump, continuous = space.decompose(coefficients)[1], space.continuous()
        diameter = lengths(np.ptp(bounds(space.mesh), axis=0))
        norm = space.stiffness() + space.mass() / diameter**2
        solve = factorize(continuous.T @ norm @ continuous)
        return np.asarray(jump - continuous @ solve(continuous.T @ (norm @ jump)))

    def traced(self, data: Given) -> FloatArray:
        """`on_fracture` for checked data. It is internal."""
        return self._on_facets(data, self._control_facets())

    def _control_facets(self, *others: IntArray) -> IntArray:
        """The split facet over which each unknown is averaged, or -1. Later choices win."""
        chosen = np.full(len(self.space), -1)
        for facets in (*others, self.space.mesh.cut_pairs.ravel()):
            for block in self.space.facet_blocks(facets):
                chosen[block.unknowns] = facets[block.members, None]
        # The two sides of a node share their bridge, so that even the naive formula suits them.
        sides, first = np.unique(self._bridges, return_index=True)
        chosen[sides] = self._bridge_facets.ravel()[first]
        return chosen

    def _on_facets(self, data: Given, facets: IntArray) -> FloatArray:
        space, values = self.space, np.zeros(len(self.space))
        unknowns = np.flatnonzero(facets >= 0)
        values[unknowns] = _averages(space, data, facets[unknowns], unknowns)
        if self._naive:
            return values
        across = _averages(space, data, self._bridge_facets.ravel(), self._bridges.ravel())
        jump = jump_part(space, self._bridges, across[::2] - across[1::2])
        return space.decompose(values)[0] + jump


def jump_part(space: LagrangeSpace, bridges: IntArray, differences: FloatArray) -> FloatArray:
    """The function whose sides sum to zero at each node, and differ as given across each bridge.

    Where the bridges of a node close a loop, this is a fit by least squares. That is one of the
    combinations of bridge functions that Lemma 6.8 allows, and favours no side.
    """
    values, sides = np.zeros(len(space)), distinct(bridges)
    if not len(sides):
        return values
    ends, count = np.searchsorted(sides, bridges.ravel()), len(bridges)
    steps = sparse.csr_array((np.tile([1.0, -1.0], count), (np.arange(2 * count) // 2, ends)))
    totals = space.continuous()[sides]
    values[sides] = factorize(steps.T @ steps + totals @ totals.T)(steps.T @ differences)
    return values


def _averages(
    space: LagrangeSpace, data: Given, facets: IntArray, unknowns: IntArray
) -> FloatArray:
    """The integral over each split facet of the trace times one unknown's dual polynomial."""
    used, which = np.unique(facets, return_inverse=True)
    blocks = list(space.facet_blocks(used))
    shape = len(used), max((block.unknowns.shape[1] for block in blocks), default=1)
    averages, owners = np.zeros(shape), np.full(shape, -1)
    for batch in (batch for block in blocks for batch in block.batches()):
        place = batch.members, slice(batch.unknowns.shape[1])
        averages[place] = data.limits(space.mesh, batch.cells, batch.points) @ batch.duals
        owners[place] = batch.unknowns
    return np.asarray(averages[which, (owners[which] == unknowns[:, None]).argmax(axis=1)])
