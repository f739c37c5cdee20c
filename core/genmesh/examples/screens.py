"""Surfaces that branch or have one side, and a one-sided fracture in a volume."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.refinement import split
from genmesh.remesh.templates import Node, Template


def _squares(ids: IntArray) -> IntArray:
    """The quads of a grid of vertex ids, whose last two axes are those of the grid."""
    corners = ids[..., :-1, :-1], ids[..., 1:, :-1], ids[..., 1:, 1:], ids[..., :-1, 1:]
    return np.stack(corners, axis=-1).reshape(-1, 4)


def _halves(quads: IntArray) -> IntArray:
    return quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def multi_screen(size: int = 6) -> Mesh:
    """A floor with two walls that cross on it: T-junctions, and a line where four sheets meet."""
    n = 2 * size
    ids = np.arange((n + 1) ** 2 * (size + 1)).reshape(n + 1, n + 1, size + 1)
    points = np.array(list(product(range(n + 1), range(n + 1), range(size + 1)))) / size
    sheets = ids[:, :, 0], ids[size, 2:-2], ids[2:-2, size]
    used, triangles = np.unique(_halves(np.vstack([*map(_squares, sheets)])), return_inverse=True)
    return Mesh.from_cells(points[used], {"triangle": triangles.reshape(-1, 3)})


def twisted_ring(length: int, section: FloatArray, quarters: int) -> tuple[FloatArray, IntArray]:
    """A grid of points, shape (m, n, 2), carried round a circle while it turns by quarter turns.

    Returns the points and their ids, shape (length + 1, m, n), the last slice being the first.
    """
    around = np.linspace(0, 2 * np.pi, length, endpoint=False)[:, None, None]
    turned = (section[..., 0] + 1j * section[..., 1]) * np.exp(0.25j * quarters * around)
    flat = (1 + turned.real) * np.exp(1j * around)
    points = np.stack([flat.real, flat.imag, turned.imag], axis=-1)
    ids = np.arange(turned.size).reshape(turned.shape)
    return points.reshape(-1, 3), np.concatenate([ids, np.rot90(ids[0], -quarters)[None]])


def moebius_band(length: int = 36, width: int = 4, shape: str = "triangle") -> Mesh:
    """A band with a half twist, in triangles or quads."""
    section = np.linspace((-0.35, 0.0), (0.35, 0.0), width + 1)[:, None]
    points, ids = twisted_ring(length, section, 2)
    quads = _squares(ids[..., 0])
    return Mesh.from_cells(points, {shape: quads if shape == "quad" else _halves(quads)})


def one_sided_fracture(length: int = 24) -> Mesh:
    """A Möbius band buried in a ring of tets."""
    across = np.linspace(-0.36, 0.36, 5)
    points, ids = twisted_ring(
        length, np.stack(np.meshgrid(across, across[::2], indexing="ij"), -1), 2
    )
    hexes = np.hstack([_squares(ids[1:]), _squares(ids[:-1])])
    ring = Mesh.from_cells(points, {"hexahedron": hexes}, {"fracture": _squares(ids[:, 1:-1, 1])})
    return split(ring.cut("fracture"), _coning).mesh


def _coning(points: FloatArray, cells: Cells) -> Iterator[tuple[IntArray, Template]]:
    """Splits quads into four triangles round their centres, and hexes into cones over those."""
    (shape,) = cells.shapes
    faces = shape.facets if shape.dim == 3 else ((3, 2, 1, 0),)
    apex = (Node(range(8)),) if shape.dim == 3 else ()
    child = shapes.TETRA if shape.dim == 3 else shapes.TRIANGLE
    children = tuple(
        (child, (Node([face[i]]), Node([face[i - 1]]), Node(face), *apex))
        for face in faces
        for i in range(4)
    )
    yield np.arange(len(cells)), Template(shape.facets, children)
