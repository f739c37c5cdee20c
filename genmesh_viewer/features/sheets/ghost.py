"""The mesh round the sheets: a pale surface, or a volume of glass."""

from dataclasses import replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, distinct
from genmesh.base.caching import derived
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import Hiding, hiding_of, visible_cells
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.layers import Layer, Lines
from genmesh_viewer.picture.patch import Patch, facet_patch
from genmesh_viewer.picture.picture import Key, Placement, Target

_MOST_WIRES = 6000
"""A glass surface of more facets than this is drawn without their edges."""
_FEW_WIRES = 300


def ghost(state: State, place: Placement) -> tuple[list[Layer], list[Target], tuple[Key, ...]]:
    """The layers, what can be clicked, and the legend."""
    mesh, body, sides = state.mesh, parts.body(state), parts.sides(state.mesh)
    targets, layers = parts.targets(state, place), [parts.outline(state, place)]
    if mesh.dim < 3:
        style = {"edges": palette.INK, "edge_opacity": 0.36, "lit": not frame_of(mesh).flat}
        layers += [
            body.layer("body", place(body), palette.GHOST, **style),
            sides.layer("fracture", place(sides), palette.INK, width=2.2, lift=3.0),
        ]
        keys = (Key("line", palette.INK, "fracture"),)
        return layers, targets, keys if len(sides.cells) else ()
    hidden = _hidden_surface(mesh, hiding_of(state))
    targets.append(Target(hidden, place(hidden), translucent=True))
    count = len(body.cells) + len(hidden.cells)
    for name, patch in (("body", body), ("hidden surface", hidden)):
        layers.append(patch.layer(name, place(patch), palette.EDGE, opacity=0.045))
        if count <= _MOST_WIRES:
            wires = Lines(f"{name} edges", place(patch), indices=_wires(patch), paint=palette.EDGE)
            faint = 0.5 if count <= _FEW_WIRES else 0.3 if patch is body else 0.12
            layers.append(replace(wires, width=1.0, lift=0.5, opacity=faint))
    front, front_keys = parts.front(state, place)
    layers += [sides.layer("fracture", place(sides), palette.INK, opacity=0.13), *front]
    keys = (Key("square", palette.mixed(palette.INK, palette.PAPER, 0.5), "fracture"),)
    return layers, targets, (*keys, *front_keys) if len(sides.cells) else ()


@derived
def _hidden_surface(mesh: Mesh, hiding: Hiding) -> Patch:
    hidden = ~visible_cells(mesh.uncut, hiding)
    return facet_patch(mesh, mesh.outer_facets[hidden[mesh.cells.facets.cell[mesh.outer_facets]]])


@derived
def _wires(patch: Patch) -> IntArray:
    """Each edge of the polygons once, as point indices two by two."""
    after = np.arange(len(patch.indices)) + 1
    after[patch.offsets[1:] - 1] = patch.offsets[:-1]
    ends, count = np.sort([patch.indices, patch.indices[after]], axis=0), len(patch.rest) or 1
    return np.column_stack(np.divmod(distinct(ends[0] * count + ends[1]), count)).ravel()
