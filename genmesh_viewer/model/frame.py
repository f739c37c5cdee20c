"""Display coordinates: the mesh centred and scaled into the unit ball.

VTK draws in float32, which cannot hold a mesh that lies far from the origin.
"""

import weakref
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import lengths, plane_normal, unit


@dataclass(frozen=True, eq=False)
class Frame:
    centre: FloatArray
    radius: float
    axes: FloatArray
    """The display's x, y and z in the mesh's coordinates, as rows. A flat mesh lies in x and y."""
    flat: bool
    points: FloatArray
    """The vertices in display coordinates, to fit the camera to."""
    _drawn: dict[int, NDArray[np.float32]] = field(default_factory=dict, init=False, repr=False)

    def to_display(self, points: FloatArray) -> FloatArray:
        return (points - self.centre) @ (self.axes.T / self.radius)

    def drawn(self, points: FloatArray) -> NDArray[np.float32]:
        """Points as VTK takes them. They are kept for as long as that very array lives."""
        if id(points) not in self._drawn:
            self._drawn[id(points)] = self._in_single(points)
            weakref.finalize(points, self._drawn.pop, id(points), None)
        return self._drawn[id(points)]

    def _in_single(self, points: FloatArray) -> NDArray[np.float32]:
        if not np.array_equal(self.axes, np.eye(3)):
            return np.ascontiguousarray(self.to_display(points), np.float32)
        # Column by column, as numpy is slow to loop over rows of three.
        drawn = np.empty(points.shape, np.float32)
        for axis, middle in enumerate(self.centre):
            np.multiply(points[:, axis] - middle, 1 / self.radius, out=drawn[:, axis])
        return drawn

    def to_mesh(self, points: FloatArray) -> FloatArray:
        return points @ self.axes * self.radius + self.centre


@derived
def frame_of(mesh: Mesh) -> Frame:
    """The frame of a mesh, which no cut changes."""
    if mesh.uncut is not mesh:
        return frame_of(mesh.uncut)
    points = mesh.points[mesh.cells.used_vertices] if len(mesh) else np.zeros((1, 3))
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = float(lengths(points - centre).max()) or 1.0
    scaled = (points - centre) / radius
    normal = plane_normal(mesh)
    flat = normal is not None
    axes = np.eye(3) if normal is None else _axes_of_plane(normal)
    return Frame(centre, radius, axes, flat, scaled @ axes.T)


def _axes_of_plane(normal: FloatArray) -> FloatArray:
    """Axes that keep y up for a level plane, and z up for an upright one."""
    nearest = int(np.argmax(np.abs(normal)))
    right = unit(np.cross(np.eye(3)[1 if nearest == 2 else 2], normal))
    return np.array([right, np.cross(normal, right), normal])
