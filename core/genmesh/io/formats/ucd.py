"""AVS UCD, as deal.II and LaGriT write it. Materials become groups, and data are kept."""

import re

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import element_type
from genmesh.io.file_arrays import WITHOUT_OWNER, FileArrays
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, decoded
from genmesh.io.files.scanner import flat_rows, scan, uncommented, whole

_NAMES = {
    b"pt": "vertex",
    b"line": "line",
    b"tri": "triangle",
    b"quad": "quad",
    b"tet": "tetra",
    b"hex": "hexahedron",
    b"prism": "wedge",
    b"pyr": "pyramid",
}


def read_ucd(file: File) -> Contents:
    original = uncommented(file.text)
    text = original.lower()
    # The labels of the data that follow the cells start with a word, or hold a comma.
    if label := re.search(rb"\n[ \t]*[^-+.\d\s]", text):
        text = text[: label.start()]
    if b"," in text and not re.match(rb"\s*\d+\s+\d+\s+0\s+0\s", text):
        text = text[: text.rfind(b"\n", 0, text.index(b",")) + 1]
    for code, name in enumerate(_NAMES):
        text = text.replace(name, b"%d" % code)
    rows = scan(file, text)
    if not len(rows) or rows.sizes[0] != 5:
        raise MeshError("it does not start with the five counts of a UCD file.")
    node_count, cell_count, *data = rows.part(0, 1, "headers").integers().tolist()
    nodes, cells = rows.part(1, node_count, "nodes"), rows.part(1 + node_count, cell_count, "cells")
    contents = Contents(either_way=("tetra", "hexahedron", "wedge", "pyramid"))
    nodes.require(nodes.sizes == 4, "a node needs a number and three coordinates.")
    contents.add_points(nodes.columns(1, 4, "a node"), nodes.column(0, "a node"), nodes.lines)
    numbers, materials, codes = (cells.column(i, "a cell") for i in range(3))
    types = dict(enumerate(map(element_type, _NAMES.values())))
    ids = contents.add_mixed(
        types, codes, flat_rows(cells, 3), numbers, cells.lines, node_orders.UCD
    )
    contents.group_by(materials, ids, zero=True)
    if any(data):
        tail = _Tail(file, original, int(rows.lines[node_count + cell_count]), contents.arrays)
        if data[0]:
            tail.add("node", nodes.column(0, "a node"), np.arange(node_count))
        if data[1]:
            tail.add("cell", numbers, ids)
        if data[2]:
            contents.notes.append("Skipped the data of the model as a whole.")
    elif len(rows) > 1 + node_count + cell_count:
        raise MeshError(f"it holds more than the {cell_count:,} cells that it announces.")
    return contents


class _Tail:
    """The tables after the cells. Each has a line of widths, a label for each array, and rows."""

    def __init__(self, file: File, text: bytes, line: int, arrays: FileArrays) -> None:
        self.file, self.text, self.arrays = file, text, arrays
        codes = np.frombuffer(text, np.uint8)
        self.starts = np.append(0, np.flatnonzero(codes == 10) + 1)
        filled = np.flatnonzero(np.logical_or.reduceat(codes > 32, self.starts[:-1]))
        self.left = filled[filled >= line]

    def add(self, owner: str, numbers: IntArray, places: IntArray) -> None:
        labels = []
        with self.arrays.attempt(f"{owner} data"):
            count, *widths = whole(scan(self.file, *self._lines(1)).values).tolist()
            if not 0 < count == len(widths) or min(widths) < 1:
                raise MeshError("its first line does not give the width of each array.")
            lines = decoded(self._lines(count)[0]).split("\n")
            labels = [line.partition(",") for line in lines if line.strip()]
        if not labels:
            return
        add = self.arrays.add_to_points if owner == "node" else self.arrays.add_to_elements
        with self.arrays.attempt(*(name.strip() for name, _, _ in labels)):
            rows = scan(self.file, *self._lines(len(numbers)))
            rows.require(rows.sizes == 1 + sum(widths), "a row does not have a value for each.")
            table = rows.values.reshape(len(rows), -1)
            found = Numbering(numbers, owner).find(rows.column(0, "a row"))
            columns = np.split(table[found >= 0, 1:], np.cumsum(widths)[:-1], axis=1)
            for (name, _, unit), values in zip(labels, columns, strict=True):
                integers = unit.strip().lower() == "integer" and (values == np.trunc(values)).all()
                values = whole(values) if integers else values.astype(np.float64)
                add(name.strip(), values, places[found[found >= 0]])
                self.arrays.skip(WITHOUT_OWNER, [name.strip()] * bool((found < 0).any()))

    def _lines(self, count: int) -> tuple[bytes, int]:
        """The next lines that are not blank, and the number of the first."""
        taken, self.left = self.left[:count], self.left[count:]
        if len(taken) < count:
            raise MeshError("the file ends too soon, and may be cut short.")
        return self.text[self.starts[taken[0]] : self.starts[taken[-1] + 1]], int(taken[0]) + 1
