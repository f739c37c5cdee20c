"""Compatible orientations (Definition 2.8 of "Fractured meshes")."""

import numpy as np

from genmesh.arrays import NO_INDICES, IntArray, following
from genmesh.caching import derived
from genmesh.errors import MeshError
from genmesh.mesh import Mesh
from genmesh.refinement.splitting import first_order
from genmesh.reordering import mirroring, reordered
from genmesh.topology.loops import SignedGraph


@derived
def orientation_graph(mesh: Mesh) -> SignedGraph:
    """The cells, linked through each pair, and opposed where they orient that facet alike."""
    near = np.flatnonzero(mesh.twin > np.arange(len(mesh.twin)))
    far, cell = mesh.twin[near], mesh.cells.facets.cell
    alike = _windings(mesh, near) == _windings(mesh, far)
    return SignedGraph(len(mesh), cell[near], cell[far], alike)


def _windings(mesh: Mesh, facets: IntArray) -> IntArray:
    """A number that tells apart the two orientations of each facet."""
    if mesh.dim < 2:
        return facets % 2
    rows = mesh.cells.facet_vertices(facets)
    if mesh.dim == 2:
        return rows[:, 0]
    return np.take_along_axis(following(rows), rows.argmax(axis=1)[:, None], axis=1)[:, 0]


def is_orientable(mesh: Mesh) -> bool:
    """Whether the cells can be oriented so that neighbours orient their facet oppositely."""
    return not orientation_graph(mesh).twisted.any()


def reversing_loop(mesh: Mesh) -> IntArray:
    """The cells in turn of a closed loop that reverses orientation; none if there is none."""
    graph = orientation_graph(mesh)
    return graph.reversing_loop(int(graph.twisted.argmax())) if graph.twisted.any() else NO_INDICES


def orient(mesh: Mesh) -> Mesh:
    """The mesh with a compatible orientation, in which each piece follows its first cell.

    Its `boundary()` has the induced orientation, which is compatible too.
    """
    if len(loop := reversing_loop(mesh)):
        raise MeshError(
            f"The mesh is not orientable: a loop of {len(loop)} cells through cell {loop[0]} "
            "comes back reversed."
        )
    flipped = orientation_graph(mesh).flipped
    return reordered(first_order(mesh), mirroring(mesh.cells, flipped)) if flipped.any() else mesh
