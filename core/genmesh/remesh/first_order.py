"""Dropping higher-order nodes, for the operations that cannot place them in the new cells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from genmesh.mesh.map import MeshMap, with_fewer_points
from genmesh.mesh.mesh import Mesh


def first_order(mesh: Mesh) -> MeshMap:
    """The mesh without the nodes that only its higher-order cells use."""
    stays = np.ones(len(mesh.points), bool)
    for block in mesh.source.extra_nodes:
        stays[block.nodes] = False
    stays[mesh.cells.used_vertices] = True
    notes = (*mesh.source.notes, "Splitting the cells dropped their higher-order nodes.")
    plain = replace(mesh, source=replace(mesh.source, extra_nodes=(), notes=notes))
    return with_fewer_points(plain, np.where(stays, np.cumsum(stays) - 1, -1), mesh.uncut_twin)


def at_first_order(mesh: Mesh, operation: Callable[[Mesh], MeshMap]) -> MeshMap:
    """An operation on the mesh, once it is rid of any higher-order nodes."""
    if not mesh.source.extra_nodes:
        return operation(mesh)
    plain = first_order(mesh)
    return plain.then(operation(plain.mesh))
