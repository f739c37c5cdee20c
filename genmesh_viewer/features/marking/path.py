"""Cut the straightest chain of edges through some clicked vertices."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES
from genmesh.base.caching import derived
from genmesh.facets.chains import through
from genmesh_viewer.features.marking.proposal import Proposal, Proposing, commit
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Control, Note
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Layer
from genmesh_viewer.picture.patch import vertex_patch
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Preview

_NOTHING = Proposal(NO_INDICES)


@dataclass(frozen=True, eq=False)
class _Route:
    corners: tuple[int, ...]
    """A corner at each waypoint."""
    edges: Proposal
    before: "_Route | None"

    def carried(self, passage: Passage) -> "_Route | None":
        """The route through those of its waypoints that the new mesh has."""
        route, new = None, passage.new
        for vertex in map(passage.vertex, passage.old.cells.vertices[list(self.corners)]):
            if vertex is not None:
                with suppress(MeshError):
                    route = _longer(new, route, int(new.cells.corners_at(np.array([vertex]))[0]))
        return route


class Path(Proposing):
    name = "path"
    title = "Path"
    shortcut = "P"
    icon = "M5 18l4-9 6 6 4-9M3.5 16.5h3v3h-3zM17.5 4.5h3v3h-3zM8 8h2v2H8zM14 14h2v2h-2z"
    hint = (
        "Click waypoints. Double-click or Enter cuts the path, with Shift uncuts it; Esc drops it."
    )

    def applies(self, mesh: Mesh) -> bool:
        return mesh.dim == 2

    def proposal(self, state: State) -> Proposal:
        return route.edges if (route := _route(state)) else _NOTHING

    def controls(self, state: State) -> Sequence[Control]:
        if not _route(state):
            return [Note("Click the vertex where the path starts.")]
        back = Button("Take back a waypoint", "Forget the last waypoint", _without_last)
        return [*self.buttons(state), back]

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if not (hit := pointer.hit):
            return super().preview(state, pointer)
        mesh, route = state.mesh, _route(state)
        layers = [_dots("next waypoint", mesh, pointer.picture, (hit.corner,))]
        if not route:
            return Preview(layers, "Click to start a path here", mesh.cells.vertices[hit.corner])
        try:
            edges = _extended(mesh.uncut, route, int(mesh.cells.vertices[hit.corner]))
        except MeshError as refusal:
            return Preview(layers, str(refusal), mesh.cells.vertices[hit.corner])
        layers += edges.layers(mesh, pointer.picture, pointer.erasing)
        text = f"Click to add a waypoint, double-click to {edges.summary(mesh, pointer.erasing)}"
        return Preview(layers, text, edges)

    def click(self, state: State, pointer: Pointer) -> State:
        if not (hit := pointer.hit):
            return state
        route = _route(state)
        longer = _longer(state.document.base, route, hit.corner)
        return replace(state, draft=longer, notice=state.notice if route else "")

    def accept(self, state: State, erasing: bool) -> State:
        if not (route := _route(state)) or len(route.corners) < 2:
            return state.saying("A path needs two waypoints or more. Click them first.")
        return commit(state, route.edges, erasing)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if not (route := _route(state)):
            return ()
        dots = _dots("waypoints", state.mesh, picture, route.corners)
        return [*super().overlay(state, picture, projection), dots]


def _route(state: State) -> _Route | None:
    return state.draft if isinstance(state.draft, _Route) else None


def _without_last(state: State) -> State:
    return replace(state, draft=route.before) if (route := _route(state)) else state


def _longer(base: Mesh, route: _Route | None, corner: int) -> _Route:
    if route is None:
        return _Route((corner,), _NOTHING, None)
    edges = _extended(base, route, int(base.cells.vertices[corner]))
    return _Route((*route.corners, corner), edges, route)


@derived
def _extended(base: Mesh, route: _Route, vertex: int) -> Proposal:
    leg = through(base, np.array([base.cells.vertices[route.corners[-1]], vertex]))
    return Proposal(np.union1d(route.edges.facets, leg))


def _dots(name: str, mesh: Mesh, picture: Picture, corners: tuple[int, ...]) -> Layer:
    patch = vertex_patch(mesh, np.array(corners))
    style = {"size": 11.0, "ring": palette.INK, "lift": 8.0}
    return patch.layer(name, picture.place(patch), palette.HOVER, **style)
