"""The rows of one `*ELEMENT` card."""

from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, padded
from genmesh.io.elements import ElementType, element_type
from genmesh.io.formats.abaqus.cards import Card
from genmesh.io.formats.abaqus.families import kind_of
from genmesh.io.formats.abaqus.syntax import PER_LINE


@dataclass(eq=False)
class Table:
    card: Card
    type: str
    kind: ElementType | None
    """None for a type that makes no cells, such as a spring."""
    numbers: IntArray
    nodes: IntArray
    """As written, padded, with any that follow the type's own, as a beam's orientation does."""
    lines: IntArray
    """The first and the last line of each element, shape (n, 2)."""
    ids: IntArray = field(default_factory=lambda: NO_INDICES)
    """Those of the elements among the contents, if the kind is known."""


def table_of(card: Card, fluid: bool) -> Table:
    """In a `fluid` deck of CalculiX, F3D4 is a tet. For Abaqus it is a face of a cavity."""
    card.option("TYPE")
    name, rows = card.choice("TYPE"), card.rows()
    kind = element_type("tetra") if fluid and name == "F3D4" else kind_of(name)
    width = kind.nodes + 1 if kind else 0
    starts, ends = rows.offsets[:-1], rows.offsets[1:]
    if kind and (rows.sizes >= width).all():
        firsts = np.arange(len(rows))
    elif kind and (starts // width == (ends - 1) // width).all() and not ends[-1] % width:
        firsts = np.flatnonzero(starts % width == 0)
    else:
        firsts = _walked(card, rows.sizes, rows.lines, width)
    bounds = np.append(firsts, len(rows))
    table = padded(rows.integers(), rows.offsets[bounds])
    table = table if len(table) else np.zeros((0, max(width, 1)), np.int64)
    lines = np.column_stack([rows.lines[firsts], rows.lines[bounds[1:] - 1]])
    return Table(card, name, kind, table[:, 0], table[:, 1:], lines)


def _walked(card: Card, sizes: IntArray, lines: IntArray, width: int) -> IntArray:
    """The rows that start an element. With no known width, a full line with a comma goes on."""
    text, firsts, held = card.data.split(b"\n"), [], 0
    for row, (size, line) in enumerate(zip(sizes.tolist(), lines.tolist(), strict=True)):
        if not held:
            firsts.append(row)
        held += size
        comma = text[line - card.line].rstrip().endswith(b",")
        if held >= width and (width or size < PER_LINE or not comma):
            held = 0
        elif width and (not comma or row == len(sizes) - 1):
            cause = (
                f"an element of type {card.option('TYPE')} needs a number and {width - 1} nodes."
            )
            raise card.fault(cause, line)
    return np.array(firsts, np.int64)
