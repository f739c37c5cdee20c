"""The syntax of Abaqus input files: keywords, their options and data, and included files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from genmesh.errors import MeshError
from genmesh.io.files.access import File, decoded
from genmesh.io.files.includes import Includes
from genmesh.io.files.scanner import Rows, scan, sections

# A keyword line that ends in a comma goes on, provided that an option follows.
_KEYWORD = rb"\n[ \t]*\*(?!\*)((?:[^\n]*,[ \t]*\n(?=[ \t]*[A-Za-z][\w ]*=))*[^\n]*)"
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass
class Card:
    """A keyword line with the data below it."""

    keyword: str
    options: dict[str, str]
    file: File
    line: int
    data: bytes = b""
    included: bool = False
    """Whether the card stands in an included file."""
    spliced: bool = False
    """Whether data came from another file than the keyword, so that their lines are unknown."""
    cards: list["Card"] = field(default_factory=list)
    """What a part or an instance holds."""

    def fault(self, cause: str) -> MeshError:
        where = f" of '{self.file.path.name}'" if self.included else ""
        return MeshError(f"line {self.line}{where}: {cause}")

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise self.fault(f"*{self.keyword} needs the option {name}.")
        return self.options[name]

    def rows(self) -> Rows:
        """The data as numbers. An empty field between two commas is 0."""
        text = re.sub(rb",[ \t]*(?=,[ \t,]*[^\s,])", b",0", self.data).replace(b",", b" ")
        try:
            return scan(self.file, text, self.line)
        except MeshError as error:
            if self.included or self.spliced:
                raise self.fault(f"in its data, {str(error).partition(': ')[2]}") from error
            raise

    def fields(self) -> list[list[str]]:
        """The data as words, line by line."""
        return [words for line in decoded(self.data).split("\n") if (words := _words(line))]


def cards_of(file: File) -> list[Card]:
    """The cards of a file, with those of the files that it includes in their place."""
    cards: list[Card] = []
    includes = Includes(file)

    def append(data: bytes) -> None:
        if cards and data.strip():
            cards[-1].data += data
            cards[-1].spliced = True

    def visit(source: File) -> None:
        text = re.sub(rb"\n[ \t]*\*\*[^\n]*", b"\n", b"\n" + source.text)
        first = re.search(_KEYWORD, text)
        append(text[: first.start() if first else None])
        for card in _cards(source, text):
            card.included = source is not file
            if card.keyword != "INCLUDE":
                cards.append(card)
            if card.keyword in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in card.options:
                with includes.entering(source, card.option("INPUT")) as other:
                    visit(other)
            if card.keyword == "INCLUDE":
                append(card.data)

    visit(file)
    return cards


def _cards(file: File, text: bytes) -> Iterator[Card]:
    for match, data, line in sections(text, _KEYWORD):
        keyword, *words = _FIELD.findall(decoded(match[1])) or [""]
        pairs = (word.partition("=") for word in words)
        options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
        yield Card(" ".join(keyword.upper().split()), options, file, line - 1, data)


def _words(line: str) -> list[str]:
    return [word.strip().replace('"', "") for word in _FIELD.findall(line) if word.strip()]
