"""Where a curve that is given in space runs on a curved surface."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, run_starts
from genmesh.base.caching import derived
from genmesh.geometry.measures import dots, lengths, triangle_areas, unit
from genmesh.geometry.nearest import Nearest
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.components import components
from genmesh.remesh.knife.blades import Bow, Leg
from genmesh.remesh.knife.patch import sides_beyond


@derived
def _fans(mesh: Mesh) -> tuple[IntArray, Nearest]:
    table = mesh.cells.table
    rows = np.vstack([table[:, [0, i, i + 1]] for i in range(1, table.shape[1] - 1)])
    rows = rows[rows[:, 2] >= 0]
    return rows, Nearest(mesh.points[rows])


def on_shell(mesh: Mesh, points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points brought into the planes of their nearest cells, and the normals of those."""
    search = _fans(mesh.uncut)[1]
    nearest, feet = search(points)
    ups = unit(triangle_areas(search.corners[nearest]))
    return points - dots(points - feet, ups)[:, None] * ups, ups


def up_between(chord: FloatArray, first: FloatArray, second: FloatArray) -> FloatArray:
    """The mean of the normals at two ends of a chord, whichever way each of them points."""
    both = np.array([first + second, first - second, first / 100])
    return unit(both[lengths(np.cross(both, chord)).argmax()])


def traced(mesh: Mesh, leg: Leg) -> bool:
    """Give a leg its trace, if it has any: where its wall meets the shell nearest to it."""
    if isinstance(leg, Bow):
        return _traced_by_samples(mesh, leg)
    codes = sides_beyond(mesh.points.T, leg.box[0] - leg.length, leg.box[1] + leg.length)
    rows = _fans(mesh.uncut)[0]
    rows = rows[np.bitwise_and.reduce(codes[rows.T]) == 0]
    corners = mesh.points[rows]
    levels = leg.level(corners.reshape(-1, 3)).reshape(-1, 3)
    above = levels > 1e-9 * leg.length
    row, corner = np.nonzero(above != np.roll(above, -1, axis=1))
    a, b = (row, corner), (row, (corner + 1) % 3)
    shares = (levels[a] / (levels[a] - levels[b])).clip(0, 1)[:, None]
    pieces = (corners[a] + shares * (corners[b] - corners[a])).reshape(-1, 2, 3)
    along = np.sort(leg.along(pieces.reshape(-1, 3)).reshape(-1, 2), axis=1)
    within = (along[:, 1] > 0) & (along[:, 0] < leg.length)
    pieces, along, rows = pieces[within], along[within].clip(0, leg.length), rows[row[::2][within]]
    order = np.argsort(rows.ravel())
    same = np.flatnonzero(~run_starts(rows.ravel()[order]))
    run = components(len(rows), order[same] // 3, order[same - 1] // 3)
    middles = pieces.mean(axis=1)
    at_ends = np.minimum(*(lengths(middles - end) for end in leg.corners))
    chosen = np.zeros(len(rows), bool)
    spans: list[tuple[float, float]] = []
    # The runs at its ends come first. Others count where they go on after a hole.
    for index in dict.fromkeys(run[np.argsort(at_ends, stable=True)].tolist()):
        low, high = along[run == index].min(), along[run == index].max()
        if all(min(high, end) - max(low, start) < (high - low) / 2 for start, end in spans):
            spans.append((low, high))
            chosen |= run == index
    return _with_trace(leg, pieces[chosen])


def _traced_by_samples(mesh: Mesh, leg: Bow) -> bool:
    """The same for an arc, whose wall a coarse cell may hold whole."""
    angles = np.linspace(-leg.half, leg.half, 9)
    stops = (
        leg.centre + leg.radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ leg.axes[:2]
    )
    for _ in range(3):
        feet, ups = on_shell(mesh, stops)
        rates = ups @ leg.up
        stops += np.outer(
            dots(feet - stops, ups) / np.where(np.abs(rates) > 0.1, rates, np.inf), leg.up
        )
    leg.corners = stops[[0, -1]]
    return _with_trace(leg, np.stack([stops[:-1], stops[1:]], axis=1))


def _with_trace(leg: Leg, pieces: FloatArray) -> bool:
    if len(pieces):
        leg.trace, margin = Nearest(pieces), lengths(pieces[:, 1] - pieces[:, 0]).max() / 4
        leg.box = np.array([pieces.min(axis=(0, 1)) - margin, pieces.max(axis=(0, 1)) + margin])
    return len(pieces) > 0
