"""The cards that name single nodes or elements, which copies cannot follow."""

import numpy as np

from genmesh.base.arrays import IntArray, distinct
from genmesh.io.contents import joined
from genmesh.io.formats.abaqus.cards import Card, is_number, with_option
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.equations import tie_new_nodes

CONSTRAINTS = ("EQUATION", "MPC")
_NODE_OPTIONS = ("NODE", "REFNODE", "ROTNODE")
# Their data are properties and settings, in which a whole number is no node or element.
_PLAIN = """
    HEADING NODE ELEMENT NSET ELSET SURFACE INSTANCE PARAMETER AMPLITUDE TIMEPOINTS ORIENTATION
    TRANSFORM ELASTIC PLASTIC DENSITY EXPANSION CONDUCTIVITY SPECIFICHEAT HYPERELASTIC HYPERFOAM
    CREEP DEPVAR USERMATERIAL DAMPING CYCLICHARDENING DEFORMATIONPLASTICITY DAMAGEINITIATION
    DAMAGEEVOLUTION FLUIDCONSTANTS SPECIFICGASCONSTANT MAGNETICPERMEABILITY ELECTRICALCONDUCTIVITY
    PERMEABILITY VISCOELASTIC SPRING DASHPOT MASS GAP FRICTION SURFACEBEHAVIOR SURFACEINTERACTION
    GAPCONDUCTANCE CONTACTDAMPING STATIC DYNAMIC FREQUENCY BUCKLE HEATTRANSFER VISCO MODALDYNAMIC
    MODALDAMPING STEADYSTATEDYNAMICS COMPLEXFREQUENCY COUPLEDTEMPERATURE-DISPLACEMENT SOILS
    UNCOUPLEDTEMPERATURE-DISPLACEMENT GEOSTATIC ELECTROMAGNETICS CFD CONTROLS BULKVISCOSITY
    CYCLICSYMMETRYMODEL KINEMATIC DISTRIBUTING CHANGEPLASTIC VALUESATINFINITY STEP
"""


def write_constraints(draft: Draft, scope: int, cards: list[Card]) -> None:
    """Equations and multi-point constraints keep to one copy of each node that they name."""
    roster, model, named, in_sets = draft.roster, draft.model, [], False
    for card in cards:
        for line, words in card.entries():
            fields = draft.fields(line)
            # A line of one field counts the terms of an equation.
            step = 3 if card.keyword == "EQUATION" else 1
            for column in range(0, len(words) if len(words) > 1 or step == 1 else 0, step):
                nodes = model.members(model.scopes[scope], card, "NSET", words[column])
                if not is_number(words[column]):
                    in_sets |= bool(column) and not np.array_equal(roster.carried(nodes), nodes)
                    continue
                named.append(nodes)
                if roster.removed[nodes].any():
                    fields[column] = draft.names(scope, roster.nodes, roster.first_heirs(nodes))[0]
                    draft.replace(scope, line, ",".join(fields) + "\n")
    nodes, title = distinct(joined(named)), cards[0].title
    _note_nodes(draft, title, nodes)
    loose = len(roster.descent.gained(nodes)) > 0
    if loose and not (cards[0].keyword == "EQUATION" and tie_new_nodes(draft, scope, cards)):
        draft.notes.append(f"{title} does not tie all the new nodes between those that it names.")
    if in_sets:
        draft.notes.append(
            f"{title} names sets that have gained nodes. Check that they still pair."
        )


def write_options(draft: Draft, scope: int, card: Card) -> None:
    """Reference nodes and the like."""
    roster, model, head = draft.roster, draft.model, card.head
    for option in _NODE_OPTIONS:
        if word := card.options.get(option):
            nodes = model.members(model.scopes[scope], card, "NSET", word)
            _note_nodes(draft, card.title, nodes)
            if is_number(word) and roster.removed[nodes].any():
                heir = draft.names(scope, roster.nodes, roster.first_heirs(nodes))[0]
                head = with_option(head, option, heir)
                draft.retitle(scope, card, head)
    word = card.options.get("ELEMENT", "")
    if word and roster.changed[model.members(model.scopes[scope], card, "ELSET", word)].any():
        draft.notes.append(f"{card.title} names element {word}, and gets only one of its parts.")


def note_unknown(draft: Draft, scope: int, card: Card) -> None:
    """Say so if a card that is not understood seems to name what has changed."""
    roster, model = draft.roster, draft.model
    if card.keyword in _PLAIN.split() or card.keyword.endswith("SECTION"):
        return
    own = model.scopes[scope]
    for word in (words[0] for _, words in card.entries() if is_number(words[0])):
        nodes, elements = (model.members(own, card, kind, word) for kind in ("NSET", "ELSET"))
        if (roster.split[nodes] | roster.removed[nodes]).any() or roster.changed[elements].any():
            draft.notes.append(
                f"{card.title} is kept as written, but may name nodes or elements that have "
                f"changed, such as {word}."
            )
            return


def _note_nodes(draft: Draft, title: str, nodes: IntArray) -> None:
    numbers = draft.model.node_numbers
    if len(split := nodes[draft.roster.split[nodes]]):
        draft.notes.append(
            f"{title} names nodes that are split, such as {numbers[split[0]]}, and holds them on "
            "one side only."
        )
    if len(gone := nodes[draft.roster.descent.gone[nodes]]):
        draft.notes.append(
            f"{title} names nodes that have gone, such as {numbers[gone[0]]}, and gets the nearest."
        )
