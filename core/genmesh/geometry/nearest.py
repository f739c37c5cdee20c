"""The nearest point of some segments or triangles, and barycentric coordinates."""

from functools import cached_property
from itertools import combinations

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import dots, lengths

_TRIED = 10
"""How many simplices are tried for each point."""
_BATCH = 20_000


class Nearest:
    """A search among points, segments or triangles, given by corners of shape (n, k, 3).

    It tries those with the nearest centres, so far from all of them the distance may be a little
    too great.
    """

    def __init__(self, corners: FloatArray) -> None:
        self.corners = corners

    def __call__(self, points: FloatArray) -> tuple[IntArray, FloatArray]:
        """For each point, the nearest simplex and the nearest point of it."""
        parts = [self._search(part) for part in np.array_split(points, len(points) // _BATCH + 1)]
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])

    def distances(self, points: FloatArray) -> FloatArray:
        return lengths(self(points)[1] - points)

    def _search(self, points: FloatArray) -> tuple[IntArray, FloatArray]:
        if len(self.corners) <= _TRIED:
            tried = np.tile(np.arange(len(self.corners)), (len(points), 1))
        else:
            tree, owner = self._samples
            tried = owner[tree.query(points, _TRIED)[1]]
        feet = _feet(self.corners[tried], points[:, None])
        best = np.arange(len(points)), lengths(feet - points[:, None]).argmin(axis=1)
        return tried[best], feet[best]

    @cached_property
    def _samples(self) -> tuple["scipy.spatial.cKDTree", IntArray]:
        """Centres, of parts where a simplex is long, so that small neighbours do not hide it."""
        parts, owner = self.corners, np.arange(len(self.corners))
        pairs = np.array(list(combinations(range(parts.shape[1]), 2)) or [(0, 0)])
        limit = None
        while len(parts) < 8 * len(self.corners) + 20_000:
            sides = lengths(parts[:, pairs[:, 0]] - parts[:, pairs[:, 1]])
            limit = limit or 1.5 * np.quantile(sides.max(axis=1), 0.25)
            long = np.flatnonzero(sides.max(axis=1) > limit)
            if not len(long):
                break
            first, second = pairs[sides[long].argmax(axis=1)].T
            middle = (parts[long, first] + parts[long, second]) / 2
            parts, owner = np.concatenate([parts, parts[long]]), np.r_[owner, owner[long]]
            parts[long, first] = parts[np.arange(-len(long), 0), second] = middle
        return scipy.spatial.cKDTree(parts.mean(axis=1)), owner


def barycentric(corners: FloatArray, points: FloatArray) -> FloatArray:
    """Coordinates in simplices (..., k, 3), of the points or of their feet in a line or a plane."""
    arms, reach = corners[..., 1:, :] - corners[..., :1, :], points - corners[..., 0, :]
    a, *others = np.moveaxis(arms, -2, 0)
    if not others:
        duals, measure = [a], dots(a, a)
    else:
        b, c = others if len(others) == 2 else (others[0], np.cross(a, others[0]))
        duals = [np.cross(b, c), np.cross(c, a), *([np.cross(a, b)] if len(others) == 2 else [])]
        measure = dots(a, duals[0])
    shares = [dots(reach, dual) / np.where(measure == 0, np.inf, measure) for dual in duals]
    return np.stack([1 - sum(shares), *shares], axis=-1)


def _feet(corners: FloatArray, points: FloatArray) -> FloatArray:
    if corners.shape[-2] == 1:
        return corners[..., 0, :]
    shares = barycentric(corners, points)
    if corners.shape[-2] == 2:
        start, end = corners[..., 0, :], corners[..., 1, :]
        return np.asarray(start + shares[..., 1:].clip(0, 1) * (end - start))
    feet: FloatArray = np.einsum("...k,...ki->...i", shares, corners)
    gaps = np.where((shares >= 0).all(axis=-1), lengths(feet - points), np.inf)
    for side in ([0, 1], [1, 2], [2, 0]):
        foot = _feet(corners[..., side, :], points)
        gap = lengths(foot - points)
        feet, gaps = np.where((gap < gaps)[..., None], foot, feet), np.minimum(gap, gaps)
    return feet
