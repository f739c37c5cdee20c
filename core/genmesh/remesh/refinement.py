"""Applies templates to a whole mesh."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import (
    FloatArray,
    IntArray,
    equal_pairs,
    mapped,
    offsets_of,
    set_keys,
    spans,
    stacked,
)
from genmesh.geometry.measures import row_centres
from genmesh.mesh.cells import Cells
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import Mesh, refuse_violations
from genmesh.mesh.topology.pairing import twins_of_pairs
from genmesh.remesh.second_order import nodes_between
from genmesh.remesh.templates import Template

Plan = Sequence[tuple[IntArray, Template]]
"""Which cells each template splits. Every cell is in it once."""
Rule = Callable[[FloatArray, Cells], Iterable[tuple[IntArray, Template]]]
"""The plan for some cells. It is also asked about the facets, edges and points of groups, and
must split a facet as it splits the cells on both sides."""


def split(mesh: Mesh, rule: Rule) -> MeshMap:
    """Split every cell. Children pair only within a parent or across a pair of their parents."""
    refuse_violations(mesh)
    lower = [group for group in mesh.groups if 0 < group.dim < mesh.dim and len(group)]
    lists = [mesh.cells, *(Cells.of_rows(group.dim, group.members) for group in lower)]
    plans = [[step for step in rule(mesh.points, cells) if len(step[0])] for cells in lists]
    old = np.arange(len(mesh.points))
    under, numbers, nodes = _new_points(mesh, lists, plans)
    (cells, parents, parent_facets), *parts = map(_children, lists, plans, nodes)
    added = numbers >= len(old)
    points = np.vstack([mesh.points, row_centres(mesh.points, under[added])])
    weights = means(len(old), old[:, None], under)
    if not added.all():
        rows = np.arange(len(points))
        rows[numbers] = len(old) + np.arange(len(under))
        weights = weights[rows]
    fine = Mesh(points, cells, _paired(mesh, cells, parents, parent_facets))
    return carry(
        mesh,
        MeshMap(fine, parents, parent_facets, old, weights),
        intact=(np.bincount(parents) == 1)[parents],
        groups={g: replace(g, members=p[0].table) for g, p in zip(lower, parts, strict=True)},
    )


def _corner_rows(cells: Cells, chosen: IntArray) -> IntArray:
    return cells.vertices[cells.offsets[chosen, None] + np.arange(cells.sizes[chosen[0]])]


def _new_points(
    mesh: Mesh, lists: Sequence[Cells], plans: Sequence[Plan]
) -> tuple[IntArray, IntArray, list[list[IntArray]]]:
    """The old vertices under each new one, its point, and each step's vertex at every node.

    Where a second-order node stands already, that becomes the vertex.
    """
    steps = [(c, *step) for c, plan in zip(lists, plans, strict=True) for step in plan]
    corners = [_corner_rows(cells, chosen) for cells, chosen, _ in steps]
    tables = [
        np.where(t.means < 0, -1, rows[:, t.means]).reshape(-1, t.means.shape[1])
        for rows, (_, _, t) in zip(corners, steps, strict=True)
    ]
    under = stacked(tables)
    _, first, new = np.unique(set_keys(under), return_index=True, return_inverse=True)
    points = nodes_between(mesh, under[first])
    points[points < 0] = len(mesh.points) + np.arange(np.count_nonzero(points < 0))
    numbers = np.split(points[new], np.cumsum([len(rows) for rows in tables])[:-1])
    filled = (
        np.hstack([rows, added.reshape(len(rows), -1)])
        for rows, added in zip(corners, numbers, strict=True)
    )
    nodes = [[next(filled) for _ in plan] for plan in plans]
    return under[first], points, nodes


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
