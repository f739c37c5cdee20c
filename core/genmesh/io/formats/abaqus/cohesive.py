"""Cohesive elements. Abaqus has them only at first order, so several span a second-order facet."""

from collections.abc import Iterable, Iterator

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.io.contents import Block

_PIECES = {
    "quad8": "0463 4126",
    "wedge15": "0673cd 619c4e 792de5 697ced",
    "hexahedron20": "0894gh 81bg5i b2di6j d39j7h 8bd9gijh",
}
"""The nodes of each piece in Gmsh's order, as digits in base 20."""
_TYPES = {4: "COH2D4", 6: "COH3D6", 8: "COH3D8"}


def cohesive_elements(blocks: Iterable[Block]) -> Iterator[tuple[str, IntArray, IntArray]]:
    """For each type: its name, rows of nodes, and the cohesive cell that each row stands for.

    The bottom face, which is the minus side, comes first. A plane element runs anticlockwise.
    """
    found: dict[str, list[IntArray]] = {}
    for block in blocks:
        for word in _PIECES.get(block.type.name, "01234567"[: block.type.shape.corners]).split():
            rows = block.nodes[:, [int(digit, 20) for digit in word]]
            found.setdefault(_TYPES[len(word)], []).append(np.column_stack([block.ids, rows]))
    for name, parts in found.items():
        table = np.vstack(parts)
        table = table[np.argsort(table[:, 0], stable=True)]
        yield name, table[:, 1:], table[:, 0]


def cohesive_notes(blocks: list[Block]) -> list[str]:
    notes = []
    if any(block.type.name in _PIECES for block in blocks):
        notes.append(
            "Abaqus has no second-order cohesive element, so several of first order span each cut "
            "facet, and join its mid-side nodes too."
        )
    return notes
