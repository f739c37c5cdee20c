"""Wavefront OBJ: polygons, polylines, and objects, groups and materials as groups."""

import re

import numpy as np

from genmesh.base.arrays import IntArray, owners
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import LINE
from genmesh.io.files.access import File, decoded
from genmesh.io.files.scanner import Rows, scan, sections, uncommented

_VERTEX, _FACE, _LINE = 1, 2, 3
_STATEMENTS = {b"v": _VERTEX, b"f": _FACE, b"l": _LINE}
_OTHER = rb"\n(?![vfl] )([^\s]+)[^\n]*"


def read_obj(file: File) -> Contents:
    text = re.sub(rb"\n +", b"\n", b"\n" + uncommented(file.text).replace(b"\t", b" "))
    text = text.replace(b"\\\n", b" ")
    named = [
        (match[1], decoded(match[2]).strip(), line - 1)
        for match, _, line in sections(text, rb"\n(o|g|usemtl)\b([^\n]*)")
    ]
    others = set(re.findall(_OTHER, text)) - {b"o", b"g", b"usemtl"}
    text = re.sub(rb"/\S*", b"", re.sub(_OTHER, b"\n", text))
    for word, code in _STATEMENTS.items():
        text = text.replace(b"\n%b " % word, b"\n%d " % code)
    rows, contents = scan(file, text, 0), Contents()
    kinds = rows.values[rows.offsets[:-1]]
    points, faces, chains = (rows.take(np.flatnonzero(kinds == c)) for c in _STATEMENTS.values())
    points.require(points.sizes > 3, "a vertex needs three coordinates.")
    contents.add_points(points.columns(1, 4, "a vertex"), 1, points.lines)
    if len(coloured := np.flatnonzero(points.sizes >= 7)):
        colours = points.take(coloured).columns(4, 7, "a vertex").astype(float)
        contents.arrays.add_to_points("colour", colours, coloured)

    faces.require(faces.sizes > 3, "a face needs three vertices or more.")
    loops = _absolute(faces, points), faces.offsets[:-1] + 1, faces.sizes - 1
    face_ids = contents.add_loops(loops, np.arange(len(faces)) + 1, faces.lines)
    values, chain = _absolute(chains, points), owners(chains.offsets)
    places = np.arange(len(chain))
    tails = places[(places > chains.offsets[chain]) & (places + 1 < chains.offsets[chain + 1])]
    lines = chains.lines[chain[tails]]
    link_ids = contents.add(LINE, values[tails[:, None] + np.arange(2)], lines=lines)

    for statement in (b"o", b"g", b"usemtl"):
        own = [(name, line) for word, name, line in named if word == statement]
        starts = [line for _, line in own]
        parts = [
            np.split(ids, np.searchsorted(at, starts))[1:]
            for ids, at in ((face_ids, faces.lines), (link_ids, lines))
        ]
        for (names, _), *members in zip(own, *parts, strict=True):
            for name in names.split() if statement == b"g" else [names]:
                if name and len(ids := joined(members)):
                    contents.group(name, ids)
    contents.skip("statements", sorted(decoded(word[:16]) for word in others)[:20])
    return contents


def _absolute(rows: Rows, points: Rows) -> IntArray:
    """Vertex numbers, of which the negative ones count back from the latest vertex."""
    values = rows.integers()
    if values.min(initial=0) >= 0:
        return values
    before = np.repeat(np.searchsorted(points.lines, rows.lines), rows.sizes)
    return np.where((values < 0) & (-values <= before), before + 1 + values, values)
