"""Cut the facets that a second mesh file holds, found by their position."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import genmesh
from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES, flattened
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.facets.matches import Nearest, nearest_facets
from genmesh.progress import Progress, silent
from genmesh_viewer.features.marking.proposal import Proposal, Proposing
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Control, Note
from genmesh_viewer.model.options import TOOL, Number
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import FileChoice, Job, State, Task
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Layer, Lines, Surface
from genmesh_viewer.picture.picture import Picture

TOLERANCE = Number(
    "match.tolerance", "Tolerance", "How far a corner may be off, in edge lengths", 0.01, 0.0, 10.0
)

_NOTHING = Proposal(NO_INDICES)
_STRAY = palette.SIDES[0]


@dataclass(frozen=True, eq=False)
class _Second:
    """A second file, set against the mesh."""

    title: str
    base: Mesh
    nearest: Nearest

    def carried(self, passage: Passage) -> None:
        """The file has to be matched again."""

    @derived
    def matched(self, tolerance: float) -> Proposal:
        return Proposal(self.base.facet_ids(self.nearest.facets[self.nearest.misfits <= tolerance]))

    @derived
    def strays(self, tolerance: float) -> list[Layer]:
        rows = self.nearest.rows[self.nearest.misfits > tolerance]
        if not len(rows):
            return []
        vertices, offsets = flattened(rows)
        points, each = self.nearest.points[vertices], np.arange(len(vertices))
        if self.base.dim == 2:
            return [Lines("unmatched", points, indices=each, paint=_STRAY, width=3.0, through=True)]
        faces = Surface("unmatched", points, indices=each, offsets=offsets, paint=_STRAY)
        return [replace(faces, edges=palette.INK, through=True)]

    def report(self, tolerance: float) -> str:
        close = self.nearest.misfits <= tolerance
        text = f"{self.title}: {close.sum():,} of {counted(len(close), 'element')} matched."
        if outer := int((self.base.twin[self.nearest.facets[close]] < 0).sum()):
            text += f" On the outer boundary, and so not to be cut: {outer:,}."
        if not close.all():
            least = self.nearest.misfits[~close].min()
            text += (
                f" Blue: {(~close).sum():,} unmatched, the closest {least:.2g} edge lengths off."
            )
        return text


class Match(Proposing):
    name = "match"
    title = "Second mesh"
    shortcut = "M"
    icon = "M3 10h11v11H3zM10 3h11v11H10zM10 14l4-4"
    hint = "Choose a file that holds the fracture. Enter cuts what matches, Shift+Enter uncuts."

    def proposal(self, state: State) -> Proposal:
        second = state.draft
        return second.matched(state[TOLERANCE]) if isinstance(second, _Second) else _NOTHING

    def controls(self, state: State) -> Sequence[Control]:
        choose = Button(
            "Choose a file…",
            "A mesh of the fracture alone, or a mesh with groups of facets",
            lambda _: FileChoice("Choose the mesh of the fracture", _matching),
        )
        if not isinstance(state.draft, _Second):
            return [choose]
        return [choose, Note(state.draft.report(state[TOLERANCE])), TOLERANCE, *self.buttons(state)]

    def accept(self, state: State, erasing: bool) -> State:
        if not isinstance(state.draft, _Second):
            return state.saying("Choose the file that holds the fracture first.")
        return super().accept(state, erasing)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        strays = state.draft.strays(state[TOLERANCE]) if isinstance(state.draft, _Second) else []
        return [*super().overlay(state, picture, projection), *strays]


def read_nearest(base: Mesh, path: str, progress: Progress = silent) -> Nearest:
    return nearest_facets(base, genmesh.read(path, progress=progress))


def _matching(state: State, path: str) -> Task:
    base, title = state.document.base, Path(path).name

    def finish(state: State, nearest: Nearest) -> State:
        if state.document.base is not base:
            return state.saying(f"The mesh changed while {title} was read. Choose it again.")
        second = _Second(title, base, nearest)
        state = replace(state.set(TOOL, Match.name), draft=second)
        return state.saying(second.report(state[TOLERANCE]))

    return Task(Job(f"Matching {title}", read_nearest, (base, path)), finish)
