"""SU2's native format. Markers become groups."""

import re

import numpy as np

from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents
from genmesh.io.elements import VTK_TYPES
from genmesh.io.files.access import File, decoded, fault, quoted
from genmesh.io.files.scanner import scan, sections

_TYPES = {code: VTK_TYPES[code] for code in (1, 3, 5, 9, 10, 12, 13, 14)}
_COUNTED = ("NDIME", "NPOIN", "NELEM", "NMARK", "MARKER_ELEMS", "NZONE")


def read_su2(file: File) -> Contents:
    contents, dim, marker, markers, skipped = Contents(either_way=("wedge",)), 0, "", 0, []
    text = re.sub(rb"\n[ \t]*%[^\n]*", b"\n", b"\n" + file.text)
    for match, data, after in sections(text, rb"\n[ \t]*([A-Z]\w*)[ \t]*=([^\n]*)"):
        keyword, line = match[1].decode(), after - 1
        if keyword == "MARKER_TAG":
            marker = decoded(match[2]).strip()
        if keyword not in _COUNTED:
            skipped += [] if keyword in ("MARKER_TAG", "IZONE") else [keyword]
            continue
        if not (number := re.match(rb"\s*(\d{1,18})\b", match[2])):
            raise fault(line, f"{quoted(match[2])} is not a count.")
        count = int(number[1])
        if keyword == "NZONE" and count > 1:
            raise fault(line, "several zones are not supported. Save one zone to each file.")
        if keyword in ("NDIME", "NMARK", "NZONE"):
            dim, markers = (
                count if keyword == "NDIME" else dim,
                count if keyword == "NMARK" else markers,
            )
            continue
        rows = scan(file, data, line)
        if len(rows) != count:
            raise fault(line, f"{keyword} announces {count:,} rows, but {len(rows):,} follow.")
        if dim not in (2, 3):
            raise fault(line, "NDIME must come first, and be 2 or 3.")
        if keyword == "NPOIN":
            contents.add_points(rows.columns(0, dim, "a point"), 0, rows.lines)
            continue
        codes = rows.column(0, "an element")
        sizes = np.zeros_like(codes)
        for code, kind in _TYPES.items():
            sizes[codes == code] = kind.nodes
        nodes = rows.integers(), rows.offsets[:-1] + 1, np.minimum(sizes, rows.sizes - 1)
        ids = contents.add_mixed(
            _TYPES, codes, nodes, np.arange(count), rows.lines, node_orders.VTK
        )
        if keyword == "MARKER_ELEMS":
            contents.group(marker, ids)
            markers -= 1
    if markers > 0:
        raise MeshError(f"{markers:,} of the announced markers are missing. It may be cut short.")
    contents.skip("keywords", skipped)
    return contents
