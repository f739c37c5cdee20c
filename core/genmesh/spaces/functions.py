"""Given functions, which may differ from side to side: numbers, formulas or Python functions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.errors import MeshError
from genmesh.geometry.measures import ROUNDING, cell_centres, lengths
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.formulas import Formula, parse

Data = float | str | Callable[[FloatArray, IntArray], ArrayLike]
"""A function takes points (n, 3) and the cell that each is seen from (n,)."""
MatrixData = Data | Sequence[Sequence[Data]]

_NUDGE = 1e-6
"""The step toward a cell's centre, as a share of the way, that tells which side a point is on."""
_CLEARANCE = 128 * ROUNDING
"""The step is also at least this share of the coordinates, or it would round away."""
_LONGEST_NUDGE = 0.2


@dataclass(frozen=True, eq=False)
class Given:
    """Some `Data`, checked, with the words by which a message names it."""

    subject: str
    rule: Formula | Callable[[FloatArray, IntArray], ArrayLike]

    @property
    def constant(self) -> float | None:
        """Its value, where that is plainly the same everywhere."""
        if isinstance(self.rule, Formula) and self.rule.is_constant:
            return float(self.inside(np.zeros(1, np.int64), np.zeros((1, 3)))[0])
        return None

    def inside(self, cells: IntArray, points: FloatArray) -> FloatArray:
        """The values at points (n, 3) or (n, q, 3) inside cells (n,): shape (n,) or (n, q)."""
        flat, owners = _flattened(cells, points)
        if isinstance(self.rule, Formula):
            return self._finite(self.rule(flat), flat).reshape(points.shape[:-1])
        values = np.asarray(self.rule(flat, owners))
        if values.dtype.kind not in "fiub" or values.shape not in ((), (len(flat),)):
            raise MeshError(
                f"{self.subject} must give one real number for each of {len(flat):,} points, not "
                f"an array of {values.dtype} with shape {values.shape}."
            )
        values = np.broadcast_to(values.astype(np.float64), len(flat))
        return self._finite(values, flat).reshape(points.shape[:-1])

    def limits(
        self, mesh: Mesh, cells: IntArray, points: FloatArray, inward: FloatArray | None = None
    ) -> FloatArray:
        """The same at points that may lie on facets, as limits from within their cells.

        They come from the centre, or from a vector (n, 3) that leads `inward`.
        """
        if not isinstance(self.rule, Formula) or self.rule.is_constant:
            return self.inside(cells, points)
        flat, _ = _flattened(cells, points)
        each = len(flat) // max(len(cells), 1)
        if inward is None:
            ways = np.repeat(cell_centres(mesh, cells), each, axis=0) - flat
        else:
            ways = np.repeat(inward, each, axis=0)
        least = _CLEARANCE * lengths(flat) / np.where(ways.any(axis=1), lengths(ways), np.inf)
        steps = np.clip(least, _NUDGE, _LONGEST_NUDGE)[:, None] * ways
        at, near, far = (self.rule(flat + k * steps) for k in range(3))
        with np.errstate(all="ignore"):
            # Where the formula does not jump, its own value is exact and equal on all sides.
            steady = np.abs(at - near) <= 10 * np.abs(near - far)
            values = np.where(steady, at, 2 * near - far)
        values[np.isinf(at)] = np.inf
        return self._finite(values, flat).reshape(points.shape[:-1])

    def require(self, holds: BoolArray, points: FloatArray, fault: str) -> None:
        """Raise an error that names the first point at which something does not hold."""
        if not holds.all():
            place = ", ".join(f"{x:.6g}" for x in points.reshape(-1, 3)[np.argmin(holds)])
            raise MeshError(f"{self.subject} is {fault} at ({place}).")

    def _finite(self, values: FloatArray, points: FloatArray) -> FloatArray:
        self.require(np.isfinite(values), points, "not a finite number")
        return values


def given(data: object, subject: str) -> Given:
    if isinstance(data, str):
        return Given(subject, parse(data, subject))
    if isinstance(data, Real):
        return Given(subject, Formula(str(data), (float(data),)))
    if callable(data):
        return Given(subject, data)
    raise MeshError(
        f"{subject} must be a number, a formula or a function of points and cells, not "
        f"{type(data).__name__}."
    )


def given_matrix(data: object, subject: str) -> tuple[tuple[Given, ...], ...]:
    """The rows of a square matrix, which is 1 by 1 for a scalar. As text: "a, b; c, d"."""
    if isinstance(data, str) and ";" in data:
        data = [entries_of(row) for row in data.split(";")]
    if not isinstance(data, list | tuple | np.ndarray):
        return ((given(data, subject),),)
    rows = data.tolist() if isinstance(data, np.ndarray) and data.ndim else data
    if np.shape(np.array(rows, object)) not in ((2, 2), (3, 3)):
        raise MeshError(f"{subject} must be a scalar, or a matrix of 2 by 2 or 3 by 3.")
    return tuple(
        tuple(given(entry, f"{subject}'s entry {i}, {j}") for j, entry in enumerate(row, 1))
        for i, row in enumerate(rows, 1)
    )


def entries_of(row: str) -> list[str]:
    """Split at the commas that are outside all brackets."""
    entries = [""]
    for part in row.split(","):
        entries[-1] += part
        if entries[-1].count("(") > entries[-1].count(")"):
            entries[-1] += ","
        else:
            entries.append("")
    return [entry.strip() for entry in (entries if entries[-1] else entries[:-1])]


def _flattened(cells: IntArray, points: FloatArray) -> tuple[FloatArray, IntArray]:
    return points.reshape(-1, 3), np.repeat(cells, points.shape[1] if points.ndim == 3 else 1)
