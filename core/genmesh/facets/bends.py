"""Carrying on across a ridge into the facet that bends least."""

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, run_starts
from genmesh.facets.tables import all_ridges, whole_facets
from genmesh.geometry.measures import dots, facet_centres, unit
from genmesh.mesh.mesh import Mesh

_ROUNDING = 1e-9


def filled(base: Mesh, seed: int, angle: float, among: IntArray | None = None) -> IntArray:
    """The ids of the facets reached from one by bends of at most `angle` degrees.

    Each ridge is crossed once, into the straightest facet. `among` limits it to some facet ids.
    """
    facets, ridges = whole_facets(base), all_ridges(base)
    allowed = base.twin[facets] >= 0 if among is None else np.isin(facets, among)
    frontier = np.searchsorted(facets, base.facet_ids(np.array([seed])))
    frontier = frontier[allowed[frontier]]
    reached = np.zeros(len(facets), bool)
    met = np.zeros(len(ridges.ridge_offsets), np.int64)
    while len(frontier):
        reached[frontier] = True
        uses = ridges.of_facets(frontier)
        np.add.at(met, ridges.ridge[uses], 1)
        onward = straightest(base, uses[met[ridges.ridge[uses]] == 1], allowed, angle)
        frontier = onward[~reached[onward]]
    return facets[reached]


def straightest(base: Mesh, uses: IntArray, allowed: BoolArray, angle: float) -> IntArray:
    """The allowed facet that best continues each use of a ridge, as places in `whole_facets`."""
    ridges = all_ridges(base)
    others, origin = ridges.sharing(uses)
    usable = allowed[ridges.facet[others]] & (others != uses[origin])
    others, origin = others[usable], origin[usable]
    directions = _away_from_ridge(base, np.r_[uses, others])
    cosines = -dots(directions[origin], directions[len(uses) :])
    order = np.lexsort((-cosines, origin))
    best = order[run_starts(origin[order])]
    best = best[cosines[best] >= np.cos(np.radians(angle)) - _ROUNDING]
    return distinct(ridges.facet[others[best]])


def _away_from_ridge(base: Mesh, uses: IntArray) -> FloatArray:
    """Unit vectors from ridges into their facets, square to the ridges."""
    ridges = all_ridges(base)
    start, end = base.points[ridges.ends[uses].T]
    inward = facet_centres(base, whole_facets(base)[ridges.facet[uses]]) - start
    along = unit(end - start)
    return unit(inward - dots(inward, along)[:, None] * along)
