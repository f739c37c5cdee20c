"""Which edges, facets and cells a set of nodes stands for.

It covers those whose corners it holds, but for shortcuts. The nodes of two sides that meet at a
corner include all three of the triangle there, and yet they stand for the sides alone.
"""

from typing import Protocol

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, spans, sums
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.components import components
from genmesh.mesh.topology.pairing import pair_by_vertices, paired_facets, restrict

_RIDGE = np.radians(30)
"""A surface that bends by more than this has a ridge, which parts two of its faces."""


class _Mesh(Protocol):
    """What is needed of a mesh, which itself needs this module to cut along nodes."""

    @property
    def points(self) -> FloatArray: ...
    @property
    def cells(self) -> Cells: ...
    @property
    def uncut_twin(self) -> IntArray: ...
    @property
    def dim(self) -> int: ...


def spanned_facets(mesh: _Mesh, nodes: IntArray) -> IntArray | None:
    """The ids of the interior facets that a set of nodes covers, or None if it is a region."""
    cells, held = mesh.cells, np.zeros(len(mesh.points) + 1, bool)
    held[nodes] = held[-1] = True
    if held[cells.used_vertices].all():
        return None
    near = cells.around(cells.used_vertices[held[cells.used_vertices]])
    facets = spans(cells.facets.offsets, near)[0]
    rows = cells.facet_vertices(facets)
    whole = held[rows].all(axis=1)
    if not (inner := whole & (mesh.uncut_twin[facets] > facets)).any():
        return facets[inner]
    owner = cells.facets.cell[facets]
    in_full_cell = np.bincount(owner, ~whole)[owner] == 0
    if len(distinct(rows[in_full_cell].ravel())) == len(distinct(rows[whole].ravel())):
        return None
    facets, rows = facets[inner], rows[inner]
    row, column = np.nonzero(rows >= 0)
    shape = len(rows), len(mesh.points)
    centres = sparse.csr_array((1 / np.bincount(row)[row], (row, rows[row, column])), shape)
    return np.sort(facets[covered(mesh, nodes, centres)])


def covered(mesh: _Mesh, nodes: IntArray, weights: sparse.csr_array) -> BoolArray:
    """Which of some places, given as means of points, lie on what a set of nodes covers.

    Cuts play no part, so that cutting and refining can be done in either order.
    """
    # One more entry answers for the -1 that pads a row.
    held = np.zeros(len(mesh.points) + 1, bool)
    held[nodes] = held[-1] = True
    found = _all_in(held, weights)
    if not found.any() or held[mesh.cells.used_vertices].all():
        return found
    if mesh.dim < 2:
        # The points of a curve are its facets, and a group of facets must stay what it is.
        return np.zeros_like(found)
    cells, twin, facets = restrict(mesh.cells, mesh.uncut_twin, _touching(mesh.cells, held))
    outer = mesh.uncut_twin[facets] < 0
    levels = []
    if mesh.dim == 3:
        levels.append((cells, twin, outer))
        cells = Cells.of_rows(2, cells.facet_vertices(np.flatnonzero(outer)))
        cells = cells.take(_touching(cells, held))
        twin = pair_by_vertices(cells)
        outer = twin < 0
    if len(cells):
        levels.append((cells, twin, outer | _ridges(mesh.points, cells, twin)))
    on_rim, faces = np.zeros_like(held), []
    for cells, twin, rim in levels:
        solid, rows = _solid_cells(cells, twin, rim, held)
        on_rim[rows] = True
        faces += [cells.take(solid), *([Cells.of_rows(1, rows)] if cells.dim == 2 else [])]
    # What has a corner off the rims is no shortcut between them.
    doubtful = np.flatnonzero(found & _all_in(on_rim, weights) & (np.diff(weights.indptr) > 1))
    found[doubtful] = False
    for part in faces:
        found[doubtful[_lying_on(part, weights[doubtful])]] = True
    return found


def _all_in(held: BoolArray, weights: sparse.csr_array) -> BoolArray:
    return np.logical_and.reduceat(held[weights.indices], weights.indptr[:-1])


def _touching(cells: Cells, held: BoolArray) -> IntArray:
    return np.flatnonzero(np.logical_or.reduceat(held[cells.vertices], cells.offsets[:-1]))


def _ridges(points: FloatArray, surface: Cells, twin: IntArray) -> BoolArray:
    cell = surface.facets.cell
    ends = points[surface.vertices[surface.facets.corners]]
    ends -= points[surface.vertices[surface.offsets[cell]], None]
    normals = sums(cell, np.cross(ends[:, 0], ends[:, 1]), len(surface))
    here, there = normals[cell], normals[cell[twin]]
    sines, cosines = np.linalg.norm(np.cross(here, there), axis=1), (here * there).sum(axis=1)
    return np.asarray((twin >= 0) & (sines > np.tan(_RIDGE) * np.abs(cosines)))


def _solid_cells(
    cells: Cells, twin: IntArray, rim: BoolArray, held: BoolArray
) -> tuple[IntArray, IntArray]:
    """The cells that the set fills, and the vertices of the facets of the rim that it holds.

    A clump of cells with every corner in the set is a shortcut, and not filled, if those facets
    account for all of its corners and also go on beyond it.
    """
    cell, facets = cells.facets.cell, np.flatnonzero(rim)
    rows = cells.facet_vertices(facets)
    whole = held[rows].all(axis=1)
    rows, hosts = rows[whole], cell[facets[whole]]
    off_rim = np.ones_like(held)
    off_rim[rows] = False
    full = np.logical_and.reduceat(held[cells.vertices], cells.offsets[:-1])
    links = paired_facets(np.where(rim, -1, twin))
    near, far = cell[links], cell[twin[links]]
    patch = components(len(cells), near, far)
    clump = components(len(cells), *(side[full[near] & full[far]] for side in (near, far)))
    deep = np.bincount(clump[cells.corner_cells], off_rim[cells.vertices])[clump] > 0
    own, every = (np.bincount(by[hosts], minlength=len(cells))[by] for by in (clump, patch))
    return np.flatnonzero(full & (deep | (own == every))), rows


def _lying_on(faces: Cells, weights: sparse.csr_array) -> IntArray:
    """The rows of weights whose points are all corners of one face, perhaps with repeats."""
    shape = len(faces), weights.shape[1]
    corners = sparse.csr_array((np.ones(len(faces.vertices)), faces.vertices, faces.offsets), shape)
    shared = ((weights != 0) @ corners.T).tocoo()
    return np.asarray(shared.row[shared.data >= np.diff(weights.indptr)[shared.row]])
