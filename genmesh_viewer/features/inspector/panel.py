"""The inspector's part of the right dock."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, spans
from genmesh.base.wording import counted
from genmesh.mesh.shapes import SHAPES
from genmesh.mesh.topology.stars import Chain, Star, ridges_of
from genmesh_viewer.features.inspector.cutout import SPREAD
from genmesh_viewer.features.inspector.graph import COLOURS, pairing_kinds
from genmesh_viewer.features.inspector.search import focused, seek, turned
from genmesh_viewer.features.inspector.subject import (
    Subject,
    cell_name,
    facet_label,
    phrase_of,
    subject_of,
    title_of,
)
from genmesh_viewer.model.controls import Button, Buttons, Control, Entry, Heading, Note, Table
from genmesh_viewer.model.names import cell_numbers, facet_noun, subfacet_name, vertex_numbers
from genmesh_viewer.model.selection import Selection, facet_selection
from genmesh_viewer.model.state import State

FIND = Entry(
    "inspector.find",
    "Find: 12, cell 5, edge 3 7",
    "Type a vertex (12), a cell (c 5), or the vertices of an edge or a face (3 7), then press "
    "Enter. Numbers are the file's own; #12 is an index from 0.",
    seek,
)
_KINDS = ("paired", "cut", "branching", "outer")
_ROWS = 6


def controls(state: State) -> list[Control]:
    found: list[Control] = [Heading("Inspector"), FIND]
    if (selection := state.selection) is None:
        return [*found, Note("Right-click a vertex, an edge or a cell to see how it is joined.")]
    mesh, subject = state.mesh, subject_of(state.mesh, selection)
    found.append(Heading(title_of(mesh, selection) + _indices(mesh, selection)))
    if subject.chain:
        found += _chain(mesh, selection, subject, subject.chain)
    elif subject.star:
        found += _star(mesh, selection, subject, subject.star)
    else:
        found += _cell(mesh, selection.ids[0])
    zoom = Button("Zoom", "Bring the selection into view", focused)
    clear = Button("Clear", "Select nothing (Esc)", partial(_select, None))
    if mesh.dim < 3:
        return [*found, Buttons((zoom, clear))]
    tip = "Zoom, and look along the edge or between the two sides"
    able = len(subject.pivot) == 2 or bool(subject.star and subject.star.side_count == 2)
    return [*found, SPREAD, Buttons((zoom, Button("Turn", tip, turned, able), clear))]


def _select(selection: Selection | None, state: State) -> State:
    return replace(state, selection=selection, notice="")


def _links(targets: Sequence[Selection]) -> Callable[[State, int], State]:
    return lambda state, row: _select(targets[row], state)


def _cell_link(cell: int) -> Selection:
    return Selection("cell", (int(cell),))


def _indices(mesh: Mesh, selection: Selection) -> str:
    """The indices from 0 that Python knows the selection by, where the file's numbers differ."""
    numbers = mesh.source.cell_numbers if selection.kind == "cell" else mesh.source.point_numbers
    if selection.kind == "facet" or numbers is None:
        return ""
    ids = np.array(selection.ids)
    if selection.kind == "edge":
        ids = ids[np.argsort(vertex_numbers(mesh, ids))]
    return f"  (index {'–'.join(map(str, ids))})"


def _listed(mesh: Mesh, cells: IntArray, most: int) -> str:
    numbers = ", ".join(map(str, cell_numbers(mesh, cells[:most])))
    return numbers if len(cells) <= most else f"{numbers}, … ({len(cells):,})"


def _star(mesh: Mesh, selection: Selection, subject: Subject, star: Star) -> list[Control]:
    found: list[Control] = [Note(subject.problem)] if subject.problem else []
    if selection.kind == "vertex":
        place = ", ".join(f"{x:.9g}" for x in mesh.points[selection.ids[0]])
        found.append(Note(f"At ({place})."))
    if not len(star.cells):
        return [*found, Note("No cell has it as a corner or an edge.")]
    noun = facet_noun(mesh) if selection.kind == "facet" else selection.kind
    plural = "generalized vertices" if noun == "vertex" else None
    text = (
        f"Its star of {counted(len(star.cells), 'cell')} has {counted(star.side_count, 'side')}: "
        f"{counted(star.side_count, f'generalized {noun}', plural)}."
    )
    if star.side_count > 1 and not star.bridges:
        text += " The sides only touch here: there is no bridge between them."
    elif star.side_count == 1 and (mesh.twin[star.facets] != mesh.uncut_twin[star.facets]).any():
        text += " It is on the front: the cells still join round it."
    members = [star.cells[star.sides == side] for side in range(star.side_count)]
    found += [
        Note(text),
        Table(
            "inspector.sides",
            "The connected parts of the star. Click one to inspect its first cell",
            ("Side", "Cells"),
            [(str(side + 1), _listed(mesh, cells, 3)) for side, cells in enumerate(members)],
            choose=_links([_cell_link(cells[0]) for cells in members]),
            colours=[subject.colours[side % len(subject.colours)] for side in range(len(members))],
            row_tips=[f"cells {_listed(mesh, cells, 60)}" for cells in members],
            visible_rows=_ROWS,
        ),
    ]
    return found + ([_bridges(mesh, star)] if star.bridges else [])


def _bridges(mesh: Mesh, star: Star) -> Table:
    rows = []
    for (side, other), pairs in star.bridges.items():
        more = f" +{len(pairs) - 1}" if len(pairs) > 1 else ""
        rows.append((f"{{{side + 1}, {other + 1}}}", facet_label(mesh, pairs[0][0]) + more))
    return Table(
        "inspector.bridges",
        "Two sides that face each other across an unpaired facet. Click one to inspect that facet",
        ("Bridge", "Across"),
        rows,
        choose=_links([facet_selection(mesh, pairs[0][0]) for pairs in star.bridges.values()]),
        visible_rows=_ROWS,
    )


def _cell(mesh: Mesh, cell: int) -> list[Control]:
    split, vertices = mesh.cells.facets, mesh.cells[cell]
    facets = spans(split.offsets, np.array([cell]))[0]
    kinds, rows, targets = pairing_kinds(mesh, facets), [], []
    for local, (facet, twin) in enumerate(zip(facets, mesh.twin[facets], strict=True)):
        name = f"{local}: {facet_label(mesh, facet)}"
        if twin < 0:
            rows.append((name, f"⊥ {_KINDS[kinds[local]]}", ""))
            targets.append(facet_selection(mesh, facet))
        else:
            other = split.cell[twin]
            rows.append((name, cell_name(mesh, other), str(twin - split.offsets[other])))
            targets.append(_cell_link(other))
    copies = mesh.subfacets(0).labels[mesh.cells.offsets[cell] : mesh.cells.offsets[cell + 1]]
    return [
        Note(f"A {SHAPES[mesh.cells.kinds[cell]].name} cell. ⊥ means no neighbour."),
        Table(
            "inspector.neighbours",
            "Each facet, counted from 0, with the cell beyond it and that cell's number for it. "
            "Click a row to go to the neighbour or, where there is none, to the facet",
            ("Facet", "Neighbour", "As"),
            rows,
            choose=_links(targets),
            colours=[COLOURS[kind] for kind in kinds],
            visible_rows=_ROWS,
        ),
        Table(
            "inspector.corners",
            "Each vertex, with the index of the generalized vertex that this cell has there",
            ("Vertex", "Index", "Generalized"),
            [
                (subfacet_name(mesh, np.array([vertex])), str(vertex), str(copy))
                for vertex, copy in zip(vertices, copies, strict=True)
            ],
            choose=_links([Selection("vertex", (int(vertex),)) for vertex in vertices]),
            visible_rows=4,
        ),
    ]


def _chain(mesh: Mesh, selection: Selection, subject: Subject, chain: Chain) -> list[Control]:
    facet, end = selection.ids[0], int(chain.facets[-1, 1])
    count, shown = len(chain.cells), subject.shown
    ridges, ridge = ridges_of(mesh.cells, facet), subfacet_name(mesh, subject.pivot)
    same = (np.sort(ridges_of(mesh.cells, end), axis=1) == np.sort(subject.pivot)).all(axis=1)
    neighbour = Selection("facet", (end,), int(np.argmax(same)))
    kind = _KINDS[pairing_kinds(mesh, np.array([facet]))[0]]

    def link(label: str, tip: str, target: Selection, enabled: bool = True) -> Button:
        return Button(label, tip, partial(_select, target), enabled)

    def step(label: str, tip: str, to: int) -> Button:
        return link(label, tip, replace(selection, step=to), 1 <= to <= count and to != shown)

    pivot = Selection("vertex" if mesh.dim == 2 else "edge", tuple(subject.pivot.tolist()))
    onward = replace(selection, ridge=(selection.ridge + 1) % len(ridges), step=None)
    return [
        Note(
            f"A boundary facet ({kind}). Round {ridge}, a chain of {counted(count, 'cell')} leads "
            f"to its neighbour, {phrase_of(mesh, neighbour)}."
        ),
        Table(
            "inspector.chain",
            "The cells met in turning round the ridge. Click a row to stop there",
            ("Cell", "Leaves by"),
            [
                (f"k{q + 1} = {cell_name(mesh, cell)}", facet_label(mesh, chain.facets[q, 1]))
                for q, cell in enumerate(chain.cells)
            ],
            chosen=shown - 1,
            choose=_links([replace(selection, step=q + 1) for q in range(count)]),
            visible_rows=_ROWS,
        ),
        Buttons(
            (
                step("First", "Show only the first cell of the chain", 1),
                step("Back", "Go one cell back", shown - 1),
                step("Next", "Cross to the next cell", shown + 1),
            )
        ),
        Buttons(
            (
                link("Other ridge", "Turn round the next ridge of this facet", onward),
                link("Neighbour", "Inspect the facet at the end of the chain", neighbour),
            )
        ),
        Buttons(
            (
                link("Ridge's star", "Inspect the star of the ridge", pivot),
                link("This cell", "Inspect the marked cell", _cell_link(chain.cells[shown - 1])),
            )
        ),
    ]
