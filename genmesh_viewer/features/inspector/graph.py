"""The adjacency graph of some cells: a dot for each split facet and a link for each pair."""

from typing import Any

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import BoolArray, IntArray, positions, set_keys
from genmesh.base.caching import derived
from genmesh_viewer.features.inspector.cutout import Cutout
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Categories, Layer, Markers, segments

PAIRED, CUT, SHARED, OUTER = range(4)
COLOURS = ("#00805A", "#D5401E", palette.ALARM, palette.PAPER)
LINKS = "graph.links"


def pairing_kinds(mesh: Mesh, facets: IntArray) -> IntArray:
    """Whether each split facet is paired, cut, unpaired though shared with a cell, or outer."""
    shared = positions(shared_facets(mesh.uncut), facets) >= 0
    reasons = [mesh.twin[facets] >= 0, mesh.uncut_twin[facets] >= 0, shared]
    return np.select(reasons, [PAIRED, CUT, SHARED], OUTER)


@derived
def shared_facets(base: Mesh) -> IntArray:
    """The split facets that never had a twin although another has the same vertices."""
    keys = set_keys(base.cells.facet_vertices(base.outer_facets))
    _, facet, uses = np.unique(keys, return_inverse=True, return_counts=True)
    return base.outer_facets[uses[facet] > 1]


def graph_layers(cutout: Cutout, facets: IntArray, size: float) -> list[Layer]:
    """The graph on some split facets of a cutout, with dots `size` pixels across."""
    mesh, here = cutout.mesh, cutout.at(facets)
    kinds, dots = pairing_kinds(mesh, facets), cutout.dots[here]
    paired, outer = kinds == PAIRED, kinds == OUTER
    # Each split facet draws its half of a link. On a curve or a bent surface the halves meet on
    # the facet, since a straight link would leave the mesh.
    meeting, there = cutout.middles[here], cutout.at(mesh.twin[facets])
    if mesh.dim == 3 or (mesh.dim == 2 and frame_of(mesh).flat):
        meeting[there >= 0] = (dots + cutout.dots[there])[there >= 0] / 2
    halves = np.stack([dots, meeting], axis=1)[paired]
    loose, green = ~paired & ~outer, COLOURS[PAIRED]
    # The graph of a volume lies inside its cells, and a dot on a slope must not sink into it.
    lift = 400.0 if mesh.dim == 3 else 4.0 if frame_of(mesh).flat else 4 + size

    def marks(name: str, chosen: BoolArray, **style: Any) -> Markers:
        return Markers(f"graph.{name}", dots[chosen], lift=lift + 2, through=mesh.dim == 3, **style)

    width = max(size / 4, 1.3)
    return [
        segments(LINKS, halves, paint=green, width=width, lift=lift, through=mesh.dim == 3),
        marks("paired", paired, paint=green, ring=None, size=size - 2),
        marks("outer", outer, paint=COLOURS[OUTER], ring=palette.INK, size=size),
        marks("unpaired", loose, paint=Categories(kinds[loose], COLOURS), size=1.4 * size + 1),
    ]
