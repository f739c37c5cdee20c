"""A vector field as arrows on a surface, or inside a volume that is drawn as a ghost."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray, IntArray, averages, distinct, owners, spans
from genmesh.base.caching import derived
from genmesh.fracture.inflation import is_inflated
from genmesh.geometry.measures import cell_centres, lengths, unit
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import Hiding, hiding_of, visible_cells
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.arrows import arrows, thinned
from genmesh_viewer.picture.layers import Categories, Layer, Surface
from genmesh_viewer.picture.patch import vertex_patch
from genmesh_viewer.picture.picture import Key, Picture, Placement

_STRENGTHS = ("#7FB4D6", "#2F74B0", "#7A3E9D", "#C8202F")
STRENGTH_KEYS = tuple(
    Key("line", colour, words)
    for colour, words in zip(_STRENGTHS, ("weakest", "weak", "strong", "strongest"), strict=True)
)
_MOST_ARROWS = {1: 100, 2: 900, 3: 500}
_FAINTEST = 0.03


def vector_picture(state: State, vectors: FloatArray, *, edges: bool = True) -> Picture:
    """A picture, with no title or caption yet, of a vector for each cell, shape (cells, 3).

    Arrows stop growing at length 1.
    """
    mesh, place = state.mesh, parts.opened(state)
    cells, spacing = _arrow_cells(mesh.uncut, hiding_of(state))
    corners, offsets = spans(mesh.cells.offsets, cells)
    centres = averages(owners(offsets), placed_corners(mesh, corners, place), len(cells))
    layers, keys = _surroundings(state, place, edges)
    layers.append(strength_arrows("arrows", centres, vectors[cells], spacing))
    targets = parts.targets(state, place)
    if mesh.dim == 3:
        targets[0] = replace(targets[0], translucent=True)
    return Picture("", "", layers, targets, place, (*STRENGTH_KEYS, *keys))


def strength_arrows(name: str, centres: FloatArray, vectors: FloatArray, longest: float) -> Surface:
    """Arrows centred on some points, with the colours of `STRENGTH_KEYS`."""
    strengths = np.minimum(lengths(vectors), 1)
    shown = strengths > _FAINTEST
    spans_drawn = unit(vectors[shown]) * (longest * strengths[shown, None])
    classes = np.minimum(strengths[shown] * len(_STRENGTHS), len(_STRENGTHS) - 1).astype(np.int64)
    tails = centres[shown] - spans_drawn / 2
    return arrows(name, tails, spans_drawn, Categories(classes, _STRENGTHS))


def placed_corners(mesh: Mesh, corners: IntArray, place: Placement) -> FloatArray:
    """Where some corners are drawn, shape (*corners.shape, 3)."""
    patch, labels = vertex_patch(mesh, corners.ravel()), mesh.subfacets(0).labels
    return place(patch)[np.searchsorted(labels[patch.corners], labels[corners])]


@derived
def _arrow_cells(base: Mesh, hiding: Hiding) -> tuple[IntArray, float]:
    """The shown cells that get an arrow, and how long an arrow has room to be."""
    shown = np.flatnonzero(visible_cells(base, hiding))
    if not len(shown):
        return shown, 0.0
    centres = cell_centres(base, shown)
    kept, step = thinned(centres, _MOST_ARROWS[base.dim])
    cells = shown[kept]
    # The two sides of an inflated screen have one centre, and each needs its arrow.
    if is_inflated(base):
        cells = distinct(np.r_[cells, cells ^ 1])
    first = base.points[base.cells.vertices[base.cells.offsets[shown[kept]]]]
    size = 1.7 * float(np.median(lengths(first - centres[kept])))
    return cells, min(max(size, 1.15 * step), 0.25 * frame_of(base).radius)


def _surroundings(
    state: State, place: Placement, edges: bool
) -> tuple[list[Layer], tuple[Key, ...]]:
    mesh, body, sides = state.mesh, parts.body(state), parts.sides(state.mesh)
    style = {"edges": palette.INK if edges else None, "edge_opacity": 0.16}
    if mesh.dim == 3:
        front, front_keys = parts.front(state, place)
        layers = [
            body.layer("ghost", place(body), palette.EDGE, opacity=0.08),
            sides.layer("fracture", place(sides), palette.PLUS, opacity=0.13, **style),
            *front,
        ]
        keys = (
            Key("square", palette.mixed(palette.PLUS, palette.PAPER, 0.5), "fracture"),
            *front_keys,
        )
    else:
        paint = palette.GHOST if body.dim == 2 else palette.FAINT_EDGE
        layers = [
            body.layer("body", place(body), paint, lit=not frame_of(mesh).flat, **style),
            sides.layer("fracture", place(sides), palette.INK, width=2.2, size=7),
        ]
        keys = (Key("line", palette.INK, "fracture"),)
    return [*layers, parts.outline(state, place)], keys if len(sides.cells) else ()
