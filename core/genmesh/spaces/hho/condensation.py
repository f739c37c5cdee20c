"""Static condensation: eliminating each cell's own unknowns, which leaves those of the faces."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.linalg.rounding import beyond_precision
from genmesh.spaces.hho.space import HHO, assembled

System = tuple[IntArray, FloatArray, FloatArray, FloatArray]
"""Of a batch: unknowns (n, k), matrices (n, k, k), and on the cells' own unknowns (n, per cell)
the loads and the matrices' products with the constant 1."""


@dataclass(frozen=True, eq=False)
class Condensed:
    """A symmetric system on the face unknowns, numbered from 0."""

    matrix: sparse.csr_array
    load: FloatArray
    sums: FloatArray
    """The product of `matrix` with the constant 1, found without cancellation."""
    cell_energy: float
    """The energy of the whole solution, less that of its face unknowns under `matrix`."""
    cell_unknowns: int
    recovery: list[tuple[IntArray, IntArray, FloatArray]]
    """By batch: the cells' unknowns, their faces', and the affine map from these to those."""

    def completed(self, on_faces: FloatArray) -> FloatArray:
        """All unknowns, given those of the faces."""
        values = np.r_[np.empty(self.cell_unknowns), on_faces]
        for own, faces, solved in self.recovery:
            values[own] = solved[..., -1] - np.einsum(
                "nij,nj->ni", solved[..., :-1], on_faces[faces]
            )
        return np.asarray(values)


def condensed(space: HHO, systems: Iterable[System]) -> Condensed:
    count, size = len(space) - space.cell_unknowns, space.per_cell
    matrices, loads, sums, recovery, energy = [], [], [], [], 0.0
    for unknowns, matrix, load, reaction in systems:
        couplings = np.concatenate([matrix[:, :size, size:], load[..., None]], axis=2)
        try:
            solved = np.linalg.inv(matrix[:, :size, :size]) @ couplings
        except np.linalg.LinAlgError:
            raise beyond_precision("the solution") from None
        sums.append(-np.einsum("nij,ni->nj", solved[..., :-1], reaction).ravel())
        products = couplings.mT @ solved
        matrices.append(matrix[:, size:, size:] - products[:, :-1, :-1])
        loads.append(-products[:, :-1, -1].ravel())
        energy += products[:, -1, -1].sum()
        recovery.append((unknowns[:, :size], unknowns[:, size:] - space.cell_unknowns, solved))
    faces = [rows for _, rows, _ in recovery]
    rows = np.concatenate([f.ravel() for f in faces])
    load, total = (np.bincount(rows, np.concatenate(v), count).astype(float) for v in (loads, sums))
    matrix = assembled(faces, matrices, count)
    return Condensed(matrix, load, total, energy, space.cell_unknowns, recovery)
