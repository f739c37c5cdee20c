"""Compatible orientations (Definition 2.8 of "Fractured meshes")."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, after_highest, reversed_rows
from genmesh.base.caching import derived
from genmesh.errors import MeshError
from genmesh.geometry.measures import wound_inward
from genmesh.mesh import shapes
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.loops import SignedGraph
from genmesh.mesh.topology.pairing import paired_facets
from genmesh.remesh.refinement import first_order


@derived
def orientation_graph(mesh: Mesh) -> SignedGraph:
    """The cells, linked through each pair, and opposed where they orient that facet alike."""
    near = paired_facets(mesh.twin)
    far, cell = mesh.twin[near], mesh.cells.facets.cell
    alike = _windings(mesh, near) == _windings(mesh, far)
    # A polyhedron's faces are listed either way round, so it takes the orientation of space.
    for facets in (near, far):
        general = mesh.cells.kinds[cell[facets]] == shapes.POLYHEDRON.code
        alike[general] ^= wound_inward(mesh, facets[general])
    return SignedGraph(len(mesh), cell[near], cell[far], alike)


def _windings(mesh: Mesh, facets: IntArray) -> IntArray:
    """A number that tells apart the two orientations of each facet."""
    if mesh.dim < 2:
        return facets % 2
    rows = mesh.cells.facet_vertices(facets)
    if mesh.dim == 2:
        return rows[:, 0]
    return after_highest(rows)


def is_orientable(mesh: Mesh) -> bool:
    """Whether the cells can be oriented so that neighbours orient their facet oppositely."""
    return not orientation_graph(mesh).twisted.any()


def reversing_loop(mesh: Mesh) -> IntArray:
    """The cells in turn of a closed loop that reverses orientation; none if there is none."""
    graph = orientation_graph(mesh)
    return graph.reversing_loop(int(graph.twisted.argmax())) if graph.twisted.any() else NO_INDICES


def orient(mesh: Mesh) -> Mesh:
    """The mesh with a compatible orientation, in which each piece follows its first cell.

    Its `boundary()` has the induced orientation, which is compatible too. A piece with general
    polyhedra follows those, and their faces are wound outward.
    """
    if len(loop := reversing_loop(mesh)):
        raise MeshError(
            f"The mesh is not orientable: a loop of {len(loop)} cells through cell {loop[0]} "
            "comes back reversed."
        )
    graph, general = orientation_graph(mesh), mesh.cells.kinds == shapes.POLYHEDRON.code
    flipped = graph.flipped ^ np.isin(graph.component, graph.component[graph.flipped & general])
    if flipped.any():
        mesh = reordered(first_order(mesh), mirroring(mesh.cells, flipped))
    return _with_outward_faces(mesh) if general.any() else mesh


def _with_outward_faces(mesh: Mesh) -> Mesh:
    cells = mesh.cells
    facets = np.flatnonzero(cells.kinds[cells.facets.cell] == shapes.POLYHEDRON.code)
    faces = np.where(wound_inward(mesh, facets)[:, None], reversed_rows(cells.faces), cells.faces)
    return replace(mesh, cells=replace(cells, faces=faces))
