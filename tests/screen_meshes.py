"""Screens whose answers are known."""

import numpy as np
from scipy.spatial import Delaunay

from genmesh import Mesh


def curve(points, closed=False):
    ends = np.arange(len(points))
    lines = np.column_stack([ends, np.roll(ends, -1)])
    return Mesh.from_cells(points, {"line": lines if closed else lines[:-1]})


def strip(count):
    """From (-1, 0) to (1, 0), in equal segments."""
    return curve(np.linspace((-1, 0), (1, 0), count + 1))


def circle(count):
    return curve(np.exp(2j * np.pi * np.arange(count) / count).view(float).reshape(-1, 2), True)


def disc(rings, graded=False):
    """The unit disc in 6 rings² triangles. Graded, its rings crowd towards the rim."""
    nodes = np.concatenate(
        [[0], *(k * np.exp(2j * np.pi * np.arange(6 * k) / (6 * k)) for k in range(1, rings + 1))]
    )
    triangles = Delaunay(nodes.view(float).reshape(-1, 2)).simplices
    radii = np.rint(np.abs(nodes)) / rings
    nodes = np.exp(1j * np.angle(nodes)) * (1 - (1 - radii) ** 1.5 if graded else radii)
    return Mesh.from_cells(nodes.view(float).reshape(-1, 2), {"triangle": triangles})


def half_discs(rings):
    """Three unit half discs at 120° on the z axis, the first towards +x."""
    flat = disc(rings)
    plane = np.round(flat.points[:, :2], 12)
    plane = plane[plane[:, 1] >= 0]
    triangles = Delaunay(plane).simplices
    turns = np.outer(np.exp(2j * np.pi * np.arange(3) / 3), plane[:, 1]).ravel()
    points = np.column_stack([turns.real, turns.imag, np.tile(plane[:, 0], 3)]) + 0.0
    points, number = np.unique(points, axis=0, return_inverse=True)
    return Mesh.from_cells(points, {"triangle": number.reshape(3, -1)[:, triangles].reshape(-1, 3)})
