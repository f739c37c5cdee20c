"""Pairs of .node and .ele files: those of TetGen and Triangle, and HArDCore's RF polyhedra."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import LINE, TRIANGLE, ElementType, element_type
from genmesh.io.files.access import File
from genmesh.io.files.scanner import Rows, TextStream, scan, uncommented, whole

_TYPES = {3: "triangle", 6: "triangle6", 4: "tetra", 10: "tetra10"}


def read_node_ele(file: File) -> Contents:
    contents = Contents()
    with _rows(file, ".node") as rows:
        stream = TextStream(rows)
        count, dim, attributes, markers = stream.integers(4).tolist()
        if dim not in (2, 3) or attributes < 0 or markers not in (0, 1):
            raise stream.fault("this is not the header of a .node file.")
        width = 1 + dim + attributes + markers
        table, lines = stream.take(count * width).reshape(count, width), stream.lines(count, width)
        stream.finish()
        contents.add_points(table[:, 1 : 1 + dim], whole(table[:, 0], lines), lines)
        for column in range(attributes):
            values = table[:, 1 + dim + column].astype(np.float64)
            contents.arrays.add_to_points(f"attribute_{column + 1}", values, np.arange(count))
        if markers:
            with contents.arrays.attempt("marker"):
                contents.arrays.add_to_points(
                    "marker", whole(table[:, -1], lines), np.arange(count)
                )
    with _rows(file, ".ele") as rows:
        if len(rows) and rows.sizes[0] == 2 and rows.values[1] == 0:
            _add_polyhedra(contents, TextStream(rows))
            return contents
        _add_simplices(contents, rows)
    for suffix, kind in (".face", TRIANGLE), (".edge", LINE):
        if file.beside(_name(file, suffix)).exists():
            with _rows(file, suffix) as rows:
                _add_marked(contents, rows, kind)
    if file.beside(_name(file, ".poly")).exists():
        contents.notes.append("Skipped the .poly file. Marked edges are read from an .edge file.")
    return contents


def _name(file: File, suffix: str) -> str:
    packed = file.path.suffix.lower() == ".gz"
    stem = (file.path.with_suffix("") if packed else file.path).stem
    return stem + suffix + (".gz" if packed else "")


@contextmanager
def _rows(file: File, suffix: str) -> Iterator[Rows]:
    """The numbers of one file of the set. Faults found in them name that file."""
    name = _name(file, suffix)
    own = file if name.lower() == file.path.name.lower() else file.companion(file.beside(name))
    try:
        yield scan(own, uncommented(own.text))
    except MeshError as error:
        if own is file:
            raise
        raise MeshError(f"in '{own.path.name}', {error}") from error


def _body(rows: Rows, what: str) -> Rows:
    """The rows after the header, which starts with their count."""
    body = rows.part(1, TextStream(rows).integer(), what)
    rows.require(np.arange(len(rows)) <= len(body), f"there are more {what} than announced.")
    return body


def _check_nodes(contents: Contents, rows: Rows, stop: int) -> None:
    known = np.isin(rows.columns(1, stop, "an element"), contents.point_numbers)
    rows.require(known.all(axis=1), "an element uses a node that does not exist.")


def _add_simplices(contents: Contents, rows: Rows) -> None:
    header = rows.part(0, 1, "headers")
    size = int(header.column(1, "the header")[0])
    header.require(np.array([size in _TYPES]), f"elements with {size} nodes are not supported.")
    kind, body = element_type(_TYPES[size]), _body(rows, "elements")
    _check_nodes(contents, body, size + 1)
    table = whole(body.columns(0, size + 1, "an element"), body.lines)
    ids = contents.add(kind, table[:, 1:], table[:, 0], order=node_orders.TETGEN)
    announced = int(header.values[2]) if header.values[2:].any() else 0
    for column in range(min(announced, body.sizes.max(initial=0) - size)):
        with contents.arrays.attempt(name := f"attribute_{column + 1}"):
            place = size + 1 + column
            values = body.columns(place, place + 1, "an element").ravel().astype(np.float64)
            regions = not column and np.isfinite(values).all() and (values % 1 == 0).all()
            if regions:
                contents.group_by(whole(values), ids)
            contents.arrays.add_to_elements(name, values, ids)


def _add_marked(contents: Contents, rows: Rows, kind: ElementType) -> None:
    body = _body(rows, kind.shape.plural)
    _check_nodes(contents, body, kind.nodes + 1)
    table = whole(body.columns(0, kind.nodes + 1, "an element"), body.lines)
    second_order = contents.blocks and contents.blocks[0].type.name == "tetra10"
    ids = contents.add(kind, table[:, 1:], table[:, 0])
    if rows.sizes[0] > 1 and rows.values[1]:
        # TetGen lists the mid-side nodes before the marker.
        place = kind.nodes * (kind.nodes + 1) // 2 if second_order else kind.nodes
        contents.group_by(body.column(place + 1, "a marked element"), ids)


def _add_polyhedra(contents: Contents, stream: TextStream) -> None:
    """Each cell is `id faces`, then `id k v1 .. vk` for each face, on any lines."""
    count = int(stream.integers(2)[0])
    values = np.ascontiguousarray(stream.rows.integers())
    view, place, cells, faces = values.data, 2, [], []
    try:
        for _ in range(count):
            cells.append(place)
            place += 2
            for _ in range(view[place - 1]):
                faces.append(place + 2)
                place += 2 + max(view[place + 1], 0)
    except IndexError:
        place = len(values) + 1
    if place != len(values):
        raise MeshError(f"it does not hold the {count:,} cells and the faces that it announces.")
    heads, starts = np.array(cells, np.int64), np.array(faces, np.int64)
    loops = values, starts, values[starts - 1]
    contents.add_polyhedra(loops, values[heads + 1], contents.new_ids(len(heads)), values[heads])
    contents.variant = "RF"
