"""The panel that lists the mesh and the groups of its file."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray, positions
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.fracture.counts import FacetGroup, branching, located_groups, located_node_sets
from genmesh.geometry.measures import bounds
from genmesh.geometry.quality import edge_range
from genmesh.mesh.groups import kind_of
from genmesh.mesh.shapes import SECOND_ORDER
from genmesh.spaces.lagrange.curved import curvature
from genmesh_viewer.features.fracture.colours import REGION, colour_option
from genmesh_viewer.features.fracture.lit_group import lighting, lit_group
from genmesh_viewer.features.fracture.regions import partition
from genmesh_viewer.model.controls import Control, Heading, Note, Table
from genmesh_viewer.model.cracks.placed import joined_names
from genmesh_viewer.model.names import cells_text, loose_cells_note
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import plane_normal
from genmesh_viewer.picture.numbers import written

NOTES = Toggle("mesh.notes", "Notes", "What was changed or left out of the file, and since", False)
_BRIEF = 120
"""Notes with more characters than this, in all, are folded away."""
_SECOND_ORDER = {
    "line3",
    "triangle6",
    "triangle7",
    "quad8",
    "quad9",
    "tetra10",
    "hexahedron20",
    "hexahedron27",
    "wedge15",
    "wedge18",
    "pyramid13",
    "pyramid14",
}


def mesh_controls(state: State) -> list[Control]:
    base = state.document.base
    lines = [cells_text(base), counted(len(base.cells.used_vertices), "vertex", "vertices")]
    lines = [f"{lines[0]}{_order(base)}", lines[1], *_sizes(base)]
    if count := len(branching(base)):
        lines.append(counted(count, "branching facet"))
    lines += filter(None, [base.source.format])
    if plane_normal(state):
        lines.append("Partly hidden: see the Inside tab")
    heading, notes = Heading(state.document.title), list(dict.fromkeys(base.source.notes))
    if sum(map(len, notes)) <= _BRIEF:
        return [heading, Note("\n".join([*lines, *notes]))]
    switch = replace(NOTES, label=f"Show {counted(len(notes), 'note')}")
    return [heading, Note("\n".join(lines)), switch, *map(Note, notes if state[NOTES] else ())]


def _order(base: Mesh) -> str:
    source = base.source
    if not source.extra_nodes:
        return ", first order as read" * source.nodes_dropped
    kinds = ", ".join(dict.fromkeys(nodes.type for nodes in source.extra_nodes))
    second = all(nodes.type in _SECOND_ORDER for nodes in source.extra_nodes)
    return f", {'second' if second else 'higher'} order ({kinds})"


@derived
def _sizes(base: Mesh) -> list[str]:
    if not len(base):
        return []
    low, high = _box(base)
    sides = (high - low)[: 2 if low[2] == high[2] else 3]
    edges = " to ".join(dict.fromkeys(map(written, edge_range(base))))
    return [f"Box {' × '.join(written(side, 4) for side in sides)}", f"Edges {edges}"]


def _box(base: Mesh) -> FloatArray:
    """Round the cells with their curved edges, each of which is a parabola."""
    found, curved = [bounds(base)], curvature(base)
    for shape, cells, corners in base.cells.blocks() if curved else ():
        assert curved
        bent = curved.rows[cells] > 0
        points, bulges = (
            base.points[base.cells.vertices[corners[bent]]],
            curved.of(shape, cells[bent]),
        )
        for node, between in enumerate(SECOND_ORDER[shape]):
            if len(between) == 2:
                start, bulge = points[:, between[0]], bulges[:, node]
                chord = points[:, between[1]] - start
                turn = np.divide(chord, 8 * bulge, out=np.zeros_like(chord), where=bulge != 0)
                at = np.clip(0.5 + turn, 0, 1)
                found.append(start + at * chord + 4 * at * (1 - at) * bulge)
    return np.array([np.vstack(found).min(axis=0), np.vstack(found).max(axis=0)])


def group_controls(state: State) -> list[Control]:
    base = state.document.base
    if not base.groups:
        return []
    # Those that can be cut come first: they are what the list is for.
    located = sorted(
        located_groups(base) + located_node_sets(base), key=lambda group: not _cuttable(group)
    )
    unlisted = joined_names(state.document)
    located = [each for each in located if each.group.name not in unlisted]
    others = [group for group in base.groups if group.dim not in (0, base.dim - 1)]
    others += [group for group in base.groups if group.dim == base.dim == 0]
    if not (groups := [group.group for group in located] + others):
        return []

    def tick(state: State, row: int, on: bool) -> State:
        name, facets = located[row].group.name, located[row].interior
        edit = state.document.with_group if on else state.document.without_group
        notice = f"{'Cut' if on else 'Uncut'} the {counted(len(facets), 'facet')} of “{name}”."
        loose = loose_cells_note(base, located[row].group, facets) if on else []
        return state.edited(edit(name, facets)).saying(" ".join([notice, *loose]))

    cut, by_region = state.mesh.cut_facets, state[colour_option(base)] == REGION
    ticks = [
        float((positions(cut, group.interior) >= 0).mean()) if _cuttable(group) else None
        for group in located
    ]
    table = Table(
        "groups",
        "Click a group to light it, and tick it to cut its interior facets",
        ("Name", "Holds"),
        [(g.name, counted(len(g), kind_of(g, base.dim)[:-1])) for g in groups],
        ticks=[*ticks, *[None] * len(others)],
        tick=tick,
        chosen=groups.index(lit) if (lit := lit_group(state)) in groups and lit else None,
        choose=lambda state, row: lighting(state, groups[row]),
        colours=list(map(partition(base).colours.get, groups)) if by_region else (),
        row_tips=[
            *(_explanation(group, base.dim) for group in located),
            *["Only facets and sets of nodes can be cut."] * len(others),
        ],
        visible_rows=8,
    )
    return [Heading("Groups"), table]


def _cuttable(group: FacetGroup) -> bool:
    return len(group.interior) > 0 and not group.strays


def _explanation(group: FacetGroup, dim: int) -> str:
    if group.group.dim < dim - 1:
        if not len(group.interior):
            return "Its nodes fill cells or span no interior facet, so there is nothing to cut."
        return f"Tick to cut the {counted(len(group.interior), 'interior facet')} on its nodes."
    if group.strays:
        return f"It cannot be cut: {group.strays:,} of its elements match no facet of the mesh."
    if not len(group.interior):
        return "It lies on the outer boundary, so there is nothing to cut."
    return f"Tick to cut its {counted(len(group.interior), 'interior facet')}."
