"""Finding a vertex, an edge, a face or a cell by its number, and bringing it into view."""

import re
from dataclasses import replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import IntArray, spans
from genmesh.geometry.measures import cell_centres, lengths, unit
from genmesh.mesh.topology.stars import facets_holding
from genmesh_viewer.features.inspector.subject import subject_of
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.names import point_labels
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State

_NOUNS = re.compile(r"(cell|element|vertex|node|point|edge|facet|face)\b|[cvef](?=\s*#?\d)", re.I)
_HELP = "Type a vertex such as 12, a cell such as c 5, or the vertices of an edge or a face: 3 7."


def sought(mesh: Mesh, text: str) -> Selection:
    """What a text names. Numbers are the file's own, and # makes one an index from 0."""
    text, labels = text.strip(), point_labels(mesh)
    noun = _NOUNS.match(text)
    words = re.findall(r"[^\s,;–-]+", text[noun.end() if noun else 0 :])
    if len(words) == 1 and words[0] not in labels and set(words[0].upper()) <= set(labels):
        words = list(words[0].upper())
    of_cells = noun is not None and noun[0].lower() in ("c", "cell", "element")
    if not words or (of_cells and len(words) > 1):
        raise MeshError(_HELP)
    if of_cells:
        return Selection("cell", (_index("cell", words[0], mesh.source.cell_numbers, len(mesh)),))
    numbers, count = mesh.source.point_numbers, len(mesh.points)
    ids = tuple(
        labels.index(word) if word in labels else _index("vertex", word, numbers, count)
        for word in words
    )
    if len(ids) == 1:
        return Selection("vertex", ids)
    facets = facets_holding(mesh.cells, np.array(ids))
    if mesh.dim == 1 and len(ids) == 2:
        cells = mesh.cells.facets.cell[facets_holding(mesh.cells, np.array(ids[:1]))]
        cells = cells[(np.sort(mesh.cells.table[cells], axis=1) == sorted(ids)).all(axis=1)]
        if len(cells):
            return Selection("cell", (int(cells[0]),))
    if not len(facets) or len(set(ids)) < len(ids):
        what = "edge" if len(ids) == 2 else "face"
        raise MeshError(f"No {what} has the vertices {', '.join(words)}.")
    return Selection("edge", ids) if len(ids) == 2 else Selection("facet", (int(facets[0]),))


def _index(noun: str, word: str, numbers: IntArray | None, count: int) -> int:
    if not re.fullmatch(r"#?[0-9]{1,18}", word):
        raise MeshError(f"“{word}” is not the number of a {noun}. {_HELP}")
    if numbers is None or word.startswith("#"):
        numbers = np.arange(count)
    found = np.flatnonzero(numbers == int(word.lstrip("#")))
    if not len(found):
        span = f" They run from {numbers.min()} to {numbers.max()}." if count else ""
        raise MeshError(f"There is no {noun} {word}.{span}")
    return int(found[0])


def seek(state: State, text: str) -> State:
    """Select what a text names, and bring it into view."""
    return focused(replace(state, selection=sought(state.mesh, text), notice=""))


def focused(state: State) -> State:
    """With the camera on the selection and the cells that explain it."""
    if state.selection is None:
        return state
    mesh, subject = state.mesh, subject_of(state.mesh, state.selection)
    cells = subject.chain.cells if subject.chain else subject.cells
    vertices = np.r_[subject.pivot, mesh.cells.vertices[spans(mesh.cells.offsets, cells)[0]]]
    frame, points = frame_of(mesh), mesh.points[vertices]
    camera = state.camera.framing(frame, points)
    # The cells fill about half of the viewport, which leaves them room to be pulled apart.
    if size := float(lengths(np.ptp(frame.to_display(points), axis=0))):
        camera = replace(camera, zoom=max(1.0, (1.7 if mesh.dim == 3 else 1.0) / size))
    return replace(state, camera=camera)


def turned(state: State) -> State:
    """Focused, and turned to look along an edge, or along the crack between two sides."""
    if state.selection is None:
        return state
    mesh, subject = state.mesh, subject_of(state.mesh, state.selection)
    right, up, toward = Projection(state.camera, frame_of(mesh), (1, 1)).axes
    if len(subject.pivot) == 2:
        along = unit(np.diff(mesh.points[subject.pivot], axis=0)[0])
        # A little off the edge, which would otherwise be a point.
        toward = along * (1 if along @ toward >= 0 else -1) + 0.25 * right + 0.2 * up
    elif subject.star and subject.star.side_count == 2:
        centres = cell_centres(mesh, subject.cells)
        apart = unit(centres[subject.groups == 0].mean(0) - centres[subject.groups == 1].mean(0))
        level = toward if abs(toward @ apart) < 0.9 else right
        toward = unit(level - (level @ apart) * apart) + 0.25 * apart
    x, y, z = unit(toward)
    azimuth, elevation = np.degrees([np.arctan2(x, -y), np.arcsin(np.clip(z, -1, 1))]).tolist()
    camera = replace(state.camera, azimuth=azimuth, elevation=elevation)
    return focused(replace(state, camera=camera))
