"""Which cells are hidden. Cells go whole, so that every polygon in sight is a real facet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, spans
from genmesh.base.caching import derived
from genmesh.geometry.measures import cell_centres, unit
from genmesh.mesh.groups import Group
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import Choice, Count, Indices, Number, Slider, Toggle
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.state import State, carries

PLANE = Choice(
    "plane",
    "Plane",
    "Hide the cells on one side of a plane, to reach the facets inside",
    "y",
    (("off", "Off"), ("x", "Across x"), ("y", "Across y"), ("z", "Across z"), ("free", "Tilted")),
)
PLANE_NORMAL = tuple(
    Number(f"plane.normal.{axis}", axis, "The normal of a tilted plane", default)
    for axis, default in zip("xyz", (0.5, -0.7, 0.5), strict=True)
)
PLANE_POSITION = Slider("plane.position", "Position", "Move the plane through the mesh", 0.5)
PLANE_FLIPPED = Toggle("plane.flipped", "Flip", "Hide the other side of the plane", False)
SMOOTH = Toggle(
    "plane.smooth",
    "Smooth slice",
    "Draw the section on the plane itself. Untick it to see whole cells",
    False,
)
SEE_THROUGH = Toggle("fracture.see_through", "See through", "Draw the body like glass", False)
PLANE_BEFORE = replace(PLANE, key="fracture.plane_before")
PEELED = Count("peeled", "Peel", "How many layers of cells to take off the outside", 0, 0, 999)
SHRINK = Slider("shrink", "Shrink", "Draw each cell smaller, to see between them", 0.0, 0.0, 0.6)
GHOST = Toggle("ghost", "Ghost", "Show the outside of what is hidden, faintly", False)
HIDDEN_REGIONS = Indices("hidden_regions", "Regions", "The groups of cells that are hidden", ())
DUG = Indices("cells.dug", "Dug", "The cells that were dug out", ())
RESTORED = Indices("cells.restored", "Restored", "The hidden cells that were put back", ())

# Each points at the half that the first camera sees, which is the half to hide.
_NORMALS = {"x": (1.0, 0.0, 0.0), "y": (0.0, -1.0, 0.0), "z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Hiding:
    """The settings that decide what is hidden, as a key for caches."""

    normal: tuple[float, ...] | None = None
    position: float = 0.5
    flipped: bool = False
    peeled: int = 0
    regions: tuple[int, ...] = ()
    dug: tuple[int, ...] = ()
    restored: tuple[int, ...] = ()


@carries(DUG)
def _dug(state: State, passage: Passage) -> tuple[int, ...]:
    return _carried(state[DUG], passage)


@carries(RESTORED)
def _restored(state: State, passage: Passage) -> tuple[int, ...]:
    return _carried(state[RESTORED], passage)


def _carried(cells: Sequence[int], passage: Passage) -> tuple[int, ...]:
    there = np.array([cell for cell in cells if cell < len(passage.old)], np.int64)
    return tuple(passage.cells(there).tolist())


def plane_option(mesh: Mesh) -> Choice:
    """The plane starts out on only in a volume, which has nothing to click without it."""
    return PLANE if mesh.dim == 3 else replace(PLANE, default="off")


def plane_normal(state: State) -> tuple[float, ...] | None:
    """The unit normal of the plane, if it is on."""
    choice = state[plane_option(state.mesh)]
    if choice == "off" or frame_of(state.mesh).flat:
        return None
    tilted = unit(np.array([state[part] for part in PLANE_NORMAL], np.float64))
    return _NORMALS.get(choice) or (tuple(tilted.tolist()) if tilted.any() else None)


def with_plane(state: State, normal: FloatArray, point: FloatArray) -> State:
    """With the plane through a point, and its normal toward the side that it hides unflipped."""
    for axis, known in _NORMALS.items():
        if np.array_equal(normal, known):
            state = state.set(PLANE, axis)
            break
    else:
        state = state.set(PLANE, "free")
        for part, value in zip(PLANE_NORMAL, normal.tolist(), strict=True):
            state = state.set(part, value)
    low, high = extent(state.document.base, tuple(normal.tolist()))
    share = (float(point @ normal) - low) / (high - low or 1.0)
    return state.set(PLANE_POSITION, min(max(share, 0.0), 1.0))


def seen_through(state: State) -> State:
    """With the whole body like glass. The plane is remembered for when it is solid again."""
    before = state[PLANE_BEFORE if state[SEE_THROUGH] else PLANE]
    return state.set(PLANE_BEFORE, before).set(PLANE, "off").set(SEE_THROUGH, True)


def plane_centre(state: State, normal: tuple[float, ...]) -> FloatArray:
    """The point of the plane that is nearest the middle of the mesh."""
    low, high = extent(state.document.base, normal)
    middle, level = frame_of(state.mesh).centre, low + state[PLANE_POSITION] * (high - low)
    return np.asarray(middle + (level - middle @ normal) * np.array(normal))


@derived
def extent(base: Mesh, normal: tuple[float, ...]) -> tuple[float, float]:
    """How far the mesh reaches along a direction, both ways."""
    heights = (base.points @ normal)[base.cells.used_vertices]
    return float(heights.min()), float(heights.max())


def regions(base: Mesh) -> list[Group]:
    """The groups of cells."""
    return [group for group in base.groups if group.dim == base.dim]


def hiding_of(state: State) -> Hiding:
    base = state.document.base
    return Hiding(
        plane_normal(state),
        state[PLANE_POSITION],
        state[PLANE_FLIPPED],
        state[PEELED] if base.dim == 3 else 0,
        tuple(index for index in state[HIDDEN_REGIONS] if index < len(regions(base))),
        tuple(cell for cell in state[DUG] if cell < len(base)),
        tuple(cell for cell in state[RESTORED] if cell < len(base)),
    )


def with_cell_shown(state: State, cell: int, shown: bool) -> State:
    """With one cell dug out or put back, whatever else would hide or show it."""
    for option in (DUG, RESTORED):
        state = state.set(option, tuple(other for other in state[option] if other != cell))
    if visible_cells(state.document.base, hiding_of(state))[cell] == shown:
        return state
    option = RESTORED if shown else DUG
    return state.set(option, (*state[option], cell))


@derived
def visible_cells(base: Mesh, hiding: Hiding) -> BoolArray:
    """Whether each cell is shown."""
    shown = np.ones(len(base), bool)
    if hiding.normal is not None:
        low, high = extent(base, hiding.normal)
        level = low + hiding.position * (high - low)
        shown &= (_centres(base) @ hiding.normal <= level) != hiding.flipped
    if hiding.peeled:
        shown &= _depths(base) >= hiding.peeled
    for index in hiding.regions:
        shown[regions(base)[index].members] = False
    shown[list(hiding.dug)] = False
    shown[list(hiding.restored)] = True
    return shown


@derived
def exposed_facets(base: Mesh, hiding: Hiding) -> IntArray:
    """The split facets of shown cells that have no shown cell behind them, cuts aside."""
    shown = visible_cells(base, hiding)[base.cells.facets.cell]
    return np.flatnonzero(shown & ~(shown[base.twin] & (base.twin >= 0)))


@derived
def _centres(base: Mesh) -> FloatArray:
    return cell_centres(base, np.arange(len(base)))


@derived
def _depths(base: Mesh) -> IntArray:
    """The layer of each cell: 0 if it touches the outer boundary, 1 if it touches those, ..."""
    cells, depths = base.cells, np.full(len(base), len(base))
    vertices = cells.facet_vertices(base.outer_facets).ravel()
    for depth in range(len(base)):
        layer = cells.around(distinct(vertices[vertices >= 0]))
        layer = layer[depths[layer] > depth]
        if not len(layer):
            break
        depths[layer] = depth
        vertices = cells.vertices[spans(cells.offsets, layer)[0]]
    return depths
