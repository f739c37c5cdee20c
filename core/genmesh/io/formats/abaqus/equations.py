"""Equations for the new nodes between those that a deck's own equations name."""

from collections import defaultdict

import numpy as np

from genmesh.base.arrays import IntArray, distinct
from genmesh.io.contents import joined
from genmesh.io.formats.abaqus.cards import Card, is_number, real
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.node_cards import conditions
from genmesh.io.formats.abaqus.syntax import spelled

_RIVALS = "MPC RIGIDBODY COUPLING KINEMATICCOUPLING TIE PRE-TENSIONSECTION TRANSFORM"
"""These may make a new node depend on others too, or turn its directions."""

_Term = tuple[int, int, float]
"""A node, a degree of freedom and a coefficient."""


def tie_new_nodes(draft: Draft, scope: int, cards: list[Card]) -> bool:
    """Make each follow the old nodes round it, so that the tied faces move as they could before.

    Returns whether all of them are tied.
    """
    roster, descent = draft.roster, draft.roster.descent
    equations = _equations(draft, scope, cards)
    if not equations or any(card.keyword in _RIVALS.split() for card in draft.model.cards):
        return False
    # Abaqus lets no equation name what an earlier one has eliminated.
    solved = {
        (node, dof): [(n, d, -c / first) for n, d, c in rest]
        for (node, dof, first), *rest in equations
    }
    named: dict[int, list[int]] = defaultdict(list)
    for node, dof, _ in (term for equation in equations for term in equation):
        named[dof].append(node)
    held, text, every = _supported(draft), "", True
    for dof, own in named.items():
        nodes = distinct(np.array(own))
        points = np.setdiff1d(descent.gained(nodes), descent.gained(distinct(joined(held[dof]))))
        weights = descent.changes.weights[points]
        for row, point in enumerate(points.tolist()):
            span = slice(*weights.indptr[row : row + 2])
            terms: dict[tuple[int, int], float] = defaultdict(float)
            for node, weight in zip(
                weights.indices[span].tolist(), weights.data[span], strict=True
            ):
                for other, its_dof, factor in solved.get((node, dof), [(node, dof, 1.0)]):
                    terms[other, its_dof] -= weight * factor
            terms = {key: value for key, value in terms.items() if value}
            used = np.r_[weights.indices[span], np.array([node for node, _ in terms], np.int64)]
            copies = roster.copies.of(np.array([point]))[0]
            moved = (descent.points[used] >= 0) & descent.moved[descent.points[used]]
            if (
                len(copies) > 1
                or not terms
                or (roster.split[used] | roster.removed[used] | moved).any()
            ):
                every = False
                continue
            terms = {(int(copies[0]), dof): 1.0} | terms
            names = draft.names(scope, roster.nodes, np.array([node for node, _ in terms]))
            words = [
                f"{n}, {d}, {spelled(c)}"
                for n, ((_, d), c) in zip(names, terms.items(), strict=True)
            ]
            text += f"{len(words)}\n"
            text += "".join(", ".join(words[at : at + 4]) + "\n" for at in range(0, len(words), 4))
    if text:
        draft.append(scope, cards[-1], f"*EQUATION\n{text}")
        draft.notes.append(
            "*EQUATION gains equations that make new nodes follow the tied ones round them, so "
            "the model is no finer there than it was."
        )
    return every


def _equations(draft: Draft, scope: int, cards: list[Card]) -> list[list[_Term]]:
    """None at all unless each is written out in numbers."""
    model, found = draft.model, list[list[_Term]]()
    for card in cards:
        if card.options:
            return []
        for _, words in card.entries():
            if len(words) == 1:
                found.append([])
                continue
            if len(words) % 3 or not found:
                return []
            for word, dof, factor in zip(words[::3], words[1::3], words[2::3], strict=True):
                nodes, value = model.members(model.scopes[scope], card, "NSET", word), real(factor)
                if not (is_number(word) and len(nodes) and dof.isdecimal()) or value is None:
                    return []
                found[-1].append((int(nodes[0]), int(dof), value))
    return found if all(terms and terms[0][2] for terms in found) else []


def _supported(draft: Draft) -> dict[int, list[IntArray]]:
    """The nodes that have a support in any step, by degree of freedom."""
    model, held = draft.model, defaultdict(list)
    for scope in model.scopes:
        for card in (card for card in scope.cards if card.keyword == "BOUNDARY"):
            for _, words in card.entries():
                nodes = model.members(scope, card, "NSET", words[0])
                for key, _ in conditions(card, words):
                    if (dof := key.partition(", ")[2].partition(",")[0]).isdecimal():
                        held[int(dof)].append(nodes)
    return held
