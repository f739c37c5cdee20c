"""Refining until the eigenvalues meet a tolerance."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from genmesh import Mesh, MeshError, Modes
from genmesh.physics.adaptivity.passes import Pass, check_goal
from genmesh.physics.modes.laplace import check_request, mode_passes
from genmesh.progress import Progress
from genmesh_viewer.features.modes import settings
from genmesh_viewer.features.modes.request import LaplaceModes, modes_request
from genmesh_viewer.features.modes.spectrum import Spectrum, lagrange_spectrum
from genmesh_viewer.model.edits.adaptation import MOST_UNKNOWNS, Adapt, adapting
from genmesh_viewer.model.request import python_call
from genmesh_viewer.model.state import State, Task


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptToModes(Adapt):
    """Its fields are the keywords of `eigenmodes`."""

    kind = "adapt_to_modes"
    count: int
    order: int
    method: str
    boundary: str
    fracture: str

    def check(self, mesh: Mesh) -> None:
        check_request(self.count, self.boundary, self.fracture)
        check_goal(mesh, self.order, self.method, self.tolerance, self.budget)

    def passes(self, mesh: Mesh, progress: Progress) -> Iterator[Pass[Modes]]:
        return mode_passes(mesh, **asdict(self), progress=progress)

    def answer(self, done: Pass[Modes]) -> Spectrum:
        found = lagrange_spectrum(done.map.mesh, done.found, self.order)
        return replace(found, estimate=done.estimate)

    def script(self, mesh: Mesh) -> str:
        return f"{python_call('mesh', 'eigenmodes', **asdict(self))}.mesh"


def adapting_to_modes(state: State) -> Task:
    request = modes_request(state) if state[settings.PROBLEM] == "laplace" else None
    if not isinstance(request, LaplaceModes):
        raise MeshError("Only the Laplace modes have an error estimate to refine by.")
    goal: dict[str, Any] = {"tolerance": state[settings.TOLERANCE], "budget": state[MOST_UNKNOWNS]}
    return adapting(state, AdaptToModes(**asdict(request), **goal))
