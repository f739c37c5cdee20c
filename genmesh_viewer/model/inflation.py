"""Working on the inflation of a bare screen instead of on the screen."""

from dataclasses import replace

from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh.fracture.inflation import (
    can_inflate,
    intrinsic_inflation,
    is_inflated,
    is_multi_screen,
)
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import DUG, RESTORED

INFLATE = Toggle(
    "inflate",
    "Inflate the mesh",
    "Give every cell two sides, each joined to the next side round every edge",
    False,
)


def inflate_options(state: State) -> list[Toggle]:
    """The switch, if it applies. It starts on for a multi-screen, which has no other adjacency."""
    base = state.document.base
    if not can_inflate(base) or is_inflated(base):
        return []
    return [replace(INFLATE, default=is_multi_screen(base))]


def inflates(state: State) -> bool:
    return any(state[option] for option in inflate_options(state))


def inflated(state: State) -> State:
    """The same state with the inflation as its mesh."""
    inner = replace(state, document=_document(state.mesh), selection=None)
    for option in (DUG, RESTORED):
        inner = inner.set(
            option, tuple(2 * cell + side for cell in state[option] for side in (0, 1))
        )
    return inner


@derived
def _document(screen: Mesh) -> Document:
    return Document(intrinsic_inflation(screen).mesh, "")
