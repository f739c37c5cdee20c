"""A crack given as a mesh of its own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, set_keys
from genmesh.cracks.crack import Crack, nowhere
from genmesh.errors import MeshError
from genmesh.geometry.measures import ROUNDING, lengths, triangle_areas
from genmesh.geometry.nearest import Nearest
from genmesh.mesh.mesh import Mesh


@dataclass(frozen=True, repr=False, eq=False)
class Surface(Crack):
    """Any surface of triangles or convex polygons. Points that coincide count as one."""

    mesh: Mesh
    dim = 2

    def __post_init__(self) -> None:
        if not isinstance(self.mesh, Mesh) or self.mesh.dim != 2:
            raise self._refusal("mesh", "a Mesh of triangles or polygons")
        if not len(self.triangulation[1]):
            raise MeshError("The surface has no area.")

    @cached_property
    def triangulation(self) -> tuple[FloatArray, IntArray]:
        """Its different points, and its triangles that have an area, each once."""
        table = self.mesh.cells.table
        fans = np.vstack([table[:, [0, i, i + 1]] for i in range(1, table.shape[1] - 1)])
        corners = self.mesh.points[fans[fans[:, 2] >= 0]]
        longest = lengths(corners - np.roll(corners, 1, axis=1)).max(axis=1)
        corners = corners[lengths(triangle_areas(corners)) > ROUNDING * longest**2]
        points, index = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
        rows = index.reshape(-1, 3)
        return points, rows[np.sort(np.unique(set_keys(rows), return_index=True)[1])]

    @property
    def measure(self) -> float:
        return float(lengths(triangle_areas(self._triangles.corners)).sum())

    def closest(self, points: FloatArray) -> FloatArray:
        return self._triangles(points)[1]

    def closest_on_front(self, points: FloatArray) -> FloatArray:
        return self._rim(points)[1] if len(self._rim.corners) else nowhere(points)

    def record(self) -> dict[str, Any]:
        points, triangles = self.triangulation
        return {"kind": self.kind, "points": points.tolist(), "triangles": triangles.tolist()}

    def __repr__(self) -> str:
        points, triangles = (array.tolist() for array in self.triangulation)
        mesh = f"genmesh.Mesh.from_cells({points}, {{'triangle': {triangles}}})"
        return f"genmesh.cracks.Surface({mesh})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surface) and self._bytes == other._bytes

    def __hash__(self) -> int:
        return hash(self._bytes)

    @cached_property
    def _bytes(self) -> bytes:
        return self._triangles.corners.tobytes()

    @cached_property
    def _triangles(self) -> Nearest:
        points, triangles = self.triangulation
        return Nearest(points[triangles])

    @cached_property
    def _rim(self) -> Nearest:
        points, triangles = self.triangulation
        return Nearest(points[rim_of(triangles)])


def rim_of(simplices: IntArray) -> IntArray:
    """The edges that just one of some triangles has, as it winds; or such ends of segments."""
    local = [[0, 1], [1, 2], [2, 0]] if simplices.shape[1] == 3 else [[0], [1]]
    sides = simplices[:, local].reshape(-1, len(local[0]))
    _, first, counts = np.unique(set_keys(sides), return_index=True, return_counts=True)
    return np.asarray(sides[first[counts == 1]])
