"""Keeps a second-order mesh second-order, and curved, through a local change of its cells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from genmesh.base.arrays import BoolArray, IntArray, mapped, owners, positions, spans
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.data import Data
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import ExtraNodes
from genmesh.remesh.edges import edge_ends, edge_key
from genmesh.remesh.second_order import nodes_between, vertices_round
from genmesh.remesh.splice import marked, refilled
from genmesh.spaces.lagrange.curved import is_second_order, shape_of

Locator = Callable[[MeshMap, IntArray, IntArray], sparse.csr_array]
"""For a map, some of its cells, and the ends of an edge of each: the middles, as means of the
corners of one old cell."""

_EDGES = {
    shape.name: np.array([row for row in rows if len(row) == 2])
    for shape, rows in shapes.SECOND_ORDER.items()
}
"""The edges in the order of their nodes."""
_AT_ITS_PLACE = 1e-6
"""A node is at a place if the next nearest is farther by the inverse of this."""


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
    ends = np.vstack([rows[:, _EDGES[shape.name]].reshape(-1, 2) for shape, _, rows in blocks])
    hosts = np.concatenate([np.repeat(cells, len(_EDGES[s.name])) for s, cells, _ in blocks])
    _, first, which = np.unique(edge_key(*ends.T), return_index=True, return_inverse=True)
    ends, hosts = ends[first], hosts[first]
    found = np.where(still[ends].all(axis=1), positions(keys, edge_key(*former[ends].T)), -1)
    nodes, fresh = mapped(kept, mapped(middles, found)), np.flatnonzero(found < 0)
    nodes[fresh] = count + np.arange(len(fresh))
    added, start = [], 0
    for shape, cells, rows in blocks:
        table = nodes[which[start : start + len(cells) * len(_EDGES[shape.name])]]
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
    for name, values in old.point_data.items():
        if values.dtype.kind == "f":
            bend = (bulge @ values.reshape(len(values), -1)).reshape(data[name].shape)
            data[name] = (data[name] + bend).astype(values.dtype)
    grown = replace(grown, groups=_refound(old, grown))
    notes = *plain.source.notes, *_emptied(old, grown)
    source = replace(result.mesh.source, notes=notes, cracks=plain.source.cracks)
    mesh = replace(result.mesh, point_data=Data(data), groups=grown.groups, source=source)
    return replace(result, mesh=mesh.with_cuts(plain.cut_facets))


def _refound(old: Mesh, new: Mesh) -> tuple[Group, ...]:
    """The groups, in which a lost middle of an edge is replaced by the one node at its place."""
    groups = list(new.groups)
    for index, (was, now) in enumerate(zip(old.groups, new.groups, strict=False)):
        if not was.dim and len(now) < len(was):
            gaps, nodes = KDTree(new.points).query(old.points[was.members[:, 0]], k=2)
            found = nodes[gaps[:, 0] < _AT_ITS_PLACE * gaps[:, 1], 0]
            groups[index] = replace(now, members=np.union1d(now.members, found)[:, None])
    return tuple(groups)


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


def edge_nodes(mesh: Mesh) -> tuple[IntArray, IntArray, BoolArray]:
    """The keys of the edges that have a node, ascending; those nodes; and which are of boxes."""
    keys, nodes, boxed = [], [], []
    for block in sorted(mesh.source.extra_nodes, key=lambda b: not b.type.startswith("t")):
        shape = shape_of(block)
        count = len(_EDGES[shape.name])
        keys.append(edge_key(*vertices_round(mesh, shape, block.cells, count).T))
        nodes.append(block.nodes[:, :count].ravel())
        boxed.append(np.full(len(keys[-1]), not shape.is_simplex))
    held = np.flatnonzero(np.concatenate(nodes) >= 0)
    found, first = np.unique(np.concatenate(keys)[held], return_index=True)
    return found, np.concatenate(nodes)[held[first]], np.concatenate(boxed)[held[first]]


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
