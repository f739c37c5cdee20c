"""Meshes of polygons and polyhedra for tests, convex or not."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.examples.voronoi import even_seeds, voronoi
from genmesh.mesh import shapes
from meshes import grid

HORSESHOE = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]
"""Of area 7. Its centroid and the mean of its corners lie outside it, in the notch."""


def voronoi_mesh(dim, size):
    return voronoi(even_seeds(dim, size))


def distorted(shape, size, seed=0):
    """A grid whose inner vertices are shaken, which warps the faces of hexes and prisms."""
    mesh = grid(shape, size)
    shifts = np.random.default_rng(seed).uniform(-0.2, 0.2, mesh.points.shape) / size
    return replace(mesh, points=mesh.points + shifts * ((mesh.points > 0) & (mesh.points < 1)))


def horseshoe():
    """The unit square as a horseshoe and the quad in its notch."""
    cells = {"polygon": [range(8)], "quad": [(5, 4, 3, 6)]}
    return Mesh.from_cells(np.array(HORSESHOE) / 3, cells)


def extruded(flat, layers=1, seed=0):
    """Polyhedra of total height 1 over a flat mesh, each face wound at random."""
    random, count = np.random.default_rng(seed), len(flat.points)
    points = np.vstack([flat.points + np.array([0, 0, i / layers]) for i in range(layers + 1)])
    cells = []
    for low in (row + count * layer for layer in range(layers) for row in flat.cells):
        walls = np.column_stack([low, np.roll(low, -1), np.roll(low, -1) + count, low + count])
        cells.append([f[:: random.choice([1, -1])].tolist() for f in (low, low + count, *walls)])
    return Mesh.from_cells(points, {"polyhedron": cells})


def hollow_cube():
    """The unit cube as a hex of side 1/3 and the polyhedron round it."""
    box = np.array(shapes.BOX_CORNERS, float)
    faces = np.array(shapes.HEXAHEDRON.facets)
    cells = {"polyhedron": [np.vstack([faces, faces + 8])], "hexahedron": [range(8, 16)]}
    return Mesh.from_cells(np.vstack([box, (box + 1) / 3]), cells)
