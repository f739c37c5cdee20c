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
from genmesh.io.formats.vtk.grid import Grid, add_grid

_HEADER = re.compile(
    rb"(?i)\s*# vtk[^\r\n]*(?:\r\n?|\n)[^\r\n]*\s+(ASCII|BINARY)\s+DATASET\s+(\w+)"
)
_LINE = re.compile(rb"\s*([^\n]*)\n?")
_WORDS = re.compile(rb"\n[ \t]*(?!(?i:nan|inf|infinity)\s)[^-+.\d\s]")
_LISTS = {b"CELLS": 0, b"VERTICES": 2, b"LINES": 4, b"POLYGONS": 7, b"TRIANGLE_STRIPS": 6}
_COMPONENTS = {b"VECTORS": 3, b"NORMALS": 3, b"TENSORS": 9, b"TENSORS6": 6}
_COMPONENTS |= {b"GLOBAL_IDS": 1, b"PEDIGREE_IDS": 1, b"EDGE_FLAGS": 1}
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
        self.loose: dict[str, Numbers] = {}
        self.arrays = self.loose

    def read(self) -> Contents:
        while words := self._words():
            try:
                self._section(words[0].upper(), words)
            except IndexError:
                raise self._fault(f"the line {quoted(b' '.join(words))} is incomplete.") from None
        contents = Contents()
        contents.skip("field data", list(self.loose))
        add_grid(contents, self.grid)
        return contents

    def _section(self, keyword: bytes, words: list[bytes]) -> None:
        grid = self.grid
        if keyword == b"POINTS":
            grid.points = self._array(self._count(words[1]), 3, words[2])
        elif keyword in _LISTS:
            self._cells(self._count(words[1]), self._count(words[2]), _LISTS[keyword])
        elif keyword == b"CELL_TYPES":
            grid.codes = whole(self._array(self._count(words[1]), 1, b"int").ravel())
        elif keyword in (b"CELL_DATA", b"POINT_DATA"):
            self.arrays = grid.cell_data if keyword == b"CELL_DATA" else grid.point_data
            self.count = self._count(words[1])
        elif keyword == b"FIELD":
            for _ in range(self._count(words[2])):
                if (field := self._words()) != [b"NULL_ARRAY"]:
                    self._store(field[0], self._count(field[2]), self._count(field[1]), field[3])
        elif keyword == b"SCALARS":
            self._follows(b"LOOKUP_TABLE")
            self._store(words[1], self.count, self._count((*words, b"1")[3]), words[2])
        elif keyword == b"GLOBAL_IDS":
            numbers = whole(self._array(self.count, 1, words[2]))
            setattr(
                grid, "cell_numbers" if self.arrays is grid.cell_data else "point_numbers", numbers
            )
        elif keyword in _COMPONENTS:
            self._store(words[1], self.count, _COMPONENTS[keyword], words[2])
        elif keyword == b"TEXTURE_COORDINATES":
            self._store(words[1], self.count, self._count(words[2]), words[3])
        elif keyword in (b"COLOR_SCALARS", b"LOOKUP_TABLE"):
            size = self._count(words[2]) * (4 if keyword == b"LOOKUP_TABLE" else self.count)
            colours = self._array(size, 1, b"unsigned_char" if self.binary else b"float")
            self.loose[decoded(words[1])] = colours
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

    def _store(self, name: bytes, count: int, components: int, kind: bytes) -> None:
        self.arrays[decoded(unquote_to_bytes(name))] = self._array(count, components, kind)

    def _array(self, count: int, components: int, kind: bytes) -> Numbers:
        size, start = count * components, self.place
        if kind.lower() == b"string":
            self._skip_strings(size)
            return np.zeros((count, 0))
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
            after = _WORDS.search(self.data, start - 1)
            self.place = after.start() + 1 if after else len(self.data)
            text = TextStream(
                scan(self.file, self.data[start : self.place], line_at(self.data, start))
            )
            if size and not len(text.rows):
                raise self._fault(f"{size:,} numbers should follow. The file may be cut short.")
            values = text.reals(size) if dtype[0] == "f" else text.integers(size)
            values = values.astype(dtype) if dtype[1] == "1" else values
            text.finish()
        if self._follows(b"METADATA"):
            blank = re.compile(rb"\n[ \t\r]*\n").search(self.data, self.place - 1)
            self.place = blank.end() if blank else len(self.data)
        return values.reshape(count, components)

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
