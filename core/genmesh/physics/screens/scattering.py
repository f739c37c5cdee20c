"""A flow or a wave round a screen, once it is solved."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray
from genmesh.errors import MeshError
from genmesh.geometry.measures import lengths
from genmesh.mesh.mesh import Mesh
from genmesh.physics.screens import potentials
from genmesh.physics.screens.panels import Values
from genmesh.physics.screens.screen import Screen
from genmesh.physics.screens.system import incident
from genmesh.progress import Progress, silent

_STEP = 1e-3
"""A side's value at a corner is read this share of the way to the panel's centre, and this share
of that distance above the panel."""
_IN_PLANE = 1e-5


@dataclass(frozen=True, eq=False)
class Scattering:
    """What `genmesh.scatter` gives. The members that python.md lists are public."""

    screen: Screen = field(repr=False)
    direction: FloatArray
    """Of length 1, in the mesh's coordinates."""
    wavenumber: float
    naive: bool
    unknowns: int
    jumps: Values = field(repr=False)
    """At the panels' corners, in the panels' units and with the phase 0 at their origin."""
    work: complex = field(repr=False)
    """⟨W[u], [u]⟩ in those units, with no conjugate."""
    error: float | None = None
    """The estimated relative error of the added mass or cross-section, if one was asked for."""
    notes: tuple[str, ...] = ()

    @property
    def mesh(self) -> Mesh:
        """The inflation of the screen, as refined."""
        return self.screen.inflation

    @property
    def added_mass(self) -> float | None:
        """∫|∇φ|² of the disturbance of a flow. None for a wave."""
        return None if self.wavenumber else self.work.real * self.screen.scale**self.screen.dim

    @cached_property
    def cross_section(self) -> float | None:
        """The scattered power over the incident intensity: a length or an area. None for a flow."""
        if not self.wavenumber:
            return None
        screen, k = self.screen, self.local_wavenumber
        directions, weights = potentials.all_directions(screen.dim, k)
        pattern = potentials.far_field(screen.panels, self.jumps, k, directions)
        return float(weights @ np.abs(pattern) ** 2 * screen.scale ** (screen.dim - 1))

    @cached_property
    def values(self) -> Values:
        """The total field at each generalized vertex of `mesh`.

        The naive method gives the facets at a junction no common value: this is their mean.
        """
        labels, points = self.screen.labels.ravel(), self.mesh.points
        sums = np.zeros(len(self.screen.families), self.jumps.dtype)
        np.add.at(sums, labels, self.on_sides().ravel())
        return sums / np.bincount(labels) + self.incident(points[self.mesh.subfacets(0).parent])

    def evaluate(
        self, points: ArrayLike, *, scattered: bool = False, progress: Progress = silent
    ) -> Values:
        """The total field, or the scattered one, at points off the screen."""
        at = _vectors(points, "Points")
        self._require_in_plane((at - self.screen.centre) / self.screen.scale, "The points")
        values = self.amplitude * self._field(self.screen.to_local(at), progress)
        return values if scattered else values + self.incident(at)

    def far_field(self, directions: ArrayLike) -> Values:
        """f in each direction. Far from the origin, a scattered wave is f exp(ikr)/r in space and
        f exp(ikr)/√r in the plane; the disturbance of a flow is f/r² and f/r."""
        screen, k = self.screen, self.wavenumber
        towards = unit_directions(screen, directions)
        pattern = potentials.far_field(
            screen.panels, self.jumps, self.local_wavenumber, towards @ screen.axes.T
        )
        if not k:
            return np.asarray(pattern * screen.scale**screen.dim)
        shift = self.amplitude * np.exp(-1j * k * towards @ screen.centre)
        return np.asarray(pattern * shift * screen.scale ** ((screen.dim - 1) / 2))

    # What follows serves the other modules of the project and is not public.

    @property
    def local_wavenumber(self) -> float:
        return self.wavenumber * self.screen.scale

    @property
    def amplitude(self) -> complex | float:
        """What turns a field in the panels' units into the mesh's."""
        return complex(self.incident(self.screen.centre)) if self.wavenumber else self.screen.scale

    def incident(self, points: FloatArray) -> Values:
        return incident(self.wavenumber, self.direction, points)

    def on_sides(self, *, rough: bool = False) -> Values:
        """The scattered field in front of each corner and behind it, shape (2, panels, dim)."""
        screen, panels, jumps = self.screen, self.screen.panels, self.jumps.ravel()
        front, back = screen.labels.reshape(2, -1)
        read = np.arange(len(jumps))
        if not self.naive:
            # One reading serves a whole vertex. The jumps give its other sides.
            read = np.unique(screen.families[front], return_index=True)[1]
        panel, corners = read // screen.dim, panels.corners.reshape(-1, 3)[read]
        points = corners + _STEP * (panels.centres[panel] - corners)
        points += _STEP**2 * (panels.heights[:, None] * panels.normals)[panel]
        found = self.amplitude * self._field(points, silent, rough)
        jumps = self.amplitude * jumps
        if self.naive:
            return np.array([found, found - jumps]).reshape(screen.labels.shape)
        values = np.full(len(screen.families), np.nan, found.dtype)
        values[front[read]] = found
        for _ in range(np.bincount(screen.families).max()):
            for known, other, step in ((front, back, -jumps), (back, front, jumps)):
                new = np.isnan(values[other]) & ~np.isnan(values[known])
                values[other[new]] = (values[known] + step)[new]
        return values[screen.labels]

    def _field(self, points: FloatArray, progress: Progress, rough: bool = False) -> Values:
        panels, k = self.screen.panels, self.local_wavenumber
        values = potentials.static_field(panels, self.jumps, points, silent if k else progress)
        if k:
            values = values + potentials.wave_field(
                panels, self.jumps, k, points, progress, rough=rough
            )
        return values

    def _require_in_plane(self, arms: FloatArray, subject: str) -> None:
        off = np.abs(arms @ self.screen.axes[2]) > _IN_PLANE * np.maximum(lengths(arms), 1)
        if self.screen.dim == 2 and off.any():
            raise MeshError(f"{subject} must lie in the plane of the curve.")


def unit_directions(screen: Screen, directions: ArrayLike) -> FloatArray:
    """Directions as given by a user, shape (n, 3)."""
    vectors = _vectors(directions, "A direction")
    if not (largest := np.abs(vectors).max(axis=1, keepdims=True)).all():
        raise MeshError("A direction must not be zero.")
    vectors = vectors / largest
    if screen.dim == 2:
        off = vectors @ screen.axes[2]
        if (np.abs(off) > 100 * _IN_PLANE).any():
            raise MeshError("A direction must lie in the plane of the curve.")
        vectors -= np.outer(off, screen.axes[2])
    return np.asarray(vectors / lengths(vectors)[:, None])


def _vectors(given: ArrayLike, subject: str) -> FloatArray:
    try:
        rows = np.atleast_2d(np.asarray(given, float))
    except (TypeError, ValueError):
        rows = np.zeros((1, 1))
    if rows.ndim != 2 or rows.shape[1] not in (2, 3) or not np.isfinite(rows).all():
        raise MeshError(f"{subject} must have two or three finite coordinates.")
    return np.pad(rows, ((0, 0), (0, 3 - rows.shape[1])))
