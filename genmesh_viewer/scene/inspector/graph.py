"""The adjacency graph of some cells: a dot for each split facet and a link for each pair."""

from typing import Any

import numpy as np

from genmesh import Mesh
from genmesh.arrays import FloatArray, IntArray, positions, set_keys
from genmesh.caching import derived
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.scene import palette
from genmesh_viewer.scene.inspector.cutout import Cutout
from genmesh_viewer.scene.layers import Categories, Layer, Lines, Markers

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


def segments(name: str, ends: FloatArray, **style: Any) -> Lines:
    """A layer of separate segments, from their ends of shape (segments, 2, 3)."""
    return Lines(name, ends.reshape(-1, 3), indices=np.arange(2 * len(ends)), **style)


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
    loose, through = ~paired & ~outer, mesh.dim == 3
    green, red = COLOURS[PAIRED], Categories(kinds[loose], COLOURS)
    return [
        segments(LINKS, halves, paint=green, width=max(size / 4, 1.3), lift=4.0, through=through),
        Markers(
            "graph.paired", dots[paired], paint=green, ring=None, size=size - 2, through=through
        ),
        Markers(
            "graph.outer",
            dots[outer],
            paint=COLOURS[OUTER],
            ring=palette.INK,
            size=size,
            through=through,
        ),
        Markers(
            "graph.unpaired", dots[loose], paint=red, size=1.4 * size + 1, lift=7.0, through=through
        ),
    ]
