"""Voronoi meshes of the unit square and cube, like the grains of a metal."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    offsets_of,
    owners,
    padded,
    spans,
    sums,
)
from genmesh.geometry.measures import dots, facet_centres
from genmesh.geometry.polytopes.polytopes import polytopes_of
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import Mesh, ordinary_mesh


def grains() -> Mesh:
    """A square of polygons, with a crack that runs in from the left edge and forks."""
    seeds = even_seeds(2, 20, relaxations=15)
    mesh = voronoi(seeds)
    x, y = seeds.T
    trunk = 0.42 + 0.07 * np.sin(7 * x) - 0.5 * np.maximum(x - 0.45, 0)
    regions = (y > trunk) * 1 + ((y > trunk) & (y < 0.1 + 0.9 * x) & (x > 0.4))
    return _cracked(mesh, regions, lambda centres: centres[:, 0] < 0.72)


def crystals() -> Mesh:
    """A cube of polyhedra, with a rough crack that runs in from one side."""
    seeds = even_seeds(3, 6, relaxations=3)
    regions = (seeds[:, 2] > 0.42 + 0.16 * seeds[:, 0]) * 1
    return _cracked(voronoi(seeds), regions, lambda centres: centres[:, 1] < 0.6)


def even_seeds(dim: int, size: int, relaxations: int = 0) -> FloatArray:
    """One random point near the middle of each of `size` boxes a side, then Lloyd's iteration."""
    boxes = np.indices((size,) * dim).reshape(dim, -1).T
    # The stream of a bit generator, unlike that of `Generator`, is the same in every numpy.
    shares = np.random.PCG64(size).random_raw(boxes.shape) / 2.0**64
    seeds: FloatArray = (boxes + 0.1 + 0.8 * shares) / size
    for _ in range(relaxations):
        seeds = polytopes_of(voronoi(seeds)).cells.centroids[:, :dim]
    return seeds


def voronoi(seeds: FloatArray) -> Mesh:
    """The cells of some evenly spread seeds, shape (n, 2) or (n, 3), in the unit square or cube."""
    # Imported here because it would slow down `import genmesh`.
    from scipy.spatial import Voronoi

    count, dim = seeds.shape
    # A seed and its mirror image put a facet on the wall between them.
    walls = [(axis, wall) for axis in range(dim) for wall in (0, 1)]
    images = [
        np.where(np.arange(dim) == axis, 2 * wall - seeds, seeds)[
            np.abs(seeds[:, axis] - wall) < 3 * count ** (-1 / dim)
        ]
        for axis, wall in walls
    ]
    sites = np.vstack([seeds, *images])
    diagram = Voronoi(sites)
    if dim == 2:
        rows = [diagram.regions[region] for region in diagram.point_region[:count]]
    else:
        rows = diagram.ridge_vertices
    vertices, offsets = np.concatenate(rows), offsets_of(np.array(list(map(len, rows))))
    normals = np.tile([0.0, 0.0, 1.0], (count, 1))
    if dim == 3:
        ends = diagram.ridge_points.ravel()
        sides = np.argsort(ends, stable=True)[: np.count_nonzero(ends < count)]
        entries, offsets = spans(offsets, sides // 2)
        vertices, normals = vertices[entries], sites[ends[sides ^ 1]] - sites[ends[sides]]
    used, vertices = np.unique(vertices, return_inverse=True)
    points = np.pad(diagram.vertices[used], ((0, 0), (0, 3 - dim)))
    points = np.where(np.abs(points - points.round()) < 1e-12, points.round() + 0.0, points)
    vertices = _wound(points, vertices, offsets, normals)
    if dim == 2:
        cells = Cells.of_polygons(vertices, offsets)
    else:
        cells = Cells.of_polyhedra(padded(vertices, offsets), np.bincount(ends[sides]))
    return ordinary_mesh(points, cells)


def _wound(
    points: FloatArray, vertices: IntArray, offsets: IntArray, normals: FloatArray
) -> IntArray:
    """The flat rows of convex polygons, each in order round its normal."""
    row = owners(offsets)
    centres = sums(row, points[vertices], len(normals)) / np.diff(offsets)[:, None]
    arms = points[vertices] - centres[row]
    first = arms[offsets[:-1]][row]
    angles = np.arctan2(dots(np.cross(first, arms), normals[row]), dots(first, arms))
    return vertices[np.lexsort([angles, row])]


def _cracked(mesh: Mesh, regions: IntArray, reached: Callable[[FloatArray], BoolArray]) -> Mesh:
    """The mesh cut between cells of different regions, as far as the crack has reached."""
    facets, cell = mesh.facet_ids(np.arange(len(mesh.twin))), mesh.cells.facets.cell
    facets = facets[regions[cell[facets]] != regions[cell[mesh.twin[facets]]]]
    rows = mesh.cells.facet_vertices(facets[reached(facet_centres(mesh, facets))])
    return replace(mesh, groups=(Group("fracture", mesh.dim - 1, rows),)).cut("fracture")
