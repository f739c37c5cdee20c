"""Abaqus input files: nodes, elements, sets and surfaces, in parts and instances."""

from genmesh.io.contents import Contents
from genmesh.io.files.access import File
from genmesh.io.formats.abaqus.anchors import anchors
from genmesh.io.formats.abaqus.cards import Card, cards_of
from genmesh.io.formats.abaqus.included import whole_text
from genmesh.io.formats.abaqus.scope import Scope
from genmesh.mesh.deck import Deck

_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYSTEM")
_READ = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "PART", "INSTANCE", "ASSEMBLY", "HEADING")
KEPT = "Kept for writing .inp"
KEPT_IN_DECK = ("Skipped", "Read ", KEPT, "Instances share", "Surface '")
"""How the notes start that tell of what the mesh lacks, but its deck still has."""


def read_abaqus(file: File) -> Contents:
    cards = cards_of(file)
    scopes = read_scopes(cards)
    contents = scopes[0].contents
    unknown = [table.type for scope in scopes for table in scope.tables if not table.kind]
    contents.skip("elements of type", unknown)
    if unread := [c.title for c in cards if c.keyword.removeprefix("END") not in _READ]:
        contents.notes.append(f"{KEPT}: {', '.join(dict.fromkeys(unread))}.")
    contents.deck = Deck(whole_text(file), anchors(scopes))
    return contents


def read_scopes(cards: list[Card]) -> list[Scope]:
    """The instances, and last the model outside them. They fill the same contents in turn."""
    for card in cards:
        if card.keyword in _GENERATORS and card.data.strip():
            raise card.fault(f"{card.title} is not supported. Write the mesh out in full.")
    outside, parts, instances = _nested(cards)
    model, fluid = Scope(Contents(), outside), any(card.keyword == "CFD" for card in outside)
    taken = {c.options.get(k, "").upper() for c in outside for k in ("NSET", "ELSET", "NAME")}
    for instance in instances or list(parts.values()):
        own, part = instance.cards, None
        if instances:
            if not (part := parts.get(instance.option("PART").upper())):
                raise instance.fault(f"there is no part '{instance.option('PART')}'.")
            own = part.cards + own
        scope = Scope(model.contents, own, instance, part)
        if model.instances.setdefault(scope.name.upper(), scope) is not scope:
            raise instance.fault(f"there are two instances called '{scope.name}'.")
        scope.read(fluid)
        scope.publish(f"{scope.name}.", None if len(instances or parts) > 1 else taken)
    model.read(fluid)
    model.publish("", None)
    return [*model.instances.values(), model]


def _nested(cards: list[Card]) -> tuple[list[Card], dict[str, Card], list[Card]]:
    """The cards outside any part or instance, the parts by name, and the instances."""
    outside: list[Card] = []
    parts, instances, opened = {}, [], []
    for card in cards:
        if card.keyword in ("PART", "INSTANCE", "ASSEMBLY"):
            opened.append(card)
            if card.keyword == "PART":
                parts[card.option("NAME").upper()] = card
            elif card.keyword == "INSTANCE":
                instances.append(card)
        elif opened and card.keyword == f"END{opened[-1].keyword}":
            opened.pop().closing = card.line
        else:
            inner = opened and opened[-1].keyword != "ASSEMBLY"
            (opened[-1].cards if inner else outside).append(card)
    if opened:
        raise opened[-1].fault(f"*{opened[-1].keyword} has no end. The file may be cut short.")
    return outside, parts, instances
