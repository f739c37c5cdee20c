"""The syntax of Abaqus input files: keywords, their options and data, and included files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from genmesh.errors import MeshError
from genmesh.io.files.access import File, decoded
from genmesh.io.files.includes import Includes
from genmesh.io.files.scanner import Rows, scan, sections
from genmesh.io.formats.abaqus import parameters

# A keyword line that ends in a comma goes on, provided that an option follows.
KEYWORD = rb"\n[ \t]*\*(?!\*)((?:[^\n]*,[ \t]*\n(?=[ \t]*[A-Za-z][\w ]*=))*[^\n]*)"
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_BARE_EXPONENT = rb"(?<=[\d.])(?=[-+]\d)"


@dataclass(eq=False)
class Card:
    """A keyword line with the data below it."""

    keyword: str
    """In upper case and without blanks, which mean nothing to either solver. So are the options."""
    options: dict[str, str]
    file: File
    line: int
    """Where the keyword and its options end."""
    head: str
    """The keyword and its options as written, without the star."""
    data: bytes = b""
    included: bool = False
    """Whether the card stands in an included file."""
    spliced: bool = False
    """Whether data came from another file than the keyword, so that their lines are unknown."""
    cards: list["Card"] = field(default_factory=list)
    """What a part or an instance holds."""
    closing: int = 0
    """The line that ends a part, an instance or the assembly."""

    @property
    def title(self) -> str:
        """The keyword as a message spells it."""
        return "*" + " ".join(self.head.partition(",")[0].upper().split())

    @property
    def first_line(self) -> int:
        return self.line - self.head.count("\n")

    @property
    def last_line(self) -> int:
        return self.line + self.data.rstrip().count(b"\n")

    def choice(self, name: str, default: str = "") -> str:
        """An option that is one of some fixed words."""
        return squeezed(self.options.get(name, default))

    def fault(self, cause: str, line: int = 0) -> MeshError:
        """The error for a cause at the keyword, or on a line of the data."""
        line = self.line if self.spliced or not line else line
        where = f" of '{self.file.path.name}'" if self.included else ""
        return MeshError(f"line {line}{where}: {cause}")

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise self.fault(f"{self.title} needs the option {name}.")
        return self.options[name]

    def rows(self) -> Rows:
        """The data as numbers. An empty field between two commas is 0."""
        text = re.sub(rb",[ \t]*(?=,[ \t,]*[^\s,])", b",0", self.data).replace(b",", b" ")
        if unknown := b"<" in text and re.search(rb"<\w+>", text):
            raise self.fault(
                f"the parameter {unknown[0].decode()} has no value. *PARAMETER is never run, so "
                "it must be given by plain arithmetic."
            )
        try:
            with suppress(MeshError):
                return scan(self.file, text, self.line)
            # Fortran reads 10.-1 as 10.e-1.
            return scan(self.file, re.sub(_BARE_EXPONENT, b"e", text), self.line)
        except MeshError as error:
            if self.included or self.spliced:
                raise self.fault(f"in its data, {str(error).partition(': ')[2]}") from error
            raise

    def fields(self) -> list[list[str]]:
        """The data as words, line by line."""
        return [words for line in decoded(self.data).split("\n") if (words := _words(line))]

    def entries(self) -> Iterator[tuple[int, list[str]]]:
        """The number of each line of data and its fields, empty ones too but for the last."""
        for number, line in enumerate(decoded(self.data).split("\n"), self.line):
            if line := line.strip(" \t").rstrip(", \t"):
                yield number, [word.strip().replace('"', "") for word in split_fields(line)]


def split_fields(line: str) -> list[str]:
    return re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', line) if '"' in line else line.split(",")


def squeezed(word: str) -> str:
    return "".join(word.upper().split())


def is_number(word: str) -> bool:
    """Whether a word names one node or element, perhaps of an instance, and not a set."""
    return word.rpartition(".")[2].isdecimal()


def real(word: str) -> float | None:
    """A field as Fortran reads it, or None if it is no number."""
    try:
        return float(re.sub(_BARE_EXPONENT.decode(), "E", squeezed(word).replace("D", "E")) or 0)
    except ValueError:
        return None


def cards_of(file: File, follow: bool = True) -> list[Card]:
    """The cards of a file, with those of the files that it includes in their place.

    A text that holds them already is not to be followed to any other file.
    """
    cards: list[Card] = []
    includes = Includes(file)
    values: dict[str, parameters.Value] = {}

    def append(data: bytes) -> None:
        if cards and data.strip():
            cards[-1].data += data
            cards[-1].spliced = True

    def visit(source: File) -> None:
        text = re.sub(rb"\n[ \t]*\*\*[^\n]*", b"\n", b"\n" + source.text)
        first = re.search(KEYWORD, text)
        append(text[: first.start() if first else None])
        for card in _cards(source, text):
            card.included = source is not file
            if card.keyword != "INCLUDE":
                cards.append(card)
            if card.keyword in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in card.options:
                if not follow:
                    raise card.fault("the deck lacks a file that it includes.")
                with includes.entering(source, card.option("INPUT")) as other:
                    visit(other)
            if card.keyword == "INCLUDE":
                append(card.data)

    visit(file)
    for card in cards:
        if card.keyword == "PARAMETER":
            parameters.define(values, card.data)
    for card in cards if values else ():
        card.data = parameters.filled(card.data, values)
        card.options = {
            key: parameters.filled(value.encode(), values).decode()
            for key, value in card.options.items()
        }
    return cards


def parsed_head(head: str) -> tuple[str, dict[str, str]]:
    """The keyword and the options of a line that has lost its star."""
    keyword, *words = _FIELD.findall(head) or [""]
    pairs = (word.partition("=") for word in words)
    return squeezed(keyword), {squeezed(key): value.strip().strip('"') for key, _, value in pairs}


def with_option(head: str, name: str, value: str | None) -> str:
    """A keyword line with another value for one of its options, or without that option."""
    words: list[str] = []
    for word in split_fields(head):
        key = word.partition("=")[0]
        if not words or squeezed(key) != name:
            words.append(word)
        elif value is not None:
            words.append(f"{key}={value}")
    return ",".join(words)


def _cards(file: File, text: bytes) -> Iterator[Card]:
    for match, data, line in sections(text, KEYWORD):
        head = decoded(match[1])
        yield Card(*parsed_head(head), file, line - 1, head, data)


def _words(line: str) -> list[str]:
    return [word.strip().replace('"', "") for word in _FIELD.findall(line) if word.strip()]
