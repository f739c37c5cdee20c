"""A see-through body, with the fracture solid inside it."""

from dataclasses import replace

from genmesh_viewer.model.controls import Button
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import PLANE, PLANE_BEFORE, SEE_THROUGH, seen_through
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.picture import Picture


def is_glass(state: State) -> bool:
    return state[SEE_THROUGH] and state.mesh.dim == 3


def glass_button(state: State) -> Button:
    if is_glass(state):
        return Button("Make the body solid", "Bring back the solid body and its section", _solid)
    return Button(
        "See through the body", "Show the whole body like glass, round the fracture", seen_through
    )


def _solid(state: State) -> State:
    plane = state[PLANE_BEFORE] if state[PLANE] == "off" else state[PLANE]
    return state.set(PLANE, plane).set(SEE_THROUGH, False)


def as_glass(picture: Picture, coloured: bool) -> Picture:
    """The cursor passes through the body too, where there is fracture behind it."""
    picture = picture.restyled("body", opacity=0.22 if coloured else 0.12, edge_opacity=1.0)
    body, *others = picture.targets
    picture = picture.restyled("outline", paint=palette.OUTLINE, width=1.3)
    return replace(picture, targets=[replace(body, translucent=True), *others])
