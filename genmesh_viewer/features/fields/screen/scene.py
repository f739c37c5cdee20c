"""All that is drawn of a solved screen, as plain arrays that cross from the worker."""

from dataclasses import dataclass

import numpy as np

from genmesh import Scattering
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.physics.screens import potentials
from genmesh.physics.screens.panels import Values
from genmesh_viewer.features.fields.screen.slices import REACH, Slice, plane_axes
from genmesh_viewer.picture.gap import side_directions

UNESTIMATED = "Without a tolerance the error is not estimated. On a coarse screen it can pass 5%."


@dataclass(frozen=True, eq=False)
class Scene:
    dim: int
    centre: FloatArray
    reach: float
    """Half the side of the slice."""
    axes: FloatArray
    """Of the plane of the far field, as rows."""
    direction: FloatArray
    wavenumber: float
    corners: FloatArray
    """Shape (2, panels, dim, 3): the front of every panel, then the back."""
    shifts: FloatArray
    """How each corner moves at a gap of 1."""
    rim: FloatArray
    """The ends of the free edges of a surface."""
    at_junction: IntArray
    """The first corner, counted flat, of each side of a vertex that has three or more."""
    incident: Values
    scattered: Values
    """Both at the corners, flat."""
    pattern: FloatArray
    """The size of the far field at equal angles round a whole turn."""
    facts: dict[str, int | float]
    proper: float | None
    """For the naive method, the added mass or cross-section that the inflation gives."""
    notes: tuple[str, ...]
    slice: Slice | None = None


def facts_of(result: Scattering) -> dict[str, int | float]:
    """The answer first, under the names that the command line gives."""
    facts = {
        "added_mass": result.added_mass,
        "cross_section": result.cross_section,
        "error": result.error,
        "unknowns": result.unknowns,
        "facets": len(result.screen.panels),
    }
    return {name: value for name, value in facts.items() if value is not None}


def scene_of(result: Scattering, proper: Scattering | None, remarks: list[str]) -> Scene:
    screen, k = result.screen, result.local_wavenumber
    labels, normals = screen.labels, screen.panels.normals @ screen.axes
    members, count = labels.reshape(-1, screen.dim), len(screen.families)
    shifts = side_directions(np.vstack([normals, -normals]), members, count)[labels]
    corners = np.array([screen.mesh.points[screen.vertices]] * 2)
    branched = np.bincount(screen.families)[screen.families] > 2
    axes, angles = plane_axes(result), np.linspace(0, 2 * np.pi, 90 + 4 * int(k))
    round_about = np.column_stack([np.cos(angles), np.sin(angles)]) @ axes[:2]
    pattern = potentials.far_field(screen.panels, result.jumps, k, round_about)
    return Scene(
        screen.dim,
        screen.centre,
        REACH[screen.dim] * screen.scale,
        axes @ screen.axes,
        result.direction,
        result.wavenumber,
        corners,
        shifts * screen.scale * (0.022 if screen.dim == 2 else 0.008),
        screen.mesh.points[screen.rim],
        np.unique(labels, return_index=True)[1][branched],
        result.incident(corners.reshape(-1, 3)),
        result.on_sides(rough=True).ravel(),
        np.abs(pattern),
        facts_of(result),
        next(iter(facts_of(proper).values())) if proper else None,
        (*remarks, *result.notes),
    )
