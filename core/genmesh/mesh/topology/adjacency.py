"""A user's own adjacency, in the conventions of the Matlab toolbox of "Fractured meshes".

Everything there counts from 1, facet α of a simplex is the one opposite its vertex α, and
(0, 0) means no neighbour.
"""

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import IntArray, equal_pairs, set_keys
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells

_SIMPLICES = {shape.corners: shape for shape in shapes.SIMPLICES[1:]}
_NO_SUCH_FACET = -2


def simplices(elt: ArrayLike, point_count: int) -> Cells:
    """The cells of the table `elt`."""
    rows = _whole_numbers(elt, "elt")
    if not len(rows):
        raise MeshError("The mesh has no cells.")
    if rows.shape[1] not in _SIMPLICES:
        raise MeshError(f"'elt' must have 2, 3 or 4 columns, not {rows.shape[1]}.")
    if (outside := (rows < 1) | (rows > point_count)).any():
        row, column = np.argwhere(outside)[0]
        raise MeshError(
            f"Row {row + 1} of 'elt' uses vertex {rows[row, column]}, but the rows of 'vtx' are "
            f"numbered 1 to {point_count}."
        )
    return Cells.of_shape(_SIMPLICES[rows.shape[1]], rows - 1)


def claimed_twins(cells: Cells, nei_elt: ArrayLike, nei_fct: ArrayLike) -> IntArray:
    """The twin that the tables give each split facet: -1 for none, -2 if it does not exist."""
    count, width = len(cells), cells.dim + 1
    cell, facet = _whole_numbers(nei_elt, "nei_elt"), _whole_numbers(nei_fct, "nei_fct")
    for name, table in (("nei_elt", cell), ("nei_fct", facet)):
        if table.shape != (count, width):
            raise MeshError(
                f"'{name}' must have the shape of 'elt', {(count, width)}, not {table.shape}."
            )
    exists = (cell >= 1) & (cell <= count) & (facet >= 1) & (facet <= width)
    missing = np.where((cell == 0) & (facet == 0), -1, _NO_SUCH_FACET)
    return np.where(exists, (cell - 1) * width + facet - 1, missing).ravel()


def parted_pairs(cells: Cells, claimed: IntArray) -> tuple[IntArray, IntArray]:
    """The fracture: facets that just two unlike cells share, neither naming a neighbour there."""
    first, second = equal_pairs(set_keys(cells.facet_vertices(np.arange(len(claimed)))))
    simplex = set_keys(cells.table)[cells.facets.cell]
    parted = (claimed[first] == -1) & (claimed[second] == -1) & (simplex[first] != simplex[second])
    return first[parted], second[parted]


def _whole_numbers(values: ArrayLike, name: str) -> IntArray:
    """Matlab keeps indices as doubles, so whole floats are as good as integers."""
    try:
        table = np.asarray(values)
    except ValueError as error:
        raise MeshError(f"The rows of '{name}' must be of one length.") from error
    if table.ndim != 2 or table.dtype.kind not in "iuf":
        raise MeshError(f"'{name}' must be a table of whole numbers, with one row for each cell.")
    real = table.astype(np.float64)
    if (odd := (real != np.rint(real)) | (np.abs(real) > 2**53)).any():
        row, column = np.argwhere(odd)[0]
        raise MeshError(f"Row {row + 1} of '{name}' holds {table[row, column]}, which is no index.")
    return table.astype(np.int64)
