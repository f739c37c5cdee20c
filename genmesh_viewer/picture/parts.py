"""The patches and layers that most views share, cached on the mesh."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import (
    IntArray,
    distinct,
    equal_pairs,
    following,
    set_keys,
    spans,
)
from genmesh.base.caching import derived
from genmesh.fracture.sides import front_corners, plus_and_minus, unopened_facets
from genmesh.fracture.table import side_places, side_table
from genmesh.geometry.measures import dots, inward_normals
from genmesh.remesh.second_order import nodes_between
from genmesh.spaces.lagrange.curved import curvature
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.options import GAP, Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import SHRINK, Hiding, exposed_facets, hiding_of, visible_cells
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.gap import opening_of
from genmesh_viewer.picture.layers import Categories, Layer, Lines, Markers, segments
from genmesh_viewer.picture.patch import Patch, cell_patch, facet_patch, tabled_patch
from genmesh_viewer.picture.picture import Key, Placement, Target
from genmesh_viewer.picture.skin import Skin

SHOW_EDGES = Toggle("fracture.edges", "Edges", "Draw the edges of the cells", True)
"""For every picture of the mesh itself. A picture of a field has a switch of its own."""

_LAYERS_IN_SIGHT = 2
_SHARP = np.cos(np.radians(35))


def opened(state: State) -> Placement:
    """Places patches as the gap slider says."""
    gap = state[GAP]
    return lambda patch: patch.opened(gap)


def edge_colour(state: State, colour: str = palette.INK) -> str | None:
    return colour if state[SHOW_EDGES] else None


def body(state: State) -> Patch:
    """The cells of a curve or a surface, or the facets in sight of a volume, the cut ones aside."""
    return _body(state.mesh, hiding_of(state), state[SHRINK])


@derived
def _body(mesh: Mesh, hiding: Hiding, shrink: float) -> Patch:
    if mesh.dim < 3:
        return cell_patch(mesh, np.flatnonzero(visible_cells(mesh.uncut, hiding)), shrink)
    if shrink:
        return facet_patch(mesh, _facets_near_surface(mesh.uncut, hiding), shrink=shrink)
    return _skin(mesh.uncut, hiding).patch(mesh)


@derived
def _skin(base: Mesh, hiding: Hiding) -> Skin:
    return Skin(base, exposed_facets(base, hiding))


@derived
def _facets_near_surface(base: Mesh, hiding: Hiding) -> IntArray:
    """All facets of the shown cells, as deep as one can see between shrunken ones."""
    shown, facets = visible_cells(base, hiding), exposed_facets(base, hiding)
    for _ in range(_LAYERS_IN_SIGHT):
        vertices = base.cells.facet_vertices(facets)
        cells = base.cells.around(distinct(vertices[vertices >= 0]))
        facets = spans(base.cells.facets.offsets, cells[shown[cells]])[0]
    return facets


@derived
def sides(mesh: Mesh) -> Patch:
    """Both sides of every cut facet."""
    return tabled_patch(mesh, mesh.cut_pairs.ravel(), side_table(mesh), opening_of(mesh))


@derived
def cut_of_sides(mesh: Mesh) -> IntArray:
    """For each element of `sides`, the place of its facet among the cut ones."""
    flat = np.flatnonzero(~np.repeat(unopened_facets(mesh), 2))
    return np.append(flat, side_places(mesh, sides(mesh).facets[len(flat) :])) // 2


def minus_side(patch: Patch, mesh: Mesh, flip: bool = False) -> IntArray:
    """For each element of a patch of cut facets, 0 on the plus side and 1 on the minus side."""
    return _minus_side(mesh, patch, flip)


@derived
def _minus_side(mesh: Mesh, patch: Patch, flip: bool) -> IntArray:
    """Kept on the mesh. On the patch, it would keep both alive until garbage is collected."""
    minus = plus_and_minus(mesh)[:, 0 if flip else 1]
    flags = (mesh.cut_pairs == minus[:, None]).astype(np.int64)
    return np.asarray(flags.take(side_places(mesh, patch.facets)))


@derived
def rim(mesh: Mesh) -> Patch:
    """The outer boundary of a curve or a surface."""
    return facet_patch(mesh, mesh.outer_facets)


def targets(state: State, place: Placement) -> list[Target]:
    """The body, the sides and the outline of a surface, for the cursor to hit."""
    patches = [body(state), sides(state.mesh), *([rim(state.mesh)] if state.mesh.dim == 2 else [])]
    return [Target(patch, place(patch)) for patch in patches]


def plain_body(state: State, place: Placement) -> list[Layer]:
    """The mesh in neutral colours, with its outline."""
    patch = body(state)
    paint: str | Categories = palette.CELL if patch.dim == 2 else palette.FAINT_INK
    if state.mesh.dim == 3:
        paint = Categories(_inside(patch, state.document.base), (palette.CELL, palette.SECTION))
    lit = not frame_of(state.mesh).flat
    edges = {"edges": edge_colour(state), "edge_opacity": 0.42}
    layer = patch.layer("body", place(patch), paint, lit=lit, width=2.5, **edges)
    return [layer, outline(state, place)]


def body_keys(state: State) -> tuple[Key, ...]:
    """The legend of `plain_body`."""
    mesh = state.mesh
    if mesh.dim == 3:
        kinds = (
            Key("square", palette.CELL, "outer facet"),
            Key("square", palette.SECTION, "interior facet"),
        )
        return tuple(kinds[k] for k in _kinds(body(state), state.document.base))
    if len(mesh.outer_facets):
        return (Key(rim(mesh).mark, palette.OUTLINE, "outer boundary"),)
    patch = body(state)
    return (Key(patch.mark, palette.CELL if patch.dim == 2 else palette.FAINT_INK, "cell"),)


@derived
def _inside(patch: Patch, base: Mesh) -> IntArray:
    return (base.twin[patch.facets] >= 0).astype(np.int64)


@derived
def _kinds(patch: Patch, base: Mesh) -> list[int]:
    inside = _inside(patch, base)
    return sorted({int(inside.min()), int(inside.max())}) if len(inside) else []


def outline(state: State, place: Placement) -> Layer:
    """The outer boundary of a surface, or the sharp edges of a volume, hidden cells included."""
    if state.mesh.dim == 3:
        return _sharp_edges(state.document.base)
    patch = rim(state.mesh)
    return patch.layer("outline", place(patch), palette.OUTLINE, width=1.5, size=6, spacing=0.0)


@derived
def _sharp_edges(base: Mesh) -> Lines:
    rows = base.cells.facet_vertices(base.outer_facets)
    facet = np.nonzero(rows >= 0)[0]
    edges = np.column_stack([rows[rows >= 0], following(rows)[rows >= 0]])
    first, second = equal_pairs(set_keys(edges))
    normals = inward_normals(base, base.outer_facets)
    sharp = edges[first[dots(normals[facet[first]], normals[facet[second]]) < _SHARP]]
    ends = base.points[sharp]
    if curvature(base):
        middles, along = nodes_between(base, sharp), np.repeat(np.linspace(0, 1, 7), 2)[1:-1, None]
        bulges = (base.points[middles] - ends.mean(axis=1)) * (middles >= 0)[:, None]
        ends = np.hstack([1 - along, along]) @ ends + 4 * along * (1 - along) * bulges[:, None]
    return segments("outline", ends, paint=palette.EDGE, width=1.0, lift=0.0)


def front(state: State, place: Placement) -> tuple[list[Layer], tuple[Key, ...]]:
    """The tips or the front of the fracture, and their legend."""
    patch, ends = _front(state.mesh)
    if not len(ends):
        return [], ()
    spacing = sides(state.mesh).median_edge
    if state.mesh.dim == 3:
        line = Lines("front", place(patch), indices=ends, width=2.5, lift=3.0, spacing=spacing)
        return [line], (Key("line", palette.INK, "front"),)
    tips = Markers(
        "front", place(patch)[ends], paint=palette.PAPER, ring=palette.INK, size=9, spacing=spacing
    )
    return [tips], (Key("ring", palette.INK, "tip"),)


@derived
def _front(mesh: Mesh) -> tuple[Patch, IntArray]:
    """The patch of the sides, and the points in it of each ridge of the front."""
    patch, vertices = sides(mesh), mesh.subfacets(0)
    ends = vertices.at(front_corners(mesh)[:, 1:].ravel())
    return patch, np.searchsorted(side_table(mesh).present, ends)
