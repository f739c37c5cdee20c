"""The wave equation, u'' = Δu, stepped by the implicit midpoint rule."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from genmesh.base.arrays import FloatArray, levels
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds
from genmesh.linalg.factorization import Solve, factorize, superlu
from genmesh.linalg.rounding import EPSILON, rounding_notes
from genmesh.mesh.mesh import Mesh
from genmesh.physics.modes.laplace import check_request, discretisation, held_facets
from genmesh.progress import Progress, silent
from genmesh.spaces.functions import Data, given
from genmesh.spaces.hho.potentials import HybridField
from genmesh.spaces.hho.space import HHO
from genmesh.spaces.interpolant import Interpolant
from genmesh.spaces.lagrange.nodal import NodalField
from genmesh.spaces.methods import mesh_notes
from genmesh.spaces.piecewise import checked_places

_SPREADING_STEPS = 16
_MODERATE = 30_000


class Wave:
    """A wave of speed 1, at rest to begin with. Any time step is stable and keeps the energy.

    `displacement` and `velocity` are coefficients in `space`. `boundary` and `fracture` are each
    "neumann" (free) or "dirichlet" (held at zero). `method` is as in `eigenmodes`. `notes` has a
    sentence for each thing that limits what the wave means.
    """

    def __init__(
        self,
        mesh: Mesh,
        *,
        time_step: float,
        order: int = 1,
        method: str = "auto",
        boundary: str = "neumann",
        fracture: str = "neumann",
    ) -> None:
        check_request(1, boundary, fracture)
        self._step = _positive(time_step, "The time step")
        self.space = space = discretisation(mesh, order, method)
        held = space.on_facets(held_facets(mesh, boundary, fracture))
        self._free = free = np.delete(np.arange(len(space)), held)
        if not len(free):
            raise MeshError("Every node is held, so nothing can move. Refine the mesh, or free it.")
        self._mass, self._stiffness = (m[free][:, free] for m in (space.mass(), space.stiffness()))
        # The slowest wave has about half a period across the mesh, and feels rounding the most.
        slowest = np.pi**2 / (np.ptp(bounds(mesh), axis=0) ** 2).sum()
        doubt = EPSILON * self._stiffness.trace() / self._mass.trace() / slowest
        self.notes = mesh_notes(mesh, "HHO" if isinstance(space, HHO) else "")
        self.notes += rounding_notes(doubt, "the wave")
        self._held, self._level = held, np.zeros(len(space))
        self._solve = _for_stepping(self._mass + self._step**2 / 4 * self._stiffness)
        self._displacement, self._velocity = np.zeros((2, len(free)))
        self.time = 0.0

    @property
    def displacement(self) -> FloatArray:
        return self._padded(self._displacement) + self._level

    @property
    def velocity(self) -> FloatArray:
        return self._padded(self._velocity)

    def start(self, *, displacement: Data = 0.0, velocity: Data = 0.0) -> None:
        """Go back to time zero, with the interpolants of some initial data."""
        space, both = self.space, (displacement, velocity)
        if isinstance(space, HHO):
            initial = [space.interpolate(given(data, "The initial value")) for data in both]
        else:
            initial = list(map(Interpolant(space), both))
        # An offset on a loose piece stays as it is, and is kept apart so that it costs no digits.
        one = space.constant() if isinstance(space, HHO) else np.ones(len(space))
        pieces = space.pieces()
        offsets = levels(pieces[one > 0], initial[0][one > 0], pieces.max() + 1)
        offsets[pieces[self._held]] = 0
        self._level = one * offsets[pieces]
        initial[0] = initial[0] - self._level
        (self._displacement, self._velocity), self.time = (u[self._free] for u in initial), 0.0

    def add_pulse(self, cell: int, point: ArrayLike, *, width: float) -> None:
        """Add a bump of height 1 round a point of a cell, with a standard deviation of `width`.

        It spreads from the point as heat would, so none of it leaks through the fracture.
        """
        mesh = self.space.mesh
        delay = _positive(width, "The width") ** 2 / (2 * _SPREADING_STEPS)
        places = checked_places(mesh, cell, point)
        heat = field_of(self).sampling(mesh, *places).sum(axis=0)[self._free]
        spread = _for_stepping(self._mass + delay * self._stiffness)
        for _ in range(_SPREADING_STEPS):
            bump = spread(heat)
            heat = self._mass @ bump
        if not bump.any():
            raise MeshError("The pulse is at a place that is held. Put it further inside.")
        self._displacement = self._displacement + bump / np.abs(bump).max()

    def advance(self, steps: int = 1, *, progress: Progress = silent) -> None:
        if not isinstance(steps, int | np.integer) or steps < 0:
            raise MeshError(f"The number of steps must be a whole number, not {steps!r}.")
        for done in range(steps):
            progress(done / steps, "Stepping")
            force = self._stiffness @ self._displacement
            mean = self._solve(self._mass @ self._velocity - self._step / 2 * force)
            self._displacement = self._displacement + self._step * mean
            self._velocity = 2 * mean - self._velocity
            self.time += self._step

    def energy(self) -> float:
        """Half the integral of u'² + |∇u|²."""
        u, v = self._displacement, self._velocity
        return float(v @ (self._mass @ v) + u @ (self._stiffness @ u)) / 2

    def _padded(self, free_values: FloatArray) -> FloatArray:
        values = np.zeros(len(self.space))
        values[self._free] = free_values
        return values


def field_of(wave: Wave) -> NodalField | HybridField:
    """The present displacement, as a field whose coefficients can be replaced."""
    space, vector = wave.space, wave.displacement
    return space.hybrid_field(vector) if isinstance(space, HHO) else space.field(vector)


def _for_stepping(matrix: sparse.csr_array) -> Solve:
    """Up to a moderate size, SuperLU solves for one vector at a time up to three times faster."""
    return factorize(matrix) if matrix.shape[0] > _MODERATE else superlu(matrix)


def _positive(value: float, subject: str) -> float:
    if not isinstance(value, Real) or not 0 < value < np.inf:
        raise MeshError(f"{subject} must be a number above zero, not {value!r}.")
    return float(value)
