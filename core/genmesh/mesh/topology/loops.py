"""Walks in a graph whose links keep or reverse a sign."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.mesh.topology.components import doubled_links, lowest_members, signed_components


@dataclass(frozen=True, eq=False)
class SignedGraph:
    """Link i joins `first[i]` and `second[i]`, and reverses the sign where `opposed[i]`."""

    count: int
    first: IntArray
    second: IntArray
    opposed: BoolArray

    @cached_property
    def _components(self) -> tuple[IntArray, BoolArray, BoolArray]:
        return signed_components(self.count, self.first, self.second, self.opposed)

    @property
    def component(self) -> IntArray:
        """The component of each node."""
        return self._components[0]

    @property
    def twisted(self) -> BoolArray:
        """For each component, whether some loop in it reverses the sign."""
        return self._components[2]

    @cached_property
    def flipped(self) -> BoolArray:
        """The sign of each node. In a twisted component they clash along one seam only."""
        if not self.twisted.any():
            return self._components[1]
        roots = lowest_members(self.component)
        steps = dijkstra(self._doubled, False, 2 * roots, unweighted=True, min_only=True)
        return np.asarray(steps[1::2] < steps[::2])

    def reversing_loop(self, component: int) -> IntArray:
        """The nodes in turn of a short loop that reverses the sign, in a twisted component."""
        loop = self._walk_to_reverse(int(np.argmax(self.component == component)))
        # That walk may lead out to a loop and back. Its middle is on the loop itself.
        return self._walk_to_reverse(int(loop[len(loop) // 2]))

    def _walk_to_reverse(self, node: int) -> IntArray:
        _, before = dijkstra(self._doubled, False, 2 * node, True, unweighted=True)
        walk, at = [], 2 * node + 1
        while at != 2 * node:
            walk.append(at // 2)
            at = before[at]
        return np.array(walk, np.int64)

    @cached_property
    def _doubled(self) -> sparse.csr_array:
        ends = doubled_links(self.first, self.second, self.opposed)
        return sparse.csr_array((np.ones(len(ends[0])), ends), (2 * self.count,) * 2)
