"""The Fields view's screen."""

from dataclasses import replace

import numpy as np

from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.options import NAME
from genmesh_viewer.features.fields.screen import settings
from genmesh_viewer.features.fields.screen.picture import PERIOD, screen_picture
from genmesh_viewer.features.fields.screen.scene import UNESTIMATED, Scene
from genmesh_viewer.model.camera import Camera, Projection
from genmesh_viewer.model.controls import Control, Note, Table, play_button, tool_button
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import Job, Result, State
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.view import View

_TYPICAL_VIEWPORT = 900.0, 700.0


def job(state: State) -> Job:
    return settings.request_in(state).job(state.mesh)


def scene_in(state: State) -> Scene | None:
    """The latest, which may be stale. It holds its own geometry, so it suits any state."""
    result = state.results.get(NAME)
    return result.value if result and isinstance(result.value, Scene) else None


def draw(state: State) -> Picture:
    scene = scene_in(state)
    if scene is None:
        return computed.placeholder(state, "Screen", computed.status(state, job(state)))
    kind = state[settings.DRAW].capitalize()
    title = f"{kind} wave:  k = {scene.wavenumber:.4g}" if scene.wavenumber else f"{kind} potential"
    name, value = next(iter(scene.facts.items()))
    caption = f"{_named(name)} {value:.5g}"
    if scene.proper is None:
        caption += f", from {scene.facts['unknowns']:,} unknowns on the inflation"
    else:
        caption += f" by the naive method, and {scene.proper:.5g} on the inflation"
    caption = ". ".join([caption, " ".join(scene.notes)]) if scene.notes else caption
    caption = computed.status(state, job(state), caption)
    return replace(screen_picture(state, scene), title=title, caption=caption)


def _named(fact: str) -> str:
    names = {"cross_section": "Cross-section", "error": "Estimated error"}
    return names.get(fact, fact.replace("_", " ").capitalize())


def _adopted(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    """The first answer brings the whole slice into sight, unless the camera has been moved."""
    scene, camera = result.value, state.camera
    first = isinstance(scene, Scene) and not (earlier and isinstance(earlier.value, Scene))
    if not first or camera != camera.fitted():
        return state, result
    frame = frame_of(state.mesh)
    square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ scene.axes[:2] * scene.reach
    wider = replace(frame, points=frame.to_display(frame.centre + square))
    wanted, fitted = (
        Projection(Camera(), f, _TYPICAL_VIEWPORT, scene.dim == 3 and frame.flat).scale
        for f in (wider, frame)
    )
    x, y, z = frame.to_display(scene.centre).tolist()
    return replace(state, camera=replace(camera, focus=(x, y, z), zoom=wanted / fitted)), result


def _animated(state: State) -> bool:
    scene = scene_in(state)
    return scene is not None and scene.wavenumber > 0


def controls(state: State) -> list[Control]:
    scene = scene_in(state)
    found: list[Control] = [
        settings.DIRECTION,
        tool_button(state, settings.TOOL_NAME, "Drag the direction (U)"),
        settings.WAVENUMBER,
        settings.wavenumber_slider(state),
        play_button(state, state[settings.WAVENUMBER] > 0),
        settings.NAIVE,
        *([] if state[settings.NAIVE] else [settings.TOLERANCE]),
        *computed.refusal(state, job(state)),
        settings.DRAW,
    ]
    if scene and scene.dim == 3:
        found += [settings.PLANE, settings.POSITION]
    found += [settings.STREAMLINES, settings.POLAR, computed.probe_button(state)]
    if scene:
        rows = [(_named(name), value) for name, value in scene.facts.items()]
        tip = "The added mass is ∫|∇φ|² of the disturbance. A cross-section is a length or an area"
        found += [Table("screen.facts", tip, ("Screen", "Value"), rows), *map(Note, scene.notes)]
        if "error" not in scene.facts and scene.proper is None:
            found.append(Note(UNESTIMATED))
    return found


SUBJECT = View(
    settings.NAME,
    "Screen",
    "Flow or a wave round the fracture in open space, by boundary elements",
    controls,
    job,
    _adopted,
    draw=draw,
    bare=lambda state: scene_in(state) is None,
    animated=_animated,
    period=lambda state: PERIOD,
    has_gap=lambda state: True,
    script=lambda state: settings.request_in(state).script(None),
)
