"""The loop that shows a surface or a fracture to be one-sided."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray
from genmesh.base.caching import derived
from genmesh.fracture.sides import one_sided_loop
from genmesh.geometry.measures import cell_centres, facet_centres
from genmesh.geometry.orientation import reversing_loop
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture.layers import Lines
from genmesh_viewer.picture.picture import Key, Picture

COLOUR = "#6236E8"


@derived
def one_sided(mesh: Mesh) -> tuple[str, FloatArray]:
    """What is one-sided, the surface or the fracture or nothing, and the points of a loop."""
    if mesh.dim == 2 and not frame_of(mesh).flat and len(cells := reversing_loop(mesh)):
        return "surface", cell_centres(mesh, cells)
    facets = one_sided_loop(mesh)
    return "fracture" if len(facets) else "", facet_centres(mesh, facets)


def with_one_sided_loop(mesh: Mesh, picture: Picture) -> Picture:
    what, points = one_sided(mesh)
    if not what:
        return picture
    # Midpoints take out the zigzag of a strip of triangles.
    points = (points + np.roll(points, 1, axis=0)) / 2
    steps = np.arange(len(points))
    indices = np.column_stack([steps, np.roll(steps, -1)]).ravel()
    loop = Lines("one-sided loop", points, indices=indices, paint=COLOUR, width=3.0, through=True)
    return picture.adding(loop, Key("line", COLOUR, f"one-sided {what}: this loop swaps its sides"))
