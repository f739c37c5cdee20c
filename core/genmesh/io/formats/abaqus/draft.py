"""The text of a deck while it is changed, line by line. What is not changed stays as written."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray
from genmesh.io.contents import by_value
from genmesh.io.files.access import decoded
from genmesh.io.formats.abaqus.cards import Card, split_fields, with_option
from genmesh.io.formats.abaqus.included import END
from genmesh.io.formats.abaqus.roster import Register, Roster
from genmesh.io.formats.abaqus.syntax import quoted


@dataclass
class _Edits:
    dropped: list[IntArray] = field(default_factory=list)
    replaced: dict[int, str] = field(default_factory=dict)
    added: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))


class Draft:
    """Edits belong to a scope, because two instances of a part may change it in different ways.

    Lines count from 1. New text ends in a line feed.
    """

    def __init__(self, roster: Roster, translate: bool) -> None:
        self.roster, self.model = roster, roster.model
        self.calculix, self.translate = roster.calculix, translate
        """Whose words to use in new lines, and whether in the deck's own too."""
        self.notes: list[str] = []
        self.group_names = {
            name: f"{scope.name}.{scope.spellings[key]}"
            for scope in self.model.scopes
            for (_, key), name in scope.published.items()
            if scope.part
        }
        """What the steps call a group, where that may not be its name."""
        self._lines = [b"", *self.model.text.splitlines(keepends=True)]
        self._edits = [_Edits() for _ in self.model.scopes]
        utf8 = self.model.text.isascii() or decoded(self.model.text).encode() == self.model.text
        self._encoding = "utf-8" if utf8 else "cp1252"

    def fields(self, line: int) -> list[str]:
        """Those of a line as it was written."""
        return split_fields(decoded(self._lines[line]).rstrip("\n"))

    def drop(self, scope: int, lines: IntArray) -> None:
        self._edits[scope].dropped.append(lines)

    def replace(self, scope: int, line: int, text: str) -> None:
        self._edits[scope].replaced[line] = text

    def retitle(self, scope: int, card: Card, head: str | None) -> None:
        """Give a card another keyword line, or none."""
        self.drop(scope, np.arange(card.first_line, card.line))
        self.replace(scope, card.line, f"*{head}\n" if head else "")

    def append(self, scope: int, card: Card, text: str) -> None:
        self.insert(scope, self.end_of(card), text)

    def end_of(self, card: Card) -> int:
        """The last line of a card's data, or of any included file that ends there."""
        line = card.last_line
        for ahead in range(line + 1, len(self._lines)):
            if self._lines[ahead].startswith(END):
                line = ahead
            elif self._lines[ahead].strip():
                break
        return line

    def insert(self, scope: int, line: int, text: str) -> None:
        """Add lines below another."""
        if text:
            self._edits[scope].added[line].append(text)

    def names(self, scope: int, register: Register, members: IntArray) -> list[str]:
        """What a scope calls some nodes or elements."""
        names = np.empty(len(members), object)
        for own, chosen in by_value(register.scopes[members]):
            prefix = "" if own == scope else f"{quoted(self.model.scopes[own].name)}."
            names[chosen] = [f"{prefix}{n}" for n in register.numbers[members[chosen]].tolist()]
        return list(names)

    def text(self) -> bytes:
        scopes, lines = self.model.scopes, np.array(self._lines, object)
        by_part: dict[Card, list[int]] = defaultdict(list)
        for index, scope in enumerate(scopes):
            if scope.part:
                by_part[scope.part].append(index)
        taken = {card.option("NAME").upper() for card in self.model.cards if card.keyword == "PART"}
        copies, foreign = [], {}
        for part, users in by_part.items():
            own = range(part.first_line, part.closing + 1)
            changed = [index for index in users if self._touches(self._edits[index], own)]
            for index in changed[len(changed) == len(users) :]:
                name = f"{part.option('NAME')}-{scopes[index].name}"
                while name.upper() in taken:
                    name += "_"
                taken.add(name.upper())
                instance = scopes[index].instance
                assert instance
                self.retitle(index, part, with_option(part.head, "NAME", quoted(name)))
                self.retitle(index, instance, with_option(instance.head, "PART", quoted(name)))
                copy = self._applied(lines.copy(), self._edits[index])
                copies.append((part.closing, b"".join(copy[own.start : own.stop])))
                foreign[index] = own
                self.notes.append(
                    f"Instance '{scopes[index].name}' differs from the others of its part, so it "
                    f"gets a part of its own, '{name}'."
                )
        for index, edits in enumerate(self._edits):
            shared = foreign.get(index, range(0))
            before = lines[shared.start : shared.stop].copy()
            self._applied(lines, edits)[shared.start : shared.stop] = before
        for line, text in copies:
            lines[line] += text
        return b"".join(lines)

    @staticmethod
    def _touches(edits: _Edits, span: range) -> bool:
        lines = np.concatenate([*edits.dropped, list(edits.replaced), list(edits.added)])
        return bool(((lines >= span.start) & (lines < span.stop)).any())

    def _applied(self, lines: NDArray[Any], edits: _Edits) -> NDArray[Any]:
        for dropped in edits.dropped:
            lines[dropped] = b""
        for line, text in edits.replaced.items():
            lines[line] = text.encode(self._encoding, "replace")
        for line, texts in edits.added.items():
            lines[line] += "".join(texts).encode(self._encoding, "replace")
        return lines
