"""The step that makes an inflation the mesh."""

from dataclasses import dataclass

from genmesh import Mesh, MeshError
from genmesh.fracture.inflation import inflated, intrinsic_inflation
from genmesh.mesh.map import MeshMap
from genmesh.progress import Progress
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import State, Task


@dataclass(frozen=True)
class Inflate(Step):
    kind = "inflate"
    label = "Inflating"
    reads_cuts = True
    keeps_fractures = False
    extrinsic: bool
    """Whether it is the inflation of the fracture, and not of the mesh itself."""

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return inflated(mesh, extrinsic=True) if self.extrinsic else intrinsic_inflation(mesh)

    def edit(self, done: MeshMap) -> str:
        return "inflate"

    def notice(self, done: MeshMap) -> str:
        return "This is now the mesh, in every view. Undo goes back."

    def script(self, mesh: Mesh) -> str:
        if self.extrinsic:
            return "mesh = genmesh.inflate(mesh, extrinsic=True)"
        if len(mesh.cut_facets) or len(intrinsic_inflation(mesh).overlapping):
            raise MeshError("No public call inflates a screen that is cut, or overlaps itself.")
        return "mesh = genmesh.inflate(mesh)"


def working_on_inflation(state: State) -> Task:
    return taking(state, Inflate(extrinsic=not inflates(state)))
