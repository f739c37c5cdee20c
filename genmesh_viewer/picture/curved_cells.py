"""Draws the body, the outline and the fracture of any view on the cells' second-order nodes."""

from dataclasses import replace

from genmesh.spaces.lagrange.curved import curvature
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import parts
from genmesh_viewer.picture.layers import Categories, Field, Layer, Lines, Surface
from genmesh_viewer.picture.picture import Picture
from genmesh_viewer.picture.subdivision import Subdivision, bent, steps_for, subdivided

_FINEST = 6


def with_curved_cells(state: State, picture: Picture) -> Picture:
    """Highlights stay straight, and so does a mesh whose cells are too many to look curved."""
    mesh, curved = state.mesh, curvature(state.mesh)
    if not (curved and curved.visible):
        return picture
    patches = [parts.body(state), parts.sides(mesh), *([parts.rim(mesh)] if mesh.dim == 2 else [])]
    steps = min(steps_for(patches[0], patches[1], mesh, 1), _FINEST)
    if not steps:
        return picture
    known, layers = {id(patch.indices): patch for patch in patches if patch.dim}, list[Layer]()
    for layer in picture.layers:
        if isinstance(layer, Surface | Lines) and (patch := known.get(id(layer.indices))):
            layers += _curved(layer, bent(subdivided(patch, steps), state.document.base))
        else:
            layers.append(layer)
    return replace(picture, layers=layers)


def _curved(layer: Surface | Lines, fine: Subdivision) -> list[Layer]:
    points, paint = fine.spread(layer.points) + fine.bulges, layer.paint
    if isinstance(paint, Categories):
        paint = replace(paint, index=paint.index[fine.elements[fine.simplices[:, 0]]])
    elif isinstance(paint, Field):
        paint = replace(paint, values=fine.spread(paint.values))
    indices, offsets = fine.rows()
    if isinstance(layer, Lines):
        return [replace(layer, points=points, paint=paint, indices=indices)]
    faces = replace(layer, points=points, paint=paint, indices=indices, offsets=offsets, edges=None)
    if not layer.edges:
        return [faces]
    # Each edge is drawn from both of its sides.
    edges = Lines(
        f"{layer.name} edges",
        points,
        indices=fine.edges,
        paint=layer.edges,
        opacity=layer.opacity * layer.edge_opacity / 2,
        width=1.0,
        lift=layer.lift + 2,
        spacing=layer.spacing,
    )
    return [faces, edges]
