"""Isolate the sheet of an edge."""

import numpy as np

from genmesh.base.arrays import FloatArray, positions
from genmesh.base.wording import counted
from genmesh.mesh.mesh import Mesh
from genmesh_viewer.features.sheets import settings as sheets
from genmesh_viewer.features.sheets.pieces import Pieces, crossings_in
from genmesh_viewer.features.sheets.view import VIEW
from genmesh_viewer.model.options import GAP
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.hits import distances_to_segments
from genmesh_viewer.picture.layers import Lines
from genmesh_viewer.picture.tool import Pointer, Preview, Tool
from genmesh_viewer.picture.view import in_sight


class Sheet(Tool):
    name = sheets.TOOL_NAME
    title = "Sheet"
    shortcut = "E"
    icon = "M3 15c6-6 12 3 18-3M7 20V5M4.5 7.5L7 5l2.5 2.5M17 20V5M14.5 7.5L17 5l2.5 2.5"
    hint = "Click an edge to isolate its sheet. Click beside the mesh to see all sheets again."

    def applies(self, mesh: Mesh) -> bool:
        return mesh.dim > 1

    def offered(self, state: State) -> bool:
        return in_sight(state, sheets.NAME)

    def taken_up(self, state: State) -> State:
        return VIEW.brought_into_sight(state)

    def preview(self, state: State, pointer: Pointer) -> Preview:
        found = sheets.found_in(state)
        if found is None or not (edge := _pointed_at(state, pointer, found)):
            return Preview()
        seed, sheet, ends = edge
        lit = Lines("hover", ends, indices=np.arange(2), paint=palette.HOVER, width=5, through=True)
        size = counted(found.survey.sizes[sheet], "cell")
        text = f"Sheet {sheet}, {found.survey.kind(sheet)}, through {size}: click to isolate"
        return Preview([lit], text, seed)

    def click(self, state: State, pointer: Pointer) -> State:
        state = VIEW.brought_into_sight(state)
        if (found := sheets.found_in(state)) is None:
            return state.saying("The sheets have not been found yet. Click again when they show.")
        if edge := _pointed_at(state, pointer, found):
            return sheets.isolating(state, edge[0])
        if pointer.hit:
            return state.saying("No sheet runs through that cell: it is no quad or hex.")
        return sheets.isolating(state, -1)


def _pointed_at(
    state: State, pointer: Pointer, found: sheets.Found
) -> tuple[int, int, FloatArray] | None:
    """The seed of the edge nearest the cursor, its sheet and its ends."""
    hit, mesh, survey = pointer.hit, state.mesh, found.survey
    if not hit or (rows := positions(survey.cells, np.array([hit.cell])))[0] < 0:
        return None
    pieces = Pieces(mesh, survey, crossings_in(survey, mesh.dim, rows, None))
    ends = pieces.ends(state[GAP]).reshape(-1, 2, 3)
    screen = pointer.projection.to_screen(ends)[..., :2] - np.array(pointer.pixel)
    distances = distances_to_segments(screen[:, 0], screen[:, 1])
    if mesh.dim == 3:
        weights = pieces.pattern.ends.reshape(len(ends), 2, -1).sum(axis=1)
        corners = mesh.cells.offsets[hit.cell] + np.arange(weights.shape[1])
        off_facet = ~np.isin(corners, mesh.cells.facets.corners[hit.facet])
        distances[weights[:, off_facet].any(axis=1)] = np.inf
    nearest, width = int(np.argmin(distances)), pieces.pattern.width
    seed = int(pieces.crossings[0]) * width + nearest
    return seed, int(pieces.sheets[nearest // width]), ends[nearest]
