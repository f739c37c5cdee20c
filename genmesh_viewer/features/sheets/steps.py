"""The steps that mend the sheets."""

from dataclasses import dataclass, replace

from genmesh import Mesh, sheets
from genmesh.mesh.map import MeshMap
from genmesh.progress import Progress
from genmesh.sheets.orientation import oriented
from genmesh.sheets.subdivision import check_subdivisible
from genmesh_viewer.features.sheets.pieces import first_seed
from genmesh_viewer.features.sheets.settings import GROWTH, SEED, found_in
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import State, Task


@dataclass(frozen=True)
class Repair(Step):
    kind = "repair"
    label = "Repairing"
    reads_cuts = True

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return sheets.repair(mesh, progress=progress)

    def edit(self, done: MeshMap) -> str:
        return "repair the Möbius sheets"

    def notice(self, done: MeshMap) -> str:
        return (
            f"Split along the Möbius sheets into {cells_text(done.mesh)}. None is left, so the "
            "edges can be oriented."
        )

    def script(self, mesh: Mesh) -> str:
        return "mesh = genmesh.sheets.repair(mesh).mesh"


@dataclass(frozen=True)
class Subdivide(Step):
    kind = "subdivide"
    label = "Subdividing"

    def check(self, mesh: Mesh) -> None:
        check_subdivisible(mesh)

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return sheets.subdivide(mesh, progress=progress)

    def edit(self, done: MeshMap) -> str:
        return "subdivide"

    def notice(self, done: MeshMap) -> str:
        return f"Subdivided into {cells_text(done.mesh)}."

    def script(self, mesh: Mesh) -> str:
        return "mesh = genmesh.sheets.subdivide(mesh).mesh"


@dataclass(frozen=True)
class Orient(Step):
    kind = "orient"
    label = "Orienting"
    reads_cuts = True

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return oriented(mesh, progress)

    def edit(self, done: MeshMap) -> str:
        return "orient the edges"

    def notice(self, done: MeshMap) -> str:
        return (
            "Reordered the corners so that all cells agree on their edges. File > Export writes it."
        )

    def script(self, mesh: Mesh) -> str:
        return "mesh = genmesh.sheets.orient(mesh)"


def repairing(state: State) -> Task:
    """Repair, and isolate what the first Möbius sheet becomes."""
    task, found = taking(state, Repair()), found_in(state)
    if found is None:
        return task
    seed = first_seed(found.survey, found.mesh.dim, int(found.survey.ranking[0]))

    def finish(state: State, done: MeshMap) -> State:
        repaired = task.finish(state.set(SEED, seed).set(GROWTH, 1.0), done)
        return state.saying(repaired.notice) if repaired.document is state.document else repaired

    return replace(task, finish=finish)


def orienting(state: State) -> Task:
    return taking(state, Orient())


def subdividing(state: State) -> Task:
    return taking(state, Subdivide())
