"""An ordinary mesh of nodes and elements, ready for any writer."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.io.contents import Block
from genmesh.mesh.groups import Group


@dataclass(frozen=True, eq=False)
class Output:
    """Elements are known by their ids: first the cells, then cohesive cells, then the rest."""

    points: FloatArray
    node_numbers: IntArray
    original: IntArray
    """The number of the node that each node is a copy of, or else its own."""
    blocks: list[Block]
    """Their nodes are indices into `points`, in Gmsh's order."""
    numbers: IntArray
    """The number of each element."""
    groups: list[Group]
    """Their members are element ids, ascending, in every dimension."""
    hosts: IntArray
    """For each element, a cell that it lies on, or -1."""
    pairs: IntArray
    """The elements on the plus and the minus side of each cut facet, shape (cut facets, 2)."""
    cohesive: range
    point_data: Mapping[str, FloatArray]
    notes: list[str] = field(default_factory=list)
    """A writer adds a sentence for each thing that it had to change."""

    @cached_property
    def dims(self) -> IntArray:
        """The dimension of each element."""
        dims = np.zeros(len(self.numbers), np.int64)
        for block in self.blocks:
            dims[block.ids] = block.type.shape.dim
        return dims

    @property
    def dim(self) -> int:
        return max(block.type.shape.dim for block in self.blocks)

    def node_arrays(self) -> dict[str, NDArray[Any]]:
        """The fields, and the map to the original nodes if any node is a copy."""
        copies = (self.original != self.node_numbers).any()
        return {**({"original_node": self.original} if copies else {}), **self.point_data}

    def opposite(self) -> IntArray:
        """For each element, the number of the one across the fracture, or -1."""
        opposite = np.full(len(self.numbers), -1)
        opposite[self.pairs] = self.numbers[self.pairs[:, ::-1]]
        return opposite

    def masks(self) -> Iterator[tuple[str, NDArray[np.uint8]]]:
        """For each name of a group, which elements have it."""
        by_name: dict[str, list[Group]] = {}
        for group in self.groups:
            by_name.setdefault(group.name, []).append(group)
        for name, groups in by_name.items():
            mask = np.zeros(len(self.numbers), np.uint8)
            for group in groups:
                mask[group.members] = 1
            yield name, mask


def add_group(groups: list[Group], group: Group) -> None:
    """Add a group that has members, under a name that no other of its dimension has."""
    taken, name, count = {g.name for g in groups if g.dim == group.dim}, group.name, 1
    while name in taken:
        count += 1
        name = f"{group.name}_{count}"
    if len(group):
        groups.append(replace(group, name=name))
