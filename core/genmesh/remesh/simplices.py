"""Turns some quads, polygons, hexes, prisms and pyramids into simplices, with pyramids between."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    mapped,
    owners,
    positions,
    set_keys,
    spans,
    stacked,
)
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.measures import cell_normals, dots, lengths, row_centres, triangle_areas
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, means
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.curved_cells import at_same_order
from genmesh.remesh.splice import Splice, marked, spliced


def is_simplex(cells: Cells) -> BoolArray:
    return np.asarray(cells.kinds == shapes.SIMPLICES[cells.dim].code)


def simplex_rows(mesh: Mesh, cells: IntArray) -> IntArray:
    """The vertex ids of some cells that are simplices."""
    if mesh.cells.shapes == (shapes.SIMPLICES[mesh.dim],):
        return mesh.cells.vertices.reshape(len(mesh), -1).take(cells, axis=0)
    return mapped(mesh.cells.vertices, mesh.cells.offsets[cells, None] + np.arange(mesh.dim + 1))


def simplex_facets(mesh: Mesh, cells: IntArray) -> IntArray:
    """The split facet opposite each corner of some cells that are simplices."""
    starts = mesh.cells.offsets if len(mesh.cells.shapes) == 1 else mesh.cells.facets.offsets
    return np.asarray(starts[cells, None] + np.arange(mesh.dim + 1))


def as_simplices(mesh: Mesh, cells: IntArray) -> MeshMap:
    """The mesh with some cells, ascending, as simplices. A note of its source says what changed.

    A solid gets a vertex at its centre, and a pyramid on each quad that faces a cell left whole.
    """
    cells = cells[~is_simplex(mesh.cells)[cells]]
    if not len(cells):
        return MeshMap.identity(mesh)
    chosen = mesh.cells.take(cells)
    if shapes.POLYHEDRON in chosen.shapes:
        raise MeshError(
            "General polyhedra cannot be split into tets. A fracture can still follow their facets."
        )
    kinds = " and ".join(
        counted(int((chosen.kinds == s.code).sum()), _singular(s), s.plural) for s in chosen.shapes
    )
    made = "triangles" if mesh.dim == 2 else "tets"
    if mesh.dim == 3 and len(cells) < np.count_nonzero(~is_simplex(mesh.cells)):
        made += ", with pyramids toward the cells left whole"
    notes = (*mesh.source.notes, f"{kinds} became {made}.")
    mesh = replace(mesh, source=replace(mesh.source, notes=notes))
    split = partial(_triangles if mesh.dim == 2 else _tets, chosen=cells)
    faces = chosen.table if mesh.dim == 2 else chosen.facet_vertices(np.arange(len(chosen.facets)))
    return at_same_order(mesh, split, partial(_on_quads, faces))


def _singular(shape: shapes.Shape) -> str:
    return "hex" if shape is shapes.HEXAHEDRON else shape.plural[:-1]


def _on_quads(faces: IntArray, done: MeshMap, cells: IntArray, ends: IntArray) -> sparse.csr_array:
    """Where the middles of new edges are in the old cells: a diagonal's is its quad's centre."""
    middles = means(len(done.mesh.points), ends) @ done.weights
    quads = faces[(faces >= 0).sum(axis=1) == 4, :4]
    if not len(quads):
        return middles
    keys = set_keys(np.vstack([quads[:, ::2], quads[:, 1::2], ends]))
    order = np.argsort(keys[: 2 * len(quads)])
    found = positions(keys[order], keys[2 * len(quads) :])
    rows = np.where(found < 0, len(quads) + np.arange(len(ends)), order[found] % len(quads))
    return sparse.vstack([means(len(done.kept), quads), middles], format="csr")[rows]


def _triangles(mesh: Mesh, chosen: IntArray) -> MeshMap:
    """A convex quad is halved, and anything else is clipped ear by ear, the best shaped first."""
    rows, parents, sides = [], [], []
    part = mesh.cells.take(chosen)
    for _, alike, corners in part.blocks():
        cells, loops = chosen[alike], part.vertices[corners]
        labels = mesh.cells.facets.offsets[cells, None] + np.arange(loops.shape[1])
        normals, each = cell_normals(mesh, cells), np.arange(len(cells))[:, None]
        while (size := loops.shape[1]) >= 3:
            tip = _best_ears(mesh.points[loops], normals)[:, None]
            turned = (tip + 1 + np.arange(size)) % size
            loops, labels = loops[each, turned], labels[each, turned]
            base = labels[:, 0] if size == 3 else np.full(len(cells), -1)
            rows.append(loops[:, [-2, -1, 0]])
            sides.append(np.column_stack([labels[:, -1], base, labels[:, -2]]))
            parents.append(cells)
            loops, labels = loops[:, :-1], labels[:, :-1]
            labels[:, -1] = -1
    new = Cells.of_shape(shapes.TRIANGLE, np.vstack(rows))
    none = sparse.csr_array((0, len(mesh.points)))
    within = np.vstack(sides).ravel()
    change = Splice(chosen, new, np.concatenate(parents), within, mesh.points[:0], none, {})
    return spliced(mesh, change)


def _best_ears(loops: FloatArray, normals: FloatArray) -> IntArray:
    """The corner of each polygon (n, k, 3) whose triangle is best shaped and holds no other."""
    size = loops.shape[1]
    ears = np.stack([np.roll(loops, 1, axis=1), loops, np.roll(loops, -1, axis=1)], axis=2)
    sides, up = np.roll(ears, -1, axis=2) - ears, normals[:, None]
    areas = dots(np.cross(sides[:, :, 0], sides[:, :, 1]), up)
    shape = areas / np.maximum(dots(sides, sides).sum(axis=2), np.finfo(float).tiny)
    if size == 4:
        return np.asarray(np.minimum(shape, np.roll(shape, 2, axis=1)).argmax(axis=1))
    for step in range(2, size - 1):
        other = np.roll(loops, -step, axis=1)[:, :, None]
        turns = dots(np.cross(sides, other - ears), up[:, None])
        shape[(turns >= -1e-6 * np.abs(areas)[..., None]).all(axis=2)] = -np.inf
    return np.asarray(shape.argmax(axis=1))


def _tets(mesh: Mesh, chosen: IntArray) -> MeshMap:
    split, count = mesh.cells.facets, len(mesh.points)
    facets, offsets = spans(split.offsets, chosen)
    faces, owner = mesh.cells.facet_vertices(facets)[:, :4], owners(offsets)
    twins, is_quad = mesh.uncut_twin[facets], faces[:, 3] >= 0
    whole = is_quad & (twins >= 0) & ~marked(len(mesh), chosen)[split.cell[twins]]
    halved = np.flatnonzero(is_quad & ~whole)
    bases = np.vstack([faces[~is_quad, :3], _halves(mesh.points, faces[halved])])
    under = np.r_[np.flatnonzero(~is_quad), halved, halved]
    tets = np.column_stack([bases[:, [0, 2, 1]], count + owner[under]])
    pyramids = np.column_stack([faces[whole][:, [0, 3, 2, 1]], count + owner[whole]])
    within = np.full((len(tets), 4), -1), np.full((len(pyramids), 5), -1)
    within[0][:, 3], within[1][:, 0] = facets[under], facets[whole]
    parts = Cells.of_shape(shapes.TETRA, tets), Cells.of_shape(shapes.PYRAMID, pyramids)
    corners = mesh.cells.take(chosen).table
    centres = row_centres(mesh.points, corners)
    at = np.vstack([mesh.points, centres])[tets]
    turned = dots(triangle_areas(at[:, :3]), at[:, 3] - at[:, 0]) > 0
    share = np.bincount(owner[under], turned) / np.maximum(np.bincount(owner[under]), 1)
    if len(bent := chosen[np.flatnonzero((share > 0) & (share < 1))]):
        raise MeshError(
            f"Cell {mesh.source.file_elements(len(mesh))[bent[0]]} cannot be split into tets: it "
            "is so distorted that its centre does not see all of its faces."
        )
    change = Splice(
        chosen,
        Cells.joined([part for part in parts if len(part)]),
        chosen[np.r_[owner[under], owner[whole]]],
        np.r_[within[0].ravel(), within[1].ravel()],
        centres,
        means(count, corners),
        _split_groups(mesh, faces[halved]),
    )
    return spliced(mesh, change)


def _halves(points: FloatArray, quads: IntArray) -> IntArray:
    """The first halves of some quads, then the second, whichever way round they are listed."""
    even, odd = (lengths(points[quads[:, i]] - points[quads[:, i + 2]]) for i in (0, 1))
    at_odd = np.where(
        np.abs(even - odd) < 0.05 * (even + odd), quads.argmin(axis=1) % 2, odd < even
    )
    quads = np.where(at_odd[:, None], np.roll(quads, 1, axis=1), quads)
    return np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])


def _split_groups(mesh: Mesh, quads: IntArray) -> dict[Group, IntArray]:
    groups = {}
    for group in mesh.groups:
        if group.dim == 2 and group.members.shape[1] > 3:
            keys = set_keys(stacked([quads, group.members]))
            halved = np.isin(keys[len(quads) :], keys[: len(quads)])
            if halved.any():
                halves = _halves(mesh.points, group.members[halved, :4])
                whole = [] if halved.all() else [group.members[~halved]]
                groups[group] = stacked([*whole, halves])
    return groups
