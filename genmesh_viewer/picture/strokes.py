"""Where a stroke bends, and what a round brush covers as it is dragged over a picture."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, averages
from genmesh.base.caching import derived
from genmesh.geometry.measures import inward_normals, lengths
from genmesh_viewer.model.camera import Pixel
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments, pick
from genmesh_viewer.picture.layers import Layer, Lines
from genmesh_viewer.picture.picture import Target
from genmesh_viewer.picture.tool import Pointer

_MOST_SAMPLES = 24
_RING = 40


def off_chord(points: FloatArray) -> FloatArray:
    """How far each point is from the segment between the first and the last."""
    return distances_to_segments(points[0] - points, points[-1] - points)


def bends(points: FloatArray, slack: float) -> list[int]:
    """Which points keep a path within some distance, after Ramer, Douglas and Peucker."""
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        if (away := off_chord(points[first : last + 1])).max() > slack:
            kept.add(middle := first + int(away.argmax()))
            spans += [(first, middle), (middle, last)]
    return sorted(kept)


def swept_facets(mesh: Mesh, start: Pixel, pointer: Pointer, radius: float) -> IntArray:
    """The split facets in sight whose middles it covers on its way from a pixel to the cursor."""
    projection = pointer.projection
    stroke = np.array([start, pointer.pixel])
    found, places = [NO_INDICES], [np.zeros((0, 3))]
    for target in pointer.picture.targets:
        if (patch := target.patch).dim and len(patch.cells):
            screen = projection.to_screen(_middles(target))
            x, y = screen[:, 0], screen[:, 1]
            (left, top), (right, bottom) = stroke.min(axis=0) - radius, stroke.max(axis=0) + radius
            near = np.flatnonzero((x >= left) & (x <= right) & (y >= top) & (y <= bottom))
            if target.heights is not None and not target.sliced:
                lowest = np.minimum.reduceat(target.heights[patch.indices], patch.offsets[:-1])
                near = near[lowest[near] < 0]
            near = near[distances_to_segments(*(stroke[:, None] - screen[near, :2])) <= radius]
            found.append(patch.facets[near])
            places.append(screen[near])
    facets = np.concatenate(found)
    if not projection.from_above:
        facets = _in_sight(mesh, facets, np.concatenate(places), stroke, radius, pointer)
    return facets


def _in_sight(
    mesh: Mesh,
    facets: IntArray,
    screen: FloatArray,
    stroke: FloatArray,
    radius: float,
    pointer: Pointer,
) -> IntArray:
    """Those of some facets that are about as near as what the stroke hits, and the faces hit."""
    projection = pointer.projection
    count = min(int(np.ceil(lengths(stroke[1] - stroke[0]) / radius)) + 1, _MOST_SAMPLES)
    samples = np.linspace(stroke[1], stroke[0], count)
    hits = [hit for x, y in samples if (hit := pick(pointer.picture, projection, (x, y)))]
    if not hits:
        return NO_INDICES
    struck = projection.to_screen(np.array([hit.point for hit in hits]))
    apart = lengths(screen[:, None, :2] - struck[:, :2])
    deeper = struck[apart.argmin(axis=1), 2] - screen[:, 2]
    seen = deeper <= 2 * apart.min(axis=1) + radius
    if mesh.dim == 2:
        return np.asarray(facets[seen])
    seen &= inward_normals(mesh, facets) @ projection.toward_viewer < 0
    return np.concatenate([facets[seen], [hit.facet for hit in hits]])


@derived
def _middles(target: Target) -> FloatArray:
    """Where the middle of each of a patch's `facets` is drawn."""
    patch, points = target.patch, target.points[target.patch.indices]
    if fine := target.sliced:
        # Only a part of each facet is drawn, and of some none.
        ends = fine.edges
        middles = np.full((len(patch.facets), 3), np.nan)
        seen, owner = np.unique(fine.elements[ends], return_inverse=True)
        middles[seen] = averages(owner, fine.spread(target.points)[ends], len(seen))
        return middles
    if not patch.of_cells:
        return np.add.reduceat(points, patch.offsets[:-1]) / np.diff(patch.offsets)[:, None]
    after = np.arange(1, len(points) + 1)
    after[patch.offsets[1:] - 1] = patch.offsets[:-1]
    return (points + points[after]) / 2


def brush_ring(pointer: Pointer, radius: float) -> Layer:
    projection, angles = pointer.projection, np.linspace(0, 2 * np.pi, _RING, endpoint=False)
    right, up, _ = projection.axes @ projection.frame.axes * radius * projection.pixel_size
    around = np.outer(np.cos(angles), right) + np.outer(np.sin(angles), up)
    indices = np.roll(np.repeat(np.arange(_RING), 2), -1)
    points = projection.to_mesh(pointer.pixel) + around
    return Lines("brush", points, indices=indices, paint=palette.INK, through=True, lift=400.0)
