"""Meshes that strain double precision."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from meshes import grid


def graded_slit_disk(smallest, spokes=8, ratio=0.5):
    """The unit disk cut from its centre along x, in rings that shrink to a smallest radius."""
    radii = ratio ** np.arange(np.ceil(np.log(smallest) / np.log(ratio)) + 1)
    turns = 2 * np.pi * np.arange(spokes) / spokes
    points = (radii[:, None, None] * np.column_stack([np.cos(turns), np.sin(turns)])).reshape(-1, 2)
    a = np.arange(len(points)).reshape(-1, spokes)
    b, centre = np.roll(a, -1, axis=1), len(points)
    rows = [(a[:-1], b[:-1], b[1:]), (a[:-1], b[1:], a[1:]), (a[-1], b[-1], 0 * a[-1] + centre)]
    cells = np.vstack([np.stack(row, axis=-1).reshape(-1, 3) for row in rows])
    mesh = Mesh.from_cells(np.vstack([points, [0, 0]]), {"triangle": cells})
    return mesh.cut(np.column_stack([a[:, 0], np.r_[a[1:, 0], centre]]))


def with_sliver(shape, n, height):
    """A turned grid with one simplex split at a point just inside one of its facets."""
    mesh = grid(shape, n)
    table, cell = mesh.cells.table, len(mesh) // 2 + n // 2
    corners = mesh.points[table[cell]]
    point = (1 - height) * corners[1:].mean(axis=0) + height * corners[0]
    parts = np.where(np.eye(len(corners), dtype=bool), len(mesh.points), table[cell])
    points = np.vstack([mesh.points, point]) @ [[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]]
    return Mesh.from_cells(points, {shape: np.vstack([np.delete(table, cell, 0), parts])})


def slab(shape, n, thickness):
    mesh = grid(shape, n)
    return replace(mesh, points=mesh.points * np.where(np.arange(3) == mesh.dim - 1, thickness, 1))


def folded(shape, n=4):
    """A grid whose middle node is moved across its neighbours."""
    mesh = grid(shape, n)
    points = mesh.points.copy()
    points[len(points) // 2, : mesh.dim] += np.array([1.4, 0.3, 0.1][: mesh.dim]) / n
    return replace(mesh, points=points)
