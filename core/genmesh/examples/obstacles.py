"""Bare screens for boundary elements."""

import numpy as np

from genmesh.mesh.mesh import Mesh


def star_screen(size: int = 40, arms: int = 3) -> Mesh:
    """Unit slits from 0, the first along +x, in segments that shrink towards the tips."""
    radii = np.sin(np.linspace(0, np.pi / 2, size + 1))[1:]
    tips = np.outer(np.exp(2j * np.pi * np.arange(arms) / arms), radii).ravel()
    ends = np.arange(1, len(tips) + 1)
    lines = np.column_stack([np.where(ends % size == 1 % size, 0, ends - 1), ends])
    return Mesh.from_cells(np.r_[0, tips].view(float).reshape(-1, 2), {"line": lines})


def corner_reflector(size: int = 12) -> Mesh:
    """Three plates at right angles, round the unit cube on the side of +x, -y and +z. Each runs
    on a little behind the others, so that they cross."""
    lip = max(size // 6, 1)
    steps = np.arange(-lip, size + 1) / size
    ids = np.arange(len(steps) ** 3).reshape((len(steps),) * 3)
    grids = np.array([ids[lip], ids[:, lip], ids[:, :, lip]])
    a, b, c, d = grids[:, :-1, :-1], grids[:, 1:, :-1], grids[:, 1:, 1:], grids[:, :-1, 1:]
    # Diagonals run into the plates' corners, where a triangle would otherwise lie all on the rim.
    outer = steps[:-1] >= 0.5
    rising = (outer[:, None] == outer)[..., None]
    halves = np.where(rising, np.stack([a, b, c, a, c, d], -1), np.stack([a, b, d, b, c, d], -1))
    used, triangles = np.unique(halves, return_inverse=True)
    points = steps[np.column_stack(np.unravel_index(used, ids.shape))] * [1, -1, 1] + 0.0
    return Mesh.from_cells(points, {"triangle": triangles.reshape(-1, 3)})
