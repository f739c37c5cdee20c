"""Examples made of triangles."""

import numpy as np

from genmesh.base.arrays import FloatArray, offsets_of
from genmesh.errors import MeshError
from genmesh.examples.plates import cracked_plate, cut_plate, delaunay_simplices
from genmesh.geometry.measures import lengths
from genmesh.mesh.mesh import Mesh


def cut_disk(rings: int = 8) -> Mesh:
    """The unit disk cut along the positive x axis, as meshed for Table 1 of "Fractured meshes"."""
    if rings < 1:
        raise MeshError(f"The disk needs at least one ring, not {rings}.")
    sizes = np.r_[1, np.ceil(2 * np.pi * np.arange(1, rings + 1))].astype(np.int64)
    points = np.vstack([k / rings * _circle(size) for k, size in enumerate(sizes)])
    radius = offsets_of(sizes)[:-1]
    return cut_plate(points, delaunay_simplices(points), np.column_stack([radius[:-1], radius[1:]]))


def cross() -> Mesh:
    """The square [-1, 1]² with a cross-shaped crack."""
    arms = [[(0, 0), tip] for tip in [(0.6, 0), (0, 0.6), (-0.6, 0), (0, -0.6)]]
    return cut_plate(*cracked_plate([(-1, -1), (1, -1), (1, 1), (-1, 1)], arms, 0.12))


def network() -> Mesh:
    """A plate with junctions of three and of four sides, and a crack that reaches its edge."""
    centre, fork, mouth = (-0.36, 0.04), (0.26, 0.04), (1.4, -0.62)
    outline = [(-1.4, -1), (1.4, -1), mouth, (1.4, 1), (-1.4, 1)]
    cracks = [
        [(-0.98, 0.04), centre, fork, (0.88, 0.04)],
        [(-0.36, -0.58), centre, (-0.36, 0.66)],
        [fork, (0.6, 0.66)],
        [(0.52, -0.46), mouth],
    ]
    return cut_plate(*cracked_plate(outline, cracks, 0.127))


def shell() -> Mesh:
    """A cap of the unit sphere with a winding crack over its top."""
    along = np.linspace(-1, 1, 17)
    crack = np.column_stack([0.72 * along, 0.15 * np.sin(np.pi * along)])
    flat, triangles, edges = cracked_plate(1.15 * _circle(72), [crack], 0.1)
    polar = lengths(flat)[:, None]
    return cut_plate(np.hstack([flat * np.sinc(polar / np.pi), np.cos(polar)]), triangles, edges)


def _circle(count: int) -> FloatArray:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])
