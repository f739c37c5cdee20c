"""The syntax of Nastran bulk data, as one flat array of fields."""

import re

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, offsets_of
from genmesh.errors import MeshError
from genmesh.io.files.access import File, decoded, fault, quoted
from genmesh.io.files.includes import Includes
from genmesh.io.files.scanner import Numbers, line_at, scan, whole
from genmesh.io.formats.nastran.replication import REPLICATION, replicated

_INCLUDE = re.compile(rb"(?i)\n *INCLUDE +(?:'([^']*)'|\"([^\"]*)\"|(\S+))")
_WIDEST = 32


class Deck:
    """The cards of a file. Field 0 of a card is the one after its name."""

    def __init__(self, file: File) -> None:
        self._file = file
        text = _expanded(file, Includes(file))
        self._lines_known = not _INCLUDE.search(b"\n" + file.text)
        text = re.sub(rb"\$[^\n]*", b"", text).upper().expandtabs(8)
        begin, end = re.search(rb"\n *BEGIN +BULK[^\n]*", text), text.find(b"\nENDDATA")
        start = begin.end() if begin else 0
        rows = text[start : end if end >= 0 else None].split(b"\n")
        origins = None
        if REPLICATION.search(text, start):
            rows, origins = replicated(rows)
        heads, self._fields, counts, filled = _split(file, rows)
        filled = filled if origins is None else np.array(origins)[filled]
        first = ~np.isin(heads.astype("S1"), [b"", b"+", b"*"])
        self._starts = offsets_of(counts)[np.append(np.flatnonzero(first), len(first))]
        self._lines = filled[first] + line_at(text, start) - 1
        names, self._kinds = np.unique(np.strings.rstrip(heads[first], b"* "), return_inverse=True)
        self.kinds = [decoded(name) for name in names]

    def __len__(self) -> int:
        return len(self._kinds)

    def cards(self, name: str) -> IntArray:
        return np.flatnonzero(self._kinds == (self.kinds.index(name) if name in self.kinds else -1))

    def lines(self, cards: IntArray) -> IntArray | None:
        return self._lines[cards] if self._lines_known else None

    def integers(self, cards: IntArray, start: int, stop: int, blank: int = 0) -> IntArray:
        """Some fields of some cards, shape (cards, stop - start)."""
        return whole(self._numbers(cards, start, stop, blank), self.lines(cards))

    def reals(self, cards: IntArray, start: int, stop: int) -> FloatArray:
        return self._numbers(cards, start, stop, 0).astype(np.float64)

    def _numbers(self, cards: IntArray, start: int, stop: int, blank: int) -> Numbers:
        places = self._starts[cards, None] + np.arange(start, stop)
        given = places < self._starts[cards + 1, None]
        given[given] = self._fields[places[given]] != b""
        words = self._fields[places[given]]
        spaced = (
            words.astype(f"S{words.itemsize + 1}").view(np.uint8).reshape(-1, words.itemsize + 1)
        )
        spaced[:, -1] = 10
        try:
            values = scan(self._file, _with_exponents(spaced[spaced > 0].tobytes())).values
        except MeshError:
            values = np.zeros(0)
        if len(values) != len(words):
            bad = next(i for i, word in enumerate(words.tolist()) if not _is_number(word))
            lines = self.lines(cards[np.nonzero(given)[0]])
            line = None if lines is None else int(lines[bad])
            raise fault(line, f"{quoted(words[bad])} is not a number.")
        table = np.full(places.shape, blank, values.dtype)
        table[given] = values
        return table


def _with_exponents(text: bytes) -> bytes:
    """Nastran writes 1.5-3 for 1.5E-3."""
    return re.sub(rb"\+(?<=[\d.].)", b"E+", re.sub(rb"-(?<=[\d.].)", b"E-", text))


def _is_number(word: bytes) -> bool:
    return bool(re.fullmatch(rb"[-+]?(\d+\.?\d*|\.\d+)([ED][-+]?\d+)?", _with_exponents(word)))


def _expanded(file: File, includes: Includes) -> bytes:
    def included(match: re.Match[bytes]) -> bytes:
        name = re.sub(rb"\s*\n\s*", b"", match[1] or match[2] or match[3] or b"")
        with includes.entering(file, decoded(name)) as other:
            return _expanded(other, includes)

    return _INCLUDE.sub(included, b"\n" + file.text)


def _split(file: File, rows: list[bytes]) -> tuple[Numbers, Numbers, IntArray, IntArray]:
    """For the lines with content: first fields, all other fields, their counts, line indices."""
    cards = np.array(rows, "S72")
    filled = np.flatnonzero(np.strings.strip(cards) != b"")
    cards = cards[filled]
    heads = np.strings.strip(cards.astype("S8"))
    body = cards.view(np.uint8).reshape(-1, 72)[:, 8:].copy()
    free = np.flatnonzero(np.strings.find(cards, b",") >= 0)
    words = [rows[row].split(b",") for row in filled[free].tolist()]
    heads[free] = [row[0].strip() for row in words]
    file.advance(0)
    large = np.strings.find(heads, b"*") >= 0
    fields = np.zeros((len(cards), 8), f"S{_WIDEST if words else 16 if large.any() else 8}")
    fields[~large] = body[~large].view("S8")
    fields[large, :4] = body[large].view("S16")
    if words:
        fields[free] = [(row + [b""] * 8)[1:9] for row in words]
    counts = np.where(large, 4, 8)
    flat = fields[np.arange(8) < counts[:, None]]
    # A free line that is too long to end in a continuation mark simply goes on.
    if long := [(i, row[9:]) for i, row in zip(free, words, strict=True) if len(row) > 10]:
        ends = np.cumsum(counts)
        places = [ends[i] for i, more in long for _ in more]
        flat = np.insert(flat, places, [word for _, more in long for word in more])
        counts[[i for i, _ in long]] += [len(more) for _, more in long]
    return heads, np.strings.strip(flat), counts, filled
