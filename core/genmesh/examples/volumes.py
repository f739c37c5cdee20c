"""Examples made of tets."""

import numpy as np

from genmesh import shapes
from genmesh.arrays import BoolArray, FloatArray, IntArray, distinct, sums
from genmesh.errors import MeshError
from genmesh.mesh import Mesh

_BOX = np.array([(*xy, z) for z in (0, 1) for xy in [(0, 0), (1, 0), (1, 1), (0, 1)]])


def cube(size: int = 8) -> Mesh:
    """The unit cube in `size` boxes a side, of six tets each."""
    if size < 1:
        raise MeshError(f"The cube needs at least one box a side, not {size}.")
    nodes, boxes = _grid(size)
    return Mesh.from_cells(nodes / size, {"tetra": _tets(boxes, np.arange(len(nodes)))})


def screens() -> Mesh:
    """The cube [-1, 1]³ with a square screen buried in each coordinate plane."""
    half, reach = 5, 3
    nodes, boxes = _grid(2 * half)
    nodes -= half
    # A legacy generator, because numpy keeps its stream the same in every release.
    tets = _tets(boxes, np.random.RandomState(1).permutation(len(nodes)))
    on_screen = (nodes == 0) & (np.abs(nodes).max(axis=1, keepdims=True) <= reach)
    on_rim = on_screen.any(axis=1, keepdims=True) & (np.abs(nodes) == reach)
    points = _relaxed(nodes, tets, on_screen | on_rim | (np.abs(nodes) == half)) / half
    faces = np.sort(tets[:, shapes.TETRA.facets].reshape(-1, 3), axis=1)
    fracture = np.unique(faces[on_screen[faces].all(axis=1).any(axis=1)], axis=0)
    return Mesh.from_cells(points, {"tetra": tets}, {"fracture": fracture}).cut("fracture")


def _grid(size: int) -> tuple[IntArray, IntArray]:
    """The whole-number nodes of a cube, shape (n, 3), and its boxes as hexes, shape (m, 8)."""
    nodes = np.indices((size + 1,) * 3).reshape(3, -1).T.copy()
    origins = np.flatnonzero((nodes < size).all(axis=1))
    return nodes, origins[:, None] + _BOX @ np.array([(size + 1) ** 2, size + 1, 1])


def _tets(boxes: IntArray, ranks: IntArray) -> IntArray:
    """Six positive tets per box: the cones from its lowest-ranked node over the far faces.

    Each face is split at its own lowest-ranked node, so neighbouring boxes agree.
    """
    apexes = np.take_along_axis(boxes, ranks[boxes].argmin(axis=1)[:, None], axis=1)
    faces = boxes[:, shapes.HEXAHEDRON.facets]
    faces = faces[(faces != apexes[:, None]).all(axis=2)]
    turned = (ranks[faces].argmin(axis=1)[:, None] + np.arange(4)) % 4
    triangles = np.take_along_axis(faces, turned, axis=1)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return np.column_stack([np.repeat(apexes, 6), triangles])


def _relaxed(nodes: IntArray, tets: IntArray, held: BoolArray) -> FloatArray:
    """The nodes moved towards their neighbours, but for the `held` coordinates, shape (n, 3)."""
    ends = tets[:, shapes.TETRA.edges].reshape(-1, 2)
    keys = distinct(np.vstack([ends, ends[:, ::-1]]) @ np.array([len(nodes), 1]))
    node, neighbour = np.divmod(keys, len(nodes))
    # A node on a face or an edge listens only to the neighbours on that face or edge.
    along = (~held[node] | (held[neighbour] & (nodes[node] == nodes[neighbour]))).all(axis=1)
    node, neighbour = node[along], neighbour[along]
    degrees = np.maximum(np.bincount(node, minlength=len(nodes)), 1)[:, None]
    pulls = sums(node, (nodes[neighbour] - nodes[node]).astype(np.float64), len(nodes))
    # A longer step makes slivers.
    return np.asarray(nodes + 0.35 * pulls / degrees)
