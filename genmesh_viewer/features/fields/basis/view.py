"""The Fields view's basis functions: one Whitney form, which lives on its own side only."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import IntArray, spans
from genmesh.base.wording import counted
from genmesh.geometry.measures import lengths
from genmesh.spaces.whitney.forms import require_simplices
from genmesh_viewer.features.fields import computed
from genmesh_viewer.features.fields.basis import function as basis
from genmesh_viewer.features.fields.basis.function import BasisFunction, Flag
from genmesh_viewer.features.fields.options import HEIGHT
from genmesh_viewer.model.controls import (
    Button,
    Buttons,
    Control,
    Note,
    Table,
    tool_button,
)
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import TOOL
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.fracture import fracture_picture
from genmesh_viewer.picture.layers import Field, Layer, Lines, Markers, Paint
from genmesh_viewer.picture.patch import cell_patch, facet_patch
from genmesh_viewer.picture.picture import Key, Picture, Scale
from genmesh_viewer.picture.scalar_field import scalar_picture
from genmesh_viewer.picture.vector_field import STRENGTH_KEYS, placed_corners, strength_arrows
from genmesh_viewer.picture.view import View

TOOL_NAME = "basis"

_SCALE = Scale.of(-1, 1)
_SUPPORT = "#FFF1C2"
_OWN = palette.SIDES[1]
_MEANINGS = {
    "vertex": "the value 1 at its vertex",
    "edge": "circulation 1 along its edge",
    "face": "flux 1 through its face",
    "cell": "integral 1 over its cell",
}


def draw(state: State) -> Picture:
    mesh = state.mesh
    try:
        require_simplices(mesh)
        flag = basis.chosen_flag(state)
        function = basis.basis_function(mesh, flag)
        picture = _hat(state, flag, function) if flag.degree == 0 else _form(state, function)
    except MeshError as refusal:
        return replace(fracture_picture(state), title="Basis functions", caption=str(refusal))
    noun, cells = basis.subfacet_noun(mesh, flag.degree), counted(len(function.support()), "cell")
    advice = "Click" if state[TOOL] == TOOL_NAME else "Press W, then click"
    picture = replace(
        picture,
        title=f"{flag.degree}-form of {basis.flag_name(mesh, flag)}",
        caption=f"It has {_MEANINGS[noun]} and lives on {cells}. {advice} to pick another",
    )
    return picture if flag.degree == mesh.dim else _with_subfacet(mesh, flag, picture)


def _hat(state: State, flag: Flag, function: BasisFunction) -> Picture:
    mesh, vertices = state.mesh, state.mesh.subfacets(0)
    values = np.zeros(len(vertices))
    values[vertices.labels[mesh.cells.offsets[flag.cell] + flag.corners[0]]] = 1
    # The hat stands about as tall as it is wide, however fine the mesh.
    reach = lengths(mesh.points[mesh.cells[flag.cell]] - mesh.points[function.vertices]).max()
    height = state[HEIGHT] * min(1.0, 10 * reach / frame_of(mesh).radius)
    edges = state[parts.SHOW_EDGES]
    picture = scalar_picture(state, values, vertices.labels, _SCALE, height=height, edges=edges)
    if mesh.dim < 3:
        return picture
    # The hat is zero on the facets opposite its vertex, and they would hide the others.
    facets = spans(mesh.cells.facets.offsets, function.support())[0]
    facets = facets[(mesh.cells.facet_vertices(facets) == function.vertices[0]).any(axis=1)]
    patch = facet_patch(mesh, facets[mesh.twin[facets] < facets])
    paint = Field(patch.sample(values, vertices.labels), 1.0)
    fan = patch.layer("support", picture.place(patch), paint, edges=palette.INK, through=True)
    return picture.adding(fan)


def _form(state: State, function: BasisFunction) -> Picture:
    mesh, cells = state.mesh, function.support()
    vertices = mesh.subfacets(0)
    # Tilted like a hat, or the camera would jump from one click to the next.
    zero, edges = np.zeros(len(vertices)), state[parts.SHOW_EDGES]
    plain = scalar_picture(state, zero, vertices.labels, _SCALE, height=state[HEIGHT], edges=edges)
    if function.forms.degree == mesh.dim:
        density = function.values(cells, np.eye(mesh.dim + 1)[0])[0]
        layers = _support(state, cells, palette.DIVERGING[-2], 1.0)
        keys: tuple[Key, ...] = (Key("square", palette.DIVERGING[-2], f"density {density:.4g}"),)
    else:
        layers = [*_support(state, cells, _SUPPORT, 0.0), _arrows(state, function)]
        keys = (*STRENGTH_KEYS, Key("square", _SUPPORT, "support"))
    return replace(plain, layers=[*plain.layers, *layers], legend=(*keys, *plain.legend[1:]))


def _support(state: State, cells: IntArray, paint: Paint, solidity: float) -> list[Layer]:
    """Some cells in one colour. In a volume they show through, and are glass unless solid."""
    mesh, place = state.mesh, parts.opened(state)
    if mesh.dim < 3:
        patch = cell_patch(mesh, cells)
        style = {"edges": palette.EDGE, "lit": False, "width": 6.0, "lift": 1.0}
        return [patch.layer("support", place(patch), paint, **style)]
    patch = facet_patch(mesh, spans(mesh.cells.facets.offsets, cells)[0])
    points, rows = place(patch), patch.indices.reshape(-1, 3)
    ends = np.stack([rows, np.roll(rows, -1, axis=1)], axis=-1).ravel()
    return [
        patch.layer("support", points, paint, opacity=solidity or 0.2, through=True),
        Lines("support edges", points, indices=ends, paint=palette.OUTLINE, width=1, through=True),
    ]


def _arrows(state: State, function: BasisFunction) -> Layer:
    mesh, support = state.mesh, function.support()
    corners, steps = mesh.dim + 1, 3 if mesh.dim == 2 else 2 if len(support) < 3 else 1
    # The centres of the upright cells that dividing each edge in `steps + 1` parts would give.
    choices = np.array(list(combinations_with_replacement(range(corners), steps)))
    lattice = (np.eye(corners)[choices].sum(axis=1) + 1 / corners) / (steps + 1)
    every = mesh.cells.offsets[support, None] + np.arange(corners)
    placed = placed_corners(mesh, every, parts.opened(state))
    vectors = function.values(np.repeat(support, len(lattice)), np.tile(lattice, (len(support), 1)))
    size = float(np.median(lengths(placed - np.roll(placed, 1, axis=1)))) / (steps + 1)
    centres = (lattice @ placed).reshape(-1, 3)
    layer = strength_arrows("arrows", centres, vectors / lengths(vectors).max(), size)
    return replace(layer, through=mesh.dim == 3)


def _with_subfacet(mesh: Mesh, flag: Flag, picture: Picture) -> Picture:
    corners = mesh.cells.offsets[flag.cell] + np.array(flag.corners[: flag.degree + 1])
    points = placed_corners(mesh, corners, picture.place)
    mark: Layer = Markers("subfacet", points, paint=_OWN, size=11, through=True)
    if flag.degree:
        ends = np.roll(np.repeat(np.arange(len(points)), 2), -1)
        mark = Lines("subfacet", points, indices=ends, paint=_OWN, width=4, through=True)
    key = Key(
        "line" if flag.degree else "disc", _OWN, f"its {basis.subfacet_noun(mesh, flag.degree)}"
    )
    return picture.adding(mark, key)


def controls(state: State) -> list[Control]:
    mesh = state.mesh
    try:
        require_simplices(mesh)
    except MeshError as refusal:
        return [Note(str(refusal))]
    flag = basis.chosen_flag(state)
    function = basis.basis_function(mesh, flag)
    degrees = Table(
        "fields.degrees",
        "Click a degree to show a basis function of that degree in the same place",
        ("Degree", "One for each"),
        [(str(d), basis.subfacet_noun(mesh, d)) for d in range(mesh.dim + 1)],
        chosen=flag.degree,
        choose=lambda state, row: basis.choosing(state, mesh, replace(flag, degree=row)),
    )
    tool = tool_button(state, TOOL_NAME, "Pick with the mouse (W)")
    next_side = Button(
        "Next side",
        "Show the basis function of the next copy of this subfacet",
        lambda state: basis.choosing(state, mesh, basis.on_next_side(mesh, flag)),
        len(function.copies) > 1,
    )
    points = mesh.points[mesh.cells.table[function.support()].ravel()]
    camera = state.camera.framing(frame_of(mesh), points)
    # A hat stands above its support, and needs the room that arrows do not.
    camera = replace(camera, zoom=camera.zoom * (1.4 if flag.degree or mesh.dim == 3 else 1))
    tip = "Bring the basis function into view"
    zoom = Button("Zoom to it", tip, lambda state: replace(state, camera=camera))
    found: list[Control] = [tool, degrees, Buttons((next_side, zoom))]
    return [*found, *computed.looks(state)]


SUBJECT = View(
    "basis",
    "Basis functions",
    "The Whitney forms, one at a time",
    controls,
    draw=draw,
    bare=lambda state: True,
)
