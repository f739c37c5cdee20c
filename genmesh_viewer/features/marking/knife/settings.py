"""Whether the tools cut exactly, and which crack their handles belong to."""

from dataclasses import replace

from genmesh import Mesh
from genmesh.mesh import shapes
from genmesh_viewer.model.cracks.placed import Placed, crack_of
from genmesh_viewer.model.options import FOLLOW_FACETS, PUT_DOWN, Number, Toggle
from genmesh_viewer.model.state import State

FRONT_SIZE = Number(
    "knife.front_size",
    "Front size",
    "The edge length wanted at tips and fronts. If empty, the shape and the mesh decide",
    0.0,
    0.0,
    blank="Automatic",
)


def follow_option(mesh: Mesh) -> Toggle:
    """It starts out on for general polyhedra, which the knife cannot cut."""
    return replace(FOLLOW_FACETS, default=set(mesh.cells.shapes) == {shapes.POLYHEDRON})


def follows(state: State) -> bool:
    return state[follow_option(state.mesh)]


def chosen_crack(state: State) -> Placed | None:
    """That of the active fracture."""
    return crack_of(state.document, state.document.active)


def held_crack(state: State) -> Placed | None:
    """The one that shows its handles."""
    crack = chosen_crack(state)
    return crack if crack and crack.name != state[PUT_DOWN] else None


def put_down(state: State) -> State:
    return state.set(PUT_DOWN, crack.name) if (crack := chosen_crack(state)) else state
