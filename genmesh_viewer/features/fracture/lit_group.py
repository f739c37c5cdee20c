"""Lighting the group that was clicked in the list."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import distinct, flattened, spans
from genmesh.base.caching import derived
from genmesh.mesh.groups import Group
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.options import OF_CELLS, Count
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Layer, Lines, Markers, Surface
from genmesh_viewer.picture.patch import Patch, cell_patch
from genmesh_viewer.picture.picture import Key, Picture

LIT = Count(f"{OF_CELLS}lit_group", "Lit group", "The group that is lit", -1, -1)
_NAME = "lit group"


def lit_group(state: State) -> Group | None:
    groups = state.document.base.groups
    return groups[state[LIT]] if 0 <= state[LIT] < len(groups) else None


def lighting(state: State, group: Group) -> State:
    """With a group lit or, if it is already, put out."""
    if group is lit_group(state):
        return state.set(LIT, -1).saying("")
    state = state.set(LIT, state.document.base.groups.index(group))
    return state.saying(f"“{group.name}” is lit. Click it again to put it out.")


def with_lit_group(state: State, picture: Picture) -> Picture:
    group, mesh = lit_group(state), state.mesh
    if group is None or not len(group):
        return picture
    if group.dim == mesh.dim < 3 and not inflates(state):
        patch = _cells(mesh, group)
        style = {"edges": palette.INK, "edge_opacity": 0.4, "lit": False, "width": 5.0, "lift": 1.0}
        layer = patch.layer(_NAME, picture.place(patch), palette.HOVER, **style)
    else:
        layer = _as_in_file(state.document.base, group)
    return picture.adding(layer, Key("square", palette.HOVER, group.name))


@derived
def _cells(mesh: Mesh, group: Group) -> Patch:
    return cell_patch(mesh, distinct(group.members))


@derived
def _as_in_file(base: Mesh, group: Group) -> Layer:
    """Through everything, since a group may lie deep inside. Of solids, only their skin."""
    rows, cells = group.members, base.cells
    if group.dim == base.dim == 3:
        member, facets = np.zeros(len(base), bool), spans(cells.facets.offsets, rows)[0]
        member[rows] = True
        twins = base.twin[facets]
        rows = cells.facet_vertices(facets[(twins < 0) | ~member[cells.facets.cell[twins]]])
    elif group.dim == base.dim:
        rows = cells.take(rows).table
    vertices, offsets = flattened(rows.reshape(len(rows), -1))
    used, indices = np.unique(vertices, return_inverse=True)
    points, colour = base.points[used], palette.HOVER
    if group.dim == 0:
        return Markers(_NAME, points, paint=colour, ring=palette.INK, size=8, through=True)
    if group.dim == 1:
        return Lines(_NAME, points, paint=colour, indices=indices, width=4.0, through=True)
    spacing = float(np.linalg.norm(np.ptp(points, axis=0)) / np.sqrt(len(rows)))
    layer = Surface(_NAME, points, paint=colour, indices=indices, offsets=offsets, through=True)
    return replace(layer, edges=palette.INK, edge_opacity=0.4, spacing=spacing)
