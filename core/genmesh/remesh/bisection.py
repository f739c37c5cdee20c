"""Local refinement by halving edges. The mesh stays conforming, and both sides of a cut match."""

from functools import partial

import numpy as np

from genmesh.base.arrays import (
    NO_INDICES,
    FloatArray,
    IntArray,
    distinct,
    positions,
    stacked,
)
from genmesh.errors import MeshError
from genmesh.geometry.measures import dots
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, means
from genmesh.mesh.mesh import Mesh, refuse_violations
from genmesh.remesh.curved_cells import at_same_order
from genmesh.remesh.edges import (
    corner_count,
    edge_ends,
    edge_key,
    edge_keys,
    split_simplices,
)
from genmesh.remesh.simplices import as_simplices, is_simplex, simplex_facets, simplex_rows
from genmesh.remesh.splice import Splice, marked, spliced, touching
from genmesh.remesh.true_shapes import onto_shapes


def bisect(mesh: Mesh, edges: IntArray) -> MeshMap:
    """Halve just these edges, given as rows of two vertex ids. Only simplices may have them.

    Old points and the cells that are not split keep their places. New vertices lie on the curved
    geometry of a second-order mesh, and on the true shapes and fronts of the knife's cracks.
    """
    refuse_violations(mesh)
    keys = distinct(edge_key(*np.asarray(edges, np.int64).reshape(-1, 2).T))
    if np.isin(keys, _locked_edges(mesh)).any():
        raise MeshError("Only the edges of segments, triangles and tets can be halved.")
    return _halved(mesh, keys)


def refine_cells(mesh: Mesh, cells: IntArray, *, all_edges: bool = False) -> MeshMap:
    """Halve the longest edge of some cells, or all their edges, and as many more as keep shapes.

    A cell or facet that loses an edge loses its longest first, so angles stay bounded over any
    number of rounds. Cells of other shapes become simplices where they touch the chosen ones.
    """
    refuse_violations(mesh)
    cells, before = np.asarray(cells), None
    cells = np.flatnonzero(cells) if cells.dtype == bool else cells.astype(np.int64)
    if not len(cells) or not mesh.dim:
        return MeshMap.identity(mesh)
    if not is_simplex(mesh.cells).all():
        near = marked(len(mesh.points), mesh.cells.take(cells).vertices)
        before = as_simplices(mesh, touching(mesh.cells, near))
        mesh, cells = before.mesh, before.children_of_cells(cells)
    keys = edge_keys(simplex_rows(mesh, cells))
    wanted = distinct(keys if all_edges else _longest(mesh.points, keys))
    done = _halved(mesh, _closure(mesh, wanted))
    return before.then(done) if before else done


def _locked_edges(mesh: Mesh) -> IntArray:
    """The keys of the edges that simplices share with other cells, among others, ascending."""
    plain = is_simplex(mesh.cells)
    if plain.all():
        return NO_INDICES
    near = touching(mesh.cells, marked(len(mesh.points), simplex_rows(mesh, np.flatnonzero(plain))))
    others = mesh.cells.take(near[~plain[near]])
    return distinct(edge_key(*others.vertices[others.split(1).corners].T))


def _squares(points: FloatArray, keys: IntArray) -> FloatArray:
    first, second = edge_ends(keys)
    along = points.take(first, axis=0) - points.take(second, axis=0)
    return dots(along, along)


def _longest(points: FloatArray, keys: IntArray) -> IntArray:
    """The longest edge in each row of keys; of equals, that with the highest key."""
    squares = _squares(points, keys)
    return np.asarray(np.where(squares == squares.max(axis=-1)[..., None], keys, -1).max(axis=-1))


def _closure(mesh: Mesh, keys: IntArray) -> IntArray:
    """Some edges, and the longest of every cell and triangle that has one of them, and so on."""
    locked, count = _locked_edges(mesh), len(mesh.points)
    rows = simplex_rows(mesh, np.flatnonzero(is_simplex(mesh.cells)))
    groups = [[0, 1, 3], [0, 2, 4], [1, 2, 5], [3, 4, 5]] if mesh.dim == 3 else [slice(None)]
    found = new = keys[positions(locked, keys) < 0]
    while len(new) and mesh.dim > 1:
        is_end = marked(count, np.concatenate(edge_ends(new)))
        edges = edge_keys(rows[corner_count(is_end, rows) > 1])
        hit = positions(new, edges) >= 0
        sets = [edges[:, group][hit[:, group].any(axis=1)] for group in groups]
        new = _longest(mesh.points, np.vstack(sets))
        if mesh.dim == 3:
            new = np.r_[new, _longest(mesh.points, edges[hit.any(axis=1)])]
        new = distinct(new)
        new = new[(positions(found, new) < 0) & (positions(locked, new) < 0)]
        found = np.sort(np.r_[found, new], stable=True)
    return found


def _halved(mesh: Mesh, keys: IntArray) -> MeshMap:
    if not len(keys):
        return MeshMap.identity(mesh)
    return onto_shapes(mesh, at_same_order(mesh, partial(_split, keys=keys)))


def _split(mesh: Mesh, keys: IntArray) -> MeshMap:
    count, ends = len(mesh.points), np.column_stack(edge_ends(keys))
    is_end, shape = marked(count, ends), shapes.SIMPLICES[mesh.dim]
    ranks = np.empty(len(keys), np.int64)
    ranks[np.argsort(_squares(mesh.points, keys), stable=True)] = np.arange(len(keys))
    cells = touching(mesh.cells, is_end)
    cells = cells[is_simplex(mesh.cells)[cells]]
    rows = simplex_rows(mesh, cells)
    hit = np.flatnonzero(corner_count(is_end, rows) > 1)
    found = positions(keys, edge_keys(rows[hit]))
    if not marked(len(keys) + 1, found)[:-1].all():
        raise MeshError("Only edges that the cells have can be halved.")
    hit = hit[found.max(axis=1) >= 0]
    cells, rows = cells[hit], rows[hit]
    sides = simplex_facets(mesh, cells)
    children, parents, sides = split_simplices(rows, keys, ranks, count, sides)
    groups: dict[Group, IntArray] = {}
    for group in mesh.groups:
        if 0 < group.dim < mesh.dim and len(group):
            plain = (group.members >= 0).sum(axis=1) == group.dim + 1
            members = group.members[plain, : group.dim + 1]
            halves = split_simplices(members, keys, ranks, count)[0]
            if len(halves) > len(members):
                groups[group] = halves if plain.all() else stacked([group.members[~plain], halves])
    weights = means(count, ends)
    new = Cells.of_shape(shape, children)
    middles = weights @ mesh.points
    return spliced(
        mesh, Splice(cells, new, cells[parents], sides.ravel(), middles, weights, groups)
    )
