"""The nodes, elements, sets and surfaces of an instance, or of the model outside them."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.base.wording import counted
from genmesh.io.contents import Contents, joined
from genmesh.io.file_numbers import Numbering
from genmesh.io.formats.abaqus.cards import Card, squeezed
from genmesh.io.formats.abaqus.families import node_order, side_of
from genmesh.io.formats.abaqus.tables import Table, table_of
from genmesh.io.node_orders import ABAQUS_SIDES


@dataclass(eq=False)
class Scope:
    """An instance, or the model outside them. Each has its own numbers and names."""

    contents: Contents
    cards: list[Card]
    instance: Card | None = None
    """The card that names it: an instance, or a part in a deck that has no instances."""
    part: Card | None = None
    instances: dict[str, Scope] = field(default_factory=dict)
    sets: dict[tuple[str, str], list[IntArray]] = field(default_factory=dict)
    """By keyword and upper-case name: node numbers for NSET, otherwise element ids."""
    spellings: dict[str, str] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)
    published: dict[tuple[str, str], str] = field(default_factory=dict)
    """The name of the group that each set has become."""
    definitions: list[tuple[Card, str, IntArray]] = field(default_factory=list)
    """Each card that adds to a set, the set's keyword, and what it adds."""
    tables: list[Table] = field(default_factory=list)
    node_shift: int = 0

    @property
    def name(self) -> str:
        return self.instance.option("NAME") if self.instance else ""

    def read(self, fluid: bool) -> None:
        self._nodes()
        self.tables = [table_of(card, fluid) for card in self.cards if card.keyword == "ELEMENT"]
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
                self.published[keyword, key] = name

    def _extend(self, card: Card, keyword: str, members: IntArray) -> None:
        if name := card.options.get("NAME" if keyword == "SURFACE" else keyword):
            self.spellings.setdefault(name.upper(), name)
            self.sets.setdefault((keyword, name.upper()), []).append(members)
            self.definitions.append((card, keyword, members))

    def _shift(self, own: IntArray, earlier: IntArray, what: str) -> int:
        """What to add to these numbers so that they differ from those of other instances."""
        if not np.isin(own, earlier).any():
            return 0
        self.contents.notes.append(
            f"Instances share {what} numbers, so each continues from the highest before it."
        )
        return int(earlier.max())

    def _nodes(self) -> None:
        found = [(card, card.rows()) for card in self.cards if card.keyword == "NODE"]
        every = joined([rows.column(0, "a node") for _, rows in found])
        last = np.zeros(len(every), bool)
        last[len(every) - 1 - np.unique(every[::-1], return_index=True)[1]] = True
        if not last.all():
            count = counted(len(distinct(every[~last])), "node is", "nodes are")
            self.contents.notes.append(f"{count} defined again. The last definition holds.")
        self.nodes, self.node_numbers = Numbering(every[last], "node"), every[last]
        self.node_lines = joined([rows.lines for _, rows in found])[last]
        self.node_shift = self._shift(every, joined(self.contents.point_numbers), "node")
        for card, rows in found:
            if card.choice("SYSTEM", "R") != "R":
                raise card.fault("only rectangular coordinates are supported.")
            if (rows.sizes < 2).any():
                self.contents.notes.append("Nodes with no coordinates are put at the origin.")
            own, last = last[: len(rows)], last[len(rows) :]
            places = rows.offsets[:-1, None] + np.arange(1, 4)
            given = places < rows.offsets[1:, None]
            points = np.where(given, rows.values[places * given], 0.0)[own]
            numbers = rows.column(0, "a node") + self.node_shift
            lines = None if card.included or card.spliced else rows.lines[own]
            points = self.placed(points) if np.isfinite(points).all() else points
            self.contents.add_points(points, numbers[own], lines)
            self._extend(card, "NSET", numbers)

    def placed(self, points: FloatArray, back: bool = False) -> FloatArray:
        """The points of an instance: moved by its first line, then turned by its second."""
        instance = self.instance
        if instance is None or not len(rows := instance.rows()):
            return points
        if not np.isfinite(rows.values).all() or rows.sizes[1:].tolist() not in ([], [7]):
            raise instance.fault("an instance takes a translation, and a rotation of 7 numbers.")
        move = np.append(rows.values[: rows.offsets[1]], [0.0, 0.0])[:3]
        if len(rows) == 1 or not rows.values[-1]:
            return np.asarray(points - move if back else points + move)
        from scipy.spatial.transform import Rotation

        start, end = rows.values[-7:-1].reshape(2, 3)
        if (start == end).all():
            raise instance.fault("the axis of the rotation has no length.")
        axis = (end - start) / np.linalg.norm(end - start)
        turn = Rotation.from_rotvec(axis * np.radians(rows.values[-1]))
        if back:
            return np.asarray(turn.inv().apply(points - start) + start - move)
        return np.asarray(turn.apply(points + move - start) + start)

    def _elements(self) -> None:
        own = joined([table.numbers for table in self.tables if table.kind])
        earlier = joined([b.numbers for b in self.contents.blocks if b.numbers is not None])
        self.elements, self.element_numbers = Numbering(own, "element"), own
        self.element_shift = self._shift(own, earlier, "element")
        self.first_id = self.contents.count
        for table in self.tables:
            card, kind = table.card, table.kind
            if kind:
                nodes = table.nodes[:, np.argsort(node_order(kind))]
                if (missing := self.nodes.find(nodes) < 0).any():
                    row = int(np.argmax(missing.any(axis=1)))
                    who = f"element {table.numbers[row]} uses node {nodes[missing][0]}"
                    raise card.fault(f"{who}, which does not exist.", int(table.lines[row, 0]))
                if table.nodes.shape[1] > kind.nodes and kind.shape.dim > 1:
                    self.contents.notes.append(
                        f"Read only the first {kind.nodes} nodes of each {table.type} element."
                    )
                lines = None if card.included or card.spliced else table.lines[:, 0]
                numbers = table.numbers + self.element_shift
                table.ids = self.contents.add(kind, nodes + self.node_shift, numbers, lines)
            self._extend(card, "ELSET", table.ids)

    def _numbered(self, card: Card, keyword: str, numbers: IntArray) -> IntArray:
        of_nodes = keyword == "NSET"
        found = (self.nodes if of_nodes else self.elements).find(numbers)
        if (found < 0).any() and card.keyword in ("NSET", "ELSET", "SURFACE"):
            others = [table.numbers for table in self.tables if not (table.kind or of_nodes)]
            if len(absent := np.setdiff1d(numbers[found < 0], joined(others))):
                name = card.options.get(card.keyword, card.options.get("NAME"))
                count = counted(len(absent), "absent node" if of_nodes else "absent element")
                self.contents.notes.append(f"Skipped {count} in '{name}', from {absent[0]}.")
        if of_nodes:
            return numbers[found >= 0] + self.node_shift
        return found[found >= 0] + self.first_id

    def named(self, card: Card, keyword: str, words: list[str]) -> IntArray:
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
            elif alike := [
                k for k in self.sets if (k[0], squeezed(k[1])) == (keyword, squeezed(word))
            ]:
                parts += self.sets[alike[0]]
            else:
                raise card.fault(f"{card.title} names the set '{word}', which does not exist.")
        parts += [self.instances[i].named(card, keyword, rest) for i, rest in elsewhere.items()]
        return joined([*parts, self._numbered(card, keyword, np.array(numbers, np.int64))])

    def meant(self, card: Card) -> Scope:
        """Whose numbers a set lists. A deck that was flattened may still name an instance."""
        instance = card.options.get("INSTANCE")
        if not instance or not self.instances:
            return self
        if instance.upper() not in self.instances:
            raise card.fault(f"there is no instance '{instance}'.")
        return self.instances[instance.upper()]

    def _set(self, card: Card) -> None:
        keyword, name, scope = card.keyword, card.option(card.keyword), self.meant(card)
        if scope is self and "INSTANCE" in card.options:
            self.contents.notes.append("The deck has no instances, so INSTANCE= is passed over.")
        if keyword == "NSET" and "ELSET" in card.options:
            ids = scope.named(card, "ELSET", [card.option("ELSET")])
            members = joined([b.nodes[np.isin(b.ids, ids)].ravel() for b in self.contents.blocks])
        elif "GENERATE" in card.options:
            members = scope._numbered(card, keyword, scope._generated(card))
        elif has_names(card):
            members = scope.named(card, keyword, [word for row in card.fields() for word in row])
        else:
            members = scope._numbered(card, keyword, card.rows().integers())
        self._extend(card, keyword, members)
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
        name, kind = card.option("NAME"), card.choice("TYPE", "ELEMENT")
        rows = card.fields()
        if "COMBINE" in card.options or "CROP" in card.options or kind not in ("NODE", "ELEMENT"):
            self.contents.skip("the derived or analytical surface", [name])
            return
        if kind == "NODE":
            nodes = self.named(card, "NSET", [row[0] for row in rows])
            self._extend(card, "SURFACE", self.contents.add_nodes(nodes))
            return
        by_label = defaultdict(list)
        for row in rows:
            by_label[squeezed("".join(row[1:2]))].append(row[0])
        tables = [table for scope in (*self.instances.values(), self) for table in scope.tables]
        for label, words in by_label.items():
            ids = self.named(card, "ELSET", words)
            if label in ("", "EDGE", "INTERIOR"):
                self.contents.notes.append(f"Surface '{name}' names no sides: it holds elements.")
            elif not re.fullmatch(r"(S|E|END)\d|SPOS|SNEG|SP|SN", label):
                raise card.fault(f"'{label}' is not the name of a side.")
            sides = sides_meant(tables, ids, label)
            facets = self.contents.add_sides(ids[sides > 0], sides[sides > 0], ABAQUS_SIDES)
            self._extend(card, "SURFACE", joined([ids[sides == 0], facets]))


def has_names(card: Card) -> bool:
    return bool(card.data.translate(None, b"0123456789, \t\n"))


def sides_meant(tables: list[Table], ids: IntArray, label: str) -> IntArray:
    """The facet of each of some elements that a label means, or 0. Tables ascend by their ids."""
    tables = [table for table in tables if len(table.ids)]
    by_type = {name: side_of(label, name) for name in {table.type for table in tables}}
    sides = np.array([by_type[table.type] for table in tables], np.int64)
    return sides[np.searchsorted([table.ids[0] for table in tables], ids, side="right") - 1]
