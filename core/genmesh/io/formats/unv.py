"""The universal files of I-DEAS, Salome and Simcenter: nodes, elements and groups."""

import re

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, by_value, joined
from genmesh.io.elements import element_type
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import Rows, scan, sections

_SHAPES = {
    code: element_type(name).shape
    for name, codes in {
        "line": (11, 21, 22, 23, 24, 31, 32),
        "triangle": (41, 42, 51, 52, 61, 62, 72, 74, 81, 82, 91, 92),
        "quad": (44, 45, 54, 55, 64, 65, 71, 75, 84, 85, 94, 95),
        "tetra": (111, 118),
        "wedge": (101, 102, 112, 113),
        "hexahedron": (104, 105, 115, 116),
        "pyramid": (312,),
    }.items()
    for code in codes
}
_LAST_BEAM = 32
"""Up to this type, an element has three more numbers before its nodes."""
_GROUPS = dict.fromkeys((2417, 2429, 2430, 2432), 2) | dict.fromkeys((2435, 2452, 2467, 2477), 4)
"""The data sets of groups, and how many numbers they have for each member."""
_NODE, _ELEMENT = 7, 8
_HEADER = 151


def read_unv(file: File) -> Contents:
    contents, skipped, groups = Contents(), [], []
    numbers: list[IntArray] = []
    ids: list[IntArray] = []
    parts = list(sections(b"\n" + file.text, rb"\n {0,5}-1[ \t]*(?=\n)"))
    if len(parts) % 2:
        raise fault(parts[-1][2] - 1, "this data set has no end. The file may be cut short.")
    for _, data, line in parts[::2]:
        if not (head := re.match(rb"\s*(\d+)[^\n]*", data)):
            raise fault(line, "a data set does not start with its number.")
        code, body = int(head[1]), data[head.end() :]
        line += head[0].count(b"\n") - 1
        if code in (781, 2411):
            rows = scan(file, body, line)
            if len(rows) % 2:
                raise fault(int(rows.lines[-1]), "a node has no coordinates.")
            labels, places = (rows.take(np.arange(i, len(rows), 2)) for i in (0, 1))
            points = places.columns(0, 3, "a node")
            contents.add_points(points, labels.column(0, "a node"), places.lines)
        elif code == 2412:
            _add_elements(contents, scan(file, body, line), numbers, ids)
        elif code in _GROUPS:
            groups.append((body, line, _GROUPS[code]))
        elif code in (15, 71, 780):
            raise MeshError(f"data set {code} is too old. Save it with data sets 2411 and 2412.")
        elif code != _HEADER:
            skipped.append(str(code))
    numbering, every = Numbering(joined(numbers), "element"), joined(ids)
    for body, line, width in groups:
        _add_groups(file, contents, (body, line, width), numbering, every)
    contents.skip("data sets", skipped)
    return contents


def _add_elements(
    contents: Contents, rows: Rows, numbers: list[IntArray], ids: list[IntArray]
) -> None:
    # Each element's place follows from the size of the one before, so they must be walked.
    values = np.ascontiguousarray(rows.integers())
    view, place, found = values.data, 0, []
    while place + 6 <= len(view) and view[place + 5] > 0:
        found.append(place)
        place += 6 + 3 * (view[place + 1] <= _LAST_BEAM) + view[place + 5]
    starts = np.array(found, np.int64)
    lines = rows.lines[np.searchsorted(rows.offsets, starts, side="right") - 1]
    if place != len(view):
        raise fault(int(lines[-1]) if found else None, "an element has a wrong count of nodes.")
    own, unknown = contents.new_ids(len(starts)), []
    for code, alike in by_value(values[starts + 1]):
        if code not in _SHAPES:
            unknown.append(str(code))
            continue
        for size, among in by_value(values[starts[alike] + 5]):
            chosen = alike[among]
            nodes = values[starts[chosen, None] + 6 + 3 * (code <= _LAST_BEAM) + np.arange(size)]
            if not (ordered := node_orders.from_rings(_SHAPES[code], nodes)):
                cause = f"an element of type {code} cannot have {size} nodes."
                raise fault(int(lines[chosen[0]]), cause)
            contents.add(*ordered, values[starts[chosen]], lines[chosen], ids=own[chosen])
    contents.skip("elements of type", unknown)
    numbers.append(values[starts])
    ids.append(own)


def _add_groups(
    file: File,
    contents: Contents,
    data_set: tuple[bytes, int, int],
    numbering: Numbering,
    ids: IntArray,
) -> None:
    body, line, width = data_set
    lines, place = body.rstrip().split(b"\n"), 1
    while place < len(lines):
        head = scan(file, lines[place], line + place).integers()
        if len(head) < 2 or head[-1] < 0:
            raise fault(line + place, "a group does not start with its number and its size.")
        name, start = decoded(b"".join(lines[place + 1 : place + 2])).strip(), place + 2
        place = start - (-int(head[-1]) * width // 8)
        members = scan(file, b"\n".join(lines[start:place]), line + start).integers()
        if len(members) != head[-1] * width:
            raise fault(line + start - 2, f"the group '{name}' does not have {head[-1]} members.")
        kinds, labels = members[::width], members[1::width]
        found = numbering.find(labels[kinds == _ELEMENT])
        if lost := len(labels) - int((found >= 0).sum() + (kinds == _NODE).sum()):
            contents.notes.append(
                f"Skipped {lost:,} of the members of '{name}', which are no node or element."
            )
        nodes = contents.add_nodes(labels[kinds == _NODE])
        contents.group(name, joined([ids[found[found >= 0]], nodes]), int(head[0]))
