"""Subdivision into one quad or hex at each corner of each cell."""

from collections.abc import Iterator
from functools import cache, partial

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.shapes import Shape
from genmesh.progress import Progress, silent
from genmesh.remesh.first_order import at_first_order
from genmesh.remesh.refinement import split
from genmesh.remesh.templates import HALVED, Node, Template, quads_of_polygon
from genmesh.remesh.uniform import BYTES_PER_CORNER, refuse_dented_polygons
from genmesh.sheets.boxes import check_dimension


def subdivide(mesh: Mesh, *, progress: Progress = silent) -> MeshMap:
    """Split every cell into a quad or hex at each of its corners. Cuts and groups carry over.

    The result has no Möbius sheet (Theorem 18). That of triangles or tets has one sheet round
    each of their generalized vertices.
    """
    check_subdivisible(mesh)
    progress(0.0, "splitting the cells")
    return at_first_order(mesh, partial(split, rule=_at_corners))


def check_subdivisible(mesh: Mesh) -> None:
    """Raise the reason why a mesh cannot be subdivided, if there is one."""
    check_dimension(mesh.cells)
    if not len(mesh):
        raise MeshError("The mesh has no cells.")
    for shape in (shapes.PYRAMID, shapes.POLYHEDRON):
        if shape in mesh.cells.shapes:
            raise MeshError(
                f"A mesh with {shape.plural} cannot be subdivided into hexes: that needs just "
                "three edges at every corner of a cell."
            )
    refuse_dented_polygons(mesh)
    require_memory(
        BYTES_PER_CORNER * len(mesh.cells.vertices) * 2**mesh.dim,
        f"Subdividing {counted(len(mesh), 'cell')}",
        "Use a coarser mesh.",
    )


def _at_corners(points: FloatArray, cells: Cells) -> Iterator[tuple[IntArray, Template]]:
    for shape, chosen, corners in cells.blocks():
        yield chosen, corner_boxes(shape, corners.shape[1])


@cache
def corner_boxes(shape: Shape, corners: int) -> Template:
    """Child i has corner i of the cell as its first corner, and its axes along the edges there."""
    if shape.dim < 3:
        return quads_of_polygon(corners) if shape.dim == 2 else HALVED[shape]
    children = []
    for corner in range(corners):
        faces = [facet for facet in shape.facets if corner in facet]
        # Each face winds outward, from the neighbour before the corner to the one after it.
        before = {face[(face.index(corner) + 1) % len(face)]: face for face in faces}
        y, bottom = next(iter(before.items()))
        x = bottom[bottom.index(corner) - 1]
        (z,) = before.keys() - {x, y}
        lower = [corner], [corner, x], bottom, [corner, y]
        upper = [corner, z], before[x], range(corners), before[z]
        children.append((shapes.HEXAHEDRON, tuple(map(Node, (*lower, *upper)))))
    return Template(shape.facets, tuple(children))
