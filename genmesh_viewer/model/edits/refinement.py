"""Uniform refinement, which several features offer."""

from dataclasses import dataclass

from genmesh import Mesh, MeshError
from genmesh.base.caching import derived
from genmesh.mesh.map import MeshMap
from genmesh.progress import Progress
from genmesh.remesh.uniform import check_refinable, refine
from genmesh_viewer.model.controls import Button
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import State, Task


@dataclass(frozen=True)
class Refine(Step):
    kind = "refine"
    label = "Refining"
    times: int = 1

    def check(self, mesh: Mesh) -> None:
        check_refinable(mesh, self.times)

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return refine(mesh, self.times, progress=progress)

    def edit(self, done: MeshMap) -> str:
        return "refine"

    def notice(self, done: MeshMap) -> str:
        return f"Refined into {cells_text(done.mesh)}."

    def script(self, mesh: Mesh) -> str:
        return f"mesh = genmesh.refine(mesh{f', {self.times}' * (self.times != 1)}).mesh"


@derived
def can_refine(base: Mesh) -> bool:
    """Whether refining an uncut mesh is worth offering."""
    try:
        check_refinable(base, 1)
    except MeshError:
        return False
    return True


def refining(state: State) -> Task:
    return taking(state, Refine())


REFINE = Button("Refine the mesh", "Halve every edge, keeping the fractures and groups", refining)
