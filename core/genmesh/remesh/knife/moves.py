"""Moves of vertices onto a crack, which spare the cells a thin slice."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.remesh.edges import corner_count, edge_ends
from genmesh.remesh.knife.blades import Blade
from genmesh.remesh.knife.constraints import Freedom
from genmesh.remesh.knife.patch import Patch, dot, norm
from genmesh.remesh.knife.quality import quality
from genmesh.remesh.splice import marked

_DECENT = 0.3
"""A move may spoil a cell down to this quality."""


def warp(
    patch: Patch, free: Freedom, vertices: IntArray, places: FloatArray, floor: float = _DECENT
) -> IntArray:
    """Move some vertices at once, and take back the moves that spoil a cell. Gives the others."""
    drift = free.drift(vertices, places)
    fits = np.isfinite(drift) & (free.rank[vertices] > 0)
    vertices, places, drift = vertices[fits], places[:, fits], drift[fits]
    if not len(vertices):
        return vertices
    moved, table = marked(patch.count, vertices), patch.tables[patch.dim]
    table = table[corner_count(moved, table.rows) > 0]
    least = np.minimum(0.9 * quality(patch, table.rows, table.tags), floor)
    before, far = patch.points.copy(), np.full(patch.count, -1.0)
    far[vertices] = norm(places - patch.at(vertices))
    patch.points[:, vertices] = places
    cells = np.arange(len(table))
    while len(cells):
        rows = table.rows[cells]
        rows = rows[quality(patch, rows, table.tags[cells]) < least[cells]]
        back = rows[np.arange(len(rows)), far[rows].argmax(axis=1)]
        back = back[far[back] >= 0]
        patch.points[:, back], far[back] = before[:, back], -1
        cells = np.flatnonzero(corner_count(marked(patch.count, back), table.rows))
    stays = far[vertices] >= 0
    patch.drift[vertices[stays]] = drift[stays]
    return vertices[stays]


def halve(patch: Patch, keys: IntArray) -> IntArray:
    """Split some edges for good, at new vertices that go onto their true shapes."""
    halves, added = patch.edge_lengths(*edge_ends(keys)) / 2, patch.split(keys)
    patch.size[added] = np.minimum(patch.size[added], halves)
    free = Freedom(patch)
    guided = added[free.guide[added] > 0]
    warp(patch, free, guided, free.guided(guided, patch.at(guided)), 0.05)
    return added


def snap(patch: Patch, blade: Blade, live: IntArray) -> None:
    """Bring near vertices to the corners of a blade, then to its front, then onto it."""
    free = Freedom(patch)
    movable = live[free.rank[live] > 0]
    if not len(movable):
        return
    taken = _to_corners(patch, free, movable[free.guide[movable] == 0], blade.corners)
    movable = np.setdiff1d(movable, taken, assume_unique=True)
    at, size = patch.at(movable).T, patch.size[movable]
    near = np.abs(blade.level(at)) < 0.45 * size
    movable, at, size = movable[near], at[near], size[near]
    if patch.dim == 3 and blade.has_front:
        feet = blade.closest_on_front(at)
        near = (norm((feet - at).T) < 0.45 * size) & (free.rank[movable] == 3)
        left = ~np.isin(movable, warp(patch, free, movable[near], feet[near].T))
        movable, at, size = movable[left], at[left], size[left]
    slide(patch, free, blade, movable[blade.beyond(at) < 0.4 * size], _DECENT)


def _to_corners(patch: Patch, free: Freedom, vertices: IntArray, corners: FloatArray) -> IntArray:
    """Move the nearest of some vertices to each corner, where it is near and may go."""
    if not len(corners) or not len(vertices):
        return vertices[:0]
    gaps = np.array([norm(patch.at(vertices) - corner[:, None]) for corner in corners])
    nearest, first = np.unique(vertices[gaps.argmin(axis=1)], return_index=True)
    near = gaps.min(axis=1)[first] < 0.6 * patch.size[nearest]
    return warp(patch, free, nearest[near], corners[first[near]].T, 0.2)


def slide(patch: Patch, free: Freedom, blade: Blade, vertices: IntArray, floor: float) -> None:
    """Move vertices along whatever holds them until they are on a blade, if that is not far."""
    if not len(vertices):
        return
    start, size = patch.at(vertices), patch.size[vertices]
    normals = blade.normals(start.T).T
    ways = free.tangent(vertices, normals)
    rates = dot(ways, normals)
    fits = rates > 1e-3
    vertices, start, size, ways = (
        vertices[fits],
        start[:, fits],
        size[fits],
        ways[:, fits] / rates[fits],
    )
    places, curved = start, not blade.is_flat or free.guide[vertices].any()
    for turn in range(6 if curved else 1):
        places = free.guided(vertices, places) if turn else places
        places = places - ways * blade.level(places.T)
    far = norm(places - start)
    fits = (far < 0.38 * size) & (far > 1e-12 * size)
    if curved:
        fits &= np.abs(blade.level(places.T)) < 1e-6 * size
    warp(patch, free, vertices[fits], places[:, fits], floor)
