"""Fields given cell by cell: all that drawing and probing need to know of a method."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray, IntArray, averages
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh


class Piecewise(Protocol):
    """One field, or several at once. It holds no mesh, so it is cheap to send between processes."""

    @property
    def degree(self) -> int:
        """The polynomial degree within a cell, which says how finely to draw it."""

    def evaluate(self, mesh: Mesh, cells: IntArray, points: FloatArray) -> FloatArray:
        """The values at points (n, 3), each seen from its own cell (n,): shape (n,) or (n, fields).

        `mesh` is any cut of the mesh that the field was made on.
        """


def at_vertices(mesh: Mesh, field: Piecewise) -> FloatArray:
    """The mean of a field over the cells at each generalized vertex."""
    labels, cells = mesh.subfacets(0).labels, mesh.cells
    values = field.evaluate(mesh, cells.corner_cells, mesh.points[cells.vertices])
    return averages(labels, values, len(mesh.subfacets(0)))


def checked_places(mesh: Mesh, cells: ArrayLike, points: ArrayLike) -> tuple[IntArray, FloatArray]:
    """A caller's cells and points, with shapes (n,) and (n, 3). One of either serves for all."""
    try:
        chosen, at = np.atleast_1d(cells), np.atleast_2d(np.asarray(points, np.float64))
        count = np.broadcast_shapes(chosen.shape, at.shape[:-1])
    except (TypeError, ValueError):
        count = ()
    if len(count) != 1 or at.shape[1] > 3:
        raise MeshError("Give cells of shape (n,) and a point in each, of shape (n, 2) or (n, 3).")
    if chosen.size and (
        chosen.dtype.kind not in "iu" or chosen.min() < 0 or chosen.max() >= len(mesh)
    ):
        raise MeshError(f"Cells must be whole numbers from 0 to {len(mesh) - 1}.")
    at = np.pad(at, ((0, 0), (0, 3 - at.shape[1])))
    return np.broadcast_to(chosen.astype(np.int64), count), np.broadcast_to(at, (*count, 3))
