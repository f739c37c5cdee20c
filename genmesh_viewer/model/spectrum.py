"""The eigenmodes behind the Modes view: their settings, their job and their result."""

from dataclasses import dataclass, replace

import numpy as np

import genmesh
from genmesh import Mesh
from genmesh.arrays import FloatArray, IntArray
from genmesh.caching import derived
from genmesh.progress import Progress
from genmesh_viewer.model.options import Choice, Count
from genmesh_viewer.model.state import Job, Result, State

_CONDITIONS = (("neumann", "Free (Neumann)"), ("dirichlet", "Held (Dirichlet)"))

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
CHOSEN = Count(
    "modes.chosen", "Mode", "The mode shown; -1 for the first that is not constant", -1, -1
)


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: FloatArray
    shapes: FloatArray
    """Each mode by generalized vertex, with a peak of 1 or -1, shape (modes, vertices)."""


def solve(mesh: Mesh, count: int, boundary: str, fracture: str, progress: Progress) -> Spectrum:
    modes = genmesh.eigenmodes(mesh, count, boundary=boundary, fracture=fracture, progress=progress)
    return Spectrum(modes.values, (modes.vectors / np.abs(modes.vectors).max(axis=0)).T.copy())


def job(state: State) -> Job:
    arguments = state.mesh, state[COUNT], state[BOUNDARY], state[FRACTURE]
    return Job("Finding the modes", solve, arguments)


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
    corners = _probes(mesh_of(result).uncut)
    new, old = (
        r.value.shapes[:, mesh_of(r).subfacets(0).labels[corners]] for r in (result, earlier)
    )
    if not len(new) or not len(old):
        return result
    overlaps = new @ old.T
    closest = overlaps[np.arange(len(new)), np.abs(overlaps).argmax(axis=1)]
    signs = np.where(closest < 0, -1.0, 1.0)[:, None]
    return replace(result, value=replace(result.value, shapes=result.value.shapes * signs))


@derived
def _probes(base: Mesh) -> IntArray:
    """Enough corners to compare two modes at."""
    count = len(base.cells.vertices)
    return np.arange(0, count, count // 20_000 + 1)
