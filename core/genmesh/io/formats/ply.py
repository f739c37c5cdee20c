"""The Stanford polygon format, as text or binary."""

import re
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import IntArray, offsets_of
from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.elements import LINE
from genmesh.io.files.access import File, decoded, fault, quoted
from genmesh.io.files.scanner import Numbers, Rows, entries, line_at, scan, whole

_TYPES = {
    name: kind
    for kind, names in {
        "i1": "char int8",
        "u1": "uchar uint8",
        "i2": "short int16",
        "u2": "ushort uint16",
        "i4": "int int32",
        "u4": "uint uint32",
        "i8": "int64",
        "u8": "uint64",
        "f4": "float float32",
        "f8": "double float64",
    }.items()
    for name in names.split()
}
_CORNERS = ("vertex_indices", "vertex_index")
_COLOURS = ("red", "green", "blue", "alpha")


@dataclass
class _Element:
    name: str
    count: int
    properties: dict[str, list[str]] = field(default_factory=dict)
    """The type of each; for a list, that of its length and that of its entries."""
    values: dict[str, Numbers] = field(default_factory=dict)
    sizes: dict[str, IntArray] = field(default_factory=dict)
    lines: IntArray | None = None


def read_ply(file: File) -> Contents:
    binary = re.search(rb"format +binary_(little|big)_endian", file.data[:1000])
    data = file.data if binary else file.text
    end = re.search(rb"\n *end_header[ \t]*\r?\n", data)
    if not end or not data.lstrip().startswith(b"ply"):
        raise MeshError("it has no complete PLY header. The file may be cut short.")
    elements = _header(data[: end.start()])
    if binary:
        place = end.end()
        for element in elements:
            place = _fill_binary(element, data, place, "<" if binary[1] == b"little" else ">")
            file.advance(0)
        left = bool(data[place:].strip())
    else:
        rows, start = scan(file, data[end.end() :], line_at(data, end.end())), 0
        for element in elements:
            _fill_text(element, rows.part(start, element.count, f"rows of '{element.name}'"))
            start += element.count
        left = start < len(rows)
    if left:
        raise MeshError("it holds more data than its header announces.")
    contents = Contents()
    for element in elements:
        _add(contents, element)
    return contents


def _header(text: bytes) -> list[_Element]:
    elements: list[_Element] = []
    for line, row in enumerate(text.split(b"\n"), 1):
        match decoded(row).split():
            case ["element", name, count] if count.isdecimal():
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties[name] = [_TYPES[kind]]
            case ["property", "list", size, kind, name] if elements and {size, kind} <= set(_TYPES):
                elements[-1].properties[name] = [_TYPES[size], _TYPES[kind]]
            case ["element" | "property", *_]:
                raise fault(line, f"{quoted(row)} is not valid in a PLY header.")
    return elements


def _fill_text(element: _Element, rows: Rows) -> None:
    places, ends, element.lines = rows.offsets[:-1], rows.offsets[1:], rows.lines
    cause = f"this {element.name} does not have the numbers that the header announces."
    for name, kinds in element.properties.items():
        rows.require(places < ends, cause)
        element.values[name], places = rows.values[places], places + 1
        if len(kinds) == 2:
            sizes = element.sizes[name] = whole(element.values[name], rows.lines)
            rows.require((sizes >= 0) & (places + sizes <= ends), cause)
            element.values[name], places = rows.values[entries(places, sizes, 1)], places + sizes
    rows.require(places == ends, cause)


def _fill_binary(element: _Element, data: bytes, start: int, order: str) -> int:
    """Read the records of an element, and return where they end."""
    short = MeshError(f"the {element.count:,} rows of '{element.name}' do not fit in the file.")
    layout = [[np.dtype(order + kind) for kind in kinds] for kinds in element.properties.values()]
    if element.count * max(sum(kinds[0].itemsize for kinds in layout), 1) > len(data) - start:
        raise short
    widths = [(kinds[0].itemsize, kinds[1].itemsize if kinds[1:] else 0) for kinds in layout]

    def after(place: int) -> int:
        for head, entry in widths:
            size = int.from_bytes(data[place : place + head], "little" if order == "<" else "big")
            place += head + size * entry
        return place

    def at(places: IntArray, dtype: np.dtype[np.generic]) -> Numbers:
        if places.max(initial=0) + dtype.itemsize > len(data):
            raise short
        return np.ndarray(len(data) - dtype.itemsize + 1, dtype, data, strides=(1,))[places]

    def fill(places: IntArray, alike: bool) -> bool:
        for name, kinds in zip(element.properties, layout, strict=True):
            element.values[name], places = at(places, kinds[0]), places + kinds[0].itemsize
            if len(kinds) == 2:
                sizes = element.sizes[name] = whole(element.values[name])
                if alike and (sizes != sizes[:1]).any():
                    return False
                element.values[name] = at(entries(places, sizes, kinds[1].itemsize), kinds[1])
                places = places + sizes * kinds[1].itemsize
        return True

    step = after(start) - start if element.count else 0
    end = start + step * element.count
    if end <= len(data) and fill(start + step * np.arange(element.count), alike=True):
        return end
    # Each record's place follows from the one before, so mixed sizes must be walked.
    starts = [start]
    for _ in range(element.count):
        starts.append(after(starts[-1]))
        if starts[-1] > len(data):
            raise short
    fill(np.array(starts[:-1]), alike=False)
    return starts[-1]


def _add(contents: Contents, element: _Element) -> None:
    values, ids, points = element.values, None, None
    corners = next((name for name in _CORNERS if name in element.sizes), None)
    if element.name == "vertex" and {"x", "y"} <= values.keys():
        axes = [values.pop(axis) for axis in "xyz" if axis in values]
        contents.add_points(np.column_stack(axes), 0, element.lines)
        points = np.arange(element.count)
    elif element.name == "face" and corners:
        sizes = element.sizes[corners]
        loops = whole(values.pop(corners)), offsets_of(sizes)[:-1], sizes
        ids = contents.add_loops(loops, lines=element.lines)
    elif element.name == "edge" and {"vertex1", "vertex2"} <= values.keys():
        ends = np.column_stack([values.pop("vertex1"), values.pop("vertex2")])
        ids = contents.add(LINE, whole(ends, element.lines), lines=element.lines)
    arrays = contents.arrays
    for name in values if element.count else ():
        with arrays.attempt(name):
            if points is not None:
                arrays.add_to_points(name, _column(element, name), points)
            elif ids is not None:
                column = _column(element, name)
                labels = column.dtype.kind != "f" and name not in (*element.sizes, *_COLOURS)
                grouped = labels and contents.group_by_array(name, whole(column), ids)
                arrays.add_to_elements(name, column, ids, grouped)
            else:
                arrays.skip(f"properties of '{element.name}'", [name])


def _column(element: _Element, name: str) -> Numbers:
    """A property with a row for each record. As text, it has yet to be given its type."""
    column, kind = element.values[name], element.properties[name][-1]
    if name in element.sizes:
        if np.ptp(element.sizes[name]):
            raise MeshError("its lists differ in length.")
        column = column.reshape(element.count, element.sizes[name][0])
    if element.lines is None:
        return column
    if kind[0] == "f":
        return column.astype(np.float64)
    column = whole(column, element.lines)
    return column.astype(kind) if (column.astype(kind) == column).all() else column
