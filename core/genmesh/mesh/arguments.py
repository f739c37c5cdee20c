"""Turning what a caller passes into arrays, or into a message that names the fault."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray, IntArray, flattened, offsets_of, padded
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells


def checked_points(points: ArrayLike) -> FloatArray:
    """A copy of the points with three finite coordinates each."""
    try:
        given = np.asarray(points, np.float64)
    except (TypeError, ValueError) as error:
        raise MeshError(f"Points must be rows of numbers: {error}.") from error
    if given.ndim != 2 or not 1 <= given.shape[1] <= 3:
        raise MeshError(f"Points must have shape (n, 1), (n, 2) or (n, 3), not {given.shape}.")
    if not np.isfinite(given).all():
        point = np.flatnonzero(~np.isfinite(given).all(axis=1))[0]
        raise MeshError(f"Point {point} has a coordinate that is not a finite number.")
    return np.pad(given, ((0, 0), (0, 3 - given.shape[1])))


def checked_rows(rows: Any, what: str) -> IntArray:
    """Rows of vertex ids, of equal length or not, as a padded table."""
    try:
        if isinstance(rows, np.ndarray) and rows.ndim == 2:
            values, sizes = rows.reshape(-1), np.full(len(rows), rows.shape[1])
        else:
            sizes = np.array([len(row) for row in rows], np.int64)
            values = np.array([vertex for row in rows for vertex in row])
    except (TypeError, ValueError) as error:
        raise MeshError(f"{what} must be rows of vertex ids.") from error
    if values.size and (values.ndim != 1 or values.dtype.kind not in "iu"):
        raise MeshError(f"{what} must be rows of whole numbers, not of {values.dtype.name}.")
    return padded(values.astype(np.int64, copy=False), offsets_of(sizes))


def checked_cells(blocks: Mapping[str, Any]) -> Cells:
    """Cells from their vertex ids by shape name."""
    parts = [_block(name, rows) for name, rows in blocks.items()]
    parts = [part for part in parts if len(part)]
    if not parts:
        raise MeshError("The mesh has no cells.")
    if len({part.dim for part in parts}) > 1:
        raise MeshError(
            f"Cells must be of one dimension, and {', '.join(blocks)} are not. "
            "Pass the lower ones as groups."
        )
    return Cells.joined(parts)


def check_vertex_range(cells: Cells, point_count: int) -> None:
    """Refuse cells that name a point which does not exist."""
    outside = np.flatnonzero((cells.vertices < 0) | (cells.vertices >= point_count))
    if len(outside):
        raise MeshError(
            f"Cell {cells.corner_cells[outside[0]]} uses vertex {cells.vertices[outside[0]]}, "
            f"but the points are numbered 0 to {point_count - 1}."
        )


def _block(name: str, rows: Any) -> Cells:
    if name not in shapes.BY_NAME:
        raise MeshError(f"'{name}' is not a cell shape. They are {', '.join(shapes.BY_NAME)}.")
    shape = shapes.BY_NAME[name]
    if shape is shapes.POLYHEDRON:
        counts = np.array([len(faces) for faces in rows], np.int64)
        if (counts < 4).any():
            raise MeshError(f"Polyhedron {np.argmax(counts < 4)} has fewer than four faces.")
        return Cells.of_polyhedra(_loops([f for faces in rows for f in faces], "Face"), counts)
    if shape is shapes.POLYGON:
        return Cells.of_polygons(*flattened(_loops(rows, "Polygon")))
    table = checked_rows(rows, f"Cells of shape '{name}'")
    if len(table) and table.shape[1] != shape.corners:
        raise MeshError(f"A {name} has {shape.corners} vertices, not {table.shape[1]}.")
    return Cells.of_shape(shape, table)


def _loops(rows: Any, what: str) -> IntArray:
    table = checked_rows(rows, f"{what}s")
    short = (table >= 0).sum(axis=1) < 3
    if short.any():
        raise MeshError(f"{what} {np.argmax(short)} has fewer than three vertices.")
    return table
