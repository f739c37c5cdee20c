"""Nastran bulk data in small, large and free fields. Properties become groups."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import element_type
from genmesh.io.files.access import File
from genmesh.io.formats.nastran.cards import Deck

# The types that a card may hold, from the lowest order to the highest.
_ELEMENTS = {
    name: [element_type(kind) for kind in kinds.split()]
    for names, kinds in {
        "CONROD CROD CBAR CBEAM CTUBE": "line",
        "CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3": "triangle",
        "CTRIA6 CPLSTN6 CPLSTS6 CTRAX6 CTRIAX CTRIAX6": "triangle triangle6",
        "CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4": "quad",
        "CQUAD8 CPLSTN8 CPLSTS8 CQUADX8": "quad quad8",
        "CQUAD CQUADX": "quad quad8 quad9",
        "CTETRA": "tetra tetra10",
        "CPYRAM CPYRA": "pyramid pyramid13",
        "CPENTA": "wedge wedge15",
        "CHEXA": "hexahedron hexahedron20",
    }.items()
    for name in names.split()
}
_SYSTEMS = ("CORD2R", "CORD2C", "CORD2S")


def read_nastran(file: File) -> Contents:
    deck, contents = Deck(file), Contents()
    grids = deck.cards("GRID")
    points, systems = deck.reals(grids, 2, 5), deck.integers(grids, 1, 2, blank=-1)[:, 0]
    systems[systems < 0] = deck.integers(deck.cards("GRDSET"), 1, 2).max(initial=0)
    for system in np.unique(systems).tolist():
        own = systems == system
        if np.isfinite(points[own]).all():
            points[own] = _basic(deck, contents, points[own], system, ())
    numbers = deck.integers(grids, 0, 1)[:, 0]
    _, first, same = np.unique(numbers, return_index=True, return_inverse=True)
    kept = (points != points[first[same]]).any(axis=1)
    kept[first] = True
    if not kept.all():
        contents.notes.append(f"Skipped {counted(int((~kept).sum()), 'repeated GRID card')}.")
    contents.add_points(points[kept], numbers[kept], deck.lines(grids[kept]))
    # An element's id is its card's place, which keeps the order of the file.
    contents.new_ids(len(deck))
    for name in deck.kinds:
        if name in _ELEMENTS:
            _add_elements(deck, contents, name)
    read = (*_ELEMENTS, *_SYSTEMS, "GRID", "GRDSET")
    contents.skip("cards", [name for name in deck.kinds if name not in read])
    return contents


def _add_elements(deck: Deck, contents: Contents, name: str) -> None:
    cards, kinds = deck.cards(name), _ELEMENTS[name]
    table = deck.integers(cards, 0, 2 + kinds[-1].nodes)
    if name == "CONROD":
        # It has no property, and its nodes stand in that place.
        table = np.insert(table[:, :3], 1, 0, axis=1)
    elif name == "CTRIAX6":
        table = table[:, [0, 1, 2, 4, 6, 3, 5, 7]]
    given, left = table[:, 2:] != 0, np.ones(len(cards), bool)
    for kind in reversed(kinds):
        chosen = left & (given[:, : kind.nodes].all(axis=1) | (kind is kinds[0]))
        if given[chosen, kind.nodes :].any():
            contents.notes.append(
                f"Skipped the mid-side nodes of {name} cards that have only some."
            )
        nodes, own = table[chosen, 2 : 2 + kind.nodes], cards[chosen]
        contents.add(kind, nodes, table[chosen, 0], deck.lines(own), node_orders.EXODUS, own)
        left &= ~chosen
    contents.group_by(table[:, 1], cards)


def _basic(
    deck: Deck, contents: Contents, points: FloatArray, system: int, within: tuple[int, ...]
) -> FloatArray:
    """Points given in a coordinate system, in the basic one."""
    if not system:
        return points
    if system in within:
        raise MeshError(f"coordinate system {system} is defined in terms of itself.")
    for name in _SYSTEMS:
        cards: IntArray = deck.cards(name)
        if len(cards := cards[deck.integers(cards, 0, 1)[:, 0] == system][:1]):
            break
    else:
        if any(name.startswith(("CORD1", "CORD3")) for name in deck.kinds):
            raise MeshError(f"coordinate system {system} is no CORD2, the only kind supported.")
        contents.notes.append(
            f"Coordinate system {system} is not defined, so it is taken as basic."
        )
        return points
    frame, parent = deck.reals(cards, 2, 11).reshape(3, 3), int(deck.integers(cards, 1, 2)[0, 0])
    origin, on_z, in_xz = _basic(deck, contents, frame, parent, (*within, system))
    y = np.cross(on_z - origin, in_xz - origin)
    if not y.any():
        raise MeshError(f"the points that define coordinate system {system} lie on a line.")
    axes = np.array([np.cross(y, on_z - origin), y, on_z - origin])
    radius, (first, second) = points[:, 0], np.radians(points[:, 1:]).T
    if name == "CORD2C":
        points = np.column_stack([radius * np.cos(first), radius * np.sin(first), points[:, 2]])
    elif name == "CORD2S":
        flat = radius * np.sin(first)
        points = np.column_stack(
            [flat * np.cos(second), flat * np.sin(second), radius * np.cos(first)]
        )
    return np.asarray(origin + points @ (axes / np.linalg.norm(axes, axis=1)[:, None]))
