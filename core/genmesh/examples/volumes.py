"""Examples made of tets."""

from itertools import permutations, product

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, sums
from genmesh.errors import MeshError
from genmesh.examples.plates import cracked_plate, delaunay_simplices, positive
from genmesh.geometry.measures import dots
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh

# Multiples of these steps, modulo 1, spread evenly through the unit cube.
_EVEN_STEPS = 1.22074408460576 ** -np.arange(1.0, 4.0)


def cube(size: int = 8) -> Mesh:
    """The unit cube in `size` boxes a side, of six tets each."""
    if size < 1:
        raise MeshError(f"The cube needs at least one box a side, not {size}.")
    nodes = np.indices((size + 1,) * 3).reshape(3, -1).T
    # Each tet is a path along three edges, from a box's lowest corner to its highest.
    paths = np.cumsum([(0, *steps) for steps in permutations([(size + 1) ** 2, size + 1, 1])], 1)
    points = nodes / size
    tets = np.flatnonzero((nodes < size).all(axis=1))[:, None, None] + positive(points, paths)
    return Mesh.from_cells(points, {"tetra": tets.reshape(-1, 4)})


def screens() -> Mesh:
    """The cube [-1, 1]³ with a square screen buried in each coordinate plane."""
    reach = 0.62
    octant, tets = _octant(reach, spacing=0.21, inner_points=60)
    mirrored = np.vstack([octant * signs for signs in product([1, -1], repeat=3)])
    # Adding zero turns -0.0 into 0.0.
    points, ids = np.unique(mirrored + 0.0, axis=0, return_inverse=True)
    tets = positive(points, ids.reshape(8, -1)[:, tets].reshape(-1, 4))
    on_screen = (points == 0) & (np.abs(points).max(axis=1, keepdims=True) <= reach)
    faces = np.sort(tets[:, shapes.TETRA.facets].reshape(-1, 3), axis=1)
    fracture = np.unique(faces[on_screen[faces].all(axis=1).any(axis=1)], axis=0)
    return Mesh.from_cells(points, {"tetra": tets}, {"fracture": fracture}).cut("fracture")


def _octant(reach: float, spacing: float, inner_points: int) -> tuple[FloatArray, IntArray]:
    """Points and tets of the unit cube that follow a square on each face through the origin."""
    rim = [(reach, 0), (reach, reach), (0, reach)]
    near = cracked_plate([(0, 0), rim[0], (1, 0), (1, 1), (0, 1), rim[2]], [rim], spacing)[0]
    far = cracked_plate([(0, 0), (1, 0), (1, 1), (0, 1)], [], spacing)[0]
    faces = [
        np.roll(np.insert(face, 2, height, axis=1), turn, axis=1)
        for height, face in enumerate([near, far])
        for turn in range(3)
    ]
    # Rounded, since two faces reach the points of their common edge from opposite ends.
    fixed = np.unique(np.vstack(faces).round(12), axis=0)
    spread = np.outer(np.arange(1, inner_points + 1), _EVEN_STEPS) % 1
    points = np.vstack([fixed, 0.15 + 0.7 * spread])
    for _ in range(10):
        tets = delaunay_simplices(points)
        for _ in range(4):
            points[len(fixed) :] += _improvement(points, tets)[len(fixed) :]
    return points, tets


def _improvement(points: FloatArray, tets: IntArray) -> FloatArray:
    """A descent step for each point on the sum of spread³ / volume², which slivers dominate."""
    corners = points[tets]
    faces = corners[:, shapes.TETRA.facets]
    outward = np.cross(faces[:, :, 1] - faces[:, :, 0], faces[:, :, 2] - faces[:, :, 0])
    volumes = dots(outward[:, 0], corners[:, 1] - corners[:, 0])[:, None, None]
    arms = corners - corners.mean(axis=1, keepdims=True)
    spreads = (arms**2).sum(axis=(1, 2), keepdims=True)
    energies = spreads**3 / volumes**2
    slopes = 2 * energies * (3 * arms / spreads + outward / volumes)
    curvatures = energies * ((outward / volumes) ** 2).sum(axis=(1, 2), keepdims=True)
    slope = sums(tets.ravel(), slopes.reshape(-1, 3), len(points))
    return -slope / sums(tets.ravel(), np.repeat(curvatures, 4), len(points))[:, None]
