"""A Lagrange basis and its gradients at chosen places of cells or of split facets.

The mesh fills its space: 2D cells lie in the x-y plane, and vectors have `dim` components. The
geometry is that of the space's own nodes, so curved cells are curved.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.geometry.measures import dots, lengths, unit
from genmesh.geometry.quadrature import quadrature
from genmesh.geometry.refusals import refuse_cells
from genmesh.mesh.shapes import SHAPES, Shape
from genmesh.spaces.lagrange.quadratic import reference_points
from genmesh.spaces.lagrange.reference import basis_slopes, basis_values, node_weights
from genmesh.spaces.lagrange.space import LagrangeSpace

Rule = Callable[[Shape], tuple[FloatArray, FloatArray]]
"""Reference points (q, dim) and their weights (q,) for a shape."""

_ENTRIES = 3_000_000
"""The size of a batch's gradients, roughly."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Some elements of one shape, with q places on each and k basis functions."""

    shape: Shape
    """That of the cells, also on facets."""
    cells: IntArray
    unknowns: IntArray
    """Shape (n, k)."""
    at: FloatArray
    """The places in the reference cell, shape (q, dim)."""
    values: FloatArray
    """Shape (q, k)."""
    points: FloatArray
    """Shape (n, q, 3)."""
    weights: FloatArray
    """Shape (n, q)."""
    inverses: FloatArray
    """What turns reference derivatives into gradients, shape (n, q or 1, dim, dim)."""
    normals: FloatArray
    """On facets, out of the cell, shape (n, q, dim). Otherwise empty."""

    def gradients(self, order: int) -> FloatArray:
        """Those of the basis of any order, shape (n, q, dim, functions)."""
        return np.asarray(self.inverses @ basis_slopes(self.shape, order, self.at))


def gauss(degree: int) -> Rule:
    """Exact to a degree on straight simplices. Boxes take two more, for their Jacobians."""
    return lambda shape: quadrature(shape, degree if shape.is_simplex else degree + 2)


def crowded(shape: Shape) -> tuple[FloatArray, FloatArray]:
    """A rule for a facet that also integrates an inverse square root at any of its edges."""
    box = next(s for s in SHAPES if (s.dim, s.corners) == (shape.dim, 2**shape.dim))
    even, weights = quadrature(box, 11 if shape.dim == 1 else 9)
    at, weights = even**2 * (3 - 2 * even), weights * (6 * even * (1 - even)).prod(axis=1)
    if shape is not box:
        at[:, 1] *= 1 - at[:, 0]
        weights *= 1 - at[:, 0]
    return at, weights


def at_nodes(order: int) -> Rule:
    """The Lagrange nodes, kept just off the corners of boxes, where Jacobians may vanish."""

    def rule(shape: Shape) -> tuple[FloatArray, FloatArray]:
        means = node_weights(shape, order)
        if not shape.is_simplex:
            means = means + 1e-3 * (1 / shape.corners - means)
        return reference_points(shape, means), np.ones(len(means))

    return rule


def in_cells(space: LagrangeSpace, rule: Rule, cells: IntArray | None = None) -> Iterator[Samples]:
    """Batches of all cells, or of some."""
    mesh = space.mesh
    cells = np.arange(len(mesh)) if cells is None else cells
    for shape in mesh.cells.shapes:
        at, weights = rule(shape)
        for batch in _batches(space, shape, cells[mesh.cells.kinds[cells] == shape.code], len(at)):
            unknowns, values, points, tangents = _mapped(space, shape, batch, at)
            inverses, signed = _inverted(tangents)
            sizes, none = np.abs(signed) * weights, np.zeros(0)
            if weights.sum() < len(weights) or len(weights) == 1:
                folded = signed.min(axis=1) * signed.max(axis=1) <= 0
                refuse_cells(mesh, batch[folded], "a fold or no extent", "Mend or remesh it.")
            yield Samples(shape, batch, unknowns, at, values, points, sizes, inverses, none)


def on_facets(space: LagrangeSpace, rule: Rule, facets: IntArray) -> Iterator[Samples]:
    """Batches of some split facets, with the whole basis of the cell that each is seen from."""
    cells, dim = space.mesh.cells, space.mesh.dim
    owners = cells.facets.cell[facets]
    local, kinds = facets - cells.facets.offsets[owners], cells.kinds[owners]
    for shape in cells.shapes:
        for index, corners in enumerate(shape.facets):
            own = owners[(kinds == shape.code) & (local == index)]
            if not len(own):
                continue
            kind = next(s for s in SHAPES if (s.dim, s.corners) == (dim - 1, len(corners)))
            (places, weights), spread = rule(kind), np.eye(shape.corners)[list(corners)]
            at = reference_points(shape, basis_values(kind, 1, places) @ spread)
            # The facet's own nodes give its tangents, even where the cell's corners are merged.
            nodes = reference_points(shape, node_weights(kind, space.order) @ spread)
            along = basis_slopes(kind, space.order, places) @ basis_values(
                shape, space.order, nodes
            )
            for batch in _batches(space, shape, own, len(at)):
                unknowns, values, points, tangents = _mapped(space, shape, batch, at)
                spokes = (space.points[unknowns] - points[:, :1])[..., :dim]
                edges = along @ spokes[:, None]
                if dim == 2:
                    areas = edges[:, :, 0, ::-1] * np.array([1, -1])
                else:
                    areas = np.cross(edges[:, :, 0], edges[:, :, 1])
                inverses, signed = _inverted(tangents)
                # A facet winds outward from a cell of positive orientation.
                normals = unit(areas) * np.sign(signed.sum(axis=1))[:, None, None]
                sizes = lengths(areas) * weights
                yield Samples(shape, batch, unknowns, at, values, points, sizes, inverses, normals)


def _batches(space: LagrangeSpace, shape: Shape, cells: IntArray, places: int) -> list[IntArray]:
    size = max(_ENTRIES // (3 * places * len(node_weights(shape, space.order))), 1)
    return [cells[start : start + size] for start in range(0, len(cells), size)]


def _mapped(
    space: LagrangeSpace, shape: Shape, cells: IntArray, at: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """The unknowns, the basis, the points, and the tangents (n, q or 1, dim, dim)."""
    values, means = basis_values(shape, space.order, at), node_weights(shape, space.order)
    unknowns = space.local_to_global[cells, : len(means)]
    nodes = space.points[unknowns]
    spokes = (nodes - nodes[:, :1])[..., : shape.dim]
    bulges = np.abs(spokes - means @ spokes[:, : shape.corners]).max(axis=(1, 2))
    if shape.is_simplex and (bulges <= 1e-7 * lengths(spokes[:, 1])).all():
        tangents = spokes[:, None, 1 : shape.corners]
    else:
        tangents = basis_slopes(shape, space.order, at) @ spokes[:, None]
    return unknowns, values, nodes[:, :1] + values @ (nodes - nodes[:, :1]), tangents


def _inverted(tangents: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The inverses and the determinants of small matrices. A singular one gives no warning."""
    if tangents.shape[-1] == 2:
        duals = tangents[..., ::-1, ::-1] * np.array([[1, -1], [-1, 1]])
    else:
        duals = np.cross(tangents[..., [1, 2, 0], :], tangents[..., [2, 0, 1], :])
    signed = dots(duals[..., 0, :], tangents[..., 0, :])
    return duals.mT / np.where(signed == 0, np.inf, signed)[..., None, None], signed
