"""Finer meshes of the unit cube, for the tests and the benchmark of convergence rates."""

import numpy as np

from genmesh.base.arrays import mapped
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import ordinary_mesh


def tiled(block, copies):
    """The unit cube filled with mirror images of a mesh of it, so that finer ones look alike."""
    faces = block.cells.facet_vertices(np.arange(len(block.twin)))
    tiles = np.indices((copies,) * 3).reshape(3, -1).T[:, None]
    points = (tiles + np.where(tiles % 2, 1 - block.points, block.points)).reshape(-1, 3) / copies
    points, ids = np.unique(points, axis=0, return_inverse=True)
    rows = np.vstack([mapped(tile, faces) for tile in ids.reshape(len(tiles), -1)])
    counts = np.tile(np.diff(block.cells.facets.offsets), len(tiles))
    return ordinary_mesh(points, Cells.of_polyhedra(rows, counts))
