"""The eigenmodes behind the Modes view: their settings, their job and their result."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

import genmesh
from genmesh import Mesh, Modes
from genmesh.base.arrays import FloatArray
from genmesh.geometry.measures import cell_centres, lengths
from genmesh.physics.modes.live import LiveModes
from genmesh.progress import Progress
from genmesh.spaces.lagrange.space import HIGHEST_ORDER
from genmesh.spaces.methods import uses_hho
from genmesh.spaces.piecewise import Piecewise
from genmesh_viewer.jobs.service import when_idle
from genmesh_viewer.model.options import Choice, Count, method_choice
from genmesh_viewer.model.state import Job, Result, State

_CONDITIONS = (("neumann", "Free (Neumann)"), ("dirichlet", "Held (Dirichlet)"))
_WALLS = (("dirichlet", "Conducting"), ("neumann", "Magnetic wall"))
_FULL_ARROW = 0.9
"""The share of the cells whose arrows are drawn to scale. A tip's field would dwarf the rest."""

PROBLEM = Choice(
    "modes.problem",
    "Problem",
    "Laplace: −Δu = λu for a scalar. Maxwell: curl curl E = λE for a vector, with edge elements",
    "laplace",
    (("laplace", "Laplace"), ("maxwell", "Maxwell")),
)
COUNT = Count("modes.count", "Modes", "How many of the lowest modes to find", 10, 1, 200)
ORDER = Count("modes.order", "Order", "The polynomial degree in each cell", 1, 1, HIGHEST_ORDER)
METHOD = method_choice("modes.method")
BOUNDARY = Choice(
    "modes.boundary", "Boundary", "The condition on the outer boundary", "neumann", _CONDITIONS
)
FRACTURE = Choice(
    "modes.fracture",
    "Fracture",
    "The condition on both sides of the fracture",
    "neumann",
    _CONDITIONS,
)
MAXWELL_BOUNDARY = Choice(
    "modes.maxwell_boundary",
    "Boundary",
    "E is normal to a conducting boundary, and runs along a magnetic wall",
    "dirichlet",
    _WALLS,
)
MAXWELL_FRACTURE = Choice(
    "modes.maxwell_fracture",
    "Fracture",
    "E is normal to a conducting fracture, and runs along a magnetic wall",
    "dirichlet",
    _WALLS,
)
CHOSEN = Count(
    "modes.chosen", "Mode", "The mode shown; -1 for the first that is not constant", -1, -1
)


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: FloatArray
    shapes: FloatArray
    """Each mode by generalized vertex, with a peak of 1 or -1, shape (modes, vertices).

    For Maxwell, the vector at each cell's centre, mostly shorter than 1: shape (modes, cells, 3).
    """

    trail: tuple[tuple[FloatArray, int], ...] = ()
    """The eigenvalues after each earlier edit, and the mode that was shown."""
    field: Piecewise | None = None
    """Where the vertices do not tell all: the modes as they were found. `shapes` then goes on
    with values inside the cells, which count toward the peak."""
    weights: FloatArray | None = None
    """Each of `shapes` as a combination of those of `field`, shape (modes, modes)."""

    @property
    def of_vectors(self) -> bool:
        return self.shapes.ndim == 3

    def combined(self, weights: FloatArray) -> "Spectrum":
        """With each mode replaced by a combination of modes, one to a row of the weights."""
        shapes = np.tensordot(weights, self.shapes, 1)
        if self.weights is not None:
            peaks = np.abs(shapes).max(axis=1, keepdims=True, initial=0)
            return replace(self, shapes=shapes / peaks, weights=weights @ self.weights / peaks)
        return replace(self, shapes=shapes if self.of_vectors else _peaking_at_one(shapes))


def _peaking_at_one(shapes: FloatArray) -> FloatArray:
    return np.ascontiguousarray(shapes / np.abs(shapes).max(axis=1, keepdims=True, initial=0))


def curved_spectrum(mesh: Mesh, modes: Modes) -> Spectrum:
    """The spectrum of any method, drawn through `Modes.field`."""
    corners = np.empty(len(mesh.subfacets(0)), np.int64)
    corners[mesh.subfacets(0).labels] = np.arange(len(mesh.cells.vertices))
    cells, points = mesh.cells.corner_cells[corners], mesh.points[mesh.cells.vertices[corners]]
    # Off centre, since on a coarse mesh a mode may vanish at all vertices and centres.
    inside = 0.3 * points + 0.7 * cell_centres(mesh, cells)
    field, identity = modes.field(), np.eye(len(modes))
    shapes = field.evaluate(mesh, np.r_[cells, cells], np.vstack([points, inside])).T
    return Spectrum(modes.values, shapes, field=field, weights=identity).combined(identity)


_LIVE = LiveModes()


def solve(
    mesh: Mesh,
    count: int,
    boundary: str,
    fracture: str,
    order: int = 1,
    method: str = "auto",
    *,
    progress: Progress,
) -> Generator[Spectrum, None, Spectrum]:
    if order > 1 or uses_hho(mesh, order, method):
        modes = genmesh.eigenmodes(
            mesh,
            count,
            order=order,
            method=method,
            boundary=boundary,
            fracture=fracture,
            progress=progress,
        )
        return curved_spectrum(mesh, modes)
    when_idle(_LIVE.upkeep)
    for modes, converged in _LIVE.solve(mesh, count, boundary, fracture, progress):
        found = Spectrum(modes.values, _peaking_at_one(modes.vectors.T))
        if not converged:
            yield found
    return found


def solve_maxwell(
    mesh: Mesh, count: int, boundary: str, fracture: str, progress: Progress
) -> Spectrum:
    modes = genmesh.maxwell_modes(
        mesh, count, boundary=boundary, fracture=fracture, progress=progress
    )
    forms, centre = genmesh.WhitneyForms(mesh, 1), np.full(mesh.dim + 1, 1 / (mesh.dim + 1))
    shapes = np.empty((len(modes), len(mesh), 3))
    for shape, coefficients in zip(shapes, modes.vectors.T, strict=True):
        shape[:] = forms.evaluate(coefficients, np.arange(len(mesh)), centre)
        if (strengths := lengths(shape)).any():
            shape /= np.quantile(strengths[strengths > 0], _FULL_ARROW)
    return Spectrum(modes.values, shapes)


def conditions(state: State) -> tuple[Choice, Choice]:
    """The options for the boundary and the fracture. Each problem remembers its own."""
    if state[PROBLEM] == "maxwell":
        return MAXWELL_BOUNDARY, MAXWELL_FRACTURE
    return BOUNDARY, FRACTURE


def job(state: State) -> Job:
    arguments = state.mesh, state[COUNT], *(state[option] for option in conditions(state))
    if state[PROBLEM] == "maxwell":
        return Job("Finding the modes", solve_maxwell, arguments)
    return Job("Finding the modes", solve, (*arguments, state[ORDER], state[METHOD]))


def mesh_of(result: Result) -> Mesh:
    """The mesh that a result is for. Its corners are those of every other cut of the same base."""
    mesh = result.job.arguments[0]
    assert isinstance(mesh, Mesh)
    return mesh


def chosen_mode(state: State, spectrum: Spectrum) -> int:
    wanted = state[CHOSEN] if state[CHOSEN] >= 0 else int(np.count_nonzero(spectrum.values == 0))
    return min(wanted, len(spectrum.values) - 1)


def probed(result: Result) -> FloatArray:
    """Each mode in enough places to compare it with another, shape (modes, places)."""
    mesh, shapes = mesh_of(result), result.value.shapes
    count = len(mesh) if result.value.of_vectors else len(mesh.cells.vertices)
    places = np.arange(0, count, count // 20_000 + 1)
    if not result.value.of_vectors:
        places = mesh.subfacets(0).at(places)
    return np.asarray(shapes[:, places].reshape(len(shapes), -1))
