"""Drawing polygons that are not convex.

VTK fills a polygon as a fan from its first point, which may spill over its neighbours. Such
polygons go to a layer of triangles, and their true edges to a layer of lines.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from genmesh.base.arrays import IntArray, offsets_of, owners, spans
from genmesh.geometry.polytopes.triangles import folded_fans, triangulated
from genmesh_viewer.picture.layers import Categories, Lines, Solid, Surface

_LARGE = 100_000
"""With more corners than this, a layer is not searched again as it moves, nor for dented quads."""


@dataclass(frozen=True, eq=False)
class Dents:
    """Which polygons of a layer are no fans. The arrays are kept, so that VTK keeps its own."""

    layer: Surface

    def suit(self, layer: Surface) -> bool:
        still = layer.points is self.layer.points or len(layer.indices) > _LARGE
        return layer.indices is self.layer.indices and still

    def layers(self, layer: Surface, edge_opacity: float) -> list[Solid]:
        """What to draw for a layer that they suit."""
        if not len(self._dented):
            return [layer]
        fans, triangles, edges = self._parts
        filling = replace(_part(layer, *triangles), name=f"{layer.name} dents", edges=None)
        found: list[Solid] = [_part(layer, *fans), filling]
        if layer.edges and edge_opacity:
            lines = Lines(f"{layer.name} dent edges", layer.points, indices=edges, width=1.0)
            # Like VTK's own edges, those between two polygons are drawn from both sides.
            opacity, lift = 0.6 * edge_opacity * layer.opacity, layer.lift + 1
            found.append(
                replace(lines, paint=layer.edges, opacity=opacity, lift=lift, through=layer.through)
            )
        return found

    @cached_property
    def _dented(self) -> IntArray:
        points, indices, offsets = self.layer.points, self.layer.indices, self.layer.offsets
        doubtful = np.flatnonzero(np.diff(offsets) > (4 if len(indices) > _LARGE else 3))
        entries, offsets = spans(offsets, doubtful)
        return doubtful[folded_fans(points, indices[entries], offsets)]

    @cached_property
    def _parts(self) -> tuple[tuple[IntArray, ...], tuple[IntArray, ...], IntArray]:
        """The fans and the triangles, each as polygons, indices and offsets; then the edges."""
        layer = self.layer
        plain = np.delete(np.arange(len(layer.offsets) - 1), self._dented)
        entries, offsets = spans(layer.offsets, plain)
        fans = plain, layer.indices[entries], offsets
        entries, offsets = spans(layer.offsets, self._dented)
        rows = layer.indices[entries]
        corners, starts = triangulated(layer.points, rows, offsets)
        threes = offsets_of(np.full(len(corners), 3))
        after = np.arange(1, len(rows) + 1)
        after[offsets[1:] - 1] = offsets[:-1]
        edges = np.column_stack([rows, rows[after]]).ravel()
        return fans, (self._dented[owners(starts)], rows[corners].ravel(), threes), edges


def _part(layer: Surface, polygons: IntArray, indices: IntArray, offsets: IntArray) -> Surface:
    paint = layer.paint
    if isinstance(paint, Categories):
        paint = Categories(paint.index[polygons], paint.colours)
    return replace(layer, indices=indices, offsets=offsets, paint=paint)
