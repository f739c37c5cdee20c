"""Compatible orientations (Definition 2.8 of "Fractured meshes")."""

from genmesh.base.arrays import NO_INDICES, BoolArray, IntArray, after_highest
from genmesh.base.caching import derived
from genmesh.geometry.measures import wound_inward
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.loops import SignedGraph
from genmesh.mesh.topology.pairing import paired_facets


@derived
def orientation_graph(mesh: Mesh) -> SignedGraph:
    """The cells, linked through each pair, and opposed where they orient that facet alike."""
    near = paired_facets(mesh.twin)
    far, cell = mesh.twin[near], mesh.cells.facets.cell
    return SignedGraph(len(mesh), cell[near], cell[far], wound_alike(mesh, near, far))


def wound_alike(mesh: Mesh, near: IntArray, far: IntArray) -> BoolArray:
    """Whether the two split facets of some pairs run the same way round."""
    cell = mesh.cells.facets.cell
    alike: BoolArray = _windings(mesh, near) == _windings(mesh, far)
    # A polyhedron's faces are listed either way round, so it takes the orientation of space.
    for facets in (near, far):
        general = mesh.cells.kinds[cell[facets]] == shapes.POLYHEDRON.code
        alike[general] ^= wound_inward(mesh, facets[general])
    return alike


def _windings(mesh: Mesh, facets: IntArray) -> IntArray:
    """A number that tells apart the two orientations of each facet."""
    if mesh.dim < 2:
        return facets % 2
    if mesh.dim == 2:
        return mesh.cells.vertices.take(mesh.cells.facets.corners[:, 0].take(facets))
    return after_highest(mesh.cells.facet_vertices(facets))


def is_orientable(mesh: Mesh) -> bool:
    """Whether the cells can be oriented so that neighbours orient their facet oppositely."""
    return not orientation_graph(mesh).twisted.any()


def reversing_loop(mesh: Mesh) -> IntArray:
    """The cells in turn of a closed loop that reverses orientation; none if there is none."""
    graph = orientation_graph(mesh)
    return graph.reversing_loop(int(graph.twisted.argmax())) if graph.twisted.any() else NO_INDICES
