"""Local refinement as steps of the recipe."""

import textwrap
from dataclasses import dataclass

import numpy as np

from genmesh import Mesh, refine
from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.geometry.measures import cell_centres
from genmesh.mesh.map import MeshMap
from genmesh.progress import Progress
from genmesh.remesh.local import FRONTS, chosen_cells
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import Count
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import State, Task

LEVELS = Count("refine.levels", "Levels", "How often to halve the cells at the fronts", 3, 1, 30)


@dataclass(frozen=True)
class RefineFronts(Step):
    kind = "refine_fronts"
    label = "Refining at the fronts"
    reads_cuts = True
    times: int = 1

    def check(self, mesh: Mesh) -> None:
        chosen_cells(mesh, FRONTS)

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return refine(mesh, self.times, where=FRONTS, progress=progress)

    def edit(self, done: MeshMap) -> str:
        return "refine at the fronts"

    def notice(self, done: MeshMap) -> str:
        return f"Refined at the fronts, into {cells_text(done.mesh)}."

    def script(self, mesh: Mesh) -> str:
        return f"mesh = genmesh.refine(mesh, {self.times}, where={FRONTS!r}).mesh"


@dataclass(frozen=True, eq=False)
class RefineCells(Step):
    kind = "refine_cells"
    label = "Refining"
    centres: FloatArray
    """Shape (n, 3). They name the cells, so that the step survives a change of an earlier one."""

    def __post_init__(self) -> None:
        if np.shape(self.centres)[1:] != (3,) or not np.isfinite(self.centres).all():
            raise ValueError("centres")

    def cells(self, mesh: Mesh) -> IntArray:
        # Imported here because it would slow down the start of the window.
        from scipy.spatial import KDTree

        tree = KDTree(cell_centres(mesh, np.arange(len(mesh))), balanced_tree=False)
        return distinct(tree.query(self.centres)[1])

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        return refine(mesh, where=self.cells(mesh), progress=progress)

    def edit(self, done: MeshMap) -> str:
        return "refine under the brush"

    def notice(self, done: MeshMap) -> str:
        return f"Refined under the brush, into {cells_text(done.mesh)}."

    def script(self, mesh: Mesh) -> str:
        listed = textwrap.fill(" ".join(f"{cell}," for cell in self.cells(mesh).tolist()), 80)
        cells = f"cells = [\n{textwrap.indent(listed, '    ')}\n]"
        return f"{cells}\nmesh = genmesh.refine(mesh, where=cells).mesh"


def refining_fronts(state: State) -> Task:
    return taking(state, RefineFronts(state[LEVELS]))


def refining_cells(state: State, cells: IntArray) -> Task:
    return taking(state, RefineCells(cell_centres(state.mesh, cells)))
