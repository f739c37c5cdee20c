"""Point loads that are exactly those of an even load on faces, and so follow the faces' parts."""

from collections import defaultdict

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, positions, spans
from genmesh.io.contents import by_value, joined
from genmesh.io.formats.abaqus.cards import Card, real
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.syntax import spelled
from genmesh.io.node_orders import between
from genmesh.mesh.mesh import Mesh

_TYPED = 1e-4
"""How far a load may be from the exact one, as a part of the largest: decks give few digits."""


def spread_even_loads(draft: Draft, scope: int, cards: list[Card]) -> set[int]:
    """Rewrite such loads among the cards of one keyword. Returns the lines that this settles."""
    model, roster, descent = draft.model, draft.roster, draft.roster.descent
    # Round an axis, or in a node's own directions, an even load has other values.
    turned = any(card.keyword == "TRANSFORM" for card in model.cards)
    turned |= any("AX" in table.type for _, table in model.tables)
    if turned or not len(descent.added) or descent.mesh.dim < 2:
        return set()
    loads: dict[tuple[Card, str], list[tuple[int, IntArray, float]]] = defaultdict(list)
    for card in cards:
        for line, words in card.entries():
            amount = real(words[2]) if len(words) == 3 else None
            nodes = model.members(model.scopes[scope], card, "NSET", words[0])
            loads[card, "".join(words[1:2])].append(
                (line, nodes, np.nan if amount is None else amount)
            )
    supports = {key: distinct(joined([own[1] for own in rows])) for key, rows in loads.items()}
    results = {key: _even(draft, supports[key], rows) for key, rows in loads.items()}
    settled: set[int] = set()
    for key, result in results.items():
        # A later step that changed only some of the old nodes would leave the new ones loaded.
        if result is None or not all(
            results[other] is not None and np.array_equal(nodes, supports[key])
            for other, nodes in supports.items()
            if other[1] == key[1] and np.isin(nodes, supports[key]).any()
        ):
            continue
        lines = [line for line, _, _ in loads[key]]
        settled.update(lines)
        rows = zip(draft.names(scope, roster.nodes, result[0]), result[1].tolist(), strict=True)
        draft.drop(scope, np.array(lines))
        draft.replace(scope, lines[0], "".join(f"{n}, {key[1]}, {spelled(v)}\n" for n, v in rows))
        draft.notes.append(
            f"{key[0].title} is that of an even load on faces or edges, so it is spread over "
            "their new nodes too, with the same total."
        )
    return settled


def _even(
    draft: Draft, nodes: IntArray, entries: list[tuple[int, IntArray, float]]
) -> tuple[IntArray, FloatArray] | None:
    """The nodes as they are now and the load on each, if the old ones had an even load."""
    roster, descent = draft.roster, draft.roster.descent
    if not len(descent.gained(nodes)):
        return None
    given, old = np.zeros(len(nodes)), descent.old
    for _, own, amount in entries:
        given[positions(nodes, own)] += amount
    corners = np.intersect1d(nodes, old.cells.used_vertices)
    facets = spans(old.cells.facets.offsets, old.cells.around(corners))[0]
    rows = old.cells.facet_vertices(facets)
    facets = facets[(np.isin(rows, nodes) | (rows < 0)).all(axis=1) & (old.uncut_twin[facets] < 0)]
    places, shares = _shares(old, descent.old_rows, facets)
    if not len(facets) or not np.isin(places, nodes).all():
        return None
    exact = np.bincount(positions(nodes, places), shares, len(nodes)) * given.sum() / shares.sum()
    if not (abs(given - exact) <= _TYPED * abs(given).max()).all():
        return None
    places, shares = _shares(descent.mesh, roster.cell_nodes, descent.facet_children.of(facets)[0])
    loaded = distinct(places)
    return loaded, np.bincount(positions(loaded, places), shares) * given.sum() / shares.sum()


def _shares(mesh: Mesh, cell_nodes: IntArray, facets: IntArray) -> tuple[IntArray, FloatArray]:
    """The nodes of some split facets, with repeats, and the integrals of their shape functions.

    The facets are taken to be flat, with straight edges.
    """
    cells, nodes, shares = mesh.cells, [], [np.zeros(0)]
    corners, cell = cells.facets.corners[facets], cells.facets.cell[facets]
    for size, chosen in by_value((corners >= 0).sum(axis=1)):
        own, rows = corners[chosen, :size], cell_nodes[cell[chosen]]
        at, local = mesh.points[cells.vertices[own]], own - cells.offsets[cell[chosen], None]
        ahead, behind = np.roll(at, -1, axis=1) - at, np.roll(at, 1, axis=1) - at
        density = np.linalg.norm(ahead if size == 2 else np.cross(ahead, behind), axis=2)
        next_, across, last = (np.roll(density, -step, axis=1) for step in (1, 2, 3))
        # A segment goes there and back, so its middle is counted twice.
        linear, middle = density / (2 if size == 2 else 6), density / (3 if size == 2 else 6)
        if size == 4:
            linear = (4 * density + 2 * (next_ + last) + across) / 36
            middle = (2 * (density + next_) + across + last) / 18
        columns = _middle_columns(mesh, cell[chosen], local)
        middles = np.take_along_axis(
            np.pad(rows, ((0, 0), (0, 20)), constant_values=-1), columns, 1
        )
        middle = middle * (middles >= 0)
        nodes += [np.take_along_axis(rows, local, axis=1).ravel(), middles[middles >= 0]]
        shares += [
            (linear - (middle + np.roll(middle, 1, axis=1)) / 2).ravel(),
            middle[middles >= 0],
        ]
    return joined(nodes), np.concatenate(shares)


def _middle_columns(mesh: Mesh, cells: IntArray, local: IntArray) -> IntArray:
    """Where a row in Gmsh's order has the node between each of some corners and the next."""
    columns = np.full(local.shape, -1)
    for shape in mesh.cells.shapes:
        chosen = mesh.cells.kinds[cells] == shape.code
        if shape.corners:
            table = np.full((shape.corners, shape.corners), -1)
            for column, place in enumerate(between(shape.name), shape.corners):
                if len(place) == 2:
                    table[place, place[::-1]] = column
            columns[chosen] = table[local[chosen], np.roll(local[chosen], -1, axis=1)]
    return columns
