"""Plates and blocks for the tests of elasticity."""

import numpy as np

from genmesh import Mesh
from genmesh.elasticity import Loads
from genmesh.mesh import shapes
from meshes import facets_where, grid

PULL = Loads(traction={"ymax": (0, 1), "ymin": (0, -1)})


def box(shape, n, low, high, groups=None):
    """A grid between two corners. `groups` picks cells by a condition on their centres."""
    unit = grid(shape, n)
    points = low + unit.points[:, : unit.dim] * np.subtract(high, low)
    centres = points[unit.cells.table].mean(axis=1).T
    regions = {name: np.flatnonzero(rule(*centres)) for name, rule in (groups or {}).items()}
    return Mesh.from_cells(points, {shape: unit.cells.table}, regions)


def slit(mesh, left, right):
    """Cut along y = 0."""
    return mesh.cut(facets_where(mesh, lambda x, y, z: (abs(y) < 1e-9) & (x > left) & (x < right)))


def every_solid():
    """The unit cube in hexes, prisms, pyramids and tets, with its inner vertices out of line."""
    block = grid("hexahedron", 3)
    points = block.points.copy()
    inner = ((points > 0) & (points < 1)).all(axis=1)
    points[inner] += np.random.default_rng(0).uniform(-0.04, 0.04, (inner.sum(), 3))
    hexes, centres = block.cells.table, block.points[block.cells.table].mean(axis=1)
    columns, fans = centres[:, 0] < 0.3, centres[:, 0] > 0.7
    bases = hexes[fans][:, shapes.HEXAHEDRON.facets].reshape(-1, 4)[:, ::-1]
    pyramids = np.column_stack([bases, np.repeat(len(points) + np.arange(fans.sum()), 6)])
    outer = (points[bases, 0] == 1).all(axis=1)
    cells = {
        "wedge": hexes[columns][:, [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]]].reshape(-1, 6),
        "hexahedron": hexes[~columns & ~fans],
        "pyramid": pyramids[~outer],
        "tetra": pyramids[outer][:, [[0, 1, 2, 4], [0, 2, 3, 4]]].reshape(-1, 4),
    }
    return Mesh.from_cells(np.vstack([points, centres[fans]]), cells)


def every_flat():
    """The unit square in quads and triangles."""
    square = grid("quad", 4)
    quads = square.cells.table
    triangles = quads[::3][:, [[0, 1, 2], [0, 3, 2]]].reshape(-1, 3)
    points = square.points + 0.05 * np.prod(
        np.sin(np.pi * square.points[:, :2]), axis=1, keepdims=True
    ) * np.array([1, 0.5, 0])
    return Mesh.from_cells(points, {"triangle": triangles, "quad": np.delete(quads, np.s_[::3], 0)})
