"""Which cells are hidden. Cells go whole, so that every polygon in sight is a real facet."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.arrays import BoolArray, FloatArray, IntArray
from genmesh.caching import derived
from genmesh.geometry import cell_centres
from genmesh_viewer.model.controls import Control, Heading
from genmesh_viewer.model.options import Choice, Slider, Toggle
from genmesh_viewer.model.state import State

PLANE = Choice(
    "plane",
    "Plane",
    "Hide the cells on one side of a plane, to reach the facets inside",
    "y",
    (("off", "Off"), ("x", "Across x"), ("y", "Across y"), ("z", "Across z")),
)
PLANE_POSITION = Slider("plane.position", "Position", "Move the plane through the mesh", 0.5)
PLANE_FLIPPED = Toggle("plane.flipped", "Flip", "Hide the other side of the plane", False)

# Each points at the half that the first camera sees, which is the half to hide.
_NORMALS = {"x": (1.0, 0.0, 0.0), "y": (0.0, -1.0, 0.0), "z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Hiding:
    """The settings that decide what is hidden, as a key for caches."""

    normal: tuple[float, float, float] | None = None
    position: float = 0.5
    flipped: bool = False


def hiding_of(state: State) -> Hiding:
    if state.mesh.dim < 3 or state[PLANE] == "off":
        return Hiding()
    return Hiding(_NORMALS[state[PLANE]], state[PLANE_POSITION], state[PLANE_FLIPPED])


def controls(state: State) -> list[Control]:
    if state.mesh.dim < 3:
        return []
    plane: list[Control] = [] if state[PLANE] == "off" else [PLANE_POSITION, PLANE_FLIPPED]
    return [Heading("Look inside"), PLANE, *plane]


@derived
def visible_cells(base: Mesh, hiding: Hiding) -> BoolArray:
    """Whether each cell is shown."""
    if hiding.normal is None:
        return np.ones(len(base), bool)
    heights = base.points[base.cells.used_vertices] @ hiding.normal
    level = heights.min() + hiding.position * np.ptp(heights)
    return np.asarray((_centres(base) @ hiding.normal <= level) != hiding.flipped)


@derived
def exposed_facets(base: Mesh, hiding: Hiding) -> IntArray:
    """The split facets of shown cells that have no shown cell behind them, cuts aside."""
    shown = visible_cells(base, hiding)[base.cells.facets.cell]
    return np.flatnonzero(shown & ~(shown[base.twin] & (base.twin >= 0)))


@derived
def _centres(base: Mesh) -> FloatArray:
    return cell_centres(base, np.arange(len(base)))
