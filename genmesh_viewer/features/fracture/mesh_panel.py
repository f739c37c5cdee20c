"""The panel that lists the mesh and the groups of its file."""

from genmesh.base.arrays import positions
from genmesh.base.wording import counted
from genmesh.fracture.counts import FacetGroup, branching, located_groups, located_node_sets
from genmesh.mesh.groups import kind_of
from genmesh_viewer.model.controls import Control, Heading, Note, Table
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.state import State


def mesh_controls(state: State) -> list[Control]:
    base = state.document.base
    lines = [cells_text(base), counted(len(base.cells.used_vertices), "vertex", "vertices")]
    if count := len(branching(base)):
        lines.append(counted(count, "branching facet"))
    lines += filter(None, [base.source.format, *base.source.notes])
    return [Heading(state.document.title), Note("\n".join(lines))]


def group_controls(state: State) -> list[Control]:
    base = state.document.base
    if not base.groups:
        return [Heading("Groups"), Note("This mesh has no groups.")]
    # Those that can be cut come first: they are what the list is for.
    located = sorted(
        located_groups(base) + located_node_sets(base), key=lambda group: not _cuttable(group)
    )
    others = [group for group in base.groups if group.dim not in (0, base.dim - 1)]
    others += [group for group in base.groups if group.dim == base.dim == 0]
    groups = [group.group for group in located] + others

    def tick(state: State, row: int, on: bool) -> State:
        name, facets = located[row].group.name, located[row].interior
        edit = state.document.with_group if on else state.document.without_group
        notice = f"{'Cut' if on else 'Uncut'} the {counted(len(facets), 'facet')} of “{name}”."
        return state.edited(edit(name, facets)).saying(notice)

    cut = state.mesh.cut_facets
    ticks = [
        float((positions(cut, group.interior) >= 0).mean()) if _cuttable(group) else None
        for group in located
    ]
    table = Table(
        "groups",
        "Tick a group to cut its interior facets",
        ("Name", "Holds"),
        [(g.name, counted(len(g), kind_of(g, base.dim)[:-1])) for g in groups],
        ticks=[*ticks, *[None] * len(others)],
        tick=tick,
        row_tips=[
            *(_explanation(group, base.dim) for group in located),
            *["Only facets and sets of nodes can be cut."] * len(others),
        ],
        visible_rows=12,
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
