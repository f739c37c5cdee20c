"""A computation as one frozen value, which the view, export, script and command line share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.progress import Progress
from genmesh_viewer.model.state import Job, State

Fields = dict[str, FloatArray]
"""Values by name, with a row for each generalized vertex, or for each cell."""


@dataclass(frozen=True)
class Request(ABC):
    """All that a computation depends on but its mesh. Equal requests have equal answers."""

    label: ClassVar[str]
    """What the status bar says meanwhile."""

    @abstractmethod
    def answer(self, mesh: Mesh, progress: Progress) -> Any:
        """What a view draws. Like the function of a `Job`, it may yield provisional values."""

    @abstractmethod
    def script(self, answer: Any) -> str:
        """Python that computes the same from `mesh`. The answer is None until it is known."""

    def job(self, mesh: Mesh) -> Job:
        return Job(self.label, _answer, (mesh, self))

    def known_answer(self, state: State) -> Any:
        """The final answer for the state's mesh if a view holds it, and otherwise None."""
        job = self.job(state.mesh)
        return next((r.value for r in state.results.values() if r.final and r.job == job), None)


class ExportedRequest(Request):
    """One whose answer can be written with the mesh."""

    on_cells: ClassVar[bool] = False
    """Whether its fields have a row for each cell."""

    @abstractmethod
    def fields(self, mesh: Mesh, answer: Any) -> Fields:
        """The answer as it is written."""

    @abstractmethod
    def summary(self) -> str:
        """A sentence on what is written. It raises `MeshError` if nothing can be."""


def _answer(mesh: Mesh, request: Request, progress: Progress) -> Any:
    return request.answer(mesh, progress)


def request_of(job: Job) -> Any:
    """The request that a job answers, if it is the job of one."""
    return job.arguments[1] if job.function is _answer else None


def python_call(name: str, function: str, **keywords: object) -> str:
    """A line of a script. Keywords that are None, empty or "auto" are left to their defaults."""
    given = [f"{key}={x!r}" for key, x in keywords.items() if x not in (None, {}, "auto")]
    line = f"{name} = genmesh.{function}({', '.join(['mesh', *given])})"
    lines = "".join(f"    {argument},\n" for argument in ["mesh", *given])
    return line if len(line) <= 88 else f"{name} = genmesh.{function}(\n{lines})"
