"""The steps that merge coincident points."""

from collections.abc import Mapping
from dataclasses import dataclass

from genmesh import Mesh, MeshError
from genmesh.base.arrays import IntArray
from genmesh.base.wording import counted
from genmesh.progress import Progress
from genmesh.remesh import weld
from genmesh_viewer.model.edits.tasks import taking
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import State, Task


@dataclass(frozen=True)
class Weld(Step):
    """The cells join through the merged points."""

    kind = "weld"
    label = "Welding"

    def apply(self, mesh: Mesh, progress: Progress) -> weld.Weld:
        return weld.weld(mesh, progress=progress)

    def edit(self, done: weld.Weld) -> str:
        return f"weld {counted(done.removed, 'point')}"

    def notice(self, done: weld.Weld) -> str:
        return _notice(done, "joined")

    def script(self, mesh: Mesh) -> str:
        return "mesh = genmesh.weld(mesh).mesh"


@dataclass(frozen=True)
class Recover(Step):
    """The facets along which the mesh was split become a fracture."""

    kind = "recover"
    label = "Welding"
    name: str

    def apply(self, mesh: Mesh, progress: Progress) -> weld.Weld:
        done = weld.weld(mesh, progress=progress)
        if not len(done.seam):
            raise MeshError(
                "No facets match across the coincident points, so there is no fracture to recover."
            )
        return done

    def fractures(self, done: weld.Weld) -> Mapping[str, IntArray]:
        return {self.name: done.seam}

    def edit(self, done: weld.Weld) -> str:
        return "recover the fracture"

    def notice(self, done: weld.Weld) -> str:
        return _notice(done, "recovered a fracture of")

    def script(self, mesh: Mesh) -> str:
        return "mesh = genmesh.weld(mesh, recover=True).mesh"


def _notice(done: weld.Weld, verb: str) -> str:
    points, facets = counted(done.removed, "point"), counted(len(done.seam), "facet")
    spared = f" Left {counted(done.spared, 'place')} where a cell would collapse."
    return f"Welded away {points} and {verb} {facets}." + spared * (done.spared > 0)


def welding(state: State) -> Task:
    return taking(state, Weld())


def recovering(state: State) -> Task:
    return taking(state, Recover(state.document.unused_name("recovered")))
