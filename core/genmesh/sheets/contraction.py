"""Signed components of a graph that has far more nodes than components."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.mesh.topology.components import signed_components
from genmesh.mesh.topology.loops import SignedGraph


class ContractedGraph(SignedGraph):
    """Each node first merges into a lower neighbour, which leaves a small graph to search."""

    @cached_property
    def _components(self) -> tuple[IntArray, BoolArray, BoolArray]:
        # An entry is twice a node, plus 1 where the sign is opposite to that node's.
        own: NDArray[Any] = np.arange(0, 2 * self.count, 2).astype(
            np.int32 if self.count < 2**30 else np.int64
        )
        above = own.copy()
        lower = np.minimum(self.first, self.second).astype(own.dtype)
        above[np.maximum(self.first, self.second)] = 2 * lower + self.opposed
        while True:
            higher = above.take(above >> 1) ^ (above & 1)
            if np.array_equal(higher, above):
                break
            above = higher
        roots = above == own
        above = 2 * (np.cumsum(roots, dtype=own.dtype) - 1).take(above >> 1) + (above & 1)
        first, second = above.take(self.first), above.take(self.second) ^ self.opposed
        unsettled = first != second
        first, second = first[unsettled].astype(np.int64), second[unsettled].astype(np.int64)
        component, flipped, twisted = signed_components(
            int(roots.sum()), first >> 1, second >> 1, (first ^ second) & 1 > 0
        )
        return component.take(above >> 1), flipped.take(above >> 1) ^ (above & 1 > 0), twisted
