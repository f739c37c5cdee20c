"""The shape of the cells that some facets would make with other apexes."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.mesh import shapes
from genmesh.remesh.knife.patch import Patch, cross, dot, norm

OPPOSITE = {2: np.array(shapes.TRIANGLE.facets), 3: np.array(shapes.TETRA.facets)[:, ::-1]}
"""The facet opposite each corner, wound so that its normal points at that corner."""
_TINY = float(np.finfo(np.float64).tiny)


class Bases:
    """Facets, with all that the quality of a cell on one needs but its apex.

    Quality is measure over the root mean square edge to the power of the dimension: 1 for a
    regular simplex, and negative for an inverted one. If `strict`, a tet's is also at most a
    multiple of the smallest sine of its dihedral angles, which costs three times as much.
    """

    def __init__(self, patch: Patch, rows: IntArray, tags: IntArray, strict: bool = False) -> None:
        self.dim, self.strict = patch.dim, strict and patch.dim == 3
        first = patch.at(rows[:, 0])
        u = patch.at(rows[:, 1]) - first
        if patch.dim == 2:
            self.normals = cross(patch.ups.take(tags, axis=1), u)
            self.centres, self.squares = first + u / 2, 1.5 * dot(u, u)
        else:
            v = patch.at(rows[:, 2]) - first
            self.normals, self.centres = cross(u, v), first + (u + v) / 3
            self.squares, self.arms = 8 / 3 * (dot(u, u) + dot(v, v) - dot(u, v)), (u, v)

    def quality(self, apexes: FloatArray, chosen: IntArray | None = None) -> FloatArray:
        def pick(values: FloatArray) -> FloatArray:
            return values if chosen is None else values.take(chosen, axis=-1)

        reach = apexes - pick(self.centres)
        measure = dot(pick(self.normals), reach)
        squares = pick(self.squares) + self.dim * dot(reach, reach) + _TINY
        if self.dim == 2:
            return np.asarray(12**0.5 * measure / squares)
        ratio: FloatArray = 432**0.5 * measure / (squares * np.sqrt(squares) + _TINY)
        if not self.strict:
            return ratio
        u, v = map(pick, self.arms)
        return np.minimum(1.5 * ratio, 1.2 * measure * _least_sines(u, v, reach + (u + v) / 3))

    def ascent(self, apexes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The gradient of the logarithm of the quality, and the root mean square edge."""
        reach = apexes - self.centres
        squares = self.squares + self.dim * dot(reach, reach)
        measure = np.maximum(dot(self.normals, reach), 1e-14 * squares ** (self.dim / 2))
        slope = self.normals / measure - self.dim**2 * reach / squares
        return slope, np.sqrt(squares / (3 * self.dim - 3))


def _least_sines(u: FloatArray, v: FloatArray, w: FloatArray) -> FloatArray:
    """The least sine of a dihedral angle of the tets on three arms, over six times the volume."""
    uv, vw, wu = cross(u, v), cross(v, w), cross(w, u)
    a, b, c, d = (norm(normal) + _TINY**0.25 for normal in (uv, vw, wu, uv + vw + wu))
    edges = (u, a, c), (v, a, b), (w, b, c), (u - v, a, d), (v - w, b, d), (w - u, c, d)
    return np.asarray(np.min([norm(edge) / (one * other) for edge, one, other in edges], axis=0))


def quality(patch: Patch, rows: IntArray, tags: IntArray, strict: bool = False) -> FloatArray:
    return Bases(patch, rows[:, :-1], tags, strict).quality(patch.at(rows[:, -1]))
