"""How well shaped cells are, from 1 for a regular cell down to 0 for a flat or folded one.

For triangles, quads, tets, hexes, prisms and pyramids it is the mean ratio at the worst corner
(Knupp, "Algebraic mesh quality metrics"): d det(T)^(2/d) / |T|², where T takes the edges at that
corner of the regular cell to those of this one. Other cells may rightly have straight or reflex
corners, so theirs is how much they hold for their skin, against the regular polygon with as many
sides or the cube. Size, place and the direction of the corner order play no part.
"""

from functools import cache

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, mapped
from genmesh.base.caching import derived
from genmesh.geometry.measures import cones, dots, lengths, shells, unit
from genmesh.geometry.signed_measures import scaled_points
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import Mesh

_CHUNK = 20_000
_TRIANGLE = [(0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.5, 0.75**0.5, 0.0)]
REGULAR = {
    shapes.TRIANGLE: np.array(_TRIANGLE),
    shapes.QUAD: np.array(shapes.BOX_CORNERS[:4], float),
    shapes.TETRA: np.array([*_TRIANGLE, (0.5, 12**-0.5, (2 / 3) ** 0.5)]),
    shapes.HEXAHEDRON: np.array(shapes.BOX_CORNERS, float),
    shapes.WEDGE: np.array([(x, y, z) for z in (0, 1) for x, y, _ in _TRIANGLE]),
    shapes.PYRAMID: np.array([*shapes.BOX_CORNERS[:4], (0.5, 0.5, 0.5**0.5)]),
}
"""The corners of each shape with edges of length 1."""


@derived
def cell_quality(mesh: Mesh) -> FloatArray:
    """The quality of every cell, shape (cells,)."""
    if mesh.uncut is not mesh:
        return cell_quality(mesh.uncut)
    return quality_of(mesh, np.arange(len(mesh)))


def quality_of(mesh: Mesh, cells: IntArray) -> FloatArray:
    """The quality of some cells. That of a segment is 1 if it has a length."""
    points, found = scaled_points(mesh.uncut), np.zeros(len(cells))
    for start in range(0, len(cells), _CHUNK):
        part = mesh.cells.take(cells[start : start + _CHUNK])
        for shape, alike, corners in part.blocks():
            at = points[part.vertices[corners]]
            if shape in REGULAR:
                found[start + alike] = _worst_corners(shape, at)
            elif shape is shapes.POLYGON:
                found[start + alike] = _polygons(at)
            elif shape is shapes.POLYHEDRON:
                found[start + alike] = _polyhedra(points, part.take(alike))
            else:
                found[start + alike] = (at[:, 0] != at[:, -1]).any(axis=1)
    return np.clip(found, 0, 1)


@derived
def edge_range(mesh: Mesh) -> tuple[float, float]:
    """The lengths of the shortest and the longest edge of a mesh that has cells."""
    if mesh.uncut is not mesh:
        return edge_range(mesh.uncut)
    found: list[float] = []
    for start in range(0, len(mesh), _CHUNK):
        part = mesh.cells.take(np.arange(start, min(start + _CHUNK, len(mesh))))
        ends = part.table if part.dim == 1 else part.vertices[part.split(1).corners]
        sizes = lengths(mesh.points.take(ends[:, 1], 0) - mesh.points.take(ends[:, 0], 0))
        found += [sizes.min(), sizes.max()]
    return float(min(found)), float(max(found))


@cache
def _corner_maps(shape: shapes.Shape) -> FloatArray:
    """Weights of a cell's points that give the columns of T, shape (corners, dim, points).

    All corners of a simplex have one T, and the apex of a pyramid has none.
    """
    maps, each = [], np.eye(shape.corners)
    for corner in range(1 if shape.is_simplex else shape.corners):
        ends = [sum(edge) - corner for edge in shape.edges or shape.facets if corner in edge]
        if len(ends) == shape.dim:
            edges = each[ends] - each[corner]
            maps.append(np.linalg.solve(edges @ REGULAR[shape][:, : shape.dim], edges))
    return np.array(maps)


def _worst_corners(shape: shapes.Shape, at: FloatArray) -> FloatArray:
    columns = np.einsum("cdp,npi->dnci", _corner_maps(shape), at - at[:, :1], optimize=True)
    normals = np.cross(columns[0], columns[1])
    if shape.dim == 2:
        turns = dots(normals, unit(normals.sum(axis=1, keepdims=True)))
    else:
        turns = dots(normals, columns[2])
        turns *= np.sign(turns.sum(axis=1, keepdims=True))
    held = shape.dim * np.maximum(turns, 0) ** (2 / shape.dim)
    return np.asarray(_ratio(held, dots(columns, columns).sum(axis=0)).min(axis=1))


def _polygons(at: FloatArray) -> FloatArray:
    arms, sides = at - at[:, :1], at.shape[1]
    after = np.roll(arms, -1, axis=1)
    areas = lengths(np.cross(arms, after).sum(axis=1)) / 2
    return _ratio(4 * sides * np.tan(np.pi / sides) * areas, lengths(after - arms).sum(axis=1) ** 2)


def _polyhedra(points: FloatArray, cells: Cells) -> FloatArray:
    faces = cells.facets
    apexes = points[cells.vertices[cells.offsets[faces.cell]]]
    areas, parts = cones(points, mapped(cells.vertices, faces.corners), apexes)
    volumes = np.bincount(faces.cell, np.where(shells(faces.corners)[1], -parts, parts))
    skins = np.add.reduceat(lengths(areas), faces.offsets[:-1])
    return _ratio(6 * np.abs(volumes) ** (2 / 3), skins)


def _ratio(above: FloatArray, below: FloatArray) -> FloatArray:
    return above / np.where(below > 0, below, 1)
