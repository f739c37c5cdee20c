"""Keeps a second-order mesh second-order, and curved, through a change of its cells.

Where every cell is split, each new point has a parent, whose whole shape function places it. After
a local change a point is known only as a mean of old vertices, and their edges alone bend it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from genmesh.base.arrays import BoolArray, IntArray, mapped, owners, positions, spans
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.data import Data
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import ExtraNodes
from genmesh.remesh.edges import edge_ends, edge_key
from genmesh.remesh.first_order import at_first_order
from genmesh.remesh.second_order import EDGES, edge_nodes, nodes_between, second_order
from genmesh.remesh.splice import marked, refilled
from genmesh.spaces.lagrange.curved import (
    bubbles,
    completion,
    corner_points,
    is_second_order,
    node_means,
    shape_of,
    straight_notes,
)
from genmesh.spaces.lagrange.reference import located

Locator = Callable[[MeshMap, IntArray, IntArray], sparse.csr_array]
"""For a map, some of its cells, and the ends of an edge of each: the middles, as means of the
corners of one old cell."""

_AT_ITS_PLACE = 1e-6
"""A node is at a place if the next nearest is farther by the inverse of this."""


def at_second_order(mesh: Mesh, operation: Callable[[Mesh], MeshMap]) -> MeshMap:
    """An operation that splits every cell and keeps the points, done on the curved cells.

    Real point data are quadratic within a cell too. Nodes that give no usable shape are dropped.
    """
    blocks, count = mesh.source.extra_nodes, len(mesh.points)
    if not blocks or straight_notes(mesh):
        return at_first_order(mesh, operation)
    full = any(b.nodes.shape[1] > len(EDGES[shape_of(b).name]) for b in blocks)
    done = operation(mesh)
    done = done.then(second_order(done.mesh, full))
    new, bending = done.mesh, _bending(mesh, done)
    origin, linear = mesh.points[mesh.cells.vertices[0]], done.weights[count:]
    points = np.vstack([mesh.points, linear @ mesh.points + bending @ (mesh.points - origin)])
    data = {
        name: np.concatenate([values, _bent(done.point_values(values)[count:], values, bending)])
        for name, values in mesh.point_data.items()
    }
    placed = replace(new.uncut, points=points, point_data=Data(data))
    return replace(done, mesh=placed.with_cuts(new.cut_facets, new.plus_sides))


def at_same_order(
    mesh: Mesh,
    operation: Callable[[Mesh], MeshMap],
    locator: Locator | None = None,
    *,
    exact: bool = False,
) -> MeshMap:
    """A local operation on the corners alone, after which the new cells get their nodes.

    Those, and the new vertices, lie on the curved geometry of the old cells. Without a
    `locator`, each new cell must lie within its parent. Unless that is `exact`, it says only how
    much an edge bends, and the node stays halfway along it.
    """
    blocks = mesh.source.extra_nodes
    if not blocks:
        return operation(mesh)
    if others := [block.type for block in blocks if not is_second_order(block)]:
        raise MeshError(
            f"Cells of type {others[0]} cannot be split and keep their order. "
            "Only those of the first and second order can."
        )
    done = operation(replace(mesh, source=replace(mesh.source, extra_nodes=())))
    return _with_nodes(mesh, done, locator, exact)


def _with_nodes(old: Mesh, done: MeshMap, locator: Locator | None, exact: bool) -> MeshMap:
    plain, kept, count = done.mesh, done.kept, len(done.mesh.points)
    former = np.full(count, -1)
    former[kept[kept >= 0]] = np.flatnonzero(kept >= 0)
    still = (former >= 0) & (plain.points == old.points[former]).all(axis=1)
    intact = _intact(old, done, np.where(still, former, -1))
    keys, middles, boxed = edge_nodes(old)
    raised = marked(len(old), np.concatenate([block.cells for block in old.source.extra_nodes]))
    changed = np.flatnonzero(~intact & raised[done.parents])
    if not len(changed):
        nodes_kept = carry(old, done, intact=intact).mesh.source.extra_nodes
        whole = replace(plain.uncut, source=replace(plain.source, extra_nodes=nodes_kept))
        return replace(done, mesh=whole.with_cuts(plain.cut_facets, plain.plus_sides))
    part = plain.cells.take(changed)
    blocks = [
        (shape, changed[alike], part.vertices[corners]) for shape, alike, corners in part.blocks()
    ]
    ends = np.vstack([rows[:, EDGES[shape.name]].reshape(-1, 2) for shape, _, rows in blocks])
    hosts = np.concatenate([np.repeat(cells, len(EDGES[s.name])) for s, cells, _ in blocks])
    _, first, which = np.unique(edge_key(*ends.T), return_index=True, return_inverse=True)
    ends, hosts = ends[first], hosts[first]
    found = np.where(still[ends].all(axis=1), positions(keys, edge_key(*former[ends].T)), -1)
    nodes, fresh = mapped(kept, mapped(middles, found)), np.flatnonzero(found < 0)
    nodes[fresh] = count + np.arange(len(fresh))
    added, start = [], 0
    for shape, cells, rows in blocks:
        table = nodes[which[start : start + len(cells) * len(EDGES[shape.name])]]
        table, start = table.reshape(len(cells), -1), start + len(table)
        if shape is shapes.PYRAMID:
            centres = nodes_between(old, former[rows[:, :4]])
            table = np.column_stack([table, kept[centres]]) if (centres >= 0).all() else table
        added.append(ExtraNodes(f"{shape.name}{shape.corners + table.shape[1]}", cells, table))

    stays = marked(len(old), done.parents[intact])
    used = marked(count + len(fresh), np.concatenate([block.nodes.ravel() for block in added]))
    before = []
    for block in old.source.extra_nodes:
        used[kept[block.nodes[stays[block.cells]]]] = True
        before.append(kept[block.nodes[~stays[block.cells]]].ravel())
    unused = np.unique(np.concatenate(before))
    order = refilled(count, unused[~used[unused]], len(fresh))
    index = np.full(count + len(fresh), -1)
    index[order] = np.arange(len(order))

    straight = means(count, np.arange(count)[:, None], ends[fresh])
    halves = straight[count:] @ done.weights
    where = locator(done, hosts[fresh], ends[fresh]) if locator else halves
    bulge = _bulge(sparse.vstack([done.weights, where], format="csr")[order], keys, middles, boxed)
    if exact:
        bulge += sparse.vstack(
            [sparse.csr_array(done.weights.shape), where - halves], format="csr"
        )[order]
    straight = straight[order]
    bare = Mesh(
        straight @ plain.points + bulge @ old.points,
        plain.cells.with_vertices(index[plain.cells.vertices]),
        plain.uncut_twin,
    )
    taken = index[:count]
    step = MeshMap(bare, np.arange(len(plain)), np.arange(len(plain.uncut_twin)), taken, straight)
    grown = carry(plain, step, intact=True).mesh
    result = carry(
        old,
        done.then(step),
        intact=intact,
        groups=dict(zip(old.groups, grown.groups, strict=False)),
        extra_nodes=[replace(block, nodes=index[block.nodes]) for block in added],
    )
    data = dict(result.mesh.point_data)
    data |= {name: _bent(data[name], values, bulge) for name, values in old.point_data.items()}
    grown = replace(grown, groups=_refound(old, grown))
    notes = *plain.source.notes, *_emptied(old, grown)
    source = replace(result.mesh.source, notes=notes, cracks=plain.source.cracks)
    mesh = replace(result.mesh, point_data=Data(data), groups=grown.groups, source=source)
    return replace(result, mesh=mesh.with_cuts(plain.cut_facets))


def _refound(old: Mesh, new: Mesh) -> tuple[Group, ...]:
    """The groups, in which a lost middle of an edge is replaced by the one node at its place."""
    from scipy.spatial import KDTree

    groups = list(new.groups)
    for index, (was, now) in enumerate(zip(old.groups, new.groups, strict=False)):
        if not was.dim and len(now) < len(was):
            gaps, nodes = KDTree(new.points).query(old.points[was.members[:, 0]], k=2)
            found = nodes[gaps[:, 0] < _AT_ITS_PLACE * gaps[:, 1], 0]
            groups[index] = replace(now, members=np.union1d(now.members, found)[:, None])
    return tuple(groups)


def _bent(linear: NDArray[Any], old: NDArray[Any], bulge: sparse.csr_array) -> NDArray[Any]:
    """Point data that were interpolated linearly, with what the nodes add. Labels get nothing."""
    if old.dtype.kind not in "fc":
        return linear
    bend = (bulge @ old.reshape(len(old), -1)).reshape(linear.shape)
    return np.asarray(linear + bend, old.dtype)


def _emptied(old: Mesh, new: Mesh) -> tuple[str, ...]:
    """A note on the sets of lone nodes that lost the middle of a changed edge."""
    pairs = zip(old.groups, new.groups, strict=False)
    names = [f"'{was.name}'" for was, now in pairs if not was.dim and len(now) < len(was)]
    if not names:
        return ()
    return (f"Mid-side nodes of the cells that changed have left {', '.join(names)}.",)


def _intact(old: Mesh, done: MeshMap, former: IntArray) -> BoolArray:
    """Which cells have the very corners of their parents."""
    cells = done.mesh.cells
    same = cells.kinds == old.cells.kinds[done.parents]
    alike = np.flatnonzero(same)
    corners, offsets = spans(cells.offsets, alike)
    theirs = old.cells.vertices[spans(old.cells.offsets, done.parents[alike])[0]]
    same[alike[owners(offsets)[former[cells.vertices[corners]] != theirs]]] = False
    return np.asarray(same)


def _bulge(
    where: sparse.csr_array, keys: IntArray, middles: IntArray, boxed: BoolArray
) -> sparse.csr_array:
    """What the nodes on the old edges add to linear interpolation at some places."""
    row = owners(where.indptr.astype(np.int64))
    second, offsets = spans(where.indptr.astype(np.int64), row)
    first = owners(offsets)
    first, second = first[first < second], second[first < second]
    columns = where.indices.astype(np.int64)
    edge = positions(keys, edge_key(columns[first], columns[second]))
    first, second, edge = first[edge >= 0], second[edge >= 0], edge[edge >= 0]
    a, b = where.data[first], where.data[second]
    shares = 4 * a * b / np.where(boxed[edge], np.abs(a) + np.abs(b), 1)
    entries = np.tile(row[first], 3), np.concatenate([middles[edge], *edge_ends(keys[edge])])
    return sparse.csr_array((np.r_[shares, -shares / 2, -shares / 2], entries), where.shape)


def _bending(old: Mesh, done: MeshMap) -> sparse.csr_array:
    """What the second-order nodes add to the linear weights of the added points."""
    new, count = done.mesh, len(old.points)
    hosts = np.zeros(len(new.points), np.int64)
    for block in new.source.extra_nodes:
        hosts[block.nodes] = done.parents[block.cells, None]
    hosts[new.cells.vertices] = done.parents[new.cells.corner_cells]
    hosts, straight = hosts[count:], done.weights[count:] @ old.points
    total = sparse.csr_array((len(hosts), count))
    for block in old.source.extra_nodes:
        shape, given, rows = shape_of(block), block.nodes.shape[1], np.full(len(old), -1)
        rows[block.cells] = np.arange(len(block.cells))
        within = np.flatnonzero(rows[hosts] >= 0)
        cells = hosts[within]
        at = located(shape, corner_points(old, shape, cells), straight[within])
        shares = bubbles(shape, at) @ completion(shape, given)
        entries = np.hstack([shares, -shares @ node_means(shape)[:given]])
        corners = old.cells.vertices[old.cells.offsets[cells, None] + np.arange(shape.corners)]
        columns = np.hstack([block.nodes[rows[cells]], corners])
        places = np.repeat(within, columns.shape[1]), columns.ravel()
        total += sparse.csr_array((entries.ravel(), places), total.shape)
    return total
