"""Keeps the area that chords cut off the rims of discs and ellipses within a bound."""

from collections.abc import Mapping

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, distinct
from genmesh.cracks.flats import Oval
from genmesh.cracks.surface import rim_of
from genmesh.geometry.measures import dots
from genmesh.remesh.edges import edge_key, edge_keys
from genmesh.remesh.knife.patch import Patch

_MOST, _AIM = 0.0095, 0.007
"""The share of its area that an oval may lack, and what one that lacks more is brought to."""


def long_chords(patch: Patch, ovals: Mapping[int, Oval]) -> IntArray:
    """The keys of the edges to halve on the fronts of some ovals, which are given by label."""
    lines, found = patch.tables[1], [NO_INDICES]
    fronts = edge_keys(lines.rows[np.isin(lines.tags, list(patch.guides))])
    for label, oval in ovals.items():
        rim = rim_of(patch.tables[2].tagged(label))
        rim = rim[np.isin(edge_key(*rim.T), fronts) & ~patch.frozen[rim].all(axis=1)]
        a, b = (oval.local(patch.at(ends).T)[:, :2] / oval.semi_axes for ends in rim.T)
        triangles = np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])
        sectors = np.arctan2(triangles, dots(a, b))
        lack = sectors - triangles
        if lack.sum() > _MOST * sectors.sum():
            order = np.argsort(-lack, stable=True)
            # Halving a chord wins back three quarters of what it cuts off.
            count = np.searchsorted(0.75 * lack[order].cumsum(), lack.sum() - _AIM * sectors.sum())
            found.append(edge_key(*rim[order[: count + 1]].T))
    return distinct(np.concatenate(found))
