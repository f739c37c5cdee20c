"""Uniform refinement: every edge is halved."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray, IntArray, owners, spans
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.measures import cell_centres, dots, facet_centres, inward_normals, lengths
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent
from genmesh.remesh.curved_cells import at_second_order
from genmesh.remesh.local import refine_where
from genmesh.remesh.refinement import split
from genmesh.remesh.templates import HALVED, TETS, Template, quads_of_polygon

BYTES_PER_CORNER = 220
"""At the peak, for each corner of the fine mesh."""

# From the middle of edge 01, 02 or 03 to the middle of the opposite edge, doubled.
_DIAGONALS = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]], np.float64)


def refine(
    mesh: Mesh, times: int = 1, *, where: str | ArrayLike | None = None, progress: Progress = silent
) -> MeshMap:
    """Halve every edge, `times` times. Adjacency, cuts, groups and data carry over.

    Old points keep their places and new ones follow, in the coarse cells. A second-order mesh stays
    so, with the same curved shape. With `where`, only some cells are refined, and as many more as
    keep the mesh conforming: those at the "fronts", or those of a list or a mask.
    """
    if where is not None:
        _check_times(times)
        return refine_where(mesh, times, where, progress)
    check_refinable(mesh, times)
    result = None
    for done in range(times if len(mesh) else 0):
        progress(2.0 ** (mesh.dim * (done - times)), f"step {done + 1} of {times}")
        step = at_second_order(result.mesh if result else mesh, partial(split, rule=_halving))
        result = result.then(step) if result else step
    return result or MeshMap.identity(mesh)


def check_refinable(mesh: Mesh, times: int) -> None:
    """Raise the reason why a mesh cannot be refined so often, if there is one."""
    _check_times(times)
    if times and shapes.POLYHEDRON in mesh.cells.shapes:
        raise MeshError("General polyhedra cannot be refined.")
    if times:
        refuse_dented_polygons(mesh)
    growth = 2.0 ** (mesh.dim * min(times, 100))
    require_memory(
        BYTES_PER_CORNER
        * len(mesh.cells.vertices)
        * growth
        * (3 if mesh.source.extra_nodes else 1),
        f"Refining {counted(len(mesh), 'cell')} {counted(times, 'time')}",
        "Refine less often.",
    )


def _check_times(times: int) -> None:
    if not isinstance(times, int | np.integer) or times < 0:
        raise MeshError(f"A mesh is refined a whole number of times from 0 up, not {times!r}.")


def refuse_dented_polygons(mesh: Mesh) -> None:
    """The quads round a polygon's centre overlap unless that centre sees all of its edges."""
    cells, split = np.flatnonzero(mesh.cells.kinds == shapes.POLYGON.code), mesh.cells.facets
    if not len(cells):
        return
    facets, offsets = spans(split.offsets, cells)
    inward = cell_centres(mesh, cells)[owners(offsets)] - facet_centres(mesh, facets)
    if len(hidden := facets[dots(inward, inward_normals(mesh, facets)) < 0]):
        cell, numbers = split.cell[hidden[0]], mesh.source.cell_numbers
        raise MeshError(
            f"Cell {cell if numbers is None else numbers[cell]} cannot be split into quads: it is "
            "a polygon so dented that its centre does not see all of its edges."
        )


def _halving(points: FloatArray, cells: Cells) -> Iterator[tuple[IntArray, Template]]:
    for shape, chosen, corners in cells.blocks():
        if shape is shapes.TETRA:
            # The shortest diagonal keeps the tets from flattening as they are refined again.
            choice = lengths(_DIAGONALS @ points[cells.vertices[corners]]).argmin(axis=1)
            yield from ((chosen[choice == i], template) for i, template in enumerate(TETS))
        elif shape is shapes.POLYGON:
            yield chosen, quads_of_polygon(corners.shape[1])
        else:
            yield chosen, HALVED[shape]
