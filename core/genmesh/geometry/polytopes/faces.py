"""The flat faces of a mesh: its facets, less those with no measure, and with warped ones split."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import (
    FloatArray,
    IntArray,
    flattened,
    offsets_of,
    owners,
    run_starts,
    spans,
    sums,
)
from genmesh.geometry.measures import ROUNDING, dots, lengths, triangle_areas, unit
from genmesh.geometry.polytopes.regions import Regions, diameters, regions_of
from genmesh.geometry.polytopes.triangles import triangulated
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import facets_once

_WARP = 1e-6
"""How far a corner may be from the plane of a flat face, in diameters."""
_SLIVER = 1e-7
"""The area of a face that counts as having none, in squared diameters."""


@dataclass(frozen=True, eq=False)
class Faces:
    """Both cells of a facet share its faces, whether it is cut or not."""

    regions: Regions
    diameters: FloatArray
    facets: IntArray
    """The facet of each face, by the lower of its split facets, ascending."""
    simplices: IntArray
    """Vertex ids, wound as that split facet is, shape (simplices, dimension of the mesh)."""
    offsets: IntArray
    """Where each face's simplices start, shape (faces + 1,)."""
    shares: FloatArray
    """The share of each simplex in the measure of its face."""

    def __len__(self) -> int:
        return len(self.facets)


def faces_of(mesh: Mesh) -> Faces:
    points, facets = mesh.points, facets_once(mesh.uncut_twin)
    simplices = mesh.cells.facet_vertices(facets)
    offsets = np.arange(len(facets) + 1)
    if mesh.dim == 3:
        simplices, offsets, parents = _flat_parts(points, *flattened(simplices))
        facets = facets[parents]
    sizes = diameters(points, simplices.ravel(), offsets * mesh.dim)
    measures = _measures(points[simplices])
    noise = ROUNDING * np.abs(points[simplices[offsets[:-1], 0]]).max(axis=1)
    least = (0, noise, sizes * (noise + _SLIVER * sizes))[mesh.dim - 1]
    kept = np.flatnonzero(sums(owners(offsets), measures, len(facets)) > least)
    rows, offsets = spans(offsets, kept)
    simplices, measures, face = simplices[rows], measures[rows], owners(offsets)
    origins = points[simplices[offsets[:-1], 0]]
    regions = regions_of(origins, points[simplices] - origins[face, None], measures, offsets)
    shares = measures / regions.measures[face]
    return Faces(regions, sizes[kept], facets[kept], simplices, offsets, shares)


def _measures(corners: FloatArray) -> FloatArray:
    if corners.shape[1] == 3:
        return lengths(triangle_areas(corners))
    return lengths(corners[:, 1] - corners[:, 0]) if corners.shape[1] > 1 else np.ones(len(corners))


def _flat_parts(
    points: FloatArray, vertices: IntArray, offsets: IntArray
) -> tuple[IntArray, IntArray, IntArray]:
    """The triangles of some polygons, where each flat part's start, and each part's polygon."""
    entries, starts = triangulated(points, vertices, offsets)
    triangles, polygon, owner = vertices[entries], owners(starts), owners(offsets)
    normals = unit(sums(polygon, triangle_areas(points[triangles]), len(starts) - 1))
    origins = points[vertices[offsets[:-1]]]
    arms = points[vertices] - origins[owner]
    heights = np.maximum.reduceat(np.abs(dots(arms, normals[owner])), offsets[:-1])
    allowed = _WARP * diameters(points, vertices, offsets) + ROUNDING * np.abs(origins).max(axis=1)
    first = run_starts(polygon) | (heights > allowed)[polygon]
    return triangles, offsets_of(np.bincount(np.cumsum(first) - 1)), polygon[first]
