"""What is under the cursor, found among the drawn elements so that its id is never guessed."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, owners, spans
from genmesh.geometry.measures import dots, lengths
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh_viewer.model.camera import Pixel, Projection
from genmesh_viewer.picture.picture import Picture, Target
from genmesh_viewer.picture.subdivision import Subdivision

_REACH = 8.0
"""How many pixels a line or a point may be missed by."""


@dataclass(frozen=True, eq=False)
class Hit:
    facet: int
    """The split facet that was hit or, in a cell of a curve or a surface, the nearest one."""
    cell: int
    corner: int
    """The corner of that cell that is nearest the cursor."""
    point: FloatArray
    """Where the cursor meets the drawing."""
    outline: FloatArray
    """The points of the element that was hit, as drawn."""
    target: Target
    row: IntArray
    """Which of the target's points those are."""
    in_section: FloatArray | None = None
    """On the section of a smooth slice, the point of the mesh that is drawn there. It lies inside
    `cell`, and `facet` is the one whose trace on the section is on that side of the cell."""


def pick(picture: Picture, projection: Projection, pixel: Pixel) -> Hit | None:
    """The nearest polygon under a pixel or, failing that, a line or a point close to it."""
    for translucent in (False, True):
        targets = [t for t in picture.targets if t.translucent == translucent and t.patch.dim == 2]
        hits = [hit for target in targets if (hit := _in_polygon(target, projection, pixel))]
        if hits:
            return max(hits, key=lambda hit: float(hit.point @ projection.toward_viewer))
    near = [_near_line(t, projection, pixel) for t in picture.targets if t.patch.dim < 2]
    return min(near, key=lambda found: found[0], default=(0, None))[1]


def _in_polygon(target: Target, projection: Projection, pixel: Pixel) -> Hit | None:
    patch = target.patch
    if not len(patch.cells):
        return None
    if target.sliced:
        return _on_slice(target, target.sliced, projection, pixel)
    elements = _boxes_round(target.points, patch.indices, patch.offsets, projection, pixel)
    if not len(elements):
        return None
    entries, offsets = spans(patch.offsets, elements)
    rows = patch.indices[entries]
    triangles, starts = triangulated(target.points, rows, offsets)
    screen = _from(pixel, projection, target.points[rows])
    heights = None if target.heights is None else target.heights[rows]
    if not (found := _nearest_over_origin(screen, triangles, heights)):
        return None
    element = int(elements[owners(starts)[found[0]]])
    return _hit(target, element, projection, pixel, found[1])


def _from(pixel: Pixel, projection: Projection, points: FloatArray) -> FloatArray:
    """Points on screen, with a pixel as the origin."""
    return np.asarray(projection.to_screen(points) - np.array([*pixel, 0]))


def _on_slice(
    target: Target, fine: Subdivision, projection: Projection, pixel: Pixel
) -> Hit | None:
    assert target.heights is not None
    if not len(fine.simplices):
        return None
    patch = target.patch
    if isinstance(fine.bulges, np.ndarray):
        drawn = fine.spread(target.points) + fine.bulges
        near = _boxes_round(drawn, *fine.rows(), projection, pixel)
    else:
        # A piece of the section lies within its cell, which is under the cursor if a facet is.
        elements = _boxes_round(target.points, patch.indices, patch.offsets, projection, pixel)
        near = fine.simplices_in(distinct(patch.cells[elements]))
    part = fine.at(fine.simplices[near])
    drawn = part.spread(target.points) + part.bulges
    if not (found := _nearest_over_origin(_from(pixel, projection, drawn), part.simplices, None)):
        return None
    row, point = part.simplices[found[0]], projection.to_mesh(pixel, found[1])
    true = (part.spread(patch.rest) + part.bulges)[row]
    shares = np.linalg.lstsq((drawn[row[1:]] - drawn[row[0]]).T, point - drawn[row[0]])[0]
    level = np.abs(part.spread(target.heights)[row]).max() <= 1e-9 * np.ptp(target.heights)
    hit = _hit(target, int(part.elements[row[0]]), projection, pixel, found[1])
    return replace(hit, in_section=true[0] + shares @ (true[1:] - true[0])) if level else hit


def _nearest_over_origin(
    screen: FloatArray, triangles: IntArray, heights: FloatArray | None
) -> tuple[int, float] | None:
    """The nearest triangle that is drawn at the origin, and its nearness there."""
    x, y, depth = screen[triangles].T
    weights = np.roll(x, -1, 0) * np.roll(y, -2, 0) - np.roll(x, -2, 0) * np.roll(y, -1, 0)
    areas = weights.sum(axis=0)
    # The slack closes the hairline between two neighbours.
    covers = (np.abs(areas) > 1e-9) & (weights * areas >= -1e-9 * areas**2).all(0)
    if heights is not None:
        covers &= (weights * heights[triangles].T).sum(axis=0) * areas <= 0
    if not len(inside := np.flatnonzero(covers)):
        return None
    nearness = (weights * depth).sum(axis=0)[inside] / areas[inside]
    return int(inside[np.argmax(nearness)]), float(nearness.max())


def _boxes_round(
    points: FloatArray, indices: IntArray, offsets: IntArray, projection: Projection, pixel: Pixel
) -> IntArray:
    """The polygons that have points on both sides of a pixel, in x and in y."""
    right, below = (side.view(np.uint8) for side in projection.beyond(points, pixel))
    codes = (right + 1 | (below + 1) * 4).take(indices)
    if len(indices) == 3 * (len(offsets) - 1):
        return np.flatnonzero(codes[::3] | codes[1::3] | codes[2::3] == 15)
    # Few have neighbouring points on both sides in x, and reducing every row is slow.
    crossing = (codes[1:] ^ codes[:-1]) & 1
    crossing[offsets[1:-1] - 1] = 0
    some = distinct(np.searchsorted(offsets, np.flatnonzero(crossing.view(bool)), "right") - 1)
    entries, starts = spans(offsets, some)
    return some.compress(np.bitwise_or.reduceat(codes[entries], starts[:-1]) == 15)


def _near_line(target: Target, projection: Projection, pixel: Pixel) -> tuple[float, Hit | None]:
    patch = target.patch
    if not len(patch.cells):
        return np.inf, None
    screen = _from(pixel, projection, target.points)
    ends = patch.indices[[patch.offsets[:-1], patch.offsets[1:] - 1]]
    distances = distances_to_segments(screen[ends[0], :2], screen[ends[1], :2])
    # A click anywhere in the gap is meant for the side that has moved away from it.
    moved = lengths(target.points - patch.rest)[ends].max(axis=0) / projection.pixel_size
    reach = _REACH + np.minimum(
        moved, lengths(patch.shifts)[ends].max(axis=0) / projection.pixel_size
    )
    distances[distances > reach] = np.inf
    element = int(np.argmin(distances))
    if np.isinf(distances[element]):
        return np.inf, None
    nearness = float(screen[ends[:, element], 2].mean())
    return float(distances[element]), _hit(target, element, projection, pixel, nearness)


def distances_to_segments(starts: FloatArray, ends: FloatArray) -> FloatArray:
    """The distance from the origin to each segment."""
    along = ends - starts
    squared = dots(along, along)
    share = np.clip(-dots(starts, along) / np.where(squared > 0, squared, 1), 0, 1)
    return lengths(starts + share[:, None] * along)


def _hit(
    target: Target, element: int, projection: Projection, pixel: Pixel, nearness: float
) -> Hit:
    patch, point = target.patch, projection.to_mesh(pixel, nearness)
    start, end = patch.offsets[element : element + 2]
    row = patch.indices[start:end]
    flat = _from(pixel, projection, target.points[row])[:, :2]
    away = np.where(row < len(patch.corners), lengths(flat), np.inf)
    corner = int(patch.corners[row[np.argmin(away)]])
    if not patch.of_cells:
        facet = patch.facets[element]
    elif patch.dim == 1:
        facet = patch.facets[start + np.argmin(away)]
    else:
        facet = patch.facets[start + np.argmin(distances_to_segments(flat, np.roll(flat, -1, 0)))]
    cell = int(patch.cells[element])
    return Hit(int(facet), cell, corner, point, target.points[row], target, row)
