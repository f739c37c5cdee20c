"""A body drawn where its displacement takes it, so that the gap is the real opening."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import lengths
from genmesh.mesh.map import MeshMap
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import SEE_THROUGH, SMOOTH, Hiding, hiding_of, visible_cells
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.curved_field import Coloured, fine_layer
from genmesh_viewer.picture.layers import Layer, segments
from genmesh_viewer.picture.patch import Patch, cell_patch, facet_patch
from genmesh_viewer.picture.picture import Picture, Scale
from genmesh_viewer.picture.slice import can_slice, heights_over_plane, sliced, sliced_targets
from genmesh_viewer.picture.subdivision import (
    Subdivision,
    bent,
    contour_segments,
    steps_for,
    subdivided,
)

SLICED = replace(SMOOTH, default=True)
"""The same setting as that of the fields, but a deformed body has it on until it is chosen."""
_REACH = 0.1
"""How far the point that moves most is drawn to move at the usual gap, in radii of the mesh."""
_FINEST = 4
_TINY = 1 / 40
"""Straight cells of under so many radii of the mesh are a few pixels wide, and are drawn whole."""


@dataclass(frozen=True, eq=False)
class Part:
    """A subdivision, with where its points lie and how they move; shapes (points, 3)."""

    fine: Subdivision
    rest: FloatArray
    moves: FloatArray
    places: FloatArray
    """Where in their cells its values are taken."""

    @derived
    def moved(self, factor: float) -> FloatArray:
        return self.rest + factor * self.moves


@dataclass(frozen=True, eq=False)
class Deformed:
    """What is in sight of a mesh with a displacement."""

    mesh: Mesh
    displacement: NodalField
    shown: BoolArray
    """Whether each cell is."""
    hiding: Hiding | None
    """Where to slice it, if smoothly."""

    @cached_property
    def peak(self) -> float:
        return float(lengths(self.displacement.coefficients).max(initial=0))

    @cached_property
    def body(self) -> Part:
        if self.hiding:
            return self._part(sliced(self.mesh, self.hiding, max(self._steps, 1)))
        return self._part(subdivided(self._skin, self._steps))

    @cached_property
    def sides(self) -> Part:
        return self.on(self.mesh.cut_pairs.ravel())

    @cached_property
    def kept_sides(self) -> Part:
        """The sides as far as a smooth slice, so that one looks into the open crack."""
        whole = self.sides
        if not self.hiding:
            return whole
        heights = heights_over_plane(self.mesh.uncut, self.hiding, whole.rest)
        triangles, edges = (
            rows[(heights[rows] < 0).any(axis=1)]
            for rows in (whole.fine.simplices, whole.fine.edges.reshape(-1, 2))
        )
        up = np.array(self.hiding.normal) * (-1 if self.hiding.flipped else 1)
        rest = whole.rest - np.outer(np.maximum(heights, 0), up)
        fine = replace(whole.fine, simplices=triangles, edges=edges.ravel())
        return Part(fine, rest, whole.moves, whole.rest)

    @cached_property
    def rim(self) -> Part:
        return self.on(self.mesh.outer_facets)

    def on(self, facets: IntArray) -> Part:
        return self._part(subdivided(facet_patch(self.mesh, facets), max(self._steps, 1)))

    def moves(self, cells: IntArray, points: FloatArray) -> FloatArray:
        return in_space(self.displacement.evaluate(self.mesh, cells, points))

    @cached_property
    def _skin(self) -> Patch:
        mesh = self.mesh
        if mesh.dim == 2:
            return cell_patch(mesh, np.flatnonzero(self.shown))
        shown, twin = self.shown[mesh.cells.facets.cell], mesh.uncut_twin
        facets = np.flatnonzero(shown & ~(shown[twin] & (twin >= 0)))
        return facet_patch(mesh, facets[~mesh.is_cut(facets)])

    @cached_property
    def _steps(self) -> int:
        steps = steps_for(self._skin, parts.sides(self.mesh), self.mesh, self.displacement.degree)
        tiny = self._skin.spacing < _TINY * frame_of(self.mesh).radius
        if tiny and not self.mesh.source.extra_nodes:
            return min(steps, 1)
        return min(steps, _FINEST if len(self._skin.cells) < 3000 else 2)

    def _part(self, fine: Subdivision) -> Part:
        fine = bent(fine, self.mesh.uncut)
        rest = fine.places(self.mesh)
        return Part(fine, rest, self.moves(fine.cells, rest), rest)


def in_space(vectors: FloatArray) -> FloatArray:
    missing = 3 - vectors.shape[1]
    return np.pad(vectors, ((0, 0), (0, missing))) if missing else vectors


def deformed(state: State, mesh: Mesh, field: NodalField, origin: MeshMap | None) -> Deformed:
    """A mesh as the state hides it. `origin` leads to it from the state's own, if anything does."""
    smooth = state[SLICED] and can_slice(state)
    return _deformed(mesh, field, origin, state.document.base, hiding_of(state), smooth)


@derived
def _deformed(
    mesh: Mesh, field: NodalField, origin: MeshMap | None, base: Mesh, hiding: Hiding, smooth: bool
) -> Deformed:
    own = replace(hiding, dug=(), restored=())
    if origin:
        shown = visible_cells(base, hiding)[origin.parents]
    else:
        shown = visible_cells(mesh.uncut, own if mesh.uncut is not base else hiding)
    return Deformed(mesh, field, shown, own if smooth and own == hiding else None)


def magnification(state: State, shape: Deformed) -> float:
    """What the displacements are multiplied by, as the gap slider says."""
    reach = _REACH * frame_of(state.mesh).radius * state[GAP] / GAP.default
    return float(f"{reach / shape.peak:.2g}") if shape.peak else 0.0


def deformed_picture(
    state: State,
    shape: Deformed,
    factor: float,
    values: Callable[[Part], FloatArray],
    scale: Scale,
    edges: bool,
) -> Picture:
    """A picture with no title or targets yet, of values from -1 to 1, the ends of `scale`."""
    solid = shape.mesh.dim == 3
    coloured = {"body": shape.body, **({"fracture": shape.kept_sides} if solid else {})}
    drawn = [
        Coloured(name, part.fine, part.moved(factor), values(part), scale.colours)
        for name, part in coloured.items()
    ]
    layers = [layer for part in drawn for layer in part.layers(solid, edges, False)]
    if not solid:
        for name, part, width in (("outline", shape.rim, 1.3), ("fracture", shape.sides, 1.6)):
            layers.append(fine_layer(name, part.fine, part.moved(factor), palette.INK, width=width))
    elif shape.hiding:
        sides = shape.sides
        heights = heights_over_plane(shape.mesh.uncut, shape.hiding, sides.rest)
        heights = heights / (2 * frame_of(shape.mesh).radius)
        lips = contour_segments(sides.fine.simplices, heights, sides.moved(factor), 1)
        layers.append(segments("lips", lips, paint=palette.PAPER, width=1.6))
    layers.append(_at_rest(state))
    picture = Picture("", "", layers, [], lambda patch: patch.rest, (scale,))
    if solid and state[SEE_THROUGH]:
        picture, drawn = picture.restyled("body", opacity=0.14), drawn[1:]
    if not edges:
        return picture
    return replace(picture, detail=lambda seen: [x for part in drawn for x in part.edges(seen)])


def _at_rest(state: State) -> Layer:
    outline = parts.outline(state, lambda patch: patch.rest)
    style = {"paint": palette.EDGE, "width": 1.0, "lift": -2.0}
    return replace(outline, name="at rest", **style)  # type: ignore[arg-type]


def with_targets(
    state: State, picture: Picture, solved: Mesh, moves: FloatArray, factor: float
) -> Picture:
    """With the state's own facets to click, moved like the generalized vertices of some cut."""
    labels = solved.subfacets(0).labels

    def place(patch: Patch) -> FloatArray:
        return patch.rest + factor * in_space(patch.sample(moves, labels))

    hiding = hiding_of(state)
    smooth = state[SLICED] and can_slice(state) and not (hiding.dug or hiding.restored)
    targets = sliced_targets(state, place, solved) if smooth else parts.targets(state, place)
    targets[0] = replace(targets[0], translucent=state[SEE_THROUGH] and solved.dim == 3)
    return replace(picture, targets=targets, place=place, deformed=True)
