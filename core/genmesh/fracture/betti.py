"""The Euler characteristic and the Betti numbers of the complex of generalized subfacets."""

import numpy as np
from scipy import sparse

from genmesh.base.arrays import IntArray, distinct, flattened, following, mapped
from genmesh.errors import MeshError
from genmesh.fracture.counts import piece_count
from genmesh.geometry.orientation import orientation_graph
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.cocycles import cocycles
from genmesh.progress import Progress, silent


def betti_numbers(mesh: Mesh, *, progress: Progress = silent) -> tuple[int, ...]:
    """b₀ to bₙ over the rationals, exactly, for cells of any shape.

    Their alternating sum is the Euler characteristic.
    """
    if not len(mesh) or not mesh.dim:
        return (len(mesh), *[0] * mesh.dim)
    progress(0, "Counting the subfacets")
    _refuse_collapsed(mesh)
    pieces, euler = piece_count(mesh), euler_characteristic(mesh)
    if mesh.dim == 1:
        return pieces, pieces - euler
    closed = _closed_orientable_pieces(mesh)
    if mesh.dim == 2:
        return pieces, pieces + closed - euler, closed
    # No duality gives b₁ from the boundary, since a cut volume need not be a manifold.
    loops = cocycles(_edge_ends(mesh), _curl(mesh), progress).shape[1]
    return pieces, loops, euler - pieces + loops + closed, closed


def euler_characteristic(mesh: Mesh) -> int:
    """The alternating sum of the numbers of generalized subfacets."""
    facets = (len(mesh.twin) + len(mesh.boundary_facets)) // 2
    counts = [*(len(mesh.subfacets(dim)) for dim in range(mesh.dim - 1)), facets, len(mesh)]
    return sum(counts[::2]) - sum(counts[1::2])


def _refuse_collapsed(mesh: Mesh) -> None:
    edges = mesh.cells.split(1) if mesh.dim > 1 else None
    ends = mesh.cells.vertices[edges.corners] if edges else mesh.cells.table
    if len(collapsed := np.flatnonzero(ends[:, 0] == ends[:, 1])):
        cell, numbers = (edges.cell[collapsed] if edges else collapsed)[0], mesh.source.cell_numbers
        raise MeshError(
            f"Cell {cell if numbers is None else numbers[cell]} has an edge from a vertex to "
            "itself, so the Betti numbers are not defined."
        )


def _closed_orientable_pieces(mesh: Mesh) -> int:
    cells = mesh.cells.facets.cell[mesh.boundary_facets]
    if len(distinct(mesh.pieces()[cells])) == piece_count(mesh):
        return 0
    closed = ~orientation_graph(mesh).twisted
    closed[mesh.pieces()[cells]] = False
    return int(np.count_nonzero(closed))


def _edge_ends(mesh: Mesh) -> IntArray:
    edges = mesh.subfacets(1)
    ends = np.empty((len(edges), 2), np.int64)
    ends[edges.labels] = mesh.subfacets(0).labels[mesh.cells.split(1).corners]
    return ends


def _curl(mesh: Mesh) -> sparse.csr_array:
    """The edges round each generalized face of a volume, signed by ascending vertex ids."""
    faces, edges = np.flatnonzero(mesh.twin < np.arange(len(mesh.twin))), mesh.subfacets(1)
    columns, offsets = flattened(mapped(edges.labels, mesh.cells.facet_members(1)[faces]))
    rows = mesh.cells.facet_vertices(faces)
    signs = np.sign(following(rows) - rows)[rows >= 0]
    return sparse.csr_array((signs, columns, offsets), (len(faces), len(edges)))
