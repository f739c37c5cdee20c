"""The sets of a deck that is written. A set gains members by a further card of its name."""

from collections import defaultdict

import numpy as np

from genmesh.base.arrays import IntArray, distinct, run_starts
from genmesh.io.contents import by_value, joined
from genmesh.io.formats.abaqus.cards import Card, is_number
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.roster import Register
from genmesh.io.formats.abaqus.scope import has_names
from genmesh.io.formats.abaqus.syntax import quoted, set_lines


def write_sets(draft: Draft) -> None:
    roster, model = draft.roster, draft.model
    for index, scope in enumerate(model.scopes):
        node_sets: dict[str, list[tuple[Card, IntArray]]] = defaultdict(list)
        for card, keyword, members in scope.definitions:
            if card.keyword in ("NSET", "ELSET"):
                _weed(draft, index, card)
            if keyword == "NSET":
                node_sets[card.options[keyword].upper()].append((card, model.nodes.find(members)))
            elif card.keyword == "ELSET" and roster.changed[members].any():
                own = np.setdiff1d(members, joined(_named_sets(draft, index, card)))
                _add(draft, index, card, "ELSET", np.setdiff1d(roster.children.of(own)[0], own))
        for cards in node_sets.values():
            nodes = distinct(joined([members for _, members in cards]))
            gained = np.setdiff1d(roster.carried(nodes), nodes)
            for card, _ in cards if len(gained) else ():
                for named in _named_sets(draft, index, card):
                    gained = np.setdiff1d(gained, roster.carried(named))
            _add(draft, index, cards[-1][0], "NSET", gained)


def set_text(draft: Draft, scope: int, head: str, register: Register, members: IntArray) -> str:
    """The cards of a set: one for each instance that has some of its members."""
    text = ""
    for own, chosen in by_value(register.scopes[members]):
        where = "" if own == scope else f", INSTANCE={quoted(draft.model.scopes[own].name)}"
        text += f"{head}{where}\n{set_lines(register.numbers[members[chosen]])}"
    return text


def _add(draft: Draft, scope: int, card: Card, keyword: str, members: IntArray) -> None:
    name = card.options[keyword]
    name = f'"{name}"' if f'"{name}"' in card.head else name
    flags = "".join(f", {flag}" for flag in ("INTERNAL", "UNSORTED") if flag in card.options)
    register = draft.roster.nodes if keyword == "NSET" else draft.roster.elements
    head = f"*{keyword}, {keyword}={name}{flags}"
    draft.append(scope, card, set_text(draft, scope, head, register, members))


def _named_sets(draft: Draft, scope: int, card: Card) -> list[IntArray]:
    """The members of each set that a card takes in by name, and whose new members it gets."""
    if card.keyword not in ("NSET", "ELSET") or not has_names(card):
        return []
    meant = draft.model.scopes[scope].meant(card)
    words = [word for row in card.fields() for word in row if not is_number(word)]
    return [draft.model.members(meant, card, card.keyword, word) for word in words]


def _weed(draft: Draft, index: int, card: Card) -> None:
    """Take out the numbers that have gone, and those that meant nothing but are now in use."""
    roster, scopes = draft.roster, draft.model.scopes
    register = roster.nodes if card.keyword == "NSET" else roster.elements
    gone = (
        roster.removed if card.keyword == "NSET" else roster.element_parents[: register.known] < 0
    )

    def stale(scope: int, numbers: IntArray) -> IntArray:
        own, taken = gone & (register.scopes[: len(gone)] == scope), register.taken(scope)
        found = np.isin(numbers, register.numbers[: len(gone)][own])
        return np.asarray(found | ((numbers >= taken.start) & (numbers < taken.stop)))

    meant = scopes.index(scopes[index].meant(card))
    if "GENERATE" in card.options:
        for line, words in card.entries():
            first, last, step = (int(float(word or 0)) for word in [*words, "1"][:3])
            step, end = max(step, 1), min(last, register.taken(meant).stop - 1)
            numbers = np.arange(first, end + 1, step)
            if (bad := stale(meant, numbers)).any():
                left = numbers[~bad]
                runs = np.split(
                    left, np.flatnonzero(run_starts(left - step * np.arange(len(left))))
                )
                draft.replace(index, line, "".join(f"{r[0]}, {r[-1]}, {step}\n" for r in runs[1:]))
        return
    if not has_names(card) and not stale(meant, card.rows().integers()).any():
        return
    by_name = {scope.name.upper(): own for own, scope in enumerate(scopes)} | {"": meant}
    entries = list(card.entries())
    numbered: dict[str, list[int]] = defaultdict(list)
    for word in (word for _, words in entries for word in words if is_number(word)):
        numbered[word.upper().rpartition(".")[0]].append(int(word.rpartition(".")[2]))
    unwanted = {
        (name, number)
        for name, numbers in numbered.items()
        if name in by_name
        for number in np.array(numbers)[stale(by_name[name], np.array(numbers))].tolist()
    }
    for line, words in entries if unwanted else ():
        parts = (word.upper().rpartition(".") for word in words)
        stays = [not (n.isdecimal() and (name, int(n)) in unwanted) for name, _, n in parts]
        if not all(stays):
            text = ",".join(f for f, own in zip(draft.fields(line), stays, strict=False) if own)
            draft.replace(index, line, text and f"{text}\n")
