"""Halving the Möbius sheets, each of which becomes one sheet that goes round twice."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, positions
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components
from genmesh.progress import Progress, silent
from genmesh.remesh.first_order import at_first_order
from genmesh.remesh.refinement import split
from genmesh.remesh.templates import Node, Template, halved_box
from genmesh.sheets.boxes import BOX, PARALLEL, box_vertices
from genmesh.sheets.classes import Sheets, find

_INSTEAD = "Refine the whole mesh instead, which also leaves no Möbius sheet."


def repair(mesh: Mesh, *, progress: Progress = silent) -> MeshMap:
    """Split the cells along the Möbius sheets, into 2, 4 or 8, so that none is left (Theorem 15).

    The split carries on across a fracture, so that its two sides still match.
    """
    progress(0.0, "finding the sheets")
    sheets = find(mesh)
    if not sheets.moebius.any():
        return MeshMap.identity(mesh)
    progress(0.3, "splitting the cells")
    return at_first_order(mesh, partial(_split_along, sheets))


def _split_along(sheets: Sheets, mesh: Mesh) -> MeshMap:
    halved = _halved_edges(mesh, sheets)
    _check_other_shapes(mesh, halved)
    return split(mesh, partial(_halving, halved))


def _keys(ends: IntArray, points: FloatArray) -> IntArray:
    return np.asarray(ends.min(axis=-1) * len(points) + ends.max(axis=-1))


def _halved_edges(mesh: Mesh, sheets: Sheets) -> IntArray:
    """The keys of the Möbius edges, and of all edges parallel to them if cuts are ignored.

    Ordinary edges are meant here: whichever cells share one must all halve it, paired or not.
    """
    keys = _keys(box_vertices(mesh.cells, sheets.boxes)[:, PARALLEL[mesh.dim]], mesh.points)
    known, edge = np.unique(keys.ravel(), return_inverse=True)
    sheet = np.repeat(sheets.labels.ravel(), keys.shape[2])
    joined = components(len(sheets) + len(known), sheet, len(sheets) + edge)
    twisted = distinct(joined[: len(sheets)][sheets.moebius])
    return known[positions(twisted, joined[len(sheets) :]) >= 0]


def _check_other_shapes(mesh: Mesh, halved: IntArray) -> None:
    cells = mesh.cells
    for shape in cells.shapes:
        if not shape.corners:
            raise MeshError(f"A mesh with {shape.plural} cannot be split along sheets alone.")
        if shape is not BOX[mesh.dim]:
            edges = cells.split(1)
            ends = cells.vertices[edges.corners[cells.kinds[edges.cell] == shape.code]]
            if (positions(halved, _keys(ends, mesh.points)) >= 0).any():
                raise MeshError(
                    f"A Möbius sheet ends on {shape.plural}, which cannot be split along it. "
                    + _INSTEAD
                )


def _halving(
    halved: IntArray, points: FloatArray, cells: Cells
) -> Iterator[tuple[IntArray, Template]]:
    for shape, chosen, corners in cells.blocks():
        if shape not in BOX.values():
            whole = tuple(Node([corner]) for corner in range(corners.shape[1]))
            if shape is shapes.POLYGON:
                raise MeshError(f"A group of polygons cannot be split along sheets. {_INSTEAD}")
            yield chosen, Template(shape.facets, ((shape, whole),))
            continue
        keys = _keys(cells.vertices[corners][:, PARALLEL[shape.dim]], points)
        axes = positions(halved, keys).min(axis=2) >= 0
        cases = axes @ (1 << np.arange(shape.dim))
        for case in distinct(cases):
            alike = np.flatnonzero(cases == case)
            yield chosen[alike], halved_box(shape, tuple(axes[alike[0]].tolist()))
