"""VTK's legacy format, as text or binary: unstructured grids and polygonal data."""

import re
from urllib.parse import unquote_to_bytes

import numpy as np

from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.files.access import File, decoded, fault, quoted
from genmesh.io.files.scanner import (
    BinaryStream,
    Numbers,
    TextStream,
    counted_rows,
    line_at,
    scan,
    whole,
)
from genmesh.io.formats.vtk.grid import POLYDATA_CODES, Attributes, Grid, add_grid

_HEADER = re.compile(
    rb"(?i)\s*# vtk[^\r\n]*(?:\r\n?|\n)[^\r\n]*\s+(ASCII|BINARY)\s+DATASET\s+(\w+)"
)
_LINE = re.compile(rb"\s*([^\n]*)\n?")
_WORDS = re.compile(rb"\n[ \t]*(?!(?i:nan|inf|infinity)\s)[^-+.\d\s]")
# The name of an array in a field may start with a digit.
_WORDS_IN_FIELD = re.compile(_WORDS.pattern + rb"|\n[ \t]*\S+ \d+ \d+ (?!(?i:nan|inf))[A-Za-z]")
_LISTS = {b"CELLS": 0, b"VERTICES": 2, b"LINES": 4, b"POLYGONS": 7, b"TRIANGLE_STRIPS": 6}
_COMPONENTS = {b"VECTORS": 3, b"NORMALS": 3, b"TENSORS": 9, b"TENSORS6": 6}
_COMPONENTS |= {b"PEDIGREE_IDS": 1, b"EDGE_FLAGS": 1}
_TYPES = dict(
    word.split(b":")
    for word in (
        b"bit:u1 char:i1 signed_char:i1 unsigned_char:u1 short:i2 unsigned_short:u2 int:i4 "
        b"unsigned_int:u4 long:i8 unsigned_long:u8 vtkidtype:i4 float:f4 double:f8 "
        b"vtktypeint8:i1 vtktypeuint8:u1 vtktypeint16:i2 vtktypeuint16:u2 vtktypeint32:i4 "
        b"vtktypeuint32:u4 vtktypeint64:i8 vtktypeuint64:u8 vtktypefloat32:f4 vtktypefloat64:f8"
    ).split()
)


def read_vtk_legacy(file: File) -> Contents:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: File) -> None:
        if not (header := _HEADER.match(file.data)):
            raise MeshError("it does not start with the header of a VTK data set.")
        if header[2].upper() not in (b"UNSTRUCTURED_GRID", b"POLYDATA"):
            raise MeshError(f"{quoted(header[2])} is not supported. Save an unstructured grid.")
        self.file, self.binary = file, header[1].upper() == b"BINARY"
        self.data = file.data if self.binary else file.text
        self.place = (_HEADER.match(self.data) or header).end()
        self.grid, self.count = Grid(), 0
        self.polygonal, self.contents = header[2].upper() == b"POLYDATA", Contents()
        self.loose = self.data_of = Attributes()

    def read(self) -> Contents:
        while words := self._words():
            try:
                self._section(words[0].upper(), words)
            except IndexError:
                raise self._fault(f"the line {quoted(b' '.join(words))} is incomplete.") from None
        self.contents.skip("field data", list(self.loose.arrays))
        if self.polygonal:
            self._sort_cell_data()
        add_grid(self.contents, self.grid)
        return self.contents

    def _sort_cell_data(self) -> None:
        """Cell data go by vertices, lines, polygons and strips, in whatever order these came."""
        codes, arrays = self.grid.codes, self.grid.cell_data.arrays
        if arrays:
            ranks = np.argmax(codes[:, None] == list(POLYDATA_CODES.values()), axis=1)
            rows = np.argsort(np.argsort(ranks, stable=True))
            arrays.update({k: v[rows] for k, v in arrays.items() if len(v) == len(rows)})

    def _section(self, keyword: bytes, words: list[bytes]) -> None:
        grid = self.grid
        if keyword == b"POINTS":
            grid.points = self._array(self._count(words[1]), 3, words[2])
        elif keyword in _LISTS:
            self._cells(self._count(words[1]), self._count(words[2]), _LISTS[keyword])
        elif keyword == b"CELL_TYPES":
            grid.codes = whole(self._array(self._count(words[1]), 1, b"int").ravel())
        elif keyword in (b"CELL_DATA", b"POINT_DATA"):
            self.data_of = grid.cell_data if keyword == b"CELL_DATA" else grid.point_data
            self.count = self._count(words[1])
        elif keyword == b"FIELD":
            for _ in range(self._count(words[2])):
                if (field := self._words()) != [b"NULL_ARRAY"]:
                    shape = self._count(field[2]), self._count(field[1])
                    self._store(field[0], *shape, field[3], _WORDS_IN_FIELD)
        elif keyword == b"SCALARS":
            self._follows(b"LOOKUP_TABLE")
            self._store(words[1], self.count, self._count((*words, b"1")[3]), words[2])
        elif keyword == b"GLOBAL_IDS":
            self.data_of.global_ids = self._store(words[1], self.count, 1, words[2])
        elif keyword in _COMPONENTS:
            self._store(words[1], self.count, _COMPONENTS[keyword], words[2])
        elif keyword == b"TEXTURE_COORDINATES":
            self._store(words[1], self.count, self._count(words[2]), words[3])
        elif keyword == b"COLOR_SCALARS":
            name = self._store(words[1], self.count, self._count(words[2]), self._colour_type)
            self.data_of.unlabelled.add(name)
            if not self.binary and name in (arrays := self.data_of.arrays):
                arrays[name] = np.rint(255 * arrays[name].clip(0, 1)).astype(np.uint8)
        elif keyword == b"LOOKUP_TABLE":
            self._array(self._count(words[2]), 4, self._colour_type)
            self.contents.arrays.skip("lookup tables", [decoded(words[1])])
        else:
            raise self._fault(f"{quoted(words[0])} is not a VTK keyword.")

    def _cells(self, count: int, size: int, code: int) -> None:
        if offsets_line := self._follows(b"OFFSETS"):
            offsets = whole(self._array(count, 1, offsets_line[1]).ravel())
            values = whole(self._array(size, 1, self._follows(b"CONNECTIVITY")[1]).ravel())
            self.grid.extend(values, offsets[:-1], np.diff(offsets), code)
            return
        values = whole(self._array(size, 1, b"int").ravel())
        starts, sizes = counted_rows(values, count)
        self.grid.extend(np.delete(values, starts - 1), starts - np.arange(count) - 1, sizes, code)

    @property
    def _colour_type(self) -> bytes:
        """Colours are bytes, which text gives as fractions."""
        return b"unsigned_char" if self.binary else b"float"

    def _store(
        self, word: bytes, count: int, components: int, kind: bytes, end: re.Pattern[bytes] = _WORDS
    ) -> str:
        """Read a data array, and return its name."""
        name, found = decoded(unquote_to_bytes(word)), self.contents.arrays
        if kind.lower() in (b"string", b"utf8_string"):
            self._skip_strings(count * components)
            self._skip_metadata()
            found.skip("arrays of text", [name])
        elif self.binary or kind.lower() not in _TYPES:
            self.data_of.store(name, self._array(count, components, kind), found)
        else:
            # In text, the next keyword shows where a faulty array ends.
            with found.attempt(name):
                self.data_of.store(name, self._array(count, components, kind, end), found)
            self._skip_metadata()
        return name

    def _array(
        self, count: int, components: int, kind: bytes, end: re.Pattern[bytes] = _WORDS
    ) -> Numbers:
        size, start = count * components, self.place
        if kind.lower() not in _TYPES:
            raise self._fault(f"{quoted(kind)} is not a type of VTK array.")
        dtype = _TYPES[kind.lower()].decode()
        if self.binary:
            stream = BinaryStream(self.data, start, ">")
            bits = kind.lower() == b"bit"
            values = stream.take((size + 7) // 8 if bits else size, dtype)
            values, self.place = np.unpackbits(values)[:size] if bits else values, stream.place
            self.file.advance(self.place - start)
        else:
            after = end.search(self.data, start - 1)
            self.place = after.start() + 1 if after else len(self.data)
            text = TextStream(
                scan(self.file, self.data[start : self.place], line_at(self.data, start))
            )
            if size and not len(text.rows):
                raise self._fault(f"{size:,} numbers should follow. The file may be cut short.")
            values = text.reals(size) if dtype[0] == "f" else text.integers(size)
            values = values.astype(dtype) if dtype[1] == "1" else values
            text.finish()
        self._skip_metadata()
        return values.reshape(count, components)

    def _skip_metadata(self) -> None:
        if self._follows(b"METADATA"):
            blank = re.compile(rb"\n[ \t\r]*\n").search(self.data, self.place - 1)
            self.place = blank.end() if blank else len(self.data)

    def _skip_strings(self, count: int) -> None:
        for _ in range(count):
            if self.place >= len(self.data):
                raise self._fault("an array of strings is cut short.")
            if self.binary:
                # The two top bits tell how many bytes the length takes.
                width = 8 >> (self.data[self.place] >> 6)
                length = int.from_bytes(self.data[self.place : self.place + width]) % 2 ** (
                    8 * width - 2
                )
                self.place += width + length
            else:
                self.place = self.data.index(b"\n", self.place) + 1

    def _words(self) -> list[bytes]:
        line = _LINE.match(self.data, self.place)
        assert line
        self.place = line.end()
        return line[1].split()

    def _follows(self, keyword: bytes) -> list[bytes]:
        """The next line if it starts with a keyword. Otherwise it is left to be read."""
        found = re.compile(rb"(?i)\s*" + keyword).match(self.data, self.place)
        return self._words() if found else []

    def _count(self, word: bytes) -> int:
        if not word.isdigit():
            raise self._fault(f"{quoted(word)} is not a count.")
        return int(word)

    def _fault(self, cause: str) -> MeshError:
        return fault(None if self.binary else line_at(self.data, self.place - 1), cause)
