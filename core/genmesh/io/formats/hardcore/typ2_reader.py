"""The polygonal meshes of the FVCA benchmarks, as HArDCore reads them."""

import numpy as np

from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.files.access import File
from genmesh.io.files.scanner import TextStream, counted_rows, scan, sections, uncommented


def read_typ2(file: File) -> Contents:
    found = list(
        sections(b"\n" + uncommented(file.text), rb"\n[ \t]*((?!nan|inf)[A-Za-z][A-Za-z ]*)")
    )
    if len(found) < 2:
        raise MeshError("it needs a section of vertices and one of cells. It may be cut short.")
    vertices, cells = (TextStream(scan(file, data, line - 1)) for _, data, line in found[:2])
    contents, count = Contents(), vertices.integer()
    contents.add_points(vertices.reals(2 * count).reshape(count, 2), 1, vertices.lines(count, 2))
    vertices.finish()
    count = cells.integer()
    values = cells.integers(len(cells.rows.values) - 1)
    starts, sizes = counted_rows(values, count)
    lines = np.repeat(cells.rows.lines, cells.rows.sizes)[starts]
    contents.add_loops((values, starts, sizes), np.arange(count) + 1, lines)
    contents.skip("sections", [match[1].decode().strip() for match, _, _ in found[2:]])
    return contents
