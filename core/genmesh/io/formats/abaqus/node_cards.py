"""The cards whose lines start with a node or a set of them: supports, loads and fields."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from genmesh.base.arrays import IntArray, distinct, mapped, positions
from genmesh.io.contents import joined
from genmesh.io.formats.abaqus.cards import Card, is_number, real, squeezed
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.syntax import spelled

SHARED = {"CLOAD": 2, "CFLUX": 2, "CECHARGE": 2, "CECURRENT": 2, "DISTRIBUTINGCOUPLING": 1}
"""The cards that give each node an amount, and the field that holds it."""
_FIELDS = "BOUNDARY TEMPERATURE FIELD NODALTHICKNESS RETAINEDNODALDOFS KINEMATICCOUPLING"
_STATES = {"TEMPERATURE": 1, "FIELD": 1, "POREPRESSURE": 1, "VELOCITY": 2, "DISPLACEMENT": 2}
_HELD = {
    **{"XSYMM": "156", "YSYMM": "246", "ZSYMM": "345", "ENCASTRE": "123456", "PINNED": "123"},
    **{"XASYMM": "234", "YASYMM": "135", "ZASYMM": "126"},
}

_Entry = tuple[IntArray, bool, list[float]]
"""Some nodes, whether a set names them, and their values."""


def gives_values(card: Card) -> bool:
    if card.keyword == "INITIALCONDITIONS":
        return card.choice("TYPE") in _STATES
    if card.keyword in ("SURFACE", "SUBMODEL"):
        return card.choice("TYPE") == "NODE" and "COMBINE" not in card.options
    return card.keyword in _FIELDS.split()


def share_amounts(draft: Draft, scope: int, card: Card, settled: set[int]) -> None:
    """Keep each amount where it was, and so the totals, though the node's sets have grown."""
    roster, model, column = draft.roster, draft.model, SHARED[card.keyword]
    points = roster.descent.points
    displaced = roster.descent.gone | ((points >= 0) & roster.descent.moved[points])
    loaded = []
    for line, words in card.entries():
        if line in settled:
            continue
        nodes = model.members(model.scopes[scope], card, "NSET", words[0])
        loaded.append(nodes)
        if displaced[nodes].any():
            draft.notes.append(f"{card.title} on '{words[0]}' moves to the nearest node there is.")
        grown = len(roster.descent.gained(nodes))
        if not grown and not (roster.split[nodes] | roster.removed[nodes]).any():
            continue
        fields = draft.fields(line)
        heirs, rows = roster.heirs(nodes)
        amount = real(words[column]) if len(words) > column else None
        names, lines = draft.names(scope, roster.nodes, heirs), []
        for name, count in zip(names, np.bincount(rows)[rows].tolist(), strict=True):
            own = [name, *fields[1:]]
            if count > 1 and amount is not None:
                own[column] = f" {spelled(amount / count)}"
            lines.append(",".join(own) + "\n")
        draft.replace(scope, line, "".join(lines))
        if amount is None and roster.split[nodes].any():
            draft.notes.append(f"{card.title} has no number to share, so each copy gets it all.")
    if len(roster.descent.gained(distinct(joined(loaded)))):
        draft.notes.append(
            f"{card.title} stays on the old nodes, to keep its total. If it stands for a load on "
            "faces, give it as one: the new nodes between them get none."
        )


def spread_values(draft: Draft, scope: int, cards: list[Card]) -> None:
    """Give copies and new nodes the values that some like cards of one step give round them."""
    roster, model = draft.roster, draft.model
    by_key: dict[str, list[_Entry]] = defaultdict(list)
    for card in cards:
        for line, words in card.entries():
            nodes = model.members(model.scopes[scope], card, "NSET", words[0])
            if is_number(words[0]) and roster.removed[nodes].any():
                draft.replace(scope, line, "")
            for key, values in conditions(card, words) if len(nodes) else ():
                by_key[key].append((nodes, not is_number(words[0]), values))
    for key, entries in by_key.items():
        nodes, table = _missing(draft, entries)
        rows = zip(draft.names(scope, roster.nodes, nodes), table, strict=True)
        lines = (f"{name}{key}{''.join(f', {spelled(v)}' for v in own)}\n" for name, own in rows)
        draft.append(scope, cards[-1], "".join(lines))


def conditions(card: Card, words: list[str]) -> Iterator[tuple[str, list[float]]]:
    """What a line sets, as the text that follows the node, and the values that end the line."""
    rest, numbers = words[1:], [real(word) for word in words[1:]]
    values = [number for number in numbers if number is not None]
    if card.keyword == "BOUNDARY" and rest and squeezed(rest[0]) in _HELD:
        yield from ((f", {dof}, {dof}", []) for dof in _HELD[squeezed(rest[0])])
    elif len(values) < len(rest) or card.keyword in ("RETAINEDNODALDOFS", "KINEMATICCOUPLING"):
        yield "".join(f", {word}" for word in rest), []
    elif card.keyword == "BOUNDARY" and values:
        first = int(values[0])
        last = min(int(max(values[:2])), first + 99)
        yield from ((f", {dof}, {dof}", values[2:3]) for dof in range(first, last + 1))
    else:
        keys = _STATES.get(card.choice("TYPE"), 1) - 1 if card.keyword == "INITIALCONDITIONS" else 0
        yield "".join(f", {value:g}" for value in values[:keys]), values[keys:]


def _missing(draft: Draft, entries: list[_Entry]) -> tuple[IntArray, list[list[float]]]:
    """The nodes that the lines as they stand leave out or get wrong, and their values."""
    roster, descent = draft.roster, draft.roster.descent
    old = distinct(joined([nodes for nodes, _, _ in entries]))
    new = roster.carried(old)
    width = max(len(values) for _, _, values in entries)
    # The last column says that a node has the condition at all.
    before, given = np.zeros((len(old), width + 1)), np.zeros((len(new), width + 1))
    for nodes, as_set, values in entries:
        row = [*values, *[0.0] * (width - len(values)), 1.0]
        before[positions(old, nodes)] = row
        found = positions(new, roster.carried(nodes) if as_set else nodes)
        given[found[found >= 0]] = row
    wanted = np.zeros_like(given)
    points = roster.node_points[new]
    added = np.flatnonzero((points >= 0) & (mapped(descent.former, points) < 0))
    wanted[added] = descent.changes.weights[points[added]][:, old] @ before
    for own in descent.gone[old], ~descent.gone[old]:
        heirs, rows = roster.heirs(old[own])
        found = positions(new, heirs)
        usable = (found >= 0) & ((wanted[found, -1] < 0.5) | ~descent.gone[old[own]][rows])
        wanted[found[usable]] = before[own][rows[usable]]
    moved = np.flatnonzero((points >= 0) & descent.moved[points])
    there = descent.changes.weights[points[moved]][:, old] @ before
    within = np.isclose(there[:, -1], 1)
    wanted[moved[within]] = there[within]
    wanted[:, -1] = 1
    wrong = (abs(wanted - given) > 1e-12 * abs(before).max(axis=0)).any(axis=1)
    return new[wrong], wanted[wrong, :-1].tolist()
