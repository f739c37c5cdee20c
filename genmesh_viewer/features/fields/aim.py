"""Turn the direction of the flow or wave that meets a screen."""

from collections.abc import Sequence

import numpy as np

from genmesh.geometry.measures import unit
from genmesh_viewer.features.fields import view as fields
from genmesh_viewer.features.fields.screen import settings
from genmesh_viewer.features.fields.screen.picture import ARROW, arrow_distance, arrow_tail
from genmesh_viewer.features.fields.screen.scene import Scene
from genmesh_viewer.features.fields.screen.view import scene_in
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.layers import Layer, Markers
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.tool import Pointer, Tool

_REACH = 40.0
"""In pixels, from the arrow's tail."""


class Aim(Tool):
    name = settings.TOOL_NAME
    title = "Direction"
    shortcut = "U"
    hint = "Drag the knob of the arrow, or click where the flow or the wave is to come from."

    def taken_up(self, state: State) -> State:
        return fields.VIEW.brought_into_sight(state).set(fields.SUBJECT, settings.NAME)

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        if not (scene := _shown(state)):
            return ()
        return [Markers("aim", arrow_tail(state, scene)[None], paint=ARROW, size=16, through=True)]

    def click(self, state: State, pointer: Pointer) -> State:
        if not (scene := _shown(state)):
            return self.taken_up(state)
        toward = pointer.projection.toward_viewer
        arm = (pointer.projection.to_mesh(pointer.pixel) - scene.centre) / arrow_distance(scene)
        arm -= (arm @ toward) * toward
        if scene.dim == 3:
            # The tail moves on a sphere, and keeps to the half that it is in.
            behind = (arrow_tail(state, scene) - scene.centre) @ toward < 0
            arm += np.sqrt(max(1 - float(arm @ arm), 0)) * (-toward if behind else toward)
        if not arm.any():
            return state
        direction = np.round(-unit(arm), 4) + 0.0
        given = direction if direction[2] or scene.dim == 3 else direction[:2]
        return state.set(settings.DIRECTION, ", ".join(f"{x:g}" for x in given))

    def grabs(self, state: State, pointer: Pointer) -> bool:
        if not (scene := _shown(state)):
            return False
        pixel = pointer.projection.to_screen(arrow_tail(state, scene))[:2]
        return bool(np.hypot(*(pixel - pointer.pixel)) <= _REACH)

    def drag(self, state: State, start: Pointer, previous: Pointer, pointer: Pointer) -> State:
        return self.click(state, pointer)


def _shown(state: State) -> Scene | None:
    in_sight = fields.VIEW.in_sight(state) and state[fields.SUBJECT] == settings.NAME
    return scene_in(state) if in_sight else None
