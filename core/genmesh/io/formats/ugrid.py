"""AFLR's UGRID. The word before the suffix, as in wing.lb8.ugrid, tells how it is stored."""

import re

import numpy as np

from genmesh.io.contents import Contents, joined
from genmesh.io.elements import element_type
from genmesh.io.files.access import File
from genmesh.io.files.scanner import BinaryStream, Stream, TextStream, scan

_SHAPES = ("triangle", "quad", "tetra", "pyramid", "wedge", "hexahedron")
_PYRAMID = [1, 0, 3, 4, 2]


def read_ugrid(file: File) -> Contents:
    contents, integer, real, records = Contents(either_way=("wedge", "pyramid")), "i4", "f8", False
    stream: Stream
    if variant := re.search(r"\.(l?)([br])([48])(l?)\.ugrid", file.path.name.lower()):
        records, real, integer = variant[2] == "r", f"f{variant[3]}", "i8" if variant[4] else "i4"
        stream = BinaryStream(file.data, 4 * records, "<" if variant[1] else ">")
    else:
        stream = TextStream(scan(file, file.text))
    points, *counts = stream.integers(7, integer).tolist()
    # Fortran puts the length of each record before and after it.
    stream.take(2 * records, "i4")
    contents.add_points(stream.reals(3 * points, real).reshape(-1, 3), 1)
    ids, labels = [], []
    for name, count in zip(_SHAPES, counts, strict=True):
        if name == "tetra":
            labels.append(stream.integers(sum(counts[:2]), integer))
        kind = element_type(name)
        nodes = stream.integers(count * kind.nodes, integer).reshape(count, kind.nodes)
        ids.append(contents.add(kind, nodes[:, _PYRAMID] if name == "pyramid" else nodes))
    labels.append(np.zeros(sum(counts[2:]), np.int64))
    contents.arrays.add_to_elements("ugrid:ref", joined(labels), joined(ids), grouped=True)
    contents.group_by(joined(labels), joined(ids), "ugrid:ref:", zero=True)
    if isinstance(stream, TextStream):
        left = len(stream.rows.values) - stream.place
    else:
        left = len(file.data) - stream.place - 4 * records
    contents.skip("records", ["those after the cells"] * (left > 0))
    return contents
