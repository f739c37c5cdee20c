"""Periodic pairs of points on a new mesh."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from genmesh.base.arrays import IntArray, distinct, positions
from genmesh.base.wording import counted
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.node_sets import covered
from genmesh.mesh.source import Periodic

_STEPS = 2**24
"""Weights that agree to one part in so many stand for the same place."""


def carried_links(
    old: Mesh, kept: IntArray, weights: sparse.csr_array
) -> tuple[tuple[Periodic, ...], tuple[str, ...]]:
    """The links of the new mesh, and a note on the points that are left without a partner.

    Two new points are a pair if they are the same mean of paired old ones.
    """
    if not old.source.periodic:
        return (), ()
    added = np.setdiff1d(np.arange(weights.shape[0]), kept)
    rows, links, single = weights[added], [], []
    for link in old.source.periodic:
        pairs = kept[link.pairs]
        whole = (pairs >= 0).all(axis=1)
        gained = pairs[:0]
        if link.dim and len(added):
            (here, own), (there, other) = (_signatures(rows, ends) for ends in link.pairs.T)
            order = np.argsort(other)
            found = positions(other[order], own)
            gained = np.column_stack([here[found >= 0], there[order[found[found >= 0]]]])
            for ends, places, paired in zip(link.pairs.T, (here, there), gained.T, strict=True):
                if len(left := np.setdiff1d(places, paired)):
                    single.append(added[left[covered(old, ends, rows[left])]])
        single.append(pairs[~whole].ravel())
        pairs = np.vstack([pairs[whole], added[gained]])
        if len(pairs := pairs[pairs[:, 0] != pairs[:, 1]]):
            links.append(replace(link, pairs=pairs))
    count = np.count_nonzero(distinct(np.concatenate(single)) >= 0)
    note = (
        f"{counted(int(count), 'node')} of the periodic boundaries cannot be paired, because the "
        "opposite boundary was not changed in the same way."
    )
    return tuple(links), (note,) if count else ()


def _signatures(rows: sparse.csr_array, points: IntArray) -> tuple[IntArray, IntArray]:
    """The rows that are means of some points, each with a hash of their places and weights."""
    salt = np.zeros(rows.shape[1], np.int64)
    salt[points] = np.random.default_rng(0).integers(1, 2**62, len(points))
    starts, salts = rows.indptr[:-1], salt[rows.indices]
    inside = np.flatnonzero(np.logical_and.reduceat(salts > 0, starts))
    shares = np.rint(rows.data * _STEPS).astype(np.int64)
    return inside, np.add.reduceat(salts * shares, starts)[inside]
