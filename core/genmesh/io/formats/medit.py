"""The Medit format of Mmg and FreeFEM, as text or binary. Element references become groups."""

import numpy as np

from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import element_type
from genmesh.io.files.access import File, fault
from genmesh.io.files.scanner import (
    BinaryStream,
    Numbers,
    TextStream,
    scan,
    sections,
    uncommented,
    whole,
)

# The keyword, its code in binary files, and the element type.
_ELEMENTS = (
    ("edges", 5, "line"),
    ("triangles", 6, "triangle"),
    ("quadrilaterals", 7, "quad"),
    ("tetrahedra", 8, "tetra"),
    ("prisms", 9, "wedge"),
    ("hexahedra", 10, "hexahedron"),
    ("pyramids", 49, "pyramid"),
    ("trianglesp2", 24, "triangle6"),
    ("edgesp2", 25, "line3"),
    ("quadrilateralsq2", 27, "quad9"),
    ("tetrahedrap2", 30, "tetra10"),
)
_BY_KEYWORD = {keyword: element_type(name) for keyword, _, name in _ELEMENTS}
_BY_CODE = {code: element_type(name) for _, code, name in _ELEMENTS}
_DIMENSION, _VERTICES, _END = 3, 4, 54
_KEYWORD = rb"\n[ \t]*(?!(?i:nan|inf)\b)([A-Za-z]{3}\w*)"


def read_medit(file: File) -> Contents:
    if file.data[:4] in (b"\1\0\0\0", b"\0\0\0\1"):
        return _binary(file)
    contents, dim, skipped = Contents(), 3, []
    text = b"\n" + uncommented(file.text)
    if not text.lstrip().startswith((b"MeshVersionFormatted", b"Dimension")):
        raise MeshError("it does not start with MeshVersionFormatted, so it is not a Medit mesh.")
    for match, data, line in sections(text, _KEYWORD):
        keyword = match[1].decode().lower()
        if keyword == "end":
            break
        if keyword not in ("dimension", "vertices", *_BY_KEYWORD):
            if keyword.startswith(tuple(_BY_KEYWORD)) and keyword[-1].isdigit():
                raise fault(line - 1, f"{match[1].decode()} are not supported.")
            skipped += [] if keyword == "meshversionformatted" else [match[1].decode()]
            continue
        stream = TextStream(scan(file, data, line - 1))
        count = stream.integer()
        if keyword == "dimension":
            dim = _checked(count)
        elif keyword == "vertices":
            table = stream.reals(count * (dim + 1)).reshape(count, dim + 1)
            contents.add_points(table[:, :dim], 1, stream.lines(count, dim + 1))
            _add_references(contents, table[:, dim])
        else:
            width = _BY_KEYWORD[keyword].nodes + 1
            rows, lines = (
                stream.integers(count * width).reshape(count, width),
                stream.lines(count, width),
            )
            numbers = np.arange(count) + 1
            ids = contents.add(_BY_KEYWORD[keyword], rows[:, :-1], numbers, lines, node_orders.VTK)
            contents.group_by(rows[:, -1], ids)
        stream.finish()
    else:
        if all(block.type.shape.dim < min(dim, 2) for block in contents.blocks):
            raise MeshError("it has no End. The file may be cut short.")
        contents.notes.append("The file has no End. If it was cut short, sections are missing.")
    contents.skip("sections", skipped)
    return contents


def _add_references(contents: Contents, references: Numbers) -> None:
    """Every vertex must have one, so all zeros stand for none."""
    if references.any():
        with contents.arrays.attempt("reference"):
            contents.arrays.add_to_points(
                "reference", whole(references), np.arange(len(references))
            )


def _checked(dim: int) -> int:
    if dim not in (1, 2, 3):
        raise MeshError(f"its dimension is {dim}, not 1, 2 or 3.")
    return dim


def _binary(file: File) -> Contents:
    stream = BinaryStream(file.data, 4, "<" if file.data[0] else ">")
    contents, dim, version = Contents(), 3, stream.integer()
    real, integer = "f4" if version == 1 else "f8", "i8" if version == 4 else "i4"
    while (code := stream.integer()) != _END:
        after = stream.integer("i8" if version >= 3 else "i4")
        if code == _DIMENSION:
            dim = _checked(stream.integer())
        elif code == _VERTICES:
            record = np.dtype([("point", real, dim), ("reference", integer)])
            vertices = stream.take(stream.integer(integer), record)
            contents.add_points(vertices["point"], 1)
            _add_references(contents, vertices["reference"])
        elif code in _BY_CODE:
            count, kind = stream.integer(integer), _BY_CODE[code]
            rows = whole(stream.take(count * (kind.nodes + 1), integer)).reshape(
                count, kind.nodes + 1
            )
            ids = contents.add(kind, rows[:, :-1], np.arange(count) + 1, order=node_orders.VTK)
            contents.group_by(rows[:, -1], ids)
        else:
            contents.skip("the section with code", [str(code)])
            if not stream.place <= after <= len(file.data):
                raise MeshError("a section ends outside the file, which may be cut short.")
            stream.place = after
        file.advance(0)
    return contents
