"""The nodes that a deck relies on one by one, and that remeshing must leave where they are."""

import re
from contextlib import suppress

from genmesh.base.arrays import IntArray, distinct
from genmesh.errors import MeshError
from genmesh.io.contents import joined
from genmesh.io.file_numbers import Numbering
from genmesh.io.formats.abaqus.cards import Card, is_number
from genmesh.io.formats.abaqus.scope import Scope


def anchors(scopes: list[Scope]) -> IntArray:
    """Those with a point load, those that a support or a constraint names by number, and those
    of elements that are not divided with the cells, such as springs."""
    contents, found = scopes[0].contents, []
    dim = max((block.type.shape.dim for block in contents.blocks), default=0)
    for scope in scopes:
        for card in scope.cards:
            with suppress(MeshError):
                found += [scope.named(card, "NSET", words)] if (words := _named(card)) else []
        for table in scope.tables:
            if not table.kind or table.kind.shape.dim < dim - 1:
                found.append(table.nodes[scope.nodes.find(table.nodes) >= 0] + scope.node_shift)
    return Numbering(joined(contents.point_numbers), "node").find(distinct(joined(found)))


def _named(card: Card) -> list[str]:
    if card.keyword in ("CLOAD", "CFLUX", "DISTRIBUTINGCOUPLING"):
        return [row[0] for row in card.fields()]
    if card.keyword == "BOUNDARY":
        return [row[0] for row in card.fields() if is_number(row[0])]
    if card.keyword not in ("EQUATION", "MPC"):
        return [name for key, name in card.options.items() if re.fullmatch("(REF|ROT)NODE", key)]
    step = 3 if card.keyword == "EQUATION" else 1
    rows = (row[::step] for row in card.fields() if len(row) > 1)
    return [word for row in rows for word in row if is_number(word)]
