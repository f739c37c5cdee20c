"""The public calls: scattering by a screen, the operator's matrix, and the jump norm."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import spsolve

from genmesh.base.arrays import FloatArray, IntArray, mapped
from genmesh.errors import MeshError
from genmesh.geometry.measures import dots, inward_normals, lengths
from genmesh.mesh.mesh import Mesh
from genmesh.physics.screens import grading
from genmesh.physics.screens.operator import hypersingular
from genmesh.physics.screens.panels import Values
from genmesh.physics.screens.scattering import Scattering, unit_directions
from genmesh.physics.screens.screen import Screen, remarks_on, screen_in, takes_fracture
from genmesh.physics.screens.system import System, factored, incident_load
from genmesh.progress import Progress, silent

Factoring = Callable[[Screen, float, bool, Progress], System]

_MOST_WAVELENGTHS = 200
"""Across the screen: beyond it, no dense matrix resolves the wave."""
_LONGEST_WAVE = 1e-5
"""Below this wavenumber times the diameter, W is singular to rounding on a closed part."""


def scatter(
    mesh: Mesh,
    *,
    direction: ArrayLike | None = None,
    wavenumber: float = 0.0,
    tolerance: float | None = None,
    naive: bool = False,
    progress: Progress = silent,
) -> Scattering:
    """Unit flow past a rigid screen or, with a wavenumber, a plane wave on a sound-hard one.

    The screen is the fracture of a volume or of a flat mesh, and otherwise the mesh itself. By
    default the direction is the axis along which it shows the most area. With a `tolerance`,
    it is refined until the estimated relative error of the added mass or cross-section is less.
    """
    result = scatter_on(screen_in(mesh), direction, wavenumber, tolerance, naive, progress)
    return replace(result, notes=(*remarks_on(mesh), *result.notes))


def scatter_on(
    screen: Screen,
    direction: ArrayLike | None,
    wavenumber: float,
    tolerance: float | None,
    naive: bool,
    progress: Progress,
    factoring: Factoring = factored,
) -> Scattering:
    """The same for a screen that is known. A caller may keep factors from one call to the next."""
    k = _local_wavenumber(screen, wavenumber)
    towards = unit_directions(screen, broadside(screen) if direction is None else direction)
    if len(towards) != 1:
        raise MeshError("The direction must be one vector.")

    def solve(screen: Screen, progress: Progress) -> Scattering:
        system = factoring(screen, k, naive, progress)
        local = screen.axes @ towards[0]
        load = incident_load(screen.panels, k, local) * (not _is_edge_on(screen, local))
        unknowns = system.solve(load)
        jumps = (system.basis @ unknowns).reshape(load.shape)
        work, notes = complex((jumps * load).sum()), tuple(_warnings(system))
        return Scattering(
            screen, towards[0], float(wavenumber), naive, len(unknowns), jumps, work, notes=notes
        )

    if tolerance is None:
        return solve(screen, progress)
    if not isinstance(tolerance, Real) or not 0 < tolerance < 1:
        raise MeshError(f"The tolerance must be a number between 0 and 1, not {tolerance!r}.")
    if naive:
        raise MeshError("The naive method has no error estimate, so it takes no tolerance.")
    return grading.refined_until(screen, k, float(tolerance), solve, progress)


def hypersingular_matrix(
    mesh: Mesh, *, wavenumber: float = 0.0, progress: Progress = silent
) -> Values:
    """The dense Galerkin matrix of W on the generalized vertices of the screen's inflation.

    It is symmetric, and zero on the functions that do not jump.
    """
    screen = screen_in(mesh)
    matrix = hypersingular(screen, screen.jumps, _local_wavenumber(screen, wavenumber), progress)
    matrix *= screen.scale ** (screen.dim - 2)
    return matrix


def jump_norm(mesh: Mesh, values: ArrayLike, *, progress: Progress = silent) -> float:
    """√⟨W[u], [u]⟩: the least energy norm of a function in open space that jumps as u does.

    `values` has an entry for each generalized vertex: of the mesh if the screen is its fracture,
    and otherwise of the inflation.
    """
    screen, given = screen_in(mesh), np.asarray(values)
    labels = _body_labels(mesh, screen) if takes_fracture(mesh) else screen.labels
    count = len((mesh if takes_fracture(mesh) else screen.inflation).subfacets(0))
    if given.shape != (count,) or given.dtype.kind not in "biufc" or not np.isfinite(given).all():
        raise MeshError(f"The values must be {count:,} numbers, one for each generalized vertex.")
    front, back = 1.0 * given[labels].reshape(2, -1)
    basis, jumps = screen.jumps[:, screen.free], front - back
    if not jumps.any():
        return 0.0
    unknowns = spsolve((basis.T @ basis).tocsc(), basis.T @ jumps) if basis.shape[1] else jumps[:0]
    if np.abs(basis @ unknowns - jumps).max() > 1e-9 * np.abs(given).max():
        raise MeshError(
            "The values jump where the fracture meets the outer boundary. In open space, no "
            "function of finite energy does that."
        )
    energy = np.vdot(unknowns, hypersingular(screen, basis, 0.0, progress) @ unknowns).real
    return math.sqrt(max(energy, 0.0) * screen.scale ** (screen.dim - 2))


def broadside(screen: Screen) -> FloatArray:
    """The axis along which the screen shows the most area; of equals, the last."""
    shown = np.abs(screen.panels.areas).sum(axis=0)
    return np.asarray(screen.axes[np.flatnonzero(shown >= 0.999 * shown.max())[-1]])


def _is_edge_on(screen: Screen, direction: FloatArray) -> bool:
    """Whether every panel lies along a direction, up to rounding. Then nothing is scattered, and
    a tolerance must not chase the noise."""
    rounding = 16 * np.finfo(float).eps * (1 + lengths(screen.centre) / screen.scale)
    return bool(
        (np.abs(screen.panels.normals @ direction) * screen.panels.heights <= rounding).all()
    )


def _body_labels(mesh: Mesh, screen: Screen) -> IntArray:
    """A cut mesh's own generalized vertices on the two sides of each corner of each panel."""
    pairs = mesh.cut_pairs[screen.cells]
    facing = dots(inward_normals(mesh, pairs[:, 0]), screen.panels.normals @ screen.axes) > 0
    corners = mesh.cells.facets.corners[np.where(facing[:, None], pairs, pairs[:, ::-1]).T]
    under = mapped(mesh.cells.vertices, corners)
    slots = (under[:, :, None] == screen.vertices[..., None]).argmax(axis=3)
    return mesh.subfacets(0).at(np.take_along_axis(corners, slots, axis=2))


def _local_wavenumber(screen: Screen, wavenumber: float) -> float:
    if not isinstance(wavenumber, Real) or not 0 <= float(wavenumber) < math.inf:
        raise MeshError(f"The wavenumber must be a number from 0 up, not {wavenumber!r}.")
    local = float(wavenumber) * screen.scale
    if local > 2 * math.pi * _MOST_WAVELENGTHS / (screen.dim - 1) ** 3:
        raise MeshError(
            f"The screen is {local / (2 * math.pi):.3g} wavelengths across, and the limit for a "
            f"dense matrix is {_MOST_WAVELENGTHS // (screen.dim - 1) ** 3}."
        )
    return local


def _warnings(system: System) -> list[str]:
    screen, k, notes = system.screen, system.wavenumber, []
    longest = float(lengths(screen.panels.edges).max())
    if k * longest > 2 * math.pi / grading.PER_WAVELENGTH:
        notes.append(
            f"There are only {2 * math.pi / (k * longest):.2g} elements to a wavelength, and "
            f"{grading.PER_WAVELENGTH} are needed. Refine the screen, or give a tolerance."
        )
    if system.resonates():
        notes.append(
            "The wavenumber is near a resonance of the inside of a closed part, where the "
            "equation is singular. The values inside are unreliable, and those outside may be."
        )
    if 0 < k < _LONGEST_WAVE and len(screen.enclosures[1]):
        notes.append(
            "The wave is so long that rounding spoils the answer for a closed part. Use a "
            "wavenumber of 0, the flow, which is its limit."
        )
    if not k and len(volumes := screen.enclosures[1]):
        notes.append(
            "The added mass includes the fluid inside the closed parts, "
            f"{volumes.sum() * screen.scale**screen.dim:.6g}."
        )
    return notes
