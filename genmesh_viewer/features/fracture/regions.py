"""The regions of a mesh as one colour for each cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray
from genmesh.base.caching import derived
from genmesh.mesh.groups import Group
from genmesh_viewer.model.visibility import regions
from genmesh_viewer.picture import palette


@dataclass(frozen=True, eq=False)
class Partition:
    groups: tuple[Group, ...]
    index: IntArray
    """The group of each cell, or their number if it is in none."""

    @cached_property
    def colours(self) -> dict[Group, str]:
        """By the order of the groups, which no edit changes, as it may that of their sizes."""
        return {group: colour_at(index) for index, group in enumerate(self.groups)}


def colour_at(index: int) -> str:
    return palette.REGIONS[index % len(palette.REGIONS)]


@derived
def partition(base: Mesh) -> Partition:
    """Groups may overlap, so each is taken unless it holds every cell or meets an earlier one."""
    taken: list[Group] = []
    index = np.full(len(base) if len(regions(base)) > 1 else 0, -1)
    for group in regions(base):
        if 0 < len(group) < len(index) and (index[group.members] < 0).all():
            index[group.members] = len(taken)
            taken.append(group)
    return Partition(tuple(taken), np.where(index < 0, len(taken), index))
