"""The straightest chains of edges in a surface."""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, positions
from genmesh.base.caching import derived
from genmesh.errors import MeshError
from genmesh.facets.tables import whole_facets
from genmesh.geometry.measures import (
    cell_normals,
    dots,
    inward_normals,
    lengths,
    plane_normal,
    unit,
)
from genmesh.mesh.mesh import Mesh

_CORRIDOR = 4.0
"""How many of its own lengths an edge may lie from the chord, in the first search."""
_OUTER_COST = 4.0
"""An outer edge cannot be cut, so a chain takes one only where there is no other way."""


def through(base: Mesh, waypoints: IntArray) -> IntArray:
    """The ids of the interior edges on the straightest chain through some vertices."""
    legs = [_leg(base, start, end) for start, end in pairwise(waypoints.tolist())]
    return base.facet_ids(np.concatenate([NO_INDICES, *legs]))


def near_segment(base: Mesh, start: FloatArray, end: FloatArray) -> IntArray:
    """The chains along a segment. In a flat mesh, what lies outside or in a hole is left out."""
    normal = flat_normal(base)
    if normal is None:
        return through(base, np.array([nearest_vertex(base, start), nearest_vertex(base, end)]))
    legs = [_leg(base, *ends) for ends in _stretches_inside(base, start, end, normal)]
    return base.facet_ids(np.concatenate([NO_INDICES, *legs]))


def nearest_vertex(base: Mesh, point: FloatArray) -> int:
    used = base.cells.used_vertices
    return int(used[np.argmin(lengths(base.points[used] - point))])


@derived
def flat_normal(base: Mesh) -> FloatArray | None:
    """The unit normal of a surface that lies in one plane."""
    if (normal := plane_normal(base)) is None:
        return None
    # The sign is the first cell's, so that it does not depend on the eigensolver.
    return np.asarray(normal if cell_normals(base, np.array([0]))[0] @ normal >= 0 else -normal)


def _stretches_inside(
    base: Mesh, start: FloatArray, end: FloatArray, normal: FloatArray
) -> list[tuple[int, int]]:
    """The vertices nearest the two ends of each part of a segment that lies in a flat mesh."""
    along, across = end - start, np.cross(normal, end - start)
    if not across.any():
        return []
    rows = base.cells.facet_vertices(base.outer_facets)
    sides = (base.points[rows] - start) @ across
    crossed = (sides[:, 0] > 0) != (sides[:, 1] > 0)
    rows, sides = rows[crossed], np.abs(sides[crossed])
    shares = (base.points[rows] - start) @ along / (along @ along)
    at = dots(shares, sides[:, ::-1]) / sides.sum(axis=1)
    mouths = rows[np.arange(len(rows)), sides.argmin(axis=1)]
    entering = inward_normals(base, base.outer_facets[crossed]) @ along > 0
    order = np.argsort(at)
    return [
        (
            int(mouths[entry]) if at[entry] >= 0 else nearest_vertex(base, start),
            int(mouths[leave]) if at[leave] <= 1 else nearest_vertex(base, end),
        )
        for entry, leave in zip(order[entering[order]], order[~entering[order]], strict=False)
        if at[entry] < 1 and at[leave] > 0
    ]


@derived
def _edges(base: Mesh) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
    """The keys, split facets, ends and lengths of the edges, by ascending key."""
    facets = whole_facets(base)
    ends = np.sort(base.cells.facet_vertices(facets), axis=1)
    keys, first = np.unique(ends[:, 0] * len(base.points) + ends[:, 1], return_index=True)
    ends = np.ascontiguousarray(ends[first].T)
    return keys, facets[first], ends, lengths(base.points[ends[1]] - base.points[ends[0]])


def _leg(base: Mesh, start: int, end: int) -> IntArray:
    """The chain that is least in length plus area between it and the chord.

    A straight chain is least in both, so it is found wherever there is one.
    """
    if start == end:
        return NO_INDICES
    keys, facets, ends, sizes = _edges(base)
    count = len(base.points)
    offsets = base.points - base.points[start]
    along = unit(offsets[end])
    feet = np.clip(offsets @ along, 0, offsets[end] @ along)
    away = lengths(offsets - feet[:, None] * along)
    strays = (away[ends[0]] + away[ends[1]]) / 2
    for near in (np.flatnonzero(strays <= _CORRIDOR * sizes), np.arange(len(keys))):
        costs = sizes[near] * (np.median(sizes[near]) + strays[near]) if len(near) else sizes[near]
        costs[base.twin[facets[near]] < 0] *= _OUTER_COST
        graph = sparse.csr_array((costs, tuple(ends[:, near].astype(np.int32))), (count, count))
        before = dijkstra(graph, directed=False, indices=start, return_predecessors=True)[1]
        if before[end] >= 0:
            chain = [end]
            while chain[-1] != start:
                chain.append(int(before[chain[-1]]))
            steps = np.sort([chain[:-1], chain[1:]], axis=0)
            return facets[positions(keys, steps[0] * count + steps[1])]
    raise MeshError("No chain of edges joins these points: they are in separate pieces.")
