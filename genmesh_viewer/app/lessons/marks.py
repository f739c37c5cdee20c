"""Marks on the places that a step asks for."""

import numpy as np

from genmesh.base.arrays import FloatArray, owners, sums
from genmesh_viewer.app.lessons.player import bookmark_of
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Markers
from genmesh_viewer.picture.patch import facet_patch, vertex_patch
from genmesh_viewer.picture.picture import Key, Picture

_COLOUR = palette.ALARM


def with_lesson(state: State, picture: Picture) -> Picture:
    bookmark = bookmark_of(state)
    # The picture of an inflation places the patches of another mesh.
    if not bookmark or not bookmark.exercise.has_its_mesh(state) or inflates(state):
        return picture
    exercise, mesh = bookmark.exercise, state.mesh
    wanted = exercise.answer.selection
    if len(facets := exercise.facets_to_click(state)):
        patch = facet_patch(mesh, facets)
        points = sums(owners(patch.offsets), picture.place(patch)[patch.indices], len(facets))
        return _marked(picture, points / np.diff(patch.offsets)[:, None], "click here")
    if wanted and state.selection != wanted:
        patch = vertex_patch(mesh, mesh.cells.corners_at(np.array(wanted.ids)))
        return _marked(picture, picture.place(patch), "right-click here")
    return picture


def _marked(picture: Picture, points: FloatArray, text: str) -> Picture:
    marks = Markers("lesson", points, paint=_COLOUR, ring=palette.INK, size=17, through=True)
    return picture.adding(marks, Key("disc", _COLOUR, text))
