"""Netgen's .vol files. Materials and the names of boundaries become groups."""

import re

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, by_value, joined
from genmesh.io.elements import LINE, VERTEX, element_types
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import Rows, scan, sections, uncommented, whole

_KEYWORD = rb"\n[ \t]*([a-z]\w+)[ \t]*(?=\n)"
_TYPES = {
    2: element_types("3:triangle 4:quad 6:triangle6 8:quad8"),
    3: element_types("4:tetra 5:pyramid 6:wedge 8:hexahedron 10:tetra10"),
}
_CORNERS_ONLY = {12: 6, 13: 5, 15: 6, 20: 8}
_NAMES = ("materials", "bcnames", "cd2names", "cd3names")
_ELEMENTS = "pointelements|edgesegments(?:gi[23]?)?|surfaceelements(?:gi|uv)?|volumeelements"
_LOOKS = ("mesh3d", "geomtype", "facedescriptors", "edgedescriptors")


def read_netgen(file: File) -> Contents:
    contents = Contents(either_way=("wedge", "pyramid", "hexahedron"))
    text = b"\n" + re.sub(rb"(?m)^[ \t]*surf1\s+surf2\s+p1.*", b"", uncommented(file.text))
    space, skipped = 3, []
    names: dict[int, dict[int, str]] = {}
    found: list[tuple[int, IntArray, IntArray]] = []
    for match, data, line in sections(text, _KEYWORD):
        keyword = match[1].decode()
        if keyword == "endmesh":
            break
        if keyword == "dimension":
            space = int(data)
        elif keyword in _NAMES:
            listed = re.findall(rb"(?m)^[ \t]*(\d+)[ \t]+(\S.*?)[ \t]*$", data)
            names[_NAMES.index(keyword)] = {int(number): decoded(name) for number, name in listed}
        elif keyword == "points":
            rows = _counted(scan(file, data, line - 1), keyword)
            contents.add_points(rows.columns(0, 3, "a point"), 1, rows.lines)
        elif re.fullmatch(_ELEMENTS, keyword):
            rows = _counted(scan(file, data, line - 1), keyword)
            found.append(_add_elements(contents, keyword, rows))
            if keyword.startswith("edge") and not keyword.endswith("3") and space == 3:
                # These are numbered by their surface, so the names of edges do not apply.
                found[-1] = -1, *found[-1][1:]
        elif keyword not in _LOOKS and not keyword.startswith("face_") and data.strip() != b"0":
            skipped.append(keyword)
    else:
        if not contents.points:
            raise MeshError("it has no points. The file may be cut short.")
    for dim, labels, ids in found:
        for label, chosen in by_value(labels):
            if (name := names.get(space - dim, {}).get(label, "default")) != "default":
                contents.group(name, ids[chosen])
    labels, ids = joined([part[1] for part in found]), joined([part[2] for part in found])
    contents.arrays.add_to_elements("netgen:index", labels, ids, grouped=True)
    contents.group_by(labels, ids, "netgen:index:", zero=True)
    contents.skip("sections", skipped)
    return contents


def _counted(rows: Rows, keyword: str) -> Rows:
    count = int(whole(rows.values[:1])[0])
    if keyword == "edgesegmentsgi2" and len(rows) == 2 * count + 1:
        return rows.take(np.arange(1, len(rows), 2))
    if len(rows) > count + 1 > 0:
        raise fault(int(rows.lines[count + 1]), f"there are more {keyword} than announced.")
    return rows.part(1, count, keyword)


def _add_elements(contents: Contents, keyword: str, rows: Rows) -> tuple[int, IntArray, IntArray]:
    """Their dimension, labels and ids."""
    what = "an element"
    if keyword == "pointelements":
        return 0, rows.column(1, what), contents.add(VERTEX, rows.column(0, what)[:, None])
    if keyword.startswith("edge"):
        new = keyword.endswith("3")
        nodes = whole(rows.columns(0, 2, what) if new else rows.columns(2, 4, what), rows.lines)
        labels = rows.column(6, what) + 1 if new else rows.column(0, what)
        return 1, labels, contents.add(LINE, nodes, lines=rows.lines)
    dim, label, size = (3, 0, 1) if keyword == "volumeelements" else (2, 1, 4)
    ids = contents.new_ids(len(rows))
    for count, chosen in by_value(rows.column(size, what)):
        own = rows.take(chosen)
        if dim == 3 and count in _CORNERS_ONLY:
            contents.notes.append(f"Only the corners of the solids of {count} nodes are read.")
            contents.nodes_dropped, count = True, _CORNERS_ONLY[count]
        if count not in _TYPES[dim]:
            raise fault(int(own.lines[0]), f"elements of {count} nodes are not supported.")
        nodes = whole(own.columns(size + 1, size + 1 + count, what), own.lines)
        contents.add(_TYPES[dim][count], nodes, None, own.lines, node_orders.NETGEN, ids[chosen])
    return dim, rows.column(label, what), ids
