"""Measures, centroids and principal axes of flat regions that are sums of signed simplices."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, owners, sums
from genmesh.geometry.measures import dots

_PAIRS = 2**20


@dataclass(frozen=True, eq=False)
class Regions:
    """Cells or faces of one dimension."""

    measures: FloatArray
    centroids: FloatArray
    """Shape (regions, 3)."""
    axes: FloatArray
    """The principal axes, orthonormal, shape (regions, dim, 3)."""
    widths: FloatArray
    """Along each axis, the half width of the box with the same inertia, ascending."""

    def __len__(self) -> int:
        return len(self.measures)

    @property
    def dim(self) -> int:
        return int(self.axes.shape[1])

    def scaled(self, regions: IntArray, arms: FloatArray) -> FloatArray:
        """Vectors from the centroids, (n, q, 3), along the axes and in widths, (n, q, dim)."""
        return arms @ (self.axes[regions] / self.widths[regions, :, None]).mT


def regions_of(
    origins: FloatArray, corners: FloatArray, measures: FloatArray, offsets: IntArray
) -> Regions:
    """Regions from their simplices, which `offsets` shares out among them.

    `corners`, shape (simplices, dim + 1, 3), are counted from the origin of their region, and
    `measures` are signed. A region with no measure gets no widths.
    """
    owner, count, size = owners(offsets), len(origins), corners.shape[1]
    totals = sums(owner, measures, count)
    shares = measures / np.where(totals > 0, totals, np.inf)[owner]
    summed = corners.sum(axis=1)
    means = sums(owner, summed * (shares / size)[:, None], count)
    squares = corners.mT @ corners + summed[:, :, None] * summed[:, None]
    squares *= (shares / (size * (size + 1)))[:, None, None]
    variances, axes = np.linalg.eigh(
        sums(owner, squares, count) - means[:, None] * means[..., None]
    )
    widths = np.sqrt(3 * np.maximum(variances[:, 4 - size :], 0))
    return Regions(totals, origins + means, axes.mT[:, 4 - size :], widths)


def diameters(points: FloatArray, vertices: IntArray, offsets: IntArray) -> FloatArray:
    """The greatest distance between two points of each flat row."""
    sizes = np.diff(offsets)
    squares = np.zeros(len(sizes))
    for size in distinct(sizes[sizes > 1]):
        alike, (first, second) = np.flatnonzero(sizes == size), np.triu_indices(size, 1)
        for rows in np.array_split(alike, len(alike) * len(first) // _PAIRS + 1):
            corners = points[vertices[offsets[rows, None] + np.arange(size)]]
            chords = corners[:, first] - corners[:, second]
            squares[rows] = dots(chords, chords).max(axis=1)
    return np.sqrt(squares)
