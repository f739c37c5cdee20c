"""What became of each crack, and where cracks came too near something."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct, spans
from genmesh.cracks.curves import Polyline
from genmesh.cracks.surface import rim_of
from genmesh.geometry.measures import dots, lengths, triangle_areas, unit
from genmesh.geometry.nearest import Nearest
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.edges import PAIRS
from genmesh.remesh.knife.constraints import Stars
from genmesh.remesh.knife.plans import Plan
from genmesh.remesh.simplices import simplex_rows
from genmesh.remesh.splice import marked

THIN = 5.0
"""A smaller angle, in degrees, is warned of."""


@dataclass(frozen=True)
class CrackReport:
    """One crack as it lies in the mesh."""

    measure: float
    """Its length or area."""
    measure_error: float | None
    """By what share that differs from the shape's own; None if it is clipped or on a shell."""
    distance: float
    """The farthest that its facets and its front lie from the shape."""
    worst_cell: int
    """The cell with the smallest angle, of those at it and their new neighbours."""
    worst_angle: float
    """That angle between two facets, in degrees."""


@dataclass(frozen=True)
class Contact:
    """A crack so near another surface, or so nearly along it, that thin cells lie between."""

    crack: str
    other: str
    """Another crack's name in quotes, or words such as "the boundary"."""
    crossing: bool
    cell: int
    angle: float
    point: tuple[float, ...]

    def __str__(self) -> str:
        how = (
            f"meets {self.other} at a shallow angle"
            if self.crossing
            else f"leaves a thin gap to {self.other}"
        )
        place = ", ".join(f"{value:.4g}" for value in self.point)
        return (
            f"Crack '{self.crack}' {how} near ({place}), where a cell has an angle of "
            f"{self.angle:.2g}°."
        )


def smallest_angles(corners: FloatArray) -> FloatArray:
    """Between two facets of each triangle or tet, in degrees."""
    if corners.shape[1] == 3:
        normals = unit(np.roll(corners, 1, axis=1) - corners)
    else:
        faces = corners[:, [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]]
        normals = unit(triangle_areas(faces.reshape(-1, 3, 3))).reshape(-1, 4, 3)
    first, second = PAIRS[corners.shape[1]].T
    cosines = -dots(normals[:, first], normals[:, second]).min(axis=1)
    return np.asarray(np.degrees(np.arccos(cosines.clip(-1, 1))))


class Survey:
    """The new simplices of a mesh and those at its cracks, with their angles."""

    def __init__(
        self, mesh: Mesh, cracks: Mapping[str, IntArray], zone: IntArray, new: IntArray
    ) -> None:
        self.mesh, self.cracks, count = mesh, cracks, len(mesh.points)
        on_cracks = marked(count, np.vstack(list(cracks.values())))
        self.cells = distinct(np.r_[new, zone[on_cracks[simplex_rows(mesh, zone)].any(axis=1)]])
        self.rows, self.is_new = simplex_rows(mesh, self.cells), np.isin(self.cells, new)
        self.angles = smallest_angles(mesh.points[self.rows])
        self.stars = Stars(self.rows, np.ones(count, bool))

    def _around(self, vertices: IntArray) -> IntArray:
        return distinct(self.stars.rows[spans(self.stars.offsets, distinct(vertices))[0]])

    def report(
        self, name: str, plan: Plan, on_shell: bool, skin: IntArray
    ) -> tuple[CrackReport, bool]:
        """The report of a crack, and whether it ends inside the body where its shape does not."""
        rows, shape = self.cracks[name], plan.shape
        corners, rim = self.mesh.points[rows], rim_of(rows)
        sides = lengths(corners[:, 1] - corners[:, 0])
        measure = float((lengths(triangle_areas(corners)) if shape.dim == 2 else sides).sum())
        samples = np.vstack([self.mesh.points[distinct(rows)], corners.mean(axis=1)])
        ends = self.mesh.points[rim]
        if on_shell:
            gaps = np.min(
                [np.hypot(b.level(samples), b.beyond(samples).clip(0)) for b in plan.blades], axis=0
            )
            gaps = gaps[np.isfinite(gaps)]
        else:
            gaps = shape.distances(samples)
        outer = np.isin(rim, skin).all(axis=1)
        short = shape.front_distances(ends.mean(axis=1))
        if isinstance(shape, Polyline):
            # One that turns back on itself has a tip at that corner.
            short = Nearest(shape.corners[:, None]).distances(ends.mean(axis=1))
        clipped = bool((short[outer] > 1e-3 * sides.max()).any()) or on_shell
        short = short[:0] if on_shell else short[~outer]
        cells = self._around(rows)
        ring = self._around(self.rows[cells])
        cells = np.r_[cells, ring[self.is_new[ring]]]
        worst = cells[self.angles[cells].argmin()]
        report = CrackReport(
            measure,
            None if clipped or np.isinf(shape.measure) else measure / shape.measure - 1,
            float(np.r_[gaps, short[np.isfinite(short)], 0].max()),
            int(self.cells[worst]),
            float(self.angles[worst]),
        )
        return report, bool((short > 0.5 * sides.max()).any())

    def contacts(self, surfaces: Mapping[str, IntArray], limit: float) -> tuple[Contact, ...]:
        """For each crack and other surface with a thin new cell between them, the thinnest."""
        thin = np.flatnonzero(self.is_new & (self.angles < limit))
        thin = thin[np.argsort(self.angles[thin], stable=True)]
        named = [*self.cracks.items(), *surfaces.items()]
        corners: dict[int, dict[int, set[int]]] = {int(cell): {} for cell in thin}
        is_thin = marked(len(self.cells), thin)
        for index, (_, rows) in enumerate(named if len(thin) else ()):
            flat = spans(self.stars.offsets, distinct(rows))[0]
            flat = flat[is_thin[self.stars.rows[flat]]]
            for cell, corner in zip(self.stars.rows[flat], self.stars.corners[flat], strict=True):
                corners[int(cell)].setdefault(index, set()).add(int(corner))
        found: dict[tuple[int, int], Contact] = {}
        for cell, held in corners.items():
            for one, other in combinations(held, 2):
                apart = held[one] - held[other] and held[other] - held[one]
                if one < len(self.cracks) and apart and (one, other) not in found:
                    name, rows = named[other]
                    found[one, other] = Contact(
                        named[one][0],
                        f"'{name}'" if other < len(self.cracks) else name,
                        bool(held[one] & held[other]),
                        int(self.cells[cell]),
                        float(self.angles[cell]),
                        tuple(self.mesh.points[self.rows[cell]].mean(axis=0).tolist()),
                    )
        return tuple(found.values())
