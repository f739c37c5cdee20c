"""The Object File Format, as text."""

import re

import numpy as np

from genmesh.base.arrays import offsets_of
from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.files.access import File
from genmesh.io.files.scanner import Rows, entries, scan, uncommented


def read_off(file: File) -> Contents:
    text = uncommented(file.text)
    header = re.match(rb"\s*(?:ST)?C?N?OFF(?! *BINARY)", text)
    if not header:
        raise MeshError("it does not start with OFF, or is binary OFF, which is not supported.")
    rows = scan(file, text[header.end() :], header[0].count(b"\n") + 1)
    counts = rows.part(0, 1, "lines of counts")
    point_count, face_count = (int(counts.column(i, "the header")[0]) for i in range(2))
    points, faces = (
        rows.part(1, point_count, "vertices"),
        rows.part(1 + point_count, face_count, "faces"),
    )
    rows.require(
        np.arange(len(rows)) <= point_count + face_count, "there are more faces than announced."
    )
    contents = Contents()
    contents.add_points(points.columns(0, 3, "a vertex"), 0, points.lines)
    sizes = faces.column(0, "a face")
    faces.require(
        (sizes > 0) & (sizes < faces.sizes), "a face has fewer vertices than it announces."
    )
    offsets = offsets_of(sizes)
    places = entries(faces.offsets[:-1] + 1, sizes)
    corners = Rows(faces.values[places], offsets, faces.lines).integers()
    contents.add_loops((corners, offsets[:-1], sizes), lines=faces.lines)
    if (points.sizes > 3).any() or (faces.sizes > sizes + 1).any():
        contents.notes.append("Skipped the colours, normals and texture coordinates.")
    return contents
