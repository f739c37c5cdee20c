"""Arrows as a surface, thinned so that they stay legible on a big mesh."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, set_keys
from genmesh.geometry.measures import lengths, unit
from genmesh_viewer.picture.layers import Categories, Surface

_SIDES = 6
# Distance along the arrow and radius of each ring, for an arrow of length 1.
_PROFILE = np.array([(0.0, 0.04), (0.6, 0.04), (0.6, 0.15), (1.0, 0.0)])
CONE = np.array([(0.0, 0.0), (0.0, 0.45), (1.0, 0.0)])


def arrows(
    name: str,
    tails: FloatArray,
    vectors: FloatArray,
    paint: str | Categories,
    lift: float = 3.0,
    profile: FloatArray = _PROFILE,
) -> Surface:
    """An arrow for each vector, as thick as it is long. Categories have one entry per arrow."""
    first = unit(np.cross(vectors, np.eye(3)[np.abs(vectors).argmin(axis=1)]))
    across = np.stack([first, unit(np.cross(vectors, first))], 1) * lengths(vectors)[:, None, None]
    angles = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)
    spokes = np.column_stack([np.cos(angles), np.sin(angles)]) @ across
    along, radius = profile.T[..., None, None]
    points = tails[:, None, None] + along * vectors[:, None, None] + radius * spokes[:, None]
    ring = np.arange(len(profile) * _SIDES).reshape(-1, _SIDES)
    turned = np.roll(ring, -1, axis=1)
    quads = np.stack([ring[:-1], turned[:-1], turned[1:], ring[1:]], axis=-1).ravel()
    indices = (np.arange(len(tails))[:, None] * ring.size + quads).ravel()
    if isinstance(paint, Categories):
        paint = Categories(np.repeat(paint.index, len(quads) // 4), paint.colours)
    offsets = np.arange(0, len(indices) + 1, 4)
    return Surface(
        name, points.reshape(-1, 3), indices=indices, offsets=offsets, paint=paint, lift=lift
    )


def thinned(points: FloatArray, most: int) -> tuple[IntArray, float]:
    """At most `most` of some points, evenly spread, and how far apart (0 if all are kept)."""
    chosen, step = np.arange(len(points)), 0.0
    if len(points) <= most:
        return chosen, step
    low, size = points.min(axis=0), float(np.ptp(points, axis=0).max()) or 1.0
    # A sample is as evenly spread as the whole, and much quicker to bin again and again.
    sample = chosen[:: len(points) // (40 * most) + 1]
    step = size / most**0.5 / 2
    while len(chosen) > most:
        step *= 1.2
        place = (points[sample] - low) / step
        order = np.argsort(lengths(place % 1 - 0.5))
        boxes = place[order].astype(np.int64) + np.arange(3) * (int(size / step) + 1)
        chosen = np.sort(sample[order[np.unique(set_keys(boxes), return_index=True)[1]]])
    return chosen, step
