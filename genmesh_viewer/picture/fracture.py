"""The mesh opened, with its generalized vertices: what a view shows until it has more."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, distinct
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.fracture.counts import split_vertices
from genmesh.fracture.table import among, side_table
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.names import facet_noun
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import Hiding, hiding_of, visible_cells
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.layers import Categories, Layer, Markers
from genmesh_viewer.picture.patch import Patch, vertex_patch
from genmesh_viewer.picture.picture import Key, Picture, Placement

SHOW_VERTICES = Toggle(
    "fracture.vertices", "Generalized vertices", "Mark each copy of a split vertex", True
)
_MOST_NAMED = 7


def fracture_picture(state: State, solid: bool = False) -> Picture:
    """`solid` gives a fracture in a volume its full colour, to be seen through a veil."""
    place, sides = parts.opened(state), parts.sides(state.mesh)
    front, front_keys = parts.front(state, place)
    vertices, vertex_keys = _vertices(state, place) if state[SHOW_VERTICES] else ([], ())
    fracture, fracture_keys = _fractures(state.document, sides, place, solid)
    return Picture(
        "Fracture",
        _caption(state.mesh),
        [*parts.plain_body(state, place), fracture, *front, *vertices],
        parts.targets(state, place),
        place,
        (*fracture_keys, *vertex_keys, *front_keys, *parts.body_keys(state)),
    )


def _caption(mesh: Mesh) -> str:
    split, copies = split_vertices(mesh)
    if len(split):
        return (
            f"{counted(len(split), 'vertex splits', 'vertices split')} into "
            f"{copies.sum():,} generalized vertices"
        )
    if len(mesh.cut_facets):
        return "No vertex splits yet: every vertex of the fracture lies on its front"
    return f"Click an interior {facet_noun(mesh)} to cut it"


def _fractures(
    document: Document, sides: Patch, place: Placement, solid: bool
) -> tuple[Layer, tuple[Key, ...]]:
    owner = _owners(sides, document)
    colours = tuple(fracture.colour for fracture in document.fractures)
    if sides.dim == 2:
        colours = tuple(
            palette.mixed(colour, palette.PAPER, 0.1 if solid else 0.4) for colour in colours
        )
    shown = np.flatnonzero(np.bincount(owner))[:_MOST_NAMED]
    keys = tuple(Key(sides.mark, colours[i], document.fractures[i].name) for i in shown)
    paint = Categories(owner, colours)
    style = {"edges": palette.INK, "edge_opacity": 0.45, "width": 2.6, "size": 14}
    return sides.layer("fracture", place(sides), paint, **style), keys


@derived
def _owners(sides: Patch, document: Document) -> IntArray:
    mesh = document.mesh
    return document.fracture_of(mesh.cut_facets).take(parts.cut_of_sides(mesh))


def _vertices(state: State, place: Placement) -> tuple[list[Layer], tuple[Key, ...]]:
    patch, kinds = _split_copies(state.mesh, hiding_of(state))
    spacing = parts.sides(state.mesh).median_edge
    size = 10 if state.mesh.dim < 3 else 9
    paint = Categories(kinds, palette.SIDES)
    layer = patch.layer("vertices", place(patch), paint, size=size, spacing=spacing)
    names = ("2 sides", "3 sides", "4 sides", "5 or more sides")
    return [layer], tuple(Key("disc", palette.SIDES[k], names[k]) for k in distinct(kinds))


def without_marks_at(state: State, picture: Picture, vertex: int) -> Picture:
    """Without the discs on the copies of one vertex, for a picture that draws them elsewhere."""
    mesh, marks = state.mesh, next((x for x in picture.layers if x.name == "vertices"), None)
    if not isinstance(marks, Markers):
        return picture
    patch, kinds = _split_copies(mesh, hiding_of(state))
    if len(marks.points) != len(kinds):
        return picture
    kept = mesh.cells.vertices[patch.corners] != vertex
    paint = Categories(kinds[kept], palette.SIDES)
    return picture.restyled("vertices", points=marks.points[kept], paint=paint)


@derived
def _split_copies(mesh: Mesh, hiding: Hiding) -> tuple[Patch, IntArray]:
    """The copies of the split vertices that lie on something drawn, and the colour of each."""
    split, copies = split_vertices(mesh)
    labels, corners = mesh.generalized_vertices.of_split()
    vertices = mesh.cells.vertices[corners]
    drawn = among(side_table(mesh).present, labels)
    drawn = among(vertices[drawn], vertices)
    if not drawn.all():
        others = mesh.cells.corners_at(distinct(vertices[~drawn]))
        shown = visible_cells(mesh.uncut, hiding)[mesh.cells.corner_cells[others]]
        drawn |= among(mesh.subfacets(0).at(others[shown]), labels)
    patch = vertex_patch(mesh, corners[drawn], labels[drawn])
    return patch, colour_index(copies[np.searchsorted(split, vertices[drawn])])


def colour_index(copies: IntArray) -> IntArray:
    return np.minimum(copies - 2, len(palette.SIDES) - 1)
