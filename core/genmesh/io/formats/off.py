"""The Object File Format, as text."""

import re

import numpy as np

from genmesh.base.arrays import offsets_of
from genmesh.errors import MeshError
from genmesh.io.contents import Contents, by_value
from genmesh.io.file_arrays import FileArrays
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
    ids = contents.add_loops((corners, offsets[:-1], sizes), lines=faces.lines)
    _add_vertex_data(contents.arrays, points, header[0].strip())
    widths = faces.sizes - sizes - 1
    for width, chosen in by_value(widths) if widths.any() else ():
        if width:
            places = faces.offsets[1:][chosen, None] + np.arange(-width, 0)
            contents.arrays.add_to_elements(
                "colour", faces.values[places].astype(float), ids[chosen]
            )
    return contents


def _add_vertex_data(arrays: FileArrays, points: Rows, keyword: bytes) -> None:
    """The letters before OFF tell what follows the coordinates. A colour has any width."""
    extra = int(points.sizes.max(initial=3)) - 3
    normal, texture = 3 * (b"N" in keyword), 2 * (b"ST" in keyword)
    widths = {"normal": normal, "colour": max(extra - normal - texture, 0), "texture": texture}
    start = 3
    for name, width in widths.items():
        if width and extra:
            with arrays.attempt(name):
                points.require(points.sizes == 3 + extra, "the vertices differ in length.")
                values = points.columns(start, start + width, "a vertex").astype(float)
                arrays.add_to_points(name, values, np.arange(len(points)))
        start += width
