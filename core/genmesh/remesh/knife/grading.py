"""Refines a patch down to the sizes that its cracks call for."""

from collections.abc import Sequence

import numpy as np

from genmesh.base.arrays import FloatArray, distinct
from genmesh.progress import Progress
from genmesh.remesh.bisection import LONG
from genmesh.remesh.edges import corner_count, edge_ends, edge_keys
from genmesh.remesh.knife.constraints import Freedom
from genmesh.remesh.knife.moves import warp
from genmesh.remesh.knife.patch import Patch
from genmesh.remesh.knife.plans import Want
from genmesh.remesh.splice import marked

_ALIKE = 0.72
"""Edges this near the longest in length are split along with it."""


def grade(patch: Patch, wants: Sequence[Want], progress: Progress) -> None:
    """Halve the edges that are too long, the longest first, so that cells keep their shapes."""
    wants = [want for want in wants if want.least < 0.9 * patch.size.max()]
    if not wants:
        return

    def wanted(points: FloatArray) -> FloatArray:
        sizes = np.full(points.shape[1], np.inf)
        for want in wants:
            sizes = np.minimum(sizes, want.at(points.T))
        return sizes

    fresh = distinct(edge_keys(patch.cells))
    keys, sizes = fresh[:0], np.zeros(0)
    top, least = patch.size.max(), min(want.least for want in wants)
    while True:
        a, b = edge_ends(fresh)
        length, want = patch.edge_lengths(a, b), wanted((patch.at(a) + patch.at(b)) / 2)
        long = (length > LONG * want) & (want < 0.45 * (patch.size[a] + patch.size[b]))
        long &= ~(patch.frozen[a] & patch.frozen[b])
        keys, sizes = np.r_[keys, fresh[long]], np.r_[sizes, length[long]]
        if not len(keys):
            break
        progress(float(np.clip(np.log(top / sizes.max()) / np.log(top / least), 0, 1)), "Grading")
        now = sizes > _ALIKE * sizes.max()
        added = patch.split(np.sort(keys[now]))
        keys, sizes = keys[~now], sizes[~now]
        touched = patch.cells[corner_count(marked(patch.count, added), patch.cells) > 0]
        fresh = distinct(edge_keys(touched))
        fresh = fresh[edge_ends(fresh)[1] >= added[0]]
        if patch.guides:
            free = Freedom(patch)
            guided = added[free.guide[added] > 0]
            warp(patch, free, guided, free.guided(guided, patch.at(guided)))
    patch.size = np.minimum(patch.size, wanted(patch.points))
