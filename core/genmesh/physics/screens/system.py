"""The equation W[u] = ∂u_inc/∂n on one screen at one wavenumber, factored for any direction."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.errors import MeshError
from genmesh.geometry.orientation import orientation_graph
from genmesh.physics.screens.operator import hypersingular
from genmesh.physics.screens.panels import Panels, Values
from genmesh.physics.screens.potentials import wave_rule
from genmesh.physics.screens.screen import Screen
from genmesh.progress import Progress, part_of

_RESONANT = 0.02
"""How near a resonance is warned of, as a share of the wavenumber."""


@dataclass(frozen=True, eq=False)
class System:
    """All is in the panels' units."""

    screen: Screen
    wavenumber: float
    basis: sparse.csr_array
    """The jump of each unknown's function at the panels' corners, as a column."""
    factors: tuple[Values, IntArray]

    def solve(self, load: Values) -> Values:
        """The unknowns, for a load on the panels' corners."""
        solved = linalg.lu_solve(self.factors, self.basis.T @ load.ravel(), check_finite=False)
        return np.asarray(solved)

    def resonates(self) -> bool:
        """Whether a closed part is near a Neumann eigenvalue k₀², at which W is singular.

        There W has an eigenvalue of about (k₀² − k²) volume/(2 area) against the mass matrix,
        and inverse iteration finds it.
        """
        (inside, volumes), panels = self.screen.enclosures, self.screen.panels
        if not self.wavenumber or not len(volumes):
            return False
        weights = np.repeat(panels.sizes / panels.dim, panels.dim)
        area = (weights @ abs(self.screen.jumps @ inside)).sum()
        jumps, growth = np.random.default_rng(0).standard_normal(len(weights)), 0.0
        for _ in range(6):
            jumps = self.basis @ self.solve(weights * jumps)
            growth = np.sqrt(weights @ np.abs(jumps) ** 2)
            jumps /= growth
        return bool(area < _RESONANT * growth * self.wavenumber**2 * volumes.sum())


def factored(screen: Screen, wavenumber: float, naive: bool, progress: Progress) -> System:
    basis, constants = _naive_basis(screen) if naive else _quotient_basis(screen)
    if not basis.shape[1]:
        raise MeshError(
            "Every vertex of the screen lies on its rim, so nothing can jump. Refine it, or give "
            "a tolerance."
        )
    matrix = hypersingular(screen, basis, wavenumber, part_of(progress, 0.0, 0.8))
    if not wavenumber and constants.shape[1]:
        # A flow fixes the potential in a closed part only up to a constant. Its mean jump is 0.
        weights = np.repeat(screen.panels.sizes, screen.dim)[:, None]
        means = (basis.T @ constants.multiply(weights)).toarray()
        means /= np.linalg.norm(means, axis=0)
        matrix += matrix.diagonal().mean() * means @ means.T
    progress(0.8, f"solving for {len(matrix):,} unknowns")
    # The matrix is symmetric, and its transpose is in the order that LAPACK works in.
    return System(screen, wavenumber, basis, linalg.lu_factor(matrix.T, overwrite_a=True))


def incident(wavenumber: float, direction: FloatArray, points: FloatArray) -> Values:
    along = points @ direction
    return np.exp(1j * wavenumber * along) if wavenumber else along


def incident_load(panels: Panels, wavenumber: float, direction: FloatArray) -> Values:
    """∫ λ ∂u_inc/∂n for each corner of each panel."""
    at, weights = wave_rule(panels.dim)
    slopes: Values = np.ones((1, len(at)))
    if wavenumber:
        slopes = 1j * wavenumber * incident(wavenumber, direction, at @ panels.corners)
    return np.asarray((slopes * weights) @ at * (panels.areas @ direction)[:, None])


def _quotient_basis(screen: Screen) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The jumps of the unknowns, and those that have no curl."""
    return screen.jumps[:, screen.free], screen.jumps @ screen.enclosures[0]


def _naive_basis(screen: Screen) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The same for the usual method: each sheet is given a front, and each vertex off the rim
    one jump, which all the facets there share."""
    family = screen.families[screen.labels[0]]
    signs = np.where(orientation_graph(screen.mesh).flipped[screen.cells], -1.0, 1.0)
    entries = signs.repeat(screen.dim), family.ravel(), np.arange(family.size + 1)
    every, inner = sparse.csr_array(entries), np.bincount(screen.families) > 1
    links = sparse.coo_array(
        (np.ones(family.size), (family.ravel(), family[:, 0].repeat(screen.dim))), (len(inner),) * 2
    )
    count, part = connected_components(links, directed=False)
    rimless = np.setdiff1d(np.arange(count), part[~inner])
    constants = every @ sparse.eye_array(count, format="csr")[part][:, rimless]
    return every[:, np.flatnonzero(inner)], constants
