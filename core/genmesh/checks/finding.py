"""One kind of problem, with every place where it occurs."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from genmesh.base.arrays import IntArray, offsets_of

Places = tuple[IntArray, IntArray]
"""Flat rows, one for each place: the members and their offsets."""


@dataclass(frozen=True, eq=False)
class Finding:
    kind: str
    """Its key in the output of `genmesh check`, which never changes."""
    title: str
    meaning: str
    element: Literal["point", "facet", "cell"]
    """What the members are. Facets are split facets."""
    members: IntArray
    offsets: IntArray
    """Where each place's members start, shape (places + 1,)."""
    axiom: bool = False
    """Whether each place is a split facet followed by the other ends of its offending links."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def place(self, index: int) -> IntArray:
        return self.members[self.offsets[index] : self.offsets[index + 1]]


def singly(members: IntArray) -> Places:
    """Each member as a place of its own."""
    return members, np.arange(len(members) + 1)


def gathered(members: IntArray, labels: IntArray) -> Places:
    """One place for the members with each label."""
    sizes = np.unique(labels, return_counts=True)[1]
    return members[np.argsort(labels, stable=True)], offsets_of(sizes)
