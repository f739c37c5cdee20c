"""The cards whose lines start with an element or a set of them: surfaces and distributed loads."""

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.io.contents import by_value, joined
from genmesh.io.formats.abaqus.cards import Card, is_number, squeezed
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.families import is_shell, relabelled, side_label

_LOADS = "DLOAD DFLUX FILM RADIATE FOUNDATION DECHARGE DECURRENT FLOW DFLOW BOUNDARYF MASSFLOW"
_STATES = "STRESS PLASTICSTRAIN SOLUTION HARDENING"
_FACES = {"S1": "SNEG", "S2": "SPOS"}


def names_elements(card: Card) -> bool:
    if card.keyword == "SURFACE":
        derived = "COMBINE" in card.options or "CROP" in card.options
        return card.choice("TYPE", "ELEMENT") == "ELEMENT" and not derived
    if card.keyword == "INITIALCONDITIONS":
        return card.choice("TYPE") in _STATES.split()
    if card.keyword == "DISTRIBUTION":
        return card.choice("LOCATION", "ELEMENT") == "ELEMENT"
    return card.keyword in _LOADS.split()


def write_faces(draft: Draft, scope: int, card: Card) -> None:
    """A line for each child of an element, or for each of those that lie on its side."""
    roster, model = draft.roster, draft.model
    surface = card.keyword == "SURFACE"
    if not roster.changed.any() and not (
        surface and (draft.translate or len(roster.mesh.cut_facets))
    ):
        return
    entries = [(line, words[0], squeezed("".join(words[1:2]))) for line, words in card.entries()]
    members = [model.members(model.scopes[scope], card, "ELSET", word) for _, word, _ in entries]
    elements = joined(members)
    rows = np.repeat(np.arange(len(entries)), np.array(list(map(len, members)), np.int64))
    labels, which = np.unique([label for _, _, label in entries], return_inverse=True)
    sides = np.zeros(len(elements), np.int64)
    for index, chosen in by_value(which[rows]):
        sides[chosen] = model.sides_meant(elements[chosen], str(labels[index]))
    facets, sources = roster.descent.facets_on(elements, sides)
    hosts, new_sides = roster.faces(facets)
    rest = np.flatnonzero((sides == 0) | (model.element_cells[elements] < 0))
    children, among = roster.children.of(elements[rest])
    hosts, sources = np.r_[hosts, children], np.r_[sources, rest[among]]
    new_sides = np.r_[new_sides, sides[rest[among]]]
    if (roster.changed[elements[rest]] & (sides[rest] > 0)).any():
        draft.notes.append(
            f"{card.title} names edges of shells on solids. It now names that edge of each of "
            "their parts, which needs checking."
        )
    if card.keyword == "INITIALCONDITIONS" and roster.changed[elements].any():
        draft.notes.append(f"{card.title} gives each new cell the values of its parent, unchanged.")
    names = draft.names(scope, roster.elements, hosts)
    types = [model.table(index).type for index in model.element_tables[elements[sources]]]
    by_row = dict(by_value(rows[sources]))
    changed = np.bincount(rows, roster.changed[elements], len(entries)) > 0
    for row, (line, word, label) in enumerate(entries):
        own, fields = by_row.get(row, rows[:0]), draft.fields(line)
        words = [_label(draft, surface, label, types[i], int(new_sides[i])) for i in own]
        as_set = not is_number(word) and not new_sides[own].any()
        if (as_set or not changed[row]) and len(set(words)) <= 1:
            if words and words[0] != label:
                draft.replace(
                    scope, line, ",".join([fields[0], f" {words[0]}", *fields[2:]]) + "\n"
                )
            continue
        lines = (
            ",".join([names[i], *(fields[1:2] if new == label else [f" {new}"]), *fields[2:]])
            for i, new in zip(own, words, strict=True)
        )
        draft.replace(scope, line, "".join(f"{text}\n" for text in lines))
    if surface:
        draft.append(scope, card, face_lines(draft, scope, _opposite(draft, facets)))


def face_lines(draft: Draft, scope: int, facets: IntArray) -> str:
    """The data of a surface."""
    roster, model = draft.roster, draft.model
    elements, sides = roster.faces(facets)
    tables = model.element_tables[roster.element_parents[elements]].tolist()
    labels = {
        (table, side): side_label(model.table(table).type, side, draft.calculix)
        for table, side in set(zip(tables, sides.tolist(), strict=True))
    }
    rows = zip(draft.names(scope, roster.elements, elements), tables, sides.tolist(), strict=True)
    return "".join(f"{name}, {labels[table, side]}\n" for name, table, side in rows)


def write_element_list(draft: Draft, scope: int, card: Card) -> None:
    """A card that lists elements, as `*MODEL CHANGE` does."""
    roster, model = draft.roster, draft.model
    for line, words in card.entries():
        found = [model.members(model.scopes[scope], card, "ELSET", word) for word in words]
        if roster.changed[joined(found)].any():
            names = []
            for word, field, own in zip(words, draft.fields(line), found, strict=False):
                children = draft.names(scope, roster.elements, roster.children.of(own)[0])
                names += children if is_number(word) and len(own) else [field]
            draft.replace(scope, line, "".join(f"{name}\n" for name in names))


def _label(draft: Draft, surface: bool, label: str, name: str, side: int) -> str:
    if surface and draft.translate and is_shell(name):
        if side:
            return side_label(name, side, draft.calculix)
        return label if draft.calculix else _FACES.get(label, label)
    return relabelled(label, name, side) if side else label


def _opposite(draft: Draft, facets: IntArray) -> IntArray:
    """The far sides of those split facets that are opened, unless they are there already."""
    mesh = draft.roster.mesh
    if not len(draft.roster.output.pairs):
        return facets[:0]
    return np.setdiff1d(mesh.uncut_twin[facets[mesh.is_cut(facets)]], facets)
