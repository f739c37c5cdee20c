"""The sheets behind the Sheets view: their settings and their job."""

from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.sheets.boxes import PARALLEL, box_vertices, boxes_of
from genmesh.sheets.survey import Survey, survey
from genmesh_viewer.model.options import OF_CELLS, Count, Slider, Toggle
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import Job, State, carries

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


@carries(GROWTH)
def _growth(state: State, passage: Passage) -> float:
    return state[GROWTH]


@carries(SEED)
def _seed(state: State, passage: Passage) -> int | None:
    """The seed on the first part of the same edge, if that is still the edge of a quad or hex."""
    old, new, dim = passage.old.cells, passage.new.cells, passage.old.dim
    if dim < 2 or state[SEED] < 0:
        return None
    edges, boxes = PARALLEL[dim].reshape(-1, 2), boxes_of(old)
    row, edge = divmod(state[SEED], len(edges))
    if row >= len(boxes):
        return None
    box = boxes[row : row + 1]
    tail, head = old[box[0]][edges[edge]]
    if (ends := passage.edge(tail, head, box)) is None:
        return None
    boxes = boxes_of(new)
    rows = np.flatnonzero(np.isin(boxes, passage.cells(box)))
    found = np.argwhere(np.isin(box_vertices(new, boxes[rows])[:, edges], ends).all(axis=2))
    return int(rows[found[0, 0]] * len(edges) + found[0, 1]) if len(found) else None
