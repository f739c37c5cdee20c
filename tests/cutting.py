"""Meshes for the knife and for bisection, and what must hold of their results."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np

from genmesh import Mesh
from genmesh.geometry.measures import cell_normals, cones, lengths, row_areas
from genmesh.io.node_orders import between
from genmesh.mesh.data import Data
from genmesh.mesh.source import ExtraNodes, Source

SLOPE = np.array([1.0, -2.0, 0.5])


def block(dim, n, *, boxes=False, jitter=0.0, seed=0):
    """The unit square or cube with two regions, a side as a group, and linear data."""
    index = np.arange((n + 1) ** dim).reshape((n + 1,) * dim)
    points = np.array(list(product(range(n + 1), repeat=dim))) / n
    free = (points > 0) & (points < 1)
    free[:, 0] &= points[:, 0] != 0.5
    points += free * np.random.default_rng(seed).uniform(-jitter, jitter, points.shape) / n

    def at(corner):
        return index[tuple(slice(c, n + c) for c in corner[:dim])].ravel()

    if boxes:
        ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
        rows = np.column_stack([at((*xy, z)) for z in range(dim - 1) for xy in ring])
    else:
        parts = []
        for order in permutations(np.eye(dim, dtype=int)):
            path = [np.zeros(dim, int), *np.cumsum(order, axis=0)]
            if np.linalg.det(order) < 0:
                path[:2] = path[1::-1]
            parts.append(np.column_stack([at(corner) for corner in path]))
        rows = np.vstack(parts)
    name = [["triangle", "tetra"], ["quad", "hexahedron"]][boxes][dim - 2]
    bare = Mesh.from_cells(points, {name: rows})
    outer = bare.cells.facet_vertices(bare.outer_facets)
    groups = {
        "left": np.flatnonzero(points[rows, 0].mean(axis=1) < 0.5),
        "floor": outer[(points[outer, 1] == 0).all(axis=1)],
    }
    return Mesh.from_cells(points, {name: rows}, groups, point_data={"u": bare.points @ SLOPE})


def second_order(mesh, bend=lambda points: points, full=False):
    """A mesh of one shape with nodes on its edges, or all of them, after a map of space."""
    (shape,), rows = mesh.cells.shapes, mesh.cells.table
    points, known, table = list(mesh.points), {}, []
    sets = [corners for corners in between(shape.name) if full or len(corners) == 2]
    for row in rows:
        for key in (frozenset(row[corners]) for corners in sets):
            if key not in known:
                known[key] = len(points)
                points.append(mesh.points[list(key)].mean(axis=0))
            table.append(known[key])
    kind = f"{shape.name}{shape.corners + len(sets)}"
    nodes = ExtraNodes(kind, np.arange(len(rows)), np.reshape(table, (len(rows), -1)))
    points = bend(np.array(points))
    data = Data({"u": points @ SLOPE})
    return replace(mesh, points=points, source=Source(extra_nodes=(nodes,)), point_data=data)


def sizes(mesh):
    """The signed volume, or area seen from above, of each cell."""
    if mesh.dim == 2:
        return cell_normals(mesh, np.arange(len(mesh)))[:, 2]
    rows = mesh.cells.facet_vertices(np.arange(len(mesh.uncut_twin)))
    cell = mesh.cells.facets.cell
    apexes = mesh.points[mesh.cells.vertices[mesh.cells.offsets[cell]]]
    return np.bincount(cell, cones(mesh.points, rows, apexes)[1])


def extent(mesh, rows):
    """The total length or area of some facets."""
    if mesh.dim == 2:
        return lengths(mesh.points[rows[:, 0]] - mesh.points[rows[:, 1]]).sum()
    return lengths(row_areas(mesh.points, rows)).sum()


def group(mesh, name):
    return next(g.members for g in mesh.groups if g.name == name)


def smallest_angle(mesh):
    """Between two facets of a simplex, in degrees."""
    table = mesh.cells.table
    corners = mesh.points[table[mesh.cells.sizes == mesh.dim + 1, : mesh.dim + 1]]
    slopes = np.linalg.pinv(corners[:, 1:] - corners[:, :1]).swapaxes(1, 2)
    slopes = np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)
    slopes /= lengths(slopes)[..., None]
    pairs = combinations(range(mesh.dim + 1), 2)
    cosine = max(-(slopes[:, i] * slopes[:, j]).sum(axis=1).min() for i, j in pairs)
    return np.degrees(np.arccos(min(cosine, 1)))


def assert_same_body(old, new, *, data=True):
    """A block's cells still fill it, and its skin, regions, groups and data are what they were."""
    new.validate()
    assert sizes(new).min() > 0
    assert np.isclose(sizes(new).sum(), sizes(old).sum(), rtol=1e-10)
    for measure in (
        lambda m: extent(m, m.cells.facet_vertices(m.outer_facets)),
        lambda m: extent(m, group(m, "floor")),
        lambda m: sizes(m)[group(m, "left")].sum(),
    ):
        assert np.isclose(measure(new), measure(old), rtol=1e-10)
    new.cut("floor")
    assert not data or np.allclose(new.point_data["u"], new.points @ SLOPE, rtol=0, atol=1e-8)
    nodes = [block.nodes.ravel() for block in new.source.extra_nodes]
    assert len(np.unique(np.concatenate([new.cells.vertices, *nodes]))) == len(new.points)
