"""The Boundary view: the two-sided boundary, with its sides drawn apart."""

import numpy as np

from genmesh import Mesh
from genmesh.arrays import NO_INDICES, mapped
from genmesh.caching import derived
from genmesh.counts import piece_count
from genmesh.fracture import extrinsic_inflation, front_ridges
from genmesh.geometry import inward_normals
from genmesh.wording import counted
from genmesh_viewer.model.controls import Control, Table
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.naming import facet_noun
from genmesh_viewer.model.opening import Opening, side_directions, side_widths
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.scene import palette, parts
from genmesh_viewer.scene.layers import Categories, Layer
from genmesh_viewer.scene.patch import Patch, facet_patch
from genmesh_viewer.scene.picture import Key, Picture, Placement, Target
from genmesh_viewer.scene.view import View

OPEN_RIM = Toggle(
    "boundary.open_rim",
    "Open the rim",
    "The two sides join along the front like a pillow. Part them there too, to see the gap",
    True,
)
SHOW_OUTER = Toggle(
    "boundary.outer", "Outer boundary", "Show the outer boundary and a ghost of the mesh", True
)


def draw(state: State) -> Picture:
    mesh, place = state.mesh, parts.opened(state)
    rim_is_open = mesh.dim == 3 and state[OPEN_RIM]
    sides = _with_open_rim(mesh) if rim_is_open else parts.sides(mesh)
    colours = (palette.PLUS, palette.MINUS)
    if sides.dim == 2:
        colours = (palette.mixed(colours[0], palette.PAPER, 0.2), palette.CATEGORIES[0])
    paint = Categories(parts.minus_side(sides, mesh), colours)
    style = {"edges": palette.INK, "edge_opacity": 0.45, "width": 3.5, "size": 12}
    layers = [sides.layer("sides", place(sides), paint, **style)]
    keys = [Key(sides.mark, colours[0], "plus side"), Key(sides.mark, colours[1], "minus side")]
    if not rim_is_open:
        front, front_keys = parts.front(state, place)
        layers, keys = layers + front, [*keys, *front_keys]
    body = parts.body(state)
    targets = [Target(sides, place(sides))]
    if state[SHOW_OUTER] or mesh.dim < 3:
        targets.append(Target(body, place(body), translucent=True))
    if state[SHOW_OUTER]:
        layers += [_ghost(state, body, place), parts.outline(state, place)]
        keys.append(
            Key("line", palette.OUTLINE if mesh.dim < 3 else palette.EDGE, "outer boundary")
        )
    return Picture("Boundary", _caption(mesh), layers, targets, place, tuple(keys))


def _ghost(state: State, body: Patch, place: Placement) -> Layer:
    if state.mesh.dim == 3:
        return body.layer("ghost", place(body), palette.EDGE, opacity=0.1, edges=palette.INK)
    paint = palette.GHOST if body.dim == 2 else palette.FAINT_EDGE
    lit = not frame_of(state.mesh).flat
    return body.layer("body", place(body), paint, edges=palette.FAINT_EDGE, lit=lit)


def _caption(mesh: Mesh) -> str:
    if not len(mesh.cut_facets):
        return f"Click an interior {facet_noun(mesh)}: its two sides join the boundary"
    inflation = extrinsic_inflation(mesh)
    return (
        f"The fracture inflates to {len(inflation):,} elements "
        f"in {counted(piece_count(inflation), 'piece')}"
    )


@derived
def _with_open_rim(mesh: Mesh) -> Patch:
    """The sides, each moved along its own normal at the front too."""
    facets = mesh.cut_pairs.ravel()
    vertices = extrinsic_inflation(mesh).with_cuts(front_ridges(mesh)).subfacets(0)
    corners = mesh.cells.facets.corners[facets]
    labels = np.empty(len(mesh.cells.vertices), np.int64)
    labels[corners[corners >= 0]] = vertices.labels
    members = mapped(labels, corners)
    shifts = side_directions(inward_normals(mesh, facets), members, len(vertices))
    shifts *= side_widths(mesh, facets, members, len(vertices))[:, None]
    opening = Opening(np.arange(len(vertices)), shifts, NO_INDICES, np.zeros((0, 3)))
    return facet_patch(mesh, facets, opening, labels)


def controls(state: State) -> list[Control]:
    mesh = state.mesh
    table = Table(
        "boundary",
        "The boundary has an element for each split facet with no twin",
        ("Part", "Elements"),
        [
            ("Outer boundary", len(mesh.outer_facets)),
            ("Two sides of the fracture", 2 * len(mesh.cut_facets)),
        ],
    )
    return [table, SHOW_OUTER, *([OPEN_RIM] if mesh.dim == 3 else [])]


VIEW = View("boundary", "Boundary", "The inflated, two-sided boundary", controls, draw=draw)
