"""Turning cells so that their orientations are compatible."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import reversed_rows
from genmesh.errors import MeshError
from genmesh.geometry.measures import wound_inward
from genmesh.geometry.orientation import orientation_graph, reversing_loop
from genmesh.mesh import shapes
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.first_order import at_first_order


def orient(mesh: Mesh) -> Mesh:
    """The mesh with a compatible orientation, in which each piece follows its first cell.

    Its `boundary()` has the induced orientation, which is compatible too. A piece with general
    polyhedra follows those, and their faces are wound outward.
    """
    return oriented(mesh).mesh


def oriented(mesh: Mesh) -> MeshMap:
    """The map to that mesh."""
    if len(loop := reversing_loop(mesh)):
        raise MeshError(
            f"The mesh is not orientable: a loop of {len(loop)} cells through cell {loop[0]} "
            "comes back reversed."
        )
    graph, general = orientation_graph(mesh), mesh.cells.kinds == shapes.POLYHEDRON.code
    flipped = graph.flipped ^ np.isin(graph.component, graph.component[graph.flipped & general])
    if flipped.any():
        done = at_first_order(mesh, lambda plain: reordered(plain, mirroring(plain.cells, flipped)))
    else:
        done = MeshMap.identity(mesh)
    return replace(done, mesh=_with_outward_faces(done.mesh)) if general.any() else done


def _with_outward_faces(mesh: Mesh) -> Mesh:
    cells = mesh.cells
    facets = np.flatnonzero(cells.kinds[cells.facets.cell] == shapes.POLYHEDRON.code)
    faces = np.where(wound_inward(mesh, facets)[:, None], reversed_rows(cells.faces), cells.faces)
    return replace(mesh, cells=replace(cells, faces=faces))
