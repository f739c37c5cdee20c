"""AVS UCD, as deal.II and LaGriT write it. Materials become groups."""

import re

from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import element_type
from genmesh.io.files.access import File
from genmesh.io.files.scanner import flat_rows, scan, uncommented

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
    text = uncommented(file.text).lower()
    # The labels of the data that follow the cells are the only lines to start with a word.
    if label := re.search(rb"\n[ \t]*[^-+.\d\s]", text):
        text = text[: label.start()]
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
        contents.notes.append("Skipped the data on nodes and cells.")
    elif len(rows) > 1 + node_count + cell_count:
        raise MeshError(f"it holds more than the {cell_count:,} cells that it announces.")
    return contents
