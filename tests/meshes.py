"""Meshes for tests, made from nothing but a seed."""

from itertools import product

import numpy as np
from scipy.spatial import Delaunay

from genmesh import Mesh
from genmesh.mesh import shapes

SIMPLEX = {1: "line", 2: "triangle", 3: "tetra"}


def delaunay(dim, count, seed):
    """A random triangulation of the unit square or cube."""
    inside = np.random.default_rng(seed).uniform(0.08, 0.92, (count, dim))
    points = np.vstack([list(product([0.0, 1.0], repeat=dim)), inside])
    return Mesh.from_cells(points, {SIMPLEX[dim]: Delaunay(points).simplices})


def grid(shape, n):
    """The unit square or cube in n boxes a side, each split into cells of one shape."""
    dim = shapes.BY_NAME[shape].dim
    ids = np.arange((n + 1) ** dim).reshape((n + 1,) * dim)
    points = np.array(list(product(range(n + 1), repeat=dim))) / n
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners = square if dim == 2 else [(*xy, z) for z in (0, 1) for xy in square]
    boxes = np.column_stack([ids[tuple(slice(c, c + n) for c in at)].ravel() for at in corners])
    parts = {
        "quad": "0123",
        "triangle": "012 023",
        "hexahedron": "01234567",
        "wedge": "012456 023467",
        "tetra": "0126 0236 0376 0746 0456 0516",
    }[shape].split()
    cells = boxes[:, [list(map(int, part)) for part in parts]]
    return Mesh.from_cells(points, {shape: cells.reshape(-1, cells.shape[2])})


def mixed_volume():
    """A block of hexes, of which some are given as polyhedra and some as six pyramids."""
    block = grid("hexahedron", 3)
    hexes = block.cells.table
    faces = hexes[:, shapes.HEXAHEDRON.facets]
    apexes = np.repeat(len(block.points) + np.arange(9), 6)
    cells = {
        "hexahedron": hexes[::3],
        "polyhedron": faces[1::3],
        "pyramid": np.column_stack([faces[2::3].reshape(-1, 4)[:, ::-1], apexes]),
    }
    return Mesh.from_cells(np.vstack([block.points, block.points[hexes[2::3]].mean(1)]), cells)


def mixed_surface():
    """A square of quads, triangles and hexagons."""
    square = grid("quad", 4)
    q = square.cells.table
    hexagons = np.column_stack([q[0:8:2, :3], q[1:8:2, 2:], q[0:8:2, 3]])
    triangles = np.vstack([q[8:12, :3], q[8:12][:, [0, 2, 3]]])
    cells = {"polygon": hexagons, "triangle": triangles, "quad": q[12:]}
    return Mesh.from_cells(square.points, cells)


def interior_rows(mesh):
    """The vertex ids of every interior facet."""
    return mesh.cells.facet_vertices(mesh.facet_ids(np.arange(len(mesh.twin))))


def randomly_cut(mesh, seed, share=0.3):
    rows = interior_rows(mesh)
    return mesh.cut(rows[np.random.default_rng(seed).random(len(rows)) < share])


def facets_where(mesh, inside):
    """The interior facets whose centres (x, y, z) satisfy a condition."""
    rows = interior_rows(mesh)
    return rows[inside(*mesh.points[rows].mean(axis=1).T)]
