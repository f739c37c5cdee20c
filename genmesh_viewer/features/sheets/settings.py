"""The sheets behind the Sheets view: their settings, their job and the edits that mend them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh, sheets
from genmesh.mesh.map import MeshMap
from genmesh.sheets.boxes import boxes_of
from genmesh.sheets.orientation import oriented
from genmesh.sheets.subdivision import check_subdivisible
from genmesh.sheets.survey import Survey, survey
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.options import OF_CELLS, Count, Slider, Toggle
from genmesh_viewer.model.refinement import refined
from genmesh_viewer.model.state import Job, State, Task

NAME = "sheets"
TOOL_NAME = "sheet"
SEED = Count(
    OF_CELLS + "sheets.seed", "Sheet", "The edge of a cell whose sheet is isolated, or -1", -1, -1
)
GROWTH = Slider(
    OF_CELLS + "sheets.growth", "Growth", "Replay how the sheet grows from one edge", 1.0
)
ARROWS = Toggle("sheets.arrows", "Arrows", "Draw the direction of the edges", True)

_MOST_AT_ONCE = 20_000
"""The sheets of more cells than this are found in the background."""


@dataclass(frozen=True)
class Found:
    """Sheets and the mesh that they are of, which may be an earlier cut of the present one."""

    mesh: Mesh
    survey: Survey


def job(state: State) -> Job | None:
    big = state.mesh.dim > 1 and len(state.mesh) > _MOST_AT_ONCE
    return Job("Finding the sheets", survey, (state.mesh,)) if big else None


def found_in(state: State) -> Found | None:
    """The latest sheets, if there are any yet."""
    if job(state) is None:
        return Found(state.mesh, survey(state.mesh)) if state.mesh.dim > 1 else None
    result = state.results.get(NAME)
    if result is None or result.value is None:
        return None
    return Found(result.job.mesh, result.value)


def isolating(state: State, seed: int) -> State:
    """With the sheet of one edge of a crossing alone in sight and fully grown, or all for -1."""
    return replace(state.set(SEED, seed).set(GROWTH, 1.0), time=0.0, notice="")


def moebius_count(state: State) -> int | None:
    """The number of Möbius sheets, unless it is not known for the present cut."""
    found = found_in(state)
    return int(found.survey.moebius.sum()) if found and found.mesh is state.mesh else None


def repairing(state: State) -> Task:
    said = "Split along the Möbius sheets into {}. None is left, so the edges can be oriented."
    task = _editing(state, "Repairing", sheets.repair, "repair the Möbius sheets", said)
    found = found_in(state)

    def finish(state: State, refinement: MeshMap) -> State:
        repaired = task.finish(state, refinement)
        if found is None or repaired.document is state.document:
            return repaired
        return repaired.set(SEED, _seed_of_child(found, refinement))

    return replace(task, finish=finish)


def _seed_of_child(found: Found, refinement: MeshMap) -> int:
    """A seed of what the first Möbius sheet has become. Children keep their parent's axes."""
    survey, dim = found.survey, found.mesh.dim
    row, axis = divmod(int(np.argmax(survey.labels == survey.ranking[0])), dim)
    child = np.searchsorted(refinement.parents, survey.cells[row])
    return (int(np.searchsorted(boxes_of(refinement.mesh.cells), child)) * dim + axis) << dim - 1


def orienting(state: State) -> Task:
    said = "Reordered the corners so that all cells agree on their edges. File > Export writes it."
    return _editing(state, "Orienting", oriented, "orient the edges", said)


def subdividing(state: State) -> Task:
    check_subdivisible(state.mesh)
    return _editing(state, "Subdividing", sheets.subdivide, "subdivide", "Subdivided into {}.")


def _editing(state: State, label: str, work: Callable[..., MeshMap], edit: str, said: str) -> Task:
    mesh = state.mesh

    def finish(state: State, refinement: MeshMap) -> State:
        if state.mesh.uncut is not mesh.uncut or not np.array_equal(
            state.mesh.cut_facets, mesh.cut_facets
        ):
            return state.saying(f"{label} was dropped, as the mesh changed meanwhile. Try again.")
        state = state.edited(refined(state.document, refinement, edit))
        notes = state.mesh.source.notes[len(mesh.source.notes) :]
        return state.saying(" ".join([said.format(cells_text(state.mesh)), *notes]))

    return Task(Job(label, work, (mesh,)), finish)
