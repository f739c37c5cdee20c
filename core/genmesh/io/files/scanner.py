"""Numbers from text and from bytes, in bulk, each knowing its line."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import NO_INDICES, BoolArray, FloatArray, IntArray, offsets_of, spans
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.io.files.access import File, fault, quoted

Numbers = NDArray[Any]

_CHUNK = 2**22
_FORTRAN_EXPONENTS = bytes.maketrans(b"dD", b"ee")


@dataclass(frozen=True)
class Rows:
    """The numbers on each line that has any."""

    values: Numbers
    offsets: IntArray
    lines: IntArray

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def sizes(self) -> IntArray:
        return np.diff(self.offsets)

    def take(self, rows: IntArray) -> Rows:
        places, offsets = spans(self.offsets, rows)
        return Rows(self.values[places], offsets, self.lines[rows])

    def part(self, start: int, count: int, what: str) -> Rows:
        """Some consecutive rows, which the file has announced."""
        if not 0 <= count <= len(self) - start:
            found = max(len(self) - start, 0)
            last = int(self.lines[-1]) if len(self) else None
            raise fault(last, f"{count:,} {what} are announced, but the data end after {found:,}.")
        offsets = self.offsets[start : start + count + 1]
        values = self.values[offsets[0] : offsets[-1]]
        return Rows(values, offsets - offsets[0], self.lines[start : start + count])

    def require(self, good: BoolArray | np.bool_, cause: str) -> None:
        """Refuse the first row that is not good."""
        if not good.all():
            raise fault(int(self.lines[np.argmin(good)]), cause)

    def columns(self, start: int, stop: int, what: str) -> Numbers:
        """Some columns, shape (rows, stop - start). Rows may be longer."""
        self.require(self.sizes >= stop, f"{what} needs {counted(stop, 'number')}.")
        return self.values.take(self.offsets[:-1, None] + np.arange(start, stop))

    def column(self, index: int, what: str) -> IntArray:
        """A column of whole numbers."""
        return whole(self.columns(index, index + 1, what).reshape(-1), self.lines)

    def integers(self) -> IntArray:
        """All values, which must be whole."""
        return whole(self.values, np.repeat(self.lines, self.sizes) if self._real else None)

    @property
    def _real(self) -> bool:
        return self.values.dtype.kind == "f"


def whole(values: Numbers, lines: IntArray | None = None) -> IntArray:
    """The values as integers. `lines` has the line of each row."""
    if values.dtype.kind == "f":
        with np.errstate(invalid="ignore"):
            bad = (values != np.trunc(values)) | (np.abs(values) > np.float64(2**53))
        if bad.any():
            line = None if lines is None else int(lines[np.argwhere(bad)[0, 0]])
            raise fault(line, f"{values[bad][0]:g} stands where a whole number belongs.")
    return values.astype(np.int64, copy=False)


def scan(file: File, text: bytes, line: int = 1) -> Rows:
    """Parse text that holds only numbers and starts on some line of a file."""
    values, sizes, start = [NO_INDICES], [NO_INDICES], 0
    first = line
    while start < len(text):
        end = text.find(b"\n", start + _CHUNK) + 1 or len(text)
        chunk = text[start:end] + (b"" if text[end - 1] == 10 else b"\n")
        codes = np.frombuffer(chunk, np.uint8)
        blank = codes <= 32
        word_ends = np.flatnonzero(blank[1:] > blank[:-1])
        before = np.searchsorted(word_ends, np.flatnonzero(codes == 10))
        sizes.append(np.diff(before, prepend=0))
        if len(word_ends):
            values.append(_numbers(chunk, len(word_ends), line))
        file.advance(end - start)
        start, line = end, line + len(before)
    counts = np.concatenate(sizes)
    filled = np.flatnonzero(counts)
    return Rows(np.concatenate(values), offsets_of(counts[filled]), filled + first)


def uncommented(text: bytes) -> bytes:
    """The text without what follows a # on each line."""
    return re.sub(rb"#[^\n]*", b"", text) if b"#" in text else text


def line_at(text: bytes, place: int) -> int:
    return text.count(b"\n", 0, place) + 1


def _numbers(chunk: bytes, count: int, line: int) -> Numbers:
    if not chunk.translate(None, b"0123456789 \t\r\n"):
        integers = np.fromstring(chunk, np.int64, sep=" ")
        if integers.max() < 2**62:
            return integers
    try:
        reals = np.fromstring(chunk.translate(_FORTRAN_EXPONENTS), np.float64, sep=" ")
        if len(reals) == count:
            return reals
    except (ValueError, DeprecationWarning):
        pass
    for offset, row in enumerate(chunk.split(b"\n")):
        for word in row.split():
            try:
                float(word.translate(_FORTRAN_EXPONENTS).replace(b"_", b"?"))
            except ValueError:
                raise fault(line + offset, f"{quoted(word)} is not a number.") from None
    raise fault(line, "the numbers from here on cannot be read.")


class Stream(ABC):
    """Numbers taken one after another. `kind` is their numpy type in a binary file."""

    place = 0

    @abstractmethod
    def take(self, count: int, kind: str) -> Numbers: ...

    def lines(self, count: int, width: int) -> IntArray | None:
        """The line of each of the rows just taken."""
        return None

    def integers(self, count: int, kind: str = "i4") -> IntArray:
        values = self.take(count, kind)
        return whole(values, self.lines(count, 1) if values.dtype.kind == "f" else None)

    def integer(self, kind: str = "i4") -> int:
        return int(self.integers(1, kind)[0])

    def reals(self, count: int, kind: str = "f8") -> FloatArray:
        with np.errstate(invalid="ignore"):
            return self.take(count, kind).astype(np.float64)

    def fault(self, cause: str) -> MeshError:
        """The error for a cause at the last number taken."""
        lines = self.lines(1, 1)
        return fault(None if lines is None else int(lines[0]), cause)

    def _check(self, count: int, left: int) -> None:
        if count < 0:
            raise self.fault("a count is negative.")
        if count > left:
            raise self.fault(
                f"{counted(count, 'more number')} should follow, but the data end after {left:,}. "
                "The file is cut short or a count is wrong."
            )


class TextStream(Stream):
    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    def take(self, count: int, kind: str = "") -> Numbers:
        self._check(count, len(self.rows.values) - self.place)
        self.place += count
        return self.rows.values[self.place - count : self.place]

    def lines(self, count: int, width: int) -> IntArray | None:
        if not len(self.rows):
            return None
        places = np.maximum(self.place - width * np.arange(count, 0, -1), 0)
        return self.rows.lines[np.searchsorted(self.rows.offsets, places, side="right") - 1]

    def finish(self) -> None:
        """Refuse numbers that are left over."""
        if self.place < len(self.rows.values):
            self.place += 1
            raise self.fault("there are more numbers than the counts announce.")


class BinaryStream(Stream):
    def __init__(self, data: bytes, place: int, byte_order: str) -> None:
        self.data, self.place, self.byte_order = data, place, byte_order

    def take(self, count: int, kind: str | np.dtype[Any]) -> Numbers:
        dtype = np.dtype(kind).newbyteorder("<" if self.byte_order == "<" else ">")
        self._check(count, (len(self.data) - self.place) // dtype.itemsize)
        values = np.frombuffer(self.data, dtype, count, self.place)
        self.place += values.nbytes
        return values


def counted_rows(values: IntArray, count: int) -> tuple[IntArray, IntArray]:
    """Where rows written as `k v1 .. vk` start, after their k, and their sizes."""
    width = int(values[0]) + 1 if len(values) else 1
    if width > 0 and count * width == len(values) and (values[::width] == width - 1).all():
        return np.arange(count) * width + 1, np.full(count, width - 1)
    # Each row's place follows from the one before, so mixed sizes must be walked.
    starts, place, view = [], 0, np.ascontiguousarray(values).data
    while 0 <= place < len(view) and view[place] >= 0:
        starts.append(place + 1)
        place += view[place] + 1
    if place != len(view) or len(starts) != count:
        raise MeshError(f"the list of cells does not hold the {count:,} that are announced.")
    found = np.array(starts, np.int64)
    return found, values[found - 1]


def entries(starts: IntArray, sizes: IntArray, step: int = 1) -> IntArray:
    """The places of the entries of some lists, one list after another."""
    offsets = offsets_of(sizes)
    places: IntArray = np.repeat(starts - step * offsets[:-1], sizes)
    places += step * np.arange(offsets[-1])
    return places


def flat_rows(rows: Rows, skip: int = 0) -> tuple[IntArray, IntArray, IntArray]:
    """The values, starts and sizes of rows of whole numbers, past some leading columns."""
    return rows.integers(), rows.offsets[:-1] + skip, rows.sizes - skip


def sections(text: bytes, heading: bytes) -> Iterator[tuple[re.Match[bytes], bytes, int]]:
    """Each match of a pattern, the text up to the next one, and the line where that starts."""
    matches = list(re.finditer(heading, text))
    line, place = 1, 0
    for match, after in zip_longest(matches, matches[1:]):
        line, place = line + text.count(b"\n", place, match.end()), match.end()
        yield match, text[place : after.start() if after else None], line
