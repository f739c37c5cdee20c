"""The Modes view: the eigenvalues, and one mode in colour and, on a flat mesh, in height."""

from dataclasses import replace

import numpy as np

from genmesh.arrays import FloatArray
from genmesh_viewer.model import spectrum
from genmesh_viewer.model.controls import Button, Control, Note, Table
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import PLAYING, Slider, Toggle
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.model.worker import CANCELLED
from genmesh_viewer.scene import palette, parts
from genmesh_viewer.scene.layers import Field
from genmesh_viewer.scene.patch import Patch
from genmesh_viewer.scene.picture import Key, Picture, Scale
from genmesh_viewer.scene.view import View
from genmesh_viewer.scene.views import fracture

NAME = "modes"
HEIGHT = Slider("modes.height", "Height", "Draw the mode as a height; at zero, from above", 0.4)
SHOW_EDGES = Toggle("modes.edges", "Edges", "Draw the edges of the mesh", True)

_PERIOD = 2.0
"""Seconds per swing, the same for every mode."""
_TALLEST = 0.5
"""The peak height at the end of the slider, in radii of the mesh."""


def draw(state: State) -> Picture:
    result, frame = state.results.get(NAME), frame_of(state.mesh)
    if result and len(spectrum.mesh_of(result)) != len(state.mesh):
        # The inflation has just been switched on or off.
        result = None
    relief = frame.flat and state[HEIGHT] > 0
    if result is None or result.value is None or not len(result.value.values):
        plain = fracture.draw(state)
        return replace(plain, title="Modes", caption=_status(state), relief=relief and not result)
    index = spectrum.chosen_mode(state, result.value)
    shape, labels = result.value.shapes[index], spectrum.mesh_of(result).subfacets(0).labels
    swing = np.cos(2 * np.pi * state.time / _PERIOD)
    rise = frame.axes[2] * frame.radius * _TALLEST * state[HEIGHT]
    opened = parts.opened(state)

    def values(patch: Patch) -> FloatArray:
        return np.asarray(swing * patch.sample(shape, labels))

    def place(patch: Patch) -> FloatArray:
        return opened(patch) + values(patch)[:, None] * rise if relief else opened(patch)

    body, sides = parts.body(state), parts.sides(state.mesh)
    targets = parts.targets(state, place)
    style = {
        "edges": palette.INK if state[SHOW_EDGES] else None,
        "edge_opacity": 0.25,
        "lit": relief or not frame.flat,
    }
    layers = [
        body.layer("body", targets[0].points, Field(values(body), 1.0), width=4.0, **style),
        parts.outline(state, place),
    ]
    if sides.dim == 2:
        front, keys = parts.front(state, place)
        layers += [
            sides.layer("fracture", place(sides), Field(values(sides), 1.0), **style),
            *front,
        ]
    else:
        layers.append(sides.layer("fracture", targets[1].points, palette.INK, width=2.2, size=7))
        keys = (Key("line", palette.INK, "fracture"),) if len(sides.cells) else ()
    title = f"Mode {index + 1}:  λ = {result.value.values[index]:.6g}"
    legend: tuple[Key | Scale, ...] = (Scale("− peak", "+ peak"), *keys)
    return Picture(title, _status(state), layers, targets, place, legend, relief)


def _status(state: State) -> str:
    result = state.results.get(NAME)
    if result is None or (VIEW.outstanding_job(state) and result.value is None):
        return "Finding the modes…"
    if VIEW.outstanding_job(state):
        return "Stale: this is from before the last change. Updating…"
    if result.error:
        return result.error
    if not len(result.value.values):
        return "Every vertex is held, so nothing can move. Free the boundary or the fracture."
    words = {"neumann": "free", "dirichlet": "held"}
    return (
        f"−Δu = λu with P1 elements; boundary {words[state[spectrum.BOUNDARY]]}, "
        f"fracture {words[state[spectrum.FRACTURE]]}"
    )


def controls(state: State) -> list[Control]:
    result = state.results.get(NAME)
    playing = state[PLAYING]
    found: list[Control] = [_table(state, result)]
    if result and result.error == CANCELLED:
        found.append(Button("Find the modes", "Start again", lambda s: replace(s, results={})))
    elif result and result.value is not None and (result.value.values == 0).all():
        found.append(
            Note("Each loose piece has a zero eigenvalue. Ask for more modes to pass them.")
        )
    found += [
        Button("Pause" if playing else "Play", PLAYING.tip, lambda s: s.set(PLAYING, not playing)),
        spectrum.COUNT,
        spectrum.BOUNDARY,
        spectrum.FRACTURE,
    ]
    return [*found, *([HEIGHT] if frame_of(state.mesh).flat else []), SHOW_EDGES]


def _table(state: State, result: Result | None) -> Table:
    solved = result.value if result else None
    values = solved.values.tolist() if solved else []
    return Table(
        "modes",
        "Click a mode to show it. Its frequency is proportional to √λ",
        ("Mode", "λ", "√λ"),
        [(str(i + 1), value, value**0.5) for i, value in enumerate(values)],
        chosen=spectrum.chosen_mode(state, solved) if solved and values else None,
        choose=lambda state, row: replace(state.set(spectrum.CHOSEN, row), time=0.0),
    )


VIEW = View(
    NAME,
    "Modes",
    "The Laplace eigenmodes of the fractured mesh",
    controls,
    draw=draw,
    job=spectrum.job,
    adopt=spectrum.with_steady_signs,
    animated=lambda state: True,
)
