"""Refinement of chosen cells, which follows the circular arcs of the boundary."""

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import BoolArray, IntArray, distinct
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.fracture.sides import front_corners
from genmesh.geometry.measures import bounds, lengths
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress
from genmesh.remesh.arcs import arcs_of
from genmesh.remesh.bisection import refine_cells
from genmesh.remesh.splice import marked

FRONTS = "fronts"
_BYTES_PER_CELL = 1000
_SMALLEST = 1e-12


def refine_where(mesh: Mesh, times: int, where: str | ArrayLike, progress: Progress) -> MeshMap:
    """Halve the edges of some cells and then of their children, or of the cells at the fronts."""
    cells, done, arcs = chosen_cells(mesh, where), MeshMap.identity(mesh), arcs_of(mesh)
    # A tip keeps the same few cells, and a front doubles them.
    doublings = mesh.dim - 2 * isinstance(where, str)
    growth = 2.0 ** (doublings * min(times, 100)) * (20 if isinstance(where, str) else 1)
    subject = f"Refining {counted(len(cells), 'cell')} {counted(times, 'time')}"
    require_memory(_BYTES_PER_CELL * len(cells) * growth, subject, "Refine less often.")
    for count in range(times):
        progress(count / times, f"step {count + 1} of {times}")
        if not divisible(done.mesh)[cells].all():
            raise MeshError(
                "The cells there are as small as the digits of their coordinates allow."
            )
        step, arcs = arcs.followed(refine_cells(done.mesh, cells, all_edges=True))
        done = done.then(step)
        cells = (
            chosen_cells(done.mesh, where)
            if isinstance(where, str)
            else step.children_of_cells(cells)
        )
    return done


def chosen_cells(mesh: Mesh, where: str | ArrayLike) -> IntArray:
    """The cells that a caller names, ascending."""
    if isinstance(where, str) and where == FRONTS:
        if not len(cells := np.flatnonzero(at_vertices(mesh, front_vertices(mesh)))):
            raise MeshError("Nothing that is cut has a tip or a front to refine at.")
        return cells
    given = np.atleast_1d(where)
    if given.dtype == bool and given.shape == (len(mesh),):
        return np.flatnonzero(given)
    if given.size and (given.dtype.kind not in "iu" or given.min() < 0 or given.max() >= len(mesh)):
        raise MeshError(
            f"Say where to refine with '{FRONTS}', a mask of the cells, or cells from 0 to "
            f"{len(mesh) - 1}."
        )
    return distinct(given.ravel().astype(np.int64))


def front_vertices(mesh: Mesh) -> IntArray:
    """The tips, or the vertices of the fronts, with repeats."""
    return mesh.cells.vertices[front_corners(mesh)[:, 1:].ravel()]


def at_vertices(mesh: Mesh, vertices: IntArray) -> BoolArray:
    """Which cells touch some vertices, which may be padded."""
    held = marked(len(mesh.points) + 1, vertices)
    return np.logical_or.reduceat(held[mesh.cells.vertices], mesh.cells.offsets[:-1])


def divisible(mesh: Mesh) -> BoolArray:
    """Which cells would still have a shape to some digits if they were halved."""
    first, second = (mesh.points[mesh.cells.vertices[mesh.cells.offsets[:-1] + i]] for i in (0, 1))
    return np.asarray(lengths(second - first) > _SMALLEST * np.abs(bounds(mesh)).max())
