"""The settings of the Screen subject, and the request that they make."""

from dataclasses import replace

from genmesh_viewer.features.fields.screen.request import Scatter
from genmesh_viewer.features.fields.screen.slices import Place
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import Choice, Number, Slider, Text, Toggle
from genmesh_viewer.model.state import State

NAME = "screen"
TOOL_NAME = "aim"

DIRECTION = Text(
    "screen.direction",
    "Direction",
    "Where the flow or the wave goes, such as 0, 1. If empty, it meets the screen broadside",
    "",
)
WAVENUMBER = Number(
    "screen.wavenumber", "Wavenumber", "2π over the wavelength. At 0 it is a steady flow", 0.0, 0.0
)
TOLERANCE = Number(
    "screen.tolerance",
    "Tolerance",
    "Refine the screen until the estimated relative error is below this",
    0.0,
    0.0,
    0.5,
    blank="Do not refine",
)
NAIVE = Toggle(
    "screen.naive",
    "Naive method",
    "One jump at each node, shared by its facets, instead of a value on each side",
    False,
)
DRAW = Choice(
    "screen.draw",
    "Draw",
    "The whole field, or only what the screen adds to the incident one",
    "total",
    (("total", "Total field"), ("scattered", "Scattered field")),
)
PLANE = Choice(
    "screen.plane",
    "Plane",
    "The plane that the field is drawn on",
    "along",
    (
        ("along", "Along the direction"),
        ("x", "Normal to x"),
        ("y", "Normal to y"),
        ("z", "Normal to z"),
        ("none", "None"),
    ),
)
POSITION = Slider("screen.position", "Position", "Slide that plane along its normal", 0.0, -1.0)
STREAMLINES = Toggle("screen.streamlines", "Streamlines", "Draw the paths of the flow", True)
POLAR = Toggle("screen.polar", "Far field", "Plot the far field's size by direction", True)

_LONGEST_SLIDE = 20
"""The slider's highest wavenumber, times the radius of the mesh."""


def wavenumber_slider(state: State) -> Slider:
    """The same setting as `WAVENUMBER`, over a range that suits the mesh."""
    high = float(f"{_LONGEST_SLIDE / frame_of(state.mesh).radius:.1g}")
    return Slider(WAVENUMBER.key, "", WAVENUMBER.tip, 0.0, 0.0, max(high, state[WAVENUMBER]))


def request_in(state: State) -> Scatter:
    request = Scatter(
        state[DIRECTION],
        float(state[WAVENUMBER]),
        state[TOLERANCE] or None,
        place=Place(state[PLANE], state[POSITION]),
    )
    return replace(request, naive=True, tolerance=None) if state[NAIVE] else request
