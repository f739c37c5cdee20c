"""Cutting, changing and removing cracks, each as one undo step that leaves them in sight."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from genmesh import Mesh, MeshError
from genmesh.cracks.crack import Crack
from genmesh.progress import Progress
from genmesh.remesh.knife.incision import Incision
from genmesh_viewer.model.cracks.files import cracks_in
from genmesh_viewer.model.cracks.framing import framed
from genmesh_viewer.model.cracks.names import named
from genmesh_viewer.model.cracks.placed import Placed, placed_cracks
from genmesh_viewer.model.cracks.steps import Cracks, Knife
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.tasks import replacing, taking
from genmesh_viewer.model.recipe.marks import Fractures
from genmesh_viewer.model.state import Job, State, Task


def cutting(state: State, cracks: Sequence[tuple[str, Crack]], front_size: float | None) -> Task:
    """Cut some shapes. Those with an empty name are given one."""
    there = {crack.shape: crack.name for crack in placed_cracks(state.document)}
    if twins := [there[shape] for _, shape in cracks if shape in there]:
        raise MeshError(f"That crack is there already, as “{twins[0]}”.")
    step = Knife(named(state.document, cracks), front_size)
    return _shown(state, taking(state, step), {name for name, _ in step.cracks})


def cutting_file(state: State, path: Path, front_size: float | None) -> Task:
    """The same for the cracks of a file, which the job reads."""

    def finish(now: State, value: tuple[Cracks, Incision] | str) -> State:
        if isinstance(value, str):
            return now.saying(value)
        return cutting(state, value[0], front_size).finish(now, value[1])

    arguments = _read_and_cut, state.mesh, state.document.fractures, path, front_size
    return Task(
        Job(f"Cutting {path.name}", _or_refusal, arguments), finish, replaces_mesh=True, edits=True
    )


def _read_and_cut(
    mesh: Mesh, fractures: Fractures, path: Path, front_size: float | None, progress: Progress
) -> tuple[Cracks, Incision]:
    cracks = named(Document(mesh.uncut, "", fractures), cracks_in(path, progress))
    return cracks, Knife(cracks, front_size).apply(mesh, progress)


def reshaping(state: State, crack: Placed, shape: Crack) -> Task:
    cracks = tuple((name, shape if name == crack.name else old) for name, old in crack.step.cracks)
    return recutting(state, crack, crack.step.with_cracks(cracks))


def recutting(state: State, crack: Placed, step: Knife) -> Task:
    """Take another step in the place of the one that cut a crack."""
    task = replacing(state, crack.index, step, f"change {crack.name}")
    return _shown(state, task, {crack.name}, f"Changed “{crack.name}”.")


def removing(state: State, crack: Placed) -> Task:
    """The cells become what they would be had the crack never been cut."""
    rest = tuple(pair for pair in crack.step.cracks if pair[0] != crack.name)
    step = crack.step.with_cracks(rest) if rest else None
    task = replacing(state, crack.index, step, f"remove {crack.name}")
    return _shown(state, task, set(), f"Removed “{crack.name}”, and restored the cells.")


def _shown(state: State, task: Task, names: set[str], notice: str = "") -> Task:
    """The draft stays on screen until the task ends, and then goes, whatever came of it."""
    draft = state.draft

    def finish(before: State, value: Any) -> State:
        before = replace(before, draft=None) if before.draft is draft else before
        if isinstance(value, str):
            return before.saying(value)
        after = task.finish(before, value)
        if after.document.base is before.document.base:
            return after
        cracks = [crack for crack in placed_cracks(after.document) if crack.name in names]
        if notice:
            said = notice, after.notice, *(crack.outcome.warning for crack in cracks)
            after = after.saying(" ".join(filter(None, said)))
        return framed(after, cracks, just_cut=True) if cracks else after

    job = Job(task.job.label, _or_refusal, (task.job.function, *task.job.arguments))
    return Task(job, finish, replaces_mesh=True, edits=True)


def _or_refusal(function: Callable[..., Any], *arguments: Any, progress: Progress) -> Any:
    try:
        return function(*arguments, progress=progress)
    except MeshError as refusal:
        return str(refusal)
