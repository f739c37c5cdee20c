"""The small meshes that "Fractured meshes" teaches with, numbered from 1 as it numbers them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from genmesh.mesh.mesh import Mesh
from genmesh.mesh.source import Source


def ten_triangles() -> Mesh:
    """Example 2.3: the edge AB is cut, and neither A nor B splits."""
    points = [(-0.8, 0), (0.8, 0), (0, -1.25), (1.7, -1.1), (2.4, 0), (1.7, 1.1), (0, 1.25)]
    points += [(-1.7, 1.1), (-2.4, 0), (-1.7, -1.1)]
    # Cells 1 and 10 list their vertices the other way round from Example 2.9, so that all ten
    # are anticlockwise and none is reported as inverted.
    return _lettered(points, "ABCDEFGHIJ", "ACB BCD BDE BEF BFG ABG AGH AHI AIJ AJC", "AB")


def two_sided_segment() -> Mesh:
    """Example 2.4: two cells on one segment, adjacent through both its ends."""
    return _lettered([(-1, 0), (1, 0)], "AB", "AB AB")


def three_sided_star() -> Mesh:
    """Figure 5: the generalized vertices at S have the cells {1}, {2, 3, 4} and {5, 6}."""
    angles = np.pi / 3 * np.arange(6)
    points = np.vstack([(0, 0), np.column_stack([1.5 * np.cos(angles), np.sin(angles)])])
    return _lettered(points, "SABCDEF", "SAB SBC SCD SDE SEF SFA", "SA SB SE")


def point_contact() -> Mesh:
    """Two fans that share the vertex S and no edge, so that S splits with nothing cut."""
    points = [(0, 0), (1, -0.8), (1.35, 0), (1, 0.8), (-1, 0.8), (-1.35, 0), (-1, -0.8)]
    return _lettered(points, "SABCDEF", "SAB SBC SDE SEF")


def _lettered(points: ArrayLike, letters: str, cells: str, fracture: str = "") -> Mesh:
    def rows(words: str) -> list[list[int]]:
        return [[letters.index(letter) for letter in word] for word in words.split()]

    table = rows(cells)
    shape = "line" if len(table[0]) == 2 else "triangle"
    groups = {"fracture": rows(fracture)} if fracture else None
    source = Source(
        point_numbers=np.arange(len(letters)) + 1,
        cell_numbers=np.arange(len(table)) + 1,
        point_labels=tuple(letters),
    )
    mesh = replace(Mesh.from_cells(points, {shape: table}, groups), source=source)
    return mesh.cut("fracture") if fracture else mesh
