"""The views of an MSH file: its $NodeData and $ElementData, by the numbers of their owners."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, mapped
from genmesh.errors import MeshError
from genmesh.io.contents import Contents, joined
from genmesh.io.file_arrays import EARLIER_STEPS, WITHIN_ELEMENTS, WITHOUT_OWNER
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, decoded
from genmesh.io.files.markup import numbers_in
from genmesh.io.files.scanner import BinaryStream, whole

SECTIONS = ("NodeData", "ElementData", "ElementNodeData")

_LINE = re.compile(rb"\s*([^\n]*)\n")


@dataclass(frozen=True)
class _Section:
    """One time step of a view, or the share that one partition has of it."""

    step: tuple[int, float]
    components: int
    count: int
    partitioned: bool
    start: int
    end: int


@dataclass
class Views:
    """Only the headers are read at first, so that earlier time steps cost nothing."""

    file: File
    data: bytes
    byte_order: str | None
    """None for text."""
    contents: Contents
    elements: list[tuple[IntArray, IntArray]] = field(default_factory=list)
    """The numbers of elements with their ids. In MSH 2.2, one element may have several."""
    _sections: dict[tuple[str, str], list[_Section]] = field(default_factory=dict)

    def find(self, kind: str, start: int, end: int) -> None:
        """Take note of a section."""
        arrays, name = self.contents.arrays, None
        with arrays.attempt(f"${kind}"):
            strings, start = self._tags(start, end)
            name = decoded(strings[0].strip(b'"')) if strings else ""
        if name is None:
            return
        if kind == "ElementNodeData":
            arrays.skip(WITHIN_ELEMENTS, [name])
            return
        with arrays.attempt(name):
            reals, start = self._tags(start, end)
            integers, start = self._tags(start, end)
            step, components, count, *partition = map(int, integers)
            when = step, float(reals[0]) if reals else 0.0
            section = _Section(when, components, count, any(partition[:1]), start, end)
            self._sections.setdefault((kind, name), []).append(section)

    def add(self) -> None:
        """Add the last time step of each view, once the mesh is known."""
        arrays, finders = self.contents.arrays, cache(self._finder)
        for (kind, name), sections in self._sections.items():
            last = max(section.step for section in sections)
            latest = [section for section in sections if section.step == last]
            arrays.skip(EARLIER_STEPS, [name] * (len(latest) < len(sections)))
            add = arrays.add_to_points if kind == "NodeData" else arrays.add_to_elements
            with arrays.attempt(name):
                parts = [self._rows(section) for section in latest]
                if latest[0].partitioned:
                    # Partitions share nodes, and may round their values differently.
                    parts = [(joined([p[0] for p in parts]), np.vstack([p[1] for p in parts]))]
                for numbers, values in parts:
                    places = finders(kind)(numbers)
                    if not (known := places >= 0).all():
                        arrays.skip(WITHOUT_OWNER, [name])
                    add(name, values[known], places[known])

    def _tags(self, place: int, end: int) -> tuple[list[bytes], int]:
        """A count and so many lines, and where they end."""
        lines: list[bytes] = []
        while not lines or len(lines) <= int(lines[0]):
            if not (line := _LINE.match(self.data, place, end)):
                raise MeshError("its header is incomplete.")
            lines.append(line[1].strip())
            place = line.end()
        return lines[1:], place

    def _rows(self, section: _Section) -> tuple[IntArray, FloatArray]:
        body, count, width = (
            self.data[section.start : section.end],
            section.count,
            section.components,
        )
        if self.byte_order is None:
            values = numbers_in(self.file, body)
            if width > 0 and len(values) == count * (width + 1):
                table = values.reshape(count, width + 1)
                return whole(table[:, 0]), table[:, 1:].astype(np.float64)
        else:
            self.file.advance(len(body))
            # Gmsh writes the numbers in four bytes, though its manual gives them eight.
            for size in 4, 8:
                length = count * (size + 8 * width)
                if width > 0 and 0 <= length <= len(body) and not body[length:].strip():
                    record = np.dtype([("number", f"i{size}"), ("values", "f8", (width,))])
                    rows = BinaryStream(body, 0, self.byte_order).take(count, record)
                    return whole(rows["number"]), rows["values"]
        raise MeshError(f"it does not hold the {count:,} rows that it announces.")

    def _finder(self, kind: str) -> Callable[[IntArray], IntArray]:
        """From numbers to the indices of points or the ids of elements, or to -1."""
        if kind == "NodeData":
            return Numbering(joined(self.contents.point_numbers), "node").find
        given, ids = (joined([pair[k] for pair in self.elements]) for k in range(2))
        numbers, first, inverse = np.unique(given, return_index=True, return_inverse=True)
        if (shared := ids != ids[first][inverse]).any():
            raise MeshError(f"several elements have the number {given[shared][0]}.")
        numbering = Numbering(numbers, "element")
        return lambda wanted: mapped(ids[first], numbering.find(wanted))
