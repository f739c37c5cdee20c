"""Refining until the solution meets a tolerance."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from typing import Any

from genmesh import Mesh, Solution
from genmesh.physics.adaptivity.passes import Pass, check_goal
from genmesh.physics.diffusion.solver import solution_passes
from genmesh.progress import Progress
from genmesh_viewer.features.fields.solve.problem import Setup, Solved, keywords, setup_of
from genmesh_viewer.model.edits.adaptation import MOST_UNKNOWNS, Adapt, adapting, tolerance_option
from genmesh_viewer.model.request import python_call
from genmesh_viewer.model.state import State, Task

TOLERANCE = tolerance_option("solve.tolerance", "in the energy norm", 0.03)


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptToSolution(Adapt):
    """Its fields are those of a `Setup`."""

    kind = "adapt_to_solution"
    coefficient: str
    reaction: str
    source: str
    dirichlet: str
    neumann: str
    fracture: str
    value: str
    order: int
    flipped: bool
    method: str

    @property
    def setup(self) -> Setup:
        return Setup(**{field.name: getattr(self, field.name) for field in fields(Setup)})

    def check(self, mesh: Mesh) -> None:
        check_goal(mesh, self.order, self.method, self.tolerance, self.budget)

    def passes(self, mesh: Mesh, progress: Progress) -> Iterator[Pass[Solution]]:
        goal = self.order, self.method, self.tolerance, self.budget
        return solution_passes(self.setup.problem(mesh), *goal, progress)

    def answer(self, done: Pass[Solution]) -> Solved:
        return Solved.of(done.found, done.estimate)

    def script(self, mesh: Mesh) -> str:
        goal = {"tolerance": self.tolerance, "budget": self.budget}
        return f"{python_call('mesh', 'solve', **keywords(self.setup), **goal)}.mesh"


def adapting_to_solution(state: State) -> Task:
    goal: dict[str, Any] = {"tolerance": state[TOLERANCE], "budget": state[MOST_UNKNOWNS]}
    return adapting(state, AdaptToSolution(**asdict(setup_of(state)), **goal))
