"""Applies templates to a whole mesh."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import (
    NO_INDICES,
    FloatArray,
    IntArray,
    equal_pairs,
    mapped,
    offsets_of,
    positions,
    set_keys,
    spans,
    stacked,
)
from genmesh.geometry.measures import row_centres
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import Mesh, refuse_violations
from genmesh.mesh.source import Source
from genmesh.mesh.topology.pairing import twins_of_pairs
from genmesh.remesh.templates import Template

Plan = Sequence[tuple[IntArray, Template]]
"""Which cells each template splits. Every cell is in it once."""
Rule = Callable[[FloatArray, Cells], Iterable[tuple[IntArray, Template]]]
"""The plan for some cells. It is also asked about the facets, edges and points of groups, and
must split a facet as it splits the cells on both sides."""


@dataclass(frozen=True, eq=False)
class Refinement:
    """A finer mesh, and where its cells came from."""

    mesh: Mesh
    parents: IntArray
    """The cell of the coarse mesh that each cell lies in, ascending."""
    parent_facets: IntArray
    """The coarse split facet that each split facet lies in, or -1. It is internal."""

    def children_of_facets(self, facets: IntArray) -> IntArray:
        """The facet ids within some ascending facet ids of the coarse mesh. It is internal."""
        return self.mesh.facet_ids(np.flatnonzero(positions(facets, self.parent_facets) >= 0))


def split(mesh: Mesh, rule: Rule) -> Refinement:
    """Split every cell. Children pair only within a parent or across a pair of their parents."""
    refuse_violations(mesh)
    lower = [group for group in mesh.groups if group.dim < mesh.dim and len(group)]
    lists = [mesh.cells, *(Cells.of_rows(group.dim, group.members) for group in lower)]
    plans = [[step for step in rule(mesh.points, cells) if len(step[0])] for cells in lists]
    points, nodes = _new_points(mesh.points, lists, plans)
    (cells, parents, parent_facets), *parts = map(_children, lists, plans, nodes)
    rows = dict(zip(lower, (part[0].table for part in parts), strict=True))
    groups = tuple(_child_group(group, mesh, parents, rows) for group in mesh.groups)
    twin = _paired(mesh, cells, parents, parent_facets)
    fine = Mesh(points, cells, twin, groups, _child_source(mesh, len(points)))
    refinement = Refinement(fine, parents, parent_facets)
    return replace(refinement, mesh=fine.with_cuts(refinement.children_of_facets(mesh.cut_facets)))


def _corner_rows(cells: Cells, chosen: IntArray) -> IntArray:
    return cells.vertices[cells.offsets[chosen, None] + np.arange(cells.sizes[chosen[0]])]


def _new_points(
    points: FloatArray, lists: Sequence[Cells], plans: Sequence[Plan]
) -> tuple[FloatArray, list[list[IntArray]]]:
    """The old points and the new, and for each step of each plan the vertex at every node."""
    steps = [(c, *step) for c, plan in zip(lists, plans, strict=True) for step in plan]
    corners = [_corner_rows(cells, chosen) for cells, chosen, _ in steps]
    means = [
        np.where(t.means < 0, -1, rows[:, t.means]).reshape(-1, t.means.shape[1])
        for rows, (_, _, t) in zip(corners, steps, strict=True)
    ]
    under = stacked(means)
    _, first, new = np.unique(set_keys(under), return_index=True, return_inverse=True)
    numbers = np.split(len(points) + new, np.cumsum([len(rows) for rows in means])[:-1])
    tables = (
        np.hstack([rows, added.reshape(len(rows), -1)])
        for rows, added in zip(corners, numbers, strict=True)
    )
    nodes = [[next(tables) for _ in plan] for plan in plans]
    return np.vstack([points, row_centres(points, under[first])]), nodes


def _children(
    cells: Cells, plan: Plan, nodes: Sequence[IntArray]
) -> tuple[Cells, IntArray, IntArray]:
    """The children in the order of their parents, those parents, and the parent split facets."""
    parts, parents, facets = [], [], []
    for (chosen, template), table in zip(plan, nodes, strict=True):
        model, local = template.cells, template.parent_facets
        offsets = offsets_of(np.tile(model.sizes, len(chosen)))
        kinds = np.tile(model.kinds, len(chosen))
        parts.append(Cells(cells.dim, kinds, table[:, model.vertices].ravel(), offsets))
        parents.append(np.repeat(chosen, len(model)))
        facets.append(np.where(local < 0, -1, cells.facets.offsets[chosen, None] + local).ravel())
    children, parent, facet = Cells.joined(parts), np.concatenate(parents), np.concatenate(facets)
    if len(parts) == 1:
        return children, parent, facet
    order = np.argsort(parent, stable=True)
    return children.take(order), parent[order], facet[spans(children.facets.offsets, order)[0]]


def _paired(mesh: Mesh, cells: Cells, parents: IntArray, parent_facets: IntArray) -> IntArray:
    # Only facets in one place can pair: inside one parent, or in one pair of parent facets.
    twins = mapped(mesh.uncut_twin, parent_facets)
    place = np.where(twins < 0, parent_facets, np.minimum(twins, parent_facets))
    place = np.where(parent_facets < 0, len(mesh.uncut_twin) + parents[cells.facets.cell], place)
    keys = set_keys(mapped(cells.vertices, cells.facets.corners))
    ranks = np.unique(keys, return_inverse=True)[1]
    return twins_of_pairs(len(keys), *equal_pairs(place * len(keys) + ranks))


def _child_group(group: Group, mesh: Mesh, parents: IntArray, rows: dict[Group, IntArray]) -> Group:
    if group.dim < mesh.dim:
        return replace(group, members=rows.get(group, group.members))
    offsets = np.searchsorted(parents, np.arange(len(mesh) + 1))
    return replace(group, members=spans(offsets, group.members)[0])


def _child_source(mesh: Mesh, point_count: int) -> Source:
    """Old points keep their numbers and new ones follow. Cells are numbered afresh."""
    numbers = mesh.source.point_numbers
    if numbers is not None:
        numbers = np.r_[numbers, numbers.max() + 1 + np.arange(point_count - len(numbers))]
    return replace(
        mesh.source, point_numbers=numbers, point_labels=(), cell_numbers=None, extra_nodes=()
    )


def first_order(mesh: Mesh) -> Mesh:
    """The mesh without the nodes that only its higher-order cells use."""
    extra = np.concatenate([NO_INDICES, *(e.nodes.ravel() for e in mesh.source.extra_nodes)])
    if not len(extra):
        return mesh
    kept = np.ones(len(mesh.points), bool)
    kept[extra] = False
    kept[mesh.cells.used_vertices] = True
    new = np.where(kept, np.cumsum(kept) - 1, -1)
    groups = tuple(
        group
        if group.dim == mesh.dim
        else replace(
            group,
            members=mapped(new, group.members[(kept[group.members] | (group.members < 0)).all(1)]),
        )
        for group in mesh.groups
    )
    numbers = mesh.source.point_numbers
    source = replace(
        mesh.source,
        point_numbers=np.flatnonzero(kept) if numbers is None else numbers[kept],
        extra_nodes=(),
        collapsed=mapped(new, mesh.source.collapsed),
        notes=(*mesh.source.notes, "Splitting the cells dropped their higher-order nodes."),
    )
    cells = mesh.cells.with_vertices(new[mesh.cells.vertices])
    return replace(mesh, points=mesh.points[kept], cells=cells, groups=groups, source=source)
