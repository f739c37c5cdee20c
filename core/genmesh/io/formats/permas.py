"""The nodes, elements and sets of Permas."""

import re

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import element_type
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import scan, sections

_SHAPES = {
    "PLOT1": "vertex",
    "PLOTL2|FLA2|BE[CT]|BEAM2|FSCPIPE2": "line",
    "TRI[AM]|(?:SHELL|PLOTA|LOADA)[36]": "triangle",
    "QUA[DM]|(?:SHELL|PLOTA|LOADA)[489]": "quad",
    "TET": "tetra",
    "HEX": "hexahedron",
    "PENTA": "wedge",
    "PYRA": "pyramid",
}
_STRUCTURE = ("END", "ENTER", "EXIT", "FIN", "STRUCTURE")


def read_permas(file: File) -> Contents:
    contents, skipped, sets = Contents(either_way=("wedge",)), [], []
    numbers: list[IntArray] = []
    ids: list[IntArray] = []
    text = b"\n" + re.sub(rb"![^\n]*", b"", file.text)
    for match, data, line in sections(text, rb"\n[ \t]*\$(\w+)((?:[^\n]|\n[ \t]*&)*)"):
        keyword, words = match[1].decode().upper(), decoded(match[2])
        options = {key.upper(): value for key, value in re.findall(r"(\w+)\s*=\s*(\S+)", words)}
        data = re.sub(rb"\n[ \t]*&", b" ", data)
        kind = options.get("TYPE", "").upper()
        shape = next((s for pattern, s in _SHAPES.items() if re.match(pattern, kind)), None)
        if keyword == "COOR":
            if re.search(r"(?i)\b(CYL|SPH|RSYS)", words):
                raise fault(line - 1, "only Cartesian coordinates are supported.")
            rows = scan(file, data, line - 1)
            nodes, width = rows.column(0, "a node"), int(rows.sizes.max(initial=3))
            contents.add_points(rows.columns(1, width, "a node"), nodes, rows.lines)
            if "NSET" in options:
                contents.group(options["NSET"], contents.add_nodes(nodes))
        elif keyword == "ELEMENT" and shape:
            if not len(rows := scan(file, data, line - 1)):
                continue
            rows.require(rows.sizes == rows.sizes[0], f"the rows of {kind} differ in length.")
            table = rows.integers().reshape(len(rows), -1)
            if not (ordered := node_orders.from_rings(element_type(shape).shape, table[:, 1:])):
                raise fault(line - 1, f"{kind} with {table.shape[1] - 1} nodes is not supported.")
            numbers.append(table[:, 0])
            ids.append(contents.add(*ordered, table[:, 0], rows.lines))
            if "ESET" in options:
                contents.group(options["ESET"], ids[-1])
        elif keyword in ("NSET", "ESET") and set(options) == {"NAME"} and _is_list(data):
            sets.append((keyword, options["NAME"], scan(file, data, line - 1).integers()))
        elif keyword not in _STRUCTURE:
            detail = kind if keyword == "ELEMENT" else options.get("NAME", "")
            skipped.append(f"${keyword} {detail}".strip())
    if not re.search(rb"(?i)\n[ \t]*\$(END|EXIT|FIN)", text):
        raise MeshError("it has no $END, $EXIT or $FIN. The file may be cut short.")
    numbering = Numbering(joined(numbers), "element")
    for keyword, name, members in sets:
        if keyword == "NSET":
            contents.group(name, contents.add_nodes(members))
            continue
        found = numbering.find(members)
        contents.group(name, joined(ids)[found[found >= 0]])
        if lost := np.count_nonzero(found < 0):
            contents.notes.append(
                f"Skipped {lost:,} of the members of '{name}', which are not read."
            )
    contents.skip("commands", skipped)
    return contents


def _is_list(data: bytes) -> bool:
    return not data.translate(None, b"0123456789 \t\n")
