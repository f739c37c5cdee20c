"""The flat pieces that boundary elements integrate over, and which of them lie near each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import scipy
from numpy.typing import NDArray

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import lengths, unit

Values = NDArray[np.inexact]
"""Real for a flow, complex for a wave."""

BLOCK = 250_000
"""The entries of a temporary array: few enough for the processor's cache."""

_GAUSS = 0.5 + 0.5 / 3**0.5
FAR_RULES = {
    2: np.array([[_GAUSS, 1 - _GAUSS], [1 - _GAUSS, _GAUSS]]),
    3: np.full((3, 3), 1 / 6) + np.eye(3) / 2,
}
"""Barycentric points of equal weight, by the dimension of space. They are exact for quadratics."""


@dataclass(frozen=True, eq=False)
class Panels:
    """Segments in the plane z = 0, or triangles in space."""

    corners: FloatArray
    """Shape (panels, dim, 3)."""

    def __len__(self) -> int:
        return len(self.corners)

    @property
    def dim(self) -> int:
        """The dimension of space, which is also the number of corners of a panel."""
        return int(self.corners.shape[1])

    @cached_property
    def areas(self) -> FloatArray:
        """The normal times the size: by the right-hand rule, or to the left of a segment."""
        arms = self.corners[:, 1:] - self.corners[:, :1]
        if self.dim == 2:
            return np.cross([0.0, 0.0, 1.0], arms[:, 0])
        return np.cross(arms[:, 0], arms[:, 1]) / 2

    @cached_property
    def sizes(self) -> FloatArray:
        return lengths(self.areas)

    @cached_property
    def normals(self) -> FloatArray:
        return unit(self.areas)

    @cached_property
    def centres(self) -> FloatArray:
        return np.asarray(self.corners.mean(axis=1))

    @cached_property
    def radii(self) -> FloatArray:
        return np.asarray(lengths(self.corners - self.centres[:, None]).max(axis=1))

    @cached_property
    def edges(self) -> FloatArray:
        """From each corner to the next."""
        return np.roll(self.corners, -1, axis=1) - self.corners

    @cached_property
    def gradients(self) -> FloatArray:
        """Of each corner's linear function, shape (panels, dim, 3)."""
        if self.dim == 2:
            return -self.edges / self.sizes[:, None, None] ** 2
        opposite = np.roll(self.edges, -1, axis=1)
        return np.cross(self.normals[:, None], opposite) / (2 * self.sizes[:, None, None])

    @cached_property
    def curls(self) -> FloatArray:
        """The normal times each gradient. In the plane it points along z."""
        return np.cross(self.normals[:, None], self.gradients)

    @cached_property
    def heights(self) -> FloatArray:
        """The least width of each."""
        return np.asarray(1 / lengths(self.gradients).max(axis=1))

    @cached_property
    def far_points(self) -> FloatArray:
        """The points of the rule for distant pairs, panel after panel."""
        return np.asarray(FAR_RULES[self.dim] @ self.corners).reshape(-1, 3)

    @cached_property
    def far_planes(self) -> FloatArray:
        """For each of those, the coefficients of x, y, z and 1 in the height over its panel."""
        planes = np.column_stack([self.normals, -(self.normals * self.centres).sum(axis=1)])
        return np.repeat(planes, self.dim, axis=0)

    def near(self, points: FloatArray, reach: float) -> tuple[IntArray, IntArray]:
        """Each panel, ascending, with each point that is within `reach` radii of its centre."""
        found = scipy.spatial.KDTree(points).query_ball_point(self.centres, reach * self.radii)
        counts = np.fromiter(map(len, found), np.int64, len(found))
        return np.repeat(np.arange(len(self)), counts), np.fromiter(chain(*found), np.int64)


def blocks(count: int, width: int, least: int = 1) -> Iterator[slice]:
    """Runs of `count` rows, each of about `BLOCK` entries if a row has `width`."""
    step = max(BLOCK // max(width, 1), least)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
