"""A mesh written back into the deck that it was read from. docs/decks.md has the rules."""

from collections import defaultdict

from genmesh.io.formats.abaqus import constraint_cards, face_cards, node_cards
from genmesh.io.formats.abaqus.cards import Card, squeezed
from genmesh.io.formats.abaqus.descent import Descent, UnfitDeckError
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.group_cards import write_groups
from genmesh.io.formats.abaqus.mesh_cards import ElementCards, write_nodes
from genmesh.io.formats.abaqus.roster import Roster
from genmesh.io.formats.abaqus.set_cards import write_sets
from genmesh.io.formats.abaqus.syntax import set_names
from genmesh.io.formats.abaqus.tractions import spread_even_loads
from genmesh.io.formats.abaqus.writer import flat_deck
from genmesh.io.output import Output
from genmesh.mesh.mesh import Mesh


def inp_text(mesh: Mesh, output: Output, solver: str) -> tuple[bytes, dict[str, str]]:
    """The mesh in its own deck if it has one, and otherwise flat, and what that calls each group.

    The output gets a note on each thing that could not be carried.
    """
    if mesh.source.deck:
        try:
            if output.dim != mesh.dim:
                raise UnfitDeckError("only the boundary is asked for")
            draft = _rewritten(mesh, output, solver)
        except UnfitDeckError as error:
            output.notes.append(
                f"The deck's element types, materials and steps are not written: {error}."
            )
        else:
            text = draft.text()
            output.notes.extend(dict.fromkeys(draft.notes))
            return text, draft.group_names
    names = set_names((group.name for group in output.groups), output.notes, solver == "calculix")
    return "".join(flat_deck(output, names, solver)).encode(), names


def _rewritten(mesh: Mesh, output: Output, solver: str) -> Draft:
    descent = Descent(mesh)
    model = descent.model
    calculix = solver == "calculix" if solver else model.is_for_calculix
    draft = Draft(Roster(descent, output, calculix), translate=bool(solver))
    # Lines that extend a card's data must come before the cards that are added below it.
    ElementCards(draft).write()
    for scope in range(len(model.scopes)):
        _follow_conditions(draft, scope)
    write_nodes(draft)
    write_groups(draft, bool(solver))
    write_sets(draft)
    if solver == "calculix":
        _note_foreign(draft)
    return draft


def _follow_conditions(draft: Draft, scope: int) -> None:
    roster = draft.roster
    nodes_changed = len(roster.nodes.numbers) > roster.nodes.known or roster.removed.any()
    changed = nodes_changed or roster.changed.any()
    fields: dict[tuple[int, str], list[Card]] = defaultdict(list)
    constraints: dict[str, list[Card]] = defaultdict(list)
    amounts: dict[str, list[Card]] = defaultdict(list)
    step = 0
    for card in draft.model.scopes[scope].cards:
        step += card.keyword == "STEP"
        if face_cards.names_elements(card):
            face_cards.write_faces(draft, scope, card)
        elif not changed:
            continue
        elif card.keyword == "MODELCHANGE" and card.choice("TYPE", "ELEMENT") == "ELEMENT":
            face_cards.write_element_list(draft, scope, card)
        elif card.keyword in node_cards.SHARED:
            amounts[card.keyword].append(card)
        elif node_cards.gives_values(card):
            fields[step, squeezed(card.head)].append(card)
        elif card.keyword in constraint_cards.CONSTRAINTS:
            constraints[card.keyword].append(card)
        else:
            constraint_cards.note_unknown(draft, scope, card)
        if changed:
            constraint_cards.write_options(draft, scope, card)
            if file := card.options.get("INPUT", card.options.get("FILE")):
                draft.notes.append(f"{card.title} reads '{file}', which does not follow the mesh.")
    for keyword, cards in amounts.items():
        settled = spread_even_loads(draft, scope, cards) if keyword in ("CLOAD", "CFLUX") else set()
        for card in cards:
            node_cards.share_amounts(draft, scope, card, settled)
    for cards in fields.values():
        node_cards.spread_values(draft, scope, cards)
    for cards in constraints.values():
        constraint_cards.write_constraints(draft, scope, cards)


def _note_foreign(draft: Draft) -> None:
    cards = draft.model.cards
    foreign = [card.title for card in cards if card.keyword in ("INSTANCE", "PARAMETER")]
    types = (table.type for _, table in draft.model.tables)
    foreign += [name for name in types if name.startswith(("COH", "COD", "GK", "SC", "C3D5"))]
    if foreign:
        listed = ", ".join(dict.fromkeys(foreign))
        draft.notes.append(f"The deck keeps what CalculiX does not know: {listed}.")
