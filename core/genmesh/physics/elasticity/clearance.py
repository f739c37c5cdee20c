"""How much room there is round each front, and what lies too near it."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray
from genmesh.geometry.measures import bounds, dots, lengths
from genmesh.physics.elasticity.fronts import Curve
from genmesh.physics.elasticity.places import Discs
from genmesh.physics.elasticity.problem import Problem

_OBSTACLES = ("surface", "junction", "interface")
_ALIGNED = np.cos(np.radians(25))
_STATIONS = 64
_LEAST_CELLS = 3
"""A domain is at least so many edges wide, whatever it then takes in."""


@dataclass(frozen=True, eq=False)
class Clearance:
    """At each vertex of a curve."""

    room: FloatArray
    """The radius of a tube round it that is well clear of all else."""
    radii: FloatArray
    """The same, but never too small for the cells."""
    doubts: dict[str, BoolArray]


def clearances(problem: Problem, curves: list[Curve]) -> list[Clearance]:
    if not curves:
        return []
    mesh, region = problem.mesh, problem.constants.region
    cell, paired = mesh.cells.facets.cell, mesh.twin >= 0
    between = np.flatnonzero(paired & (region[cell] < region[cell[mesh.twin]]))
    kinds = (mesh.outer_facets, mesh.cut_facets, between)
    kind = np.repeat(np.arange(3), [len(facets) for facets in kinds])
    discs, size = Discs.of(mesh, np.concatenate(kinds)), lengths(np.ptp(bounds(mesh), axis=0))
    fronts, pointed = np.vstack([curve.points for curve in curves]), problem.pointed()
    found = []
    for curve in curves:
        count = len(curve.points)
        stations = np.unique(np.linspace(0, count - 1, _STATIONS).round().astype(np.int64))
        room, nearest = np.empty(len(stations)), np.full((len(stations), 3), np.inf)
        for row, at in enumerate(stations):
            point, frame = curve.points[at], curve.frames[at]
            distances, offsets = discs.distances(point), discs.centres - point
            facing = np.abs(discs.normals @ frame.T)
            level = np.abs(offsets @ frame[1]) < 0.4 * lengths(offsets)
            distances[(kind == 1) & level & (facing[:, 1] > _ALIGNED)] = np.inf
            np.minimum.at(nearest[row], kind, distances)
            # What the front runs through takes no room from it: the integral has a term for that.
            beside = distances[facing[:, 2] < 0.5].min(initial=size)
            beside = lengths(pointed - point).min(initial=beside)
            room[row] = min(
                0.6 * beside, 0.5 * _turning_radius(fronts - point, frame, curve.sizes[at])
            )
        apart = lengths(curve.points[:, None] - curve.points[stations])
        room, nearest = (room + 0.3 * apart).min(axis=1), (nearest + apart[..., None]).min(axis=1)
        least = _LEAST_CELLS * curve.sizes
        near = np.maximum(least, room / 2)
        doubts = {name: nearest[:, i] < near for i, name in enumerate(_OBSTACLES)}
        # The facets of a jagged crack are in its own way.
        doubts["junction"] &= ~curve.jagged
        for end in () if curve.closed or count == 1 else (0, -1):
            if nearest[end, 0] > curve.sizes[end] / 4:
                doubts["junction"] |= lengths(curve.points - curve.points[end]) < near
        doubts |= {"jagged": curve.jagged, "coarse": room < 0.7 * least}
        found.append(Clearance(room, np.maximum(room, least), doubts))
    return found


def _turning_radius(offsets: FloatArray, frame: FloatArray, size: float) -> float:
    """The smallest circle that touches a front at a vertex and passes through one of any front.

    That is its radius of curvature, or half the way to a front opposite if that is less.
    """
    squares, aside = dots(offsets, offsets), lengths(offsets @ frame[:2].T)
    # The nearest vertices show only the kinks of the polygon.
    counted = aside > 0.9 * size
    return float((squares[counted] / (2 * aside[counted])).min(initial=np.inf))
