"""Abaqus input files: nodes, elements, sets and surfaces, in parts and instances."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import ElementType, element_type
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, fault
from genmesh.io.files.scanner import whole
from genmesh.io.formats.abaqus.cards import Card, cards_of

_SOLIDS = "tetra pyramid wedge hexahedron tetra10 pyramid13 wedge15 hexahedron20"
_FAMILIES = (
    (r"(?:[A-Z]{0,3}C3D|COH3D|GK3D|Q3D|SC|CSS|CCL)(\d+)", _SOLIDS),
    (
        r"(?:CPEG?|CPS|CG?AX|DCAX|[DA]C2D|DCC2D|ACAX|COH2D|COHAX|GKPS|GKPE|D?S|STRI|M3D|SFM3D|R3D)"
        r"(\d)",
        "triangle quad triangle6 quad8 quad9",
    ),
    (r"(?:T[23]D|R2D|RB[23]D|RAX|[DA]C1D)(\d)", "line line3"),
    (r"(?:B[23]|PIPE[23]|[SM]AX)[13]()", "line"),
    (r"(?:B[23]|PIPE[23]|[SM]AX)2()", "line3"),
)
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYSTEM")
_READ = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "PART", "INSTANCE", "ASSEMBLY", "HEADING")
_EDGES = {"triangle": "01 12 20", "quad": "01 12 23 30"}


def read_abaqus(file: File) -> Contents:
    cards, contents = cards_of(file), Contents()
    for card in cards:
        if card.keyword in _GENERATORS and card.data.strip():
            raise card.fault(f"*{card.keyword} is not supported. Write the mesh out in full.")
    outside, parts, instances = _nested(cards)
    model = _Scope(contents, outside)
    taken = {c.options.get(k, "").upper() for c in outside for k in ("NSET", "ELSET", "NAME")}
    for instance in instances or list(parts.values()):
        own = instance.cards
        if instances:
            if instance.option("PART").upper() not in parts:
                raise instance.fault(f"there is no part '{instance.option('PART')}'.")
            own = parts[instance.option("PART").upper()].cards + own
        scope = model.instances[instance.option("NAME").upper()] = _Scope(contents, own)
        scope.read(instance)
        several = len(instances or parts) > 1
        scope.publish(f"{instance.option('NAME')}.", None if several else taken)
    model.read(None)
    model.publish("", None)
    unread = [c.keyword for c in cards if c.keyword.removeprefix("END ") not in _READ]
    contents.skip("keywords", [f"*{keyword}" for keyword in unread])
    return contents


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
        elif opened and card.keyword == f"END {opened[-1].keyword}":
            opened.pop()
        else:
            inner = opened and opened[-1].keyword != "ASSEMBLY"
            (opened[-1].cards if inner else outside).append(card)
    if opened:
        raise opened[-1].fault(f"*{opened[-1].keyword} has no end. The file may be cut short.")
    return outside, parts, instances


def _type(name: str) -> ElementType | None:
    for pattern, names in _FAMILIES:
        if match := re.match(pattern, name.upper()):
            kinds = map(element_type, names.split())
            return next((kind for kind in kinds if match[1] in ("", str(kind.nodes))), None)
    return None


def _placed(points: FloatArray, instance: Card | None) -> FloatArray:
    """The points of an instance: moved by its first line, then turned by its second."""
    if instance is None or not len(rows := instance.rows()):
        return points
    if not np.isfinite(rows.values).all() or rows.sizes[1:].tolist() not in ([], [7]):
        raise instance.fault("an instance takes a translation, and a rotation of 7 numbers.")
    points = points + np.append(rows.values[: rows.offsets[1]], [0, 0])[:3]
    if len(rows) == 1 or not rows.values[-1]:
        return points
    from scipy.spatial.transform import Rotation

    start, end = rows.values[-7:-1].reshape(2, 3)
    if (start == end).all():
        raise instance.fault("the axis of the rotation has no length.")
    turn = (end - start) / np.linalg.norm(end - start) * np.radians(rows.values[-1])
    return np.asarray(Rotation.from_rotvec(turn).apply(points - start) + start)


@dataclass
class _Scope:
    """An instance, or the model outside them. Each has its own numbers and names."""

    contents: Contents
    cards: list[Card]
    instances: dict[str, _Scope] = field(default_factory=dict)
    sets: dict[tuple[str, str], list[IntArray]] = field(default_factory=dict)
    """By keyword and upper-case name: node numbers for NSET, otherwise element ids."""
    spellings: dict[str, str] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)
    node_shift: int = 0
    lenient: bool = False

    def read(self, instance: Card | None) -> None:
        self._nodes(instance)
        self._elements()
        for card in self.cards:
            if card.keyword in ("NSET", "ELSET"):
                self._set(card)
        for card in self.cards:
            if card.keyword == "SURFACE":
                self._surface(card)

    def publish(self, prefix: str, taken: set[str] | None) -> None:
        """Make the groups. Names get the prefix if they are taken, and None takes them all."""
        for (keyword, key), parts in self.sets.items():
            if keyword != "ELSET" or key not in self.hidden:
                ids = self.contents.add_nodes(joined(parts)) if keyword == "NSET" else joined(parts)
                name = (prefix if taken is None or key in taken else "") + self.spellings[key]
                self.contents.group(name, ids)

    def _extend(self, keyword: str, name: str | None, members: IntArray) -> None:
        if name:
            self.spellings.setdefault(name.upper(), name)
            self.sets.setdefault((keyword, name.upper()), []).append(members)

    def _shift(self, own: IntArray, earlier: IntArray, what: str) -> int:
        """What to add to these numbers so that they differ from those of other instances."""
        if not np.isin(own, earlier).any():
            return 0
        self.contents.notes.append(
            f"Instances share {what} numbers, so each continues from the highest before it."
        )
        return int(earlier.max())

    def _nodes(self, instance: Card | None) -> None:
        found = [(card, card.rows()) for card in self.cards if card.keyword == "NODE"]
        own = joined([rows.column(0, "a node") for _, rows in found])
        self.nodes, self.node_numbers = Numbering(own, "node"), own
        self.node_shift = self._shift(own, joined(self.contents.point_numbers), "node")
        for card, rows in found:
            if card.options.get("SYSTEM", "R").upper() != "R":
                raise card.fault("only rectangular coordinates are supported.")
            if (card.included or card.spliced) and (rows.sizes < 2).any():
                raise card.fault("a node has no coordinates.")
            rows.require(rows.sizes > 1, "a node has no coordinates.")
            places = rows.offsets[:-1, None] + np.arange(1, 4)
            given = places < rows.offsets[1:, None]
            points = np.where(given, rows.values[places * given], 0.0)
            numbers = rows.column(0, "a node") + self.node_shift
            lines = None if card.included or card.spliced else rows.lines
            points = _placed(points, instance) if np.isfinite(points).all() else points
            self.contents.add_points(points, numbers, lines)
            self._extend("NSET", card.options.get("NSET"), numbers)

    def _elements(self) -> None:
        found = []
        for card in (card for card in self.cards if card.keyword == "ELEMENT"):
            if kind := _type(card.option("TYPE")):
                found.append((card, kind, *self._table(card, kind)))
            else:
                self.contents.skip("elements of type", [card.option("TYPE")])
                self.lenient = True
                self._extend("ELSET", card.options.get("ELSET"), joined([]))
        own = joined([table[:, 0] for _, _, table, _ in found])
        earlier = joined([b.numbers for b in self.contents.blocks if b.numbers is not None])
        self.elements, self.element_numbers = Numbering(own, "element"), own
        shift, self.first_id = self._shift(own, earlier, "element"), self.contents.count
        for card, kind, table, lines in found:
            nodes = table[:, [1, 3, 2]] if kind.name == "line3" else table[:, 1:]
            if (missing := self.nodes.find(nodes) < 0).any():
                row = int(np.argmax(missing.any(axis=1)))
                cause = (
                    f"element {table[row, 0]} uses node {nodes[missing][0]}, which does not exist."
                )
                raise card.fault(cause) if lines is None else fault(int(lines[row]), cause)
            nodes, numbers = nodes + self.node_shift, table[:, 0] + shift
            ids = self.contents.add(kind, nodes, numbers, lines, node_orders.VTK)
            self._extend("ELSET", card.options.get("ELSET"), ids)

    @staticmethod
    def _table(card: Card, kind: ElementType) -> tuple[IntArray, IntArray | None]:
        rows, width = card.rows(), kind.nodes + 1
        cause = f"an element of type {card.option('TYPE')} needs a number and {kind.nodes} nodes."
        lines_known = not (card.included or card.spliced)
        # Beams may name a node for their orientation.
        if (rows.sizes >= width).all() and kind.shape.dim == 1:
            return whole(rows.columns(0, width, "a beam")), rows.lines if lines_known else None
        starts, ends = rows.offsets[:-1], rows.offsets[1:]
        good = starts // width == (ends - 1) // width
        good[-1:] &= len(rows.values) % width == 0
        if not lines_known and not good.all():
            raise card.fault(cause)
        rows.require(good, cause)
        lines = rows.lines[starts % width == 0] if lines_known else None
        return rows.integers().reshape(-1, width), lines

    def _numbered(self, card: Card, keyword: str, numbers: IntArray) -> IntArray:
        of_nodes = keyword == "NSET"
        found = (self.nodes if of_nodes else self.elements).find(numbers)
        if (found < 0).any() and (of_nodes or not self.lenient):
            what = f"{'node' if of_nodes else 'element'} {numbers[np.argmin(found)]}"
            raise card.fault(f"*{card.keyword} names {what}, which does not exist.")
        return numbers + self.node_shift if of_nodes else found[found >= 0] + self.first_id

    def _named(self, card: Card, keyword: str, words: list[str]) -> IntArray:
        """The members that some numbers and set names stand for, perhaps as `instance.name`."""
        numbers, parts, elsewhere = [], [], defaultdict(list)
        for word in words:
            instance, _, rest = word.upper().partition(".")
            if (keyword, word.upper()) in self.sets:
                parts += self.sets[keyword, word.upper()]
            elif word.isdecimal():
                numbers.append(int(word))
            elif instance in self.instances:
                elsewhere[instance].append(rest)
            else:
                raise card.fault(f"*{card.keyword} names the set '{word}', which does not exist.")
        parts += [self.instances[i]._named(card, keyword, rest) for i, rest in elsewhere.items()]
        return joined([*parts, self._numbered(card, keyword, np.array(numbers, np.int64))])

    def _set(self, card: Card) -> None:
        keyword, name, scope = card.keyword, card.option(card.keyword), self
        if instance := card.options.get("INSTANCE"):
            if instance.upper() not in self.instances:
                raise card.fault(f"there is no instance '{instance}'.")
            scope = self.instances[instance.upper()]
        if keyword == "NSET" and "ELSET" in card.options:
            ids = scope._named(card, "ELSET", [card.option("ELSET")])
            members = joined([b.nodes[np.isin(b.ids, ids)].ravel() for b in self.contents.blocks])
        elif "GENERATE" in card.options:
            members = scope._numbered(card, keyword, scope._generated(card))
        elif card.data.translate(None, b"0123456789, \t\n"):
            members = scope._named(card, keyword, [word for row in card.fields() for word in row])
        else:
            members = scope._numbered(card, keyword, card.rows().integers())
        self._extend(keyword, name, members)
        if "INTERNAL" in card.options and re.fullmatch(r"_.*_(S\d|E\d|SPOS|SNEG)", name.upper()):
            self.hidden.add(name.upper())

    def _generated(self, card: Card) -> IntArray:
        """The numbers that exist within ranges of first, last and step."""
        rows, parts = card.rows(), []
        known = self.node_numbers if card.keyword == "NSET" else self.element_numbers
        for row in np.split(rows.integers(), rows.offsets[1:])[:-1]:
            if len(row) not in (2, 3) or row[1] < row[0] or row.min() < 0:
                raise card.fault("GENERATE takes a first number, a last one and a step.")
            inside = known[(known >= row[0]) & (known <= row[1])]
            parts.append(inside[(inside - row[0]) % max([1, *row[2:]]) == 0])
        return joined(parts)

    def _surface(self, card: Card) -> None:
        name, kind = card.option("NAME"), card.options.get("TYPE", "ELEMENT").upper()
        rows = card.fields()
        if "COMBINE" in card.options or "CROP" in card.options or kind not in ("NODE", "ELEMENT"):
            self.contents.skip("the derived or analytical surface", [name])
            return
        if kind == "NODE":
            nodes = self._named(card, "NSET", [row[0] for row in rows])
            self._extend("SURFACE", name, self.contents.add_nodes(nodes))
            return
        by_side = defaultdict(list)
        for row in rows:
            by_side["".join(row[1:2]).upper()].append(row[0])
        for side, words in by_side.items():
            ids = self._named(card, "ELSET", words)
            if re.fullmatch(r"(S|E|END)\d", side):
                tables = _EDGES if side[:-1] == "E" else node_orders.ABAQUS_SIDES
                ids = self.contents.add_sides(ids, np.full(len(ids), int(side[-1])), tables)
            elif side not in ("SPOS", "SNEG"):
                if side not in ("", "EDGE", "INTERIOR"):
                    raise card.fault(f"'{side}' is not the name of a side.")
                self.contents.notes.append(f"Surface '{name}' names no sides: it holds elements.")
            self._extend("SURFACE", name, ids)
