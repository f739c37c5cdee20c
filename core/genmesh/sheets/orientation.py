"""Listing the corners of each box so that its axes follow the directions of its sheets."""

from functools import cache, partial

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.inside_out import inside_out, inverted_cells
from genmesh.mesh.cells import Cells
from genmesh.mesh.corner_order import moved_facets, with_corners
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent
from genmesh.remesh.first_order import at_first_order
from genmesh.sheets.boxes import BOX, PLACES, box_vertices
from genmesh.sheets.classes import Sheets, find


def orient(mesh: Mesh, *, progress: Progress = silent) -> Mesh:
    """The mesh with the corners of its quads or hexes reordered so that it `is_consistent`.

    Those cells come out with positive volumes. Cells, cuts and groups keep their places.
    """
    return oriented(mesh, progress).mesh


def oriented(mesh: Mesh, progress: Progress = silent) -> MeshMap:
    """The map to that mesh."""
    progress(0.0, "finding the sheets")
    # Directions that also agree across the fracture stay right when it is uncut.
    sheets = find(mesh.uncut)
    if sheets.moebius.any():
        sheets = find(mesh)
        check_orientable(sheets)
    progress(0.6, "turning the cells")
    return at_first_order(mesh, partial(_turned, sheets))


def _turned(sheets: Sheets, mesh: Mesh) -> MeshMap:
    dim, boxes = mesh.dim, sheets.boxes
    cells, rows = mesh.cells, box_vertices(mesh.cells, boxes)
    inverted = (
        inside_out(BOX[3], mesh.points, rows) if dim == 3 else inverted_cells(mesh.uncut)[boxes]
    )
    symmetry = inverted.astype(np.uint8) << dim
    for axis in range(dim):
        symmetry |= sheets.graph.flipped[axis::dim].astype(np.uint8) << axis
    orders, moves = _symmetries(dim)
    rows = np.take_along_axis(rows, orders[symmetry], axis=1)
    if len(boxes) == len(mesh):
        vertices, moved = rows.ravel(), (2 * dim * boxes[:, None] + moves[symmetry]).ravel()
    else:
        vertices, moved = cells.vertices.copy(), np.arange(len(mesh.uncut_twin))
        vertices[cells.offsets[boxes, None] + np.arange(2**dim)] = rows
        starts = cells.facets.offsets[boxes, None]
        moved[starts + np.arange(2 * dim)] = starts + moves[symmetry]
    return with_corners(mesh, vertices, moved)


def check_orientable(sheets: Sheets) -> None:
    """Raise a `MeshError` that says where the first Möbius sheet is, if there is one."""
    if count := int(sheets.moebius.sum()):
        loop, numbers = sheets.loop(int(sheets.moebius.argmax())), sheets.mesh.source.cell_numbers
        raise MeshError(
            f"The edges cannot be oriented: the mesh has {counted(count, 'Möbius sheet')}. An "
            f"edge carried round a loop of {len(loop):,} cells through cell "
            f"{loop[0] if numbers is None else numbers[loop[0]]} comes back reversed. "
            "Repair the mesh first."
        )


@cache
def _symmetries(dim: int) -> tuple[IntArray, IntArray]:
    """The old corner at each new one, and the new number of each old facet, by symmetry.

    Bit a of a symmetry reverses axis a. The next bit asks for the other handedness.
    """
    places = PLACES[: 2**dim, :dim]
    box = Cells.of_shape(BOX[dim], np.arange(2**dim)[None])
    orders = []
    for symmetry in range(2 ** (dim + 1)):
        # Exchanging two axes changes the handedness and the direction of no edge.
        axes = [1, 0, 2] if symmetry.bit_count() % 2 else [0, 1, 2]
        old = places[:, axes[:dim]] ^ (symmetry >> np.arange(dim) & 1)
        orders.append((old[:, None] == places).all(axis=2).argmax(axis=1))
    return np.array(orders), np.array([moved_facets(box, order) for order in orders])
