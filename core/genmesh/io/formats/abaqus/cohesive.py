"""Cohesive elements. Abaqus has them only at first order, so several span a second-order facet."""

from collections.abc import Iterator

import numpy as np

from genmesh.base.arrays import IntArray, positions
from genmesh.io.contents import by_value
from genmesh.io.output import Output

_PIECES = {
    "line": "01",
    "triangle": "012",
    "quad": "0123",
    "line3": "02 21",
    "triangle6": "035 314 542 345",
    "quad8": "047 415 526 637 4567",
}
_TYPES = {2: "COH2D4", 3: "COH3D6", 4: "COH3D8"}


def cohesive_elements(output: Output) -> Iterator[tuple[str, IntArray, IntArray]]:
    """For each type: its name, rows of nodes, and the cohesive cell that each row stands for.

    The bottom face, which is the minus side, comes first. A plane element runs anticlockwise.
    """
    if not output.cohesive:
        return
    sides = np.full((len(output.numbers), 8), -1)
    blocks = [block for block in output.blocks if block.type.shape.dim == output.dim - 1]
    for block in blocks:
        sides[block.ids, : block.nodes.shape[1]] = block.nodes[:, :8]
    found: dict[str, list[IntArray]] = {}
    for block in blocks:
        pairs = np.flatnonzero(positions(block.ids, output.pairs[:, 1]) >= 0)
        bottom, top = (
            sides[output.pairs[pairs, 1], : block.type.nodes],
            sides[output.pairs[pairs, 0]],
        )
        same = output.original[bottom][:, :, None] == output.original[top][:, None, :]
        same &= top[:, None, :] >= 0
        top = np.take_along_axis(top, same.argmax(axis=2), axis=1)
        for whole, chosen in by_value(same.any(axis=2).all(axis=1).astype(np.int64)):
            for word in _PIECES[block.type.name if whole else block.type.shape.name].split():
                piece = list(map(int, word))
                below = bottom[chosen][:, piece[::-1] if len(piece) == 2 else piece]
                rows = [output.cohesive.start + pairs[chosen], below, top[chosen][:, piece]]
                found.setdefault(_TYPES[len(piece)], []).append(np.column_stack(rows))
    for name, parts in found.items():
        table = np.vstack(parts)
        table = table[np.argsort(table[:, 0], stable=True)]
        yield name, table[:, 1:], table[:, 0]


def pieces_note(output: Output, count: int) -> list[str]:
    """What to say of so many cohesive elements."""
    if count == len(output.cohesive):
        return []
    return [
        "Abaqus has no second-order cohesive element, so several of first order span each cut "
        "facet, and join its mid-side nodes too."
    ]
