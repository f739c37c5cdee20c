"""Every cell as a polytope: a region bounded by flat faces with outward normals.

A *split face* is one use of a face by a cell. A cell is the sum of the signed cones from any
point over its faces, so it need not be convex or star-shaped. A polygon that is not flat stands
for its projection on its mean plane.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, after_highest, owners, spans, sums
from genmesh.base.caching import derived
from genmesh.geometry.measures import (
    ROUNDING,
    cell_centres,
    cell_normals,
    dots,
    lengths,
    triangle_areas,
    unit,
    wound_inward,
)
from genmesh.geometry.polytopes.faces import Faces, faces_of
from genmesh.geometry.polytopes.regions import Regions, diameters, regions_of
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh.geometry.refusals import refuse_cells, refuse_flat, require_cells
from genmesh.mesh.mesh import Mesh

_THIN = 1e-7
"""The ratio of its least to its greatest width at which a cell counts as flat."""
_LEAK = 1e-4
"""The share of its surface that the faces of a closed cell may leave open."""


@dataclass(frozen=True, eq=False)
class Polytopes:
    """The geometry of a mesh. No cut changes it."""

    points: FloatArray
    cells: Regions
    diameters: FloatArray
    faces: Faces
    offsets: IntArray
    """Where each cell's split faces start, shape (cells + 1,)."""
    face: IntArray
    """The face of each split face."""
    facet: IntArray
    """The split facet that each split face is part of, ascending."""
    orientations: IntArray
    """For each split face, 1 if its simplices wind outward, or forward round a polygon, else -1."""
    areas: FloatArray
    """The outward normal of each split face, as long as its measure, shape (split faces, 3)."""
    polygons: tuple[IntArray, IntArray]
    """The vertex ids of the cells, flat."""

    @cached_property
    def cell(self) -> IntArray:
        """The cell of each split face."""
        return owners(self.offsets)

    def subdivision(self, cells: IntArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """Simplices that add up to some cells: corners, measures, and where each cell's start.

        Corners, shape (simplices, dim + 1, 3), are counted from the centroid. Measures are
        negative only in polyhedra that are not star-shaped.
        """
        centroids = self.cells.centroids[cells]
        if self.cells.dim == 2:
            entries, offsets = spans(self.polygons[1], cells)
            vertices = self.polygons[0][entries]
            triangles, offsets = triangulated(self.points, vertices, offsets)
            corners = self.points[vertices[triangles]] - centroids[owners(offsets), None]
            areas, owner = triangle_areas(corners), owners(offsets)
            return corners, dots(areas, unit(sums(owner, areas, len(cells)))[owner]), offsets
        split, offsets = spans(self.offsets, cells)
        return _cones(
            self.points, self.faces, self.face[split], self.areas[split], offsets, centroids
        )


@derived
def polytopes_of(mesh: Mesh) -> Polytopes:
    """The geometry of a mesh. A cell that is degenerate or not closed is refused."""
    if mesh.uncut is not mesh:
        return polytopes_of(mesh.uncut)
    require_cells(mesh)
    points, cells, faces = mesh.points, mesh.cells, faces_of(mesh)
    each = np.arange(len(mesh.twin))
    lower = np.where(mesh.twin < 0, each, np.minimum(each, mesh.twin))
    face, by_facet = spans(np.searchsorted(faces.facets, np.arange(len(each) + 1)), lower)
    facet, offsets = owners(by_facet), by_facet[cells.facets.offsets]
    cell, centres = owners(offsets), cell_centres(mesh, np.arange(len(mesh)))

    corners = points[faces.simplices]
    if mesh.dim == 1:
        orientations = np.ones(len(face), np.int64)
        areas = unit(corners[face, 0] - centres[cell])
    elif mesh.dim == 2:
        normals = unit(cell_normals(mesh, np.arange(len(mesh))))
        forward = cells.facet_vertices(facet)[:, 0] == faces.simplices[face, 0]
        orientations = np.where(forward, 1, -1)
        areas = np.cross(corners[face, 1] - corners[face, 0], normals[cell])
    else:
        onward = after_highest(cells.facet_vertices(each))
        orientations = np.where((onward == onward[lower]) ^ wound_inward(mesh, each), 1, -1)
        orientations = orientations[facet]
        areas = sums(owners(faces.offsets), triangle_areas(corners), len(faces))[face]
    areas *= orientations[:, None]

    corners, measures, starts = _cones(points, faces, face, areas, offsets, centres)
    if mesh.dim == 2:
        across = normals[owners(starts), None]
        corners -= dots(corners, across)[..., None] * across
    regions = regions_of(centres, corners, measures, starts)
    surfaces = sums(cell, lengths(areas), len(mesh))
    leaking = lengths(sums(cell, areas, len(mesh))) > _LEAK * surfaces
    least = _THIN * regions.widths[:, -1] + ROUNDING * np.abs(centres).max(axis=1)
    flat = np.flatnonzero(regions.widths[:, 0] <= least)
    refuse_flat(mesh, flat)
    refuse_cells(mesh, np.flatnonzero(leaking), "faces that do not close up")
    polygons = cells.vertices, cells.offsets
    sizes = diameters(points, *polygons)
    return Polytopes(
        points, regions, sizes, faces, offsets, face, facet, orientations, areas, polygons
    )


def _cones(
    points: FloatArray,
    faces: Faces,
    face: IntArray,
    areas: FloatArray,
    offsets: IntArray,
    apexes: FloatArray,
) -> tuple[FloatArray, FloatArray, IntArray]:
    """The cones from an apex in each cell over the simplices of its split faces."""
    simplices, starts = spans(faces.offsets, face)
    split, dim = owners(starts), faces.simplices.shape[1]
    corners = np.zeros((len(simplices), dim + 1, 3))
    corners[:, 1:] = points[faces.simplices[simplices]] - apexes[owners(offsets)[split], None]
    measures = dots(corners[:, 1], areas[split]) * faces.shares[simplices] / dim
    return corners, measures, starts[offsets]
