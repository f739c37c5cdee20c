"""The mesh round the sheets: a pale surface, or a volume of glass."""

from dataclasses import replace

from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.model.visibility import Hiding, hiding_of, visible_cells
from genmesh_viewer.picture import palette, parts
from genmesh_viewer.picture.layers import Layer, Lines
from genmesh_viewer.picture.patch import Patch
from genmesh_viewer.picture.picture import Key, Placement, Target
from genmesh_viewer.picture.skin import Skin

_MOST_WIRES = 6000
"""A glass surface of more facets than this is drawn without their edges."""
_FEW_WIRES = 300


def ghost(state: State, place: Placement) -> tuple[list[Layer], list[Target], tuple[Key, ...]]:
    """The layers, what can be clicked, and the legend."""
    mesh, body, sides = state.mesh, parts.body(state), parts.sides(state.mesh)
    targets, layers = parts.targets(state, place), [parts.outline(state, place)]
    if mesh.dim < 3:
        lit = not frame_of(mesh).flat
        style = {"edges": parts.edge_colour(state), "edge_opacity": 0.36, "lit": lit}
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
        if count <= _MOST_WIRES and state[parts.SHOW_EDGES]:
            wires = Lines(f"{name} edges", place(patch), indices=patch.edges, paint=palette.EDGE)
            faint = 0.5 if count <= _FEW_WIRES else 0.3 if patch is body else 0.12
            layers.append(replace(wires, width=1.0, lift=0.5, opacity=faint))
    front, front_keys = parts.front(state, place)
    layers += [sides.layer("fracture", place(sides), palette.INK, opacity=0.13), *front]
    keys = (Key("square", palette.mixed(palette.INK, palette.PAPER, 0.5), "fracture"),)
    return layers, targets, (*keys, *front_keys) if len(sides.cells) else ()


@derived
def _hidden_surface(mesh: Mesh, hiding: Hiding) -> Patch:
    return _hidden_skin(mesh.uncut, hiding).patch(mesh)


@derived
def _hidden_skin(base: Mesh, hiding: Hiding) -> Skin:
    shown = visible_cells(base, hiding)[base.cells.facets.cell[base.outer_facets]]
    return Skin(base, base.outer_facets[~shown])
