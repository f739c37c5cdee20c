"""The eigenmodes behind the Modes view: their settings, their job and their result."""

from dataclasses import dataclass, replace

import numpy as np

import genmesh
from genmesh import Mesh
from genmesh.arrays import FloatArray
from genmesh.geometry import lengths
from genmesh.progress import Progress
from genmesh_viewer.model.options import Choice, Count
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

    @property
    def of_vectors(self) -> bool:
        return self.shapes.ndim == 3


def solve(mesh: Mesh, count: int, boundary: str, fracture: str, progress: Progress) -> Spectrum:
    modes = genmesh.eigenmodes(mesh, count, boundary=boundary, fracture=fracture, progress=progress)
    return Spectrum(modes.values, (modes.vectors / np.abs(modes.vectors).max(axis=0)).T.copy())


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
    function = solve_maxwell if state[PROBLEM] == "maxwell" else solve
    return Job("Finding the modes", function, arguments)


def mesh_of(result: Result) -> Mesh:
    """The mesh that a result is for. Its corners are those of every other cut of the same base."""
    mesh = result.job.arguments[0]
    assert isinstance(mesh, Mesh)
    return mesh


def chosen_mode(state: State, spectrum: Spectrum) -> int:
    wanted = state[CHOSEN] if state[CHOSEN] >= 0 else int(np.count_nonzero(spectrum.values == 0))
    return min(wanted, len(spectrum.values) - 1)


def with_steady_signs(result: Result, earlier: Result | None) -> Result:
    """A new result with each mode turned the way its nearest earlier mode was, so none flickers."""
    if earlier is None or earlier.value is None or result.value is None:
        return result
    if len(mesh_of(result)) != len(mesh_of(earlier)):
        return result
    if result.value.of_vectors != earlier.value.of_vectors:
        return result
    if not len(result.value.values) or not len(earlier.value.values):
        return result
    overlaps = _probed(result) @ _probed(earlier).T
    closest = overlaps[np.arange(len(overlaps)), np.abs(overlaps).argmax(axis=1)]
    shapes = result.value.shapes.copy()
    shapes[closest < 0] *= -1
    return replace(result, value=replace(result.value, shapes=shapes))


def _probed(result: Result) -> FloatArray:
    """Each mode in enough places to compare it with another, shape (modes, places)."""
    mesh, shapes = mesh_of(result), result.value.shapes
    places = np.arange(len(mesh)) if result.value.of_vectors else mesh.subfacets(0).labels
    return np.asarray(shapes[:, places[:: len(places) // 20_000 + 1]].reshape(len(shapes), -1))
