"""Quads and hexes with and without Möbius sheets."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.examples.screens import moebius_band, twisted_ring
from genmesh.mesh.mesh import Mesh
from genmesh.sheets.extrusion import extrude


def hex_ring(quarters: int, length: int = 12, width: int = 1) -> Mesh:
    """A ring of hexes, `width` by `width` across, that closes after some quarter turns."""
    across = np.linspace(-0.19, 0.19, width + 1)
    section = np.stack(np.meshgrid(across[::-1], across), axis=-1)
    points, ids = twisted_ring(length, section, quarters)
    corners = ids[:, :-1, :-1], ids[:, 1:, :-1], ids[:, 1:, 1:], ids[:, :-1, 1:]
    slices = np.stack(corners, axis=-1)
    hexes = np.concatenate([slices[1:], slices[:-1]], axis=-1)
    # Directions spread from the first cell, and clash opposite it or, at 90°, back at its start.
    turn = 300 if quarters % 2 else 145
    return Mesh.from_cells(_turned(points, turn), {"hexahedron": hexes.reshape(-1, 8)})


def _turned(points: FloatArray, degrees: float) -> FloatArray:
    """Turned round z, to bring what matters before the first camera."""
    flat = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * np.radians(degrees))
    return np.column_stack([flat.real, flat.imag, points[:, 2]])


def quad_band() -> Mesh:
    """A Möbius band of an odd width, so that its middle row of quads holds a Möbius sheet."""
    band = moebius_band(24, 3, "quad")
    return replace(band, points=_turned(band.points, 120))


def teardrop(size: int = 3) -> Mesh:
    """A disk of quads in which one sheet goes round a square and crosses itself.

    It does so in the last quad, the unit square, where it ties the x direction to the y direction.
    """
    ids = np.arange((size + 1) ** 2).reshape(size + 1, size + 1)
    square = np.indices(ids.shape).reshape(2, -1).T * 2 / size - 2
    inner = np.r_[ids[:0:-1, -1], ids[0, :0:-1], ids[:-1, 0], ids[-1]]
    outer = ids.size + np.arange(len(inner))
    angles = np.linspace(np.arctan2(2, 1), 2 * np.pi + np.arctan2(1, 2), len(outer))
    circle = 5**0.5 * np.column_stack([np.cos(angles), np.sin(angles)]) - 1
    quads = [
        np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], -1).reshape(-1, 4),
        np.column_stack([inner[:-1], outer[:-1], outer[1:], inner[1:]]),
        np.array([[inner[0], outer[-1], outer[-1] + 1, outer[0]]]),
    ]
    return Mesh.from_cells(np.vstack([square, circle, [(1, 1)]]), {"quad": np.vstack(quads)})


def moebius_ball() -> Mesh:
    """A mesh with no hole that has a Möbius sheet: two teardrops, joined by one hex at their tips.

    The upper one is turned by a right angle. So the lower ties x to y and the upper x to −y.
    """
    slab = extrude(teardrop(), height=0.9)
    x, y, z = slab.points.T
    lower, upper = slab.cells.table, slab.cells.table + len(slab.points)
    neck = np.r_[lower[-1, 4:], np.roll(upper[-1, :4], 1)]
    points = np.vstack([slab.points, np.column_stack([1 - y, x, z + 2.2])])
    return Mesh.from_cells(_turned(points, 20), {"hexahedron": np.vstack([lower, neck, upper])})
