"""A piecewise field drawn curved within each cell, with the true edges and contour lines on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from genmesh import Mesh
from genmesh.base.arrays import FloatArray, IntArray, owners
from genmesh.base.caching import derived
from genmesh.spaces.hho.potentials import HybridField, Potential
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.layers import Field, Layer, Lines, Paint, segments
from genmesh_viewer.picture.patch import Patch
from genmesh_viewer.picture.picture import Key, Picture, Scale
from genmesh_viewer.picture.scalar_field import rise_of
from genmesh_viewer.picture.slice import field_targets, sliced_body
from genmesh_viewer.picture.subdivision import (
    Subdivision,
    bent,
    contour_segments,
    steps_for,
    subdivided,
    true_points,
)

Sampler = Callable[[Subdivision], FloatArray]
"""Gives a field's values at the points of a subdivision."""

BANDS = 20
_CONTOUR = "#39434F"


@dataclass(frozen=True)
class Range:
    """The values at the two ends of the colour bar."""

    low: float
    high: float

    @classmethod
    def of(cls, *values: FloatArray) -> "Range":
        """Centred on zero if the values are well to both sides of it, and never empty."""
        every = np.concatenate(values)
        low, high = (float(every.min()), float(every.max())) if len(every) else (0.0, 0.0)
        peak = max(-low, high)
        if min(-low, high) > 0.1 * peak or high - low <= 1e-9 * peak:
            return cls(-peak or -1.0, peak or 1.0)
        return cls(*(end if abs(end) > 1e-9 * peak else 0.0 for end in (low, high)))

    def scaled(self, values: FloatArray) -> FloatArray:
        return (2 * values - self.low - self.high) / (self.high - self.low)

    @property
    def scale(self) -> Scale:
        return Scale.of(self.low, self.high)


@derived
def sampled(fine: Subdivision, mesh: Mesh, field: Piecewise) -> FloatArray:
    """A field at the points, shape (points,) or (points, fields)."""
    if isinstance(field, NodalField | HybridField):
        return np.asarray(sampling(fine, mesh, field) @ field.coefficients)
    values = field.evaluate(mesh, fine.cells, fine.places(mesh))
    # HHO's potential jumps a little between all cells, and those slits would look like cracks.
    return np.asarray(fine.welding() @ values) if isinstance(field, Potential) else values


@derived
def sampling(fine: Subdivision, mesh: Mesh, field: NodalField | HybridField) -> sparse.csr_array:
    """The basis of a field at the points, shape (points, unknowns)."""
    if isinstance(field, HybridField):
        return fine.welding() @ field.sampling(mesh, fine.cells, fine.places(mesh))
    # The corners are nodes, so on a large mesh next to nothing need be located.
    points, cells, slots = _at_corners(fine, mesh)
    entries = np.ones(len(cells)), field.unknowns[cells, slots], np.arange(len(cells) + 1)
    corners = sparse.csr_array(entries, (len(cells), len(field.coefficients)))
    if len(points) == len(fine.elements):
        return corners
    if fine.weights is None:
        patch, lenses = fine.patch, np.arange(len(points), len(fine.elements))
        places = true_points(patch, mesh, lenses)
        places += fine.bulges[lenses] if isinstance(fine.bulges, np.ndarray) else 0.0
        located = field.sampling(mesh, patch.cells[fine.elements[lenses]], places)
        return sparse.csr_array(sparse.vstack([corners, located], format="csr"))
    others = np.delete(np.arange(len(fine.elements)), points)
    located = field.sampling(mesh, fine.cells[others], fine.places(mesh)[others])
    order = np.empty(len(fine.elements), np.int64)
    order[np.r_[points, others]] = np.arange(len(order))
    return sparse.csr_array(sparse.vstack([corners, located], format="csr")[order])


def _at_corners(fine: Subdivision, mesh: Mesh) -> tuple[IntArray, IntArray, IntArray]:
    """The points that are corners of cells, ascending, those cells, and which of their corners."""
    corners, cells = fine.patch.corners, mesh.cells
    if fine.weights is None and len(cells.shapes) == 1 and (size := cells.shapes[0].corners):
        owner = corners // size
        return np.arange(len(corners)), owner, corners - size * owner
    if fine.weights is None:
        owner = cells.corner_cells[corners]
        return np.arange(len(corners)), owner, corners - cells.offsets[owner]
    whole = np.flatnonzero((fine.weights.data == 1) & (fine.weights.indices < len(corners)))
    points = owners(fine.weights.indptr)[whole]
    vertices, owner = cells.vertices[corners][fine.weights.indices[whole]], fine.cells[points]
    starts, slots = cells.offsets[owner], np.full(len(points), -1)
    sizes = cells.offsets[owner + 1] - starts
    for slot in range(sizes.max(initial=0)):
        slots[(cells.vertices.take(starts + slot, mode="clip") == vertices) & (slot < sizes)] = slot
    return points[slots >= 0], owner[slots >= 0], slots[slots >= 0]


def drawn_parts(state: State, degree: int, nodal: bool = False) -> tuple[Subdivision, Subdivision]:
    """The body and the sides of the fracture, cut finely enough for a field of some degree.

    A `nodal` one has one value at each generalized vertex, so if it is linear, cells share those.
    """
    body, sides = parts.body(state), parts.sides(state.mesh)
    steps = steps_for(body, sides, state.mesh, degree)
    base = state.document.base
    shared = nodal and degree == 1 and steps <= 1
    fine = sliced_body(state, steps) or subdivided(body, 0 if shared else steps)
    return bent(fine, base), bent(subdivided(sides, 0 if shared else max(steps, 1)), base)


def field_picture(
    state: State, field: Piecewise, *, height: float, edges: bool, contours: bool
) -> Picture:
    """A `curved_picture` of one field, with colours that span what is drawn of it."""
    mesh, nodal = state.document.base, isinstance(field, NodalField)
    ends = Range.of(*(sampled(f, mesh, field) for f in drawn_parts(state, field.degree, nodal)))
    return curved_picture(
        state,
        lambda fine: ends.scaled(sampled(fine, mesh, field)),
        field.degree,
        ends.scale,
        height=height,
        edges=edges,
        contours=contours,
        nodal=nodal,
    )


def curved_picture(
    state: State,
    sampler: Sampler,
    degree: int,
    scale: Scale,
    *,
    height: float = 0.0,
    edges: bool = True,
    contours: bool = False,
    nodal: bool = False,
) -> Picture:
    """A picture with no title or caption yet, of values from -1 to 1, the ends of `scale`."""
    mesh, rise, gap = state.mesh, rise_of(state, height), state[GAP]
    relief = bool(rise.any())

    def raised(fine: Subdivision) -> FloatArray:
        return fine.opened(gap) + np.outer(sampler(fine), rise) if relief else fine.opened(gap)

    def place(patch: Patch) -> FloatArray:
        return raised(subdivided(patch, 0)) if relief else patch.opened(gap)

    body, sides = drawn_parts(state, degree, nodal)
    lit = relief or not frame_of(mesh).flat
    coloured = {"body": body, **({"fracture": sides} if mesh.dim == 3 else {})}
    drawn = [Coloured(name, f, raised(f), sampler(f)) for name, f in coloured.items()]
    layers = [layer for part in drawn for layer in part.layers(lit, edges, contours)]
    if mesh.dim == 3:
        front, keys = parts.front(state, place)
        layers += [parts.outline(state, place), *front]
    else:
        steps = steps_for(body.patch, sides.patch, mesh, degree)
        rim = bent(subdivided(parts.rim(mesh), steps), state.document.base)
        layers += [
            fine_layer("outline", rim, raised(rim), palette.OUTLINE, width=1.5, size=6),
            fine_layer("fracture", sides, raised(sides), palette.INK, width=2.0, size=7),
        ]
        keys = (Key("line", palette.INK, "fracture"),) if len(mesh.cut_facets) else ()
    if contours and mesh.dim > 1:
        keys = (*keys, Key("line", palette.FAINT_INK, "contours"))
    targets = field_targets(state, place, body)
    picture = Picture("", "", layers, targets, place, (scale, *keys), relief)
    if not edges:
        return picture
    return replace(picture, detail=lambda seen: [x for part in drawn for x in part.edges(seen)])


@dataclass(frozen=True, eq=False)
class Coloured:
    """A subdivision as it is drawn, with values from -1 to 1."""

    name: str
    fine: Subdivision
    points: FloatArray
    values: FloatArray
    colours: tuple[str, ...] = palette.DIVERGING

    def layers(self, lit: bool, edges: bool, contours: bool) -> list[Layer]:
        fine, paint = self.fine, Field(self.values, 1.0, self.colours)
        style: dict[str, object] = {"lit": lit, "width": 4.0, "size": 14, "edge_opacity": 0.25}
        if edges and fine.weights is None:
            style |= {"edges": palette.INK, "spacing": fine.patch.spacing}
        found = [fine_layer(self.name, fine, self.points, paint, **style)]
        if contours and fine.patch.dim == 2:
            ends = contour_segments(fine.simplices, self.values, self.points, BANDS)
            found.append(segments(f"{self.name} contours", ends, paint=_CONTOUR, width=1.0))
        return found

    def edges(self, projection: Projection) -> list[Layer]:
        """The true edges, which fade as they crowd. Each is drawn from both of its sides."""
        apart = self.fine.patch.spacing / projection.pixel_size
        opacity = 0.15 * float(np.clip((apart - 2.5) / 14, 0, 1)) ** 0.7
        if not len(self.fine.edges) or not opacity:
            return []
        name, ends = f"{self.name} edges", self.fine.edges
        return [Lines(name, self.points, indices=ends, width=1.0, opacity=opacity, lift=1.0)]


def fine_layer(
    name: str, fine: Subdivision, points: FloatArray, paint: Paint, **style: object
) -> Layer:
    indices, offsets = fine.rows()
    style = {"spacing": 0.0, "indices": indices, "offsets": offsets, **style}
    patch = fine.patch if fine.patch.dim else replace(fine.patch, indices=indices)
    return patch.layer(name, points, paint, **style)
