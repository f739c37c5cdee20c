"""Refining a screen until its answer meets a tolerance.

A jump goes as the square root of the distance to the rim, and is smooth along it. So single edges
are halved, which leaves thin facets along rims and junctions. Refinement that keeps the facets'
shapes would need too many for a dense matrix.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, set_keys
from genmesh.geometry.measures import lengths
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import ordinary_mesh
from genmesh.physics.screens.scattering import Scattering
from genmesh.physics.screens.screen import MOST_FACETS, MOST_UNKNOWNS, Screen, too_large
from genmesh.progress import Progress
from genmesh.remesh.bisection import bisect

PER_WAVELENGTH = 6
"""The fewest elements that follow a wave."""

_MARKED = 0.7
"""The share of the estimate whose edges are halved in each round."""
_SAFETY = 1.5
_ROUNDINGS = 4
_FINEST = 1e-8
"""The thinnest panel that the coordinates can hold, as a share of their size."""


def refined_until(
    screen: Screen,
    wavenumber: float,
    tolerance: float,
    solve: Callable[[Screen, Progress], Scattering],
    progress: Progress,
) -> Scattering:
    """The first answer that is good enough, or the best that fits, with a note."""
    used, rows = np.unique(screen.vertices, return_inverse=True)
    cells = Cells.of_rows(screen.dim - 1, rows.reshape(-1, screen.dim))
    screen = screen.with_mesh(ordinary_mesh(screen.mesh.points[used], cells))
    screen = _resolving(_rounded(screen, tolerance), wavenumber)
    history: list[tuple[float, Scattering]] = []
    error = 1.0
    while True:
        done = float(np.clip(np.log(error) / np.log(tolerance), 0, 1)) ** 2
        result = solve(screen, _round(progress, done, len(screen.panels)))
        edges = _edges(screen)
        shares = np.bincount(edges.ravel(), _indicators(result).ravel())
        history.append((float(shares.sum()), result))
        error = _error(history)
        if error <= tolerance:
            return replace(result, error=error)
        order = np.argsort(-shares)
        last = order[np.searchsorted(np.cumsum(shares[order]), _MARKED * shares.sum())]
        # Equal shares go together, so that a symmetric screen stays so.
        screen = _halved(screen, edges, shares >= 0.999 * shares[last])
        if reason := _limit(screen):
            note = f"The estimated error is {error:.2g}, above the tolerance: {reason}."
            return replace(result, error=error, notes=(*result.notes, note))


def _round(progress: Progress, done: float, facets: int) -> Progress:
    return lambda _, step: progress(done, f"{facets:,} facets: {step}")


def _limit(screen: Screen) -> str:
    if len(screen.panels) > MOST_FACETS or len(screen.free) > MOST_UNKNOWNS:
        return f"a finer screen would pass the limit of {MOST_UNKNOWNS:,} unknowns"
    if screen.panels.heights.min() < _FINEST * (1 + 1e-4 * lengths(screen.centre) / screen.scale):
        return "finer facets would be lost in rounding"
    return ""


def _rounded(screen: Screen, tolerance: float) -> Screen:
    """With its rim on the true fronts of the knife's cracks, to within a quarter of the tolerance.

    The estimate cannot see the difference between a polygon and the circle that it stands for.
    """
    for crack in screen.cracks:
        for _ in range(_ROUNDINGS):
            if not len(ends := screen.mesh.points[screen.rim]):
                break
            along = np.vstack([ends[:, 0], ends[:, 1], ends.mean(axis=1)])
            gaps = lengths(crack.closest_on_front(along) - along).reshape(3, -1)
            spans, reach = (
                lengths(ends[:, 1] - ends[:, 0]),
                2 * lengths(along - along.mean(axis=0)).max(),
            )
            chords = (gaps[:2] < 1e-3 * spans).all(axis=0) & (gaps[2] < 0.3 * spans)
            chords &= gaps[2] > tolerance * reach / 16
            if not chords.any():
                break
            fine, old = bisect(screen.mesh, screen.rim[chords]).mesh, screen.mesh.points
            points = np.vstack([old, crack.closest_on_front(fine.points[len(old) :])])
            screen = screen.with_mesh(ordinary_mesh(points, fine.cells))
    return screen


def _resolving(screen: Screen, wavenumber: float) -> Screen:
    """Fine enough for the wave, and for every part to jump."""
    for _ in range(2):
        fixed = (screen.labels[0] == screen.labels[1]).all(axis=1)
        edges = _edges(screen)
        screen = _halved(screen, edges, np.isin(np.arange(edges.max() + 1), edges[fixed]))
    while True:
        edges = _edges(screen)
        long = np.zeros(edges.max() + 1, bool)
        long[edges] = wavenumber * lengths(screen.panels.edges) > 2 * np.pi / PER_WAVELENGTH
        if not long.any():
            return screen
        screen = _halved(screen, edges, long)
        if len(screen.panels) > MOST_FACETS:
            raise too_large(len(screen.panels), "facets or more at this wavelength", MOST_FACETS)


def _indicators(result: Scattering) -> FloatArray:
    """The share of the error that is due to each edge of each panel, up to one factor.

    The curl of the jump is averaged at the vertices of each sheet. Its change along an edge tells
    how far the jump is from linear there.
    """
    screen, panels = result.screen, result.screen.panels
    curls = (panels.curls * result.jumps[..., None]).sum(axis=1)
    labels = screen.mesh.subfacets(0).local_to_global
    rows = np.arange(len(panels) + 1) * screen.dim
    shares = sparse.csr_array((panels.sizes.repeat(screen.dim), labels.ravel(), rows)).T
    means = ((shares @ curls) / shares.sum(axis=1)[:, None])[labels]
    # At the rim the curl is unbounded, and a mean from one side falls short.
    means[screen.labels[0] == screen.labels[1]] *= 2
    across = np.cross(panels.normals[:, None], panels.edges)
    bends = np.abs(((np.roll(means, -1, axis=1) - means) * across).sum(axis=2))
    return np.asarray(bends**2 * (panels.sizes / panels.heights)[:, None])


def _error(history: list[tuple[float, Scattering]]) -> float:
    """The error is taken as proportional to the estimate. The factor comes from how the answer
    has changed since the estimate was twice as large, and since it was four times."""
    (estimate, result), errors = history[-1], []
    if not estimate:
        return 0.0
    for ratio in (2, 4):
        earlier = [entry for entry in history if entry[0] >= ratio * estimate]
        if not earlier:
            return 1.0
        before, coarse = earlier[-1]
        change = abs(1 - coarse.work / result.work)
        if coarse.cross_section and result.cross_section:
            change = max(change, abs(1 - coarse.cross_section / result.cross_section))
        errors.append(change * estimate / (before - estimate))
    return min(_SAFETY * max(errors), 1.0)


def _edges(screen: Screen) -> IntArray:
    """A number for the edge from each corner to the next. A segment has its one edge twice."""
    ends = np.stack([screen.vertices, np.roll(screen.vertices, -1, axis=1)], axis=2)
    numbers = np.unique(set_keys(ends.reshape(-1, 2)), return_inverse=True)[1]
    return numbers.reshape(screen.vertices.shape)


def _halved(screen: Screen, edges: IntArray, marked: BoolArray) -> Screen:
    """Just the marked edges are halved, in all the panels round each."""
    if not marked.any():
        return screen
    ends = np.stack([screen.vertices, np.roll(screen.vertices, -1, axis=1)], axis=2)
    return screen.with_mesh(bisect(screen.mesh, ends[marked[edges]]).mesh)
