"""STL, as text or binary. Its triangles share no numbers, so equal points are merged."""

import re

import numpy as np

from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.elements import TRIANGLE
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import Numbers, line_at, scan, sections

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = 84


def read_stl(file: File) -> Contents:
    contents, count = Contents(), int.from_bytes(file.data[80:_HEADER], "little")
    room = (len(file.data) - _HEADER) // _RECORD.itemsize
    if b"\0" not in file.data[:1000] and file.data.lstrip()[:5].lower() == b"solid":
        _add_text(file, contents)
    elif count != room:
        raise MeshError(f"it announces {count:,} triangles but has room for {max(room, 0):,}.")
    else:
        corners = np.frombuffer(file.data, _RECORD, count, _HEADER)["corners"].reshape(-1, 3)
        if not (finite := np.isfinite(corners).all(axis=1)).all():
            triangle = np.argmin(finite) // 3 + 1
            raise MeshError(f"triangle {triangle} has a coordinate that is not a finite number.")
        _add_triangles(contents, corners)
    return contents


def _add_text(file: File, contents: Contents) -> None:
    text = b"\n" + file.text.rstrip()
    if not text[text.rfind(b"\n") :].lstrip().lower().startswith((b"endsolid", b"end solid")):
        raise fault(
            line_at(text, len(text)) - 1, "there is no endsolid. The file may be cut short."
        )
    parts, names = [], []
    for match, body, line in sections(text, rb"(?i)\n[ \t]*solid\b([^\n]*)"):
        lower = body.lower()
        numbers = re.sub(rb"\n[ \t]*+(?!vertex)[^\n]+", b"\n", lower).replace(b"vertex", b"")
        rows = scan(file, numbers, line - 1)
        rows.require(rows.sizes == 3, "a vertex needs three coordinates.")
        parts.append(rows.values.reshape(-1, 3))
        rows.require(np.isfinite(parts[-1]).all(axis=1), "a coordinate is not a finite number.")
        if len(rows) != 3 * lower.count(b"endfacet"):
            raise fault(line - 1, "this solid does not have three vertices for each facet.")
        names.append(decoded(match[1]).strip())
    _add_triangles(contents, np.concatenate([np.zeros((0, 3)), *parts]))
    start = 0
    for number, (name, part) in enumerate(zip(names, parts, strict=True), 1):
        if name or len(parts) > 1:
            contents.group(name or str(number), start + np.arange(len(part) // 3))
        start += len(part) // 3


def _add_triangles(contents: Contents, corners: Numbers) -> None:
    """Number the different points in the order in which they first occur."""
    order = np.lexsort(corners.T)
    new = np.ones(len(order), bool)
    new[1:] = (corners[order[1:]] != corners[order[:-1]]).any(axis=1)
    first = np.empty_like(order)
    first[order] = order[new][np.cumsum(new) - 1]
    kept = first == np.arange(len(first))
    contents.add_points(corners[kept], 0)
    contents.add(TRIANGLE, (np.cumsum(kept) - 1)[first].reshape(-1, 3))
