"""Extrusion of quads into layers of hexes."""

import math
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import IntArray, sums
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry import orientation
from genmesh.geometry.inside_out import inverted_cells
from genmesh.geometry.measures import cell_normals, plane_normal, row_sizes, unit
from genmesh.mesh import shapes
from genmesh.mesh.cells import Cells
from genmesh.mesh.corner_order import mirroring, reordered
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, carry, means
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.first_order import at_first_order

_WALLS = np.array([2, 1, 3, 0])
"""The facet of a hex that stands on each edge of its quad."""
_BOTTOM, _TOP = 4, 5
_BYTES_PER_HEX = 400


def extrude(mesh: Mesh, layers: int = 1, *, height: float | None = None) -> Mesh:
    """Layers of hexes on a two-sided surface of quads, along its normals (Theorem 17).

    `height` is that of all layers together; by default each is as thick as a typical edge is
    long. Cuts, groups and data are extruded too.
    """
    return extruded(mesh, layers, height).mesh


def extruded(mesh: Mesh, layers: int = 1, height: float | None = None) -> MeshMap:
    """The map to that mesh."""
    _check(mesh, layers, height)
    facing = at_first_order(mesh, _facing_one_way)
    return facing.then(_layers(facing.mesh, layers, height))


def _layers(mesh: Mesh, layers: int, height: float | None) -> MeshMap:
    quads, count = mesh.cells.table, len(mesh.points)
    if height is None:
        height = layers * float(np.median(row_sizes(mesh.points, quads)))
    at_corners = np.repeat(unit(cell_normals(mesh, np.arange(len(mesh)))), 4, axis=0)
    normals = unit(sums(quads.ravel(), at_corners, count))
    points = mesh.points + np.linspace(0, height, layers + 1)[:, None, None] * normals
    levels = np.arange(layers)[:, None]
    hexes = np.hstack([quads, quads + count]) + count * levels[..., None]
    own = np.arange(6 * layers * len(mesh)).reshape(layers, -1, 6)
    walls = own[..., _WALLS].reshape(layers, -1)
    twin = np.full(own.size, -1)
    twin[walls] = np.where(mesh.uncut_twin < 0, -1, walls[:, mesh.uncut_twin])
    twin[own[1:, :, _BOTTOM]], twin[own[:-1, :, _TOP]] = own[:-1, :, _TOP], own[1:, :, _BOTTOM]
    cells = Cells.of_shape(shapes.HEXAHEDRON, hexes.reshape(-1, 8))
    solid = Mesh(points.reshape(-1, 3), cells, twin)
    if inverted := int(inverted_cells(solid).sum()):
        raise MeshError(
            f"A height of {height:.3g} turns {counted(inverted, 'hex', 'hexes')} inside out, "
            "where the surface bends too sharply. Give a smaller height."
        )
    parent_facets, old = np.full(own.size, -1), np.arange(count)
    parent_facets[walls] = np.arange(len(mesh.uncut_twin))
    weights = means(count, np.tile(old, layers + 1)[:, None])
    bare = MeshMap(solid, np.tile(np.arange(len(mesh)), layers), parent_facets, old, weights)
    groups = {g: _swept(g, count, levels) for g in mesh.groups if _gains_a_dimension(g, mesh)}
    return carry(mesh, bare, intact=False, groups=groups)


def _check(mesh: Mesh, layers: int, height: float | None) -> None:
    if mesh.cells.shapes != (shapes.QUAD,):
        raise MeshError("Only a mesh of quads alone can be extruded. Subdivide a surface first.")
    if not isinstance(layers, int | np.integer) or layers < 1:
        raise MeshError(f"The layers must be a whole number from 1 up, not {layers!r}.")
    if height is not None and not (math.isfinite(height) and height > 0):
        raise MeshError(f"The height must be a number above zero, not {height}.")
    if not orientation.is_orientable(mesh.uncut):
        raise MeshError("The surface is one-sided, so it has no side to be extruded toward.")
    needed = _BYTES_PER_HEX * float(layers) * len(mesh)
    require_memory(needed, f"Extruding {counted(layers, 'layer')}", "Ask for fewer.")


def _facing_one_way(mesh: Mesh) -> MeshMap:
    if (normal := plane_normal(mesh)) is None:
        flipped = orientation.orientation_graph(mesh.uncut).flipped
    else:
        flipped = cell_normals(mesh, np.arange(len(mesh))) @ normal < 0
    return reordered(mesh, mirroring(mesh.cells, flipped))


def _gains_a_dimension(group: Group, mesh: Mesh) -> bool:
    """Edges sweep facets, and lone points sweep edges. Nodes that cover an edge stay a node set."""
    if group.dim:
        return group.dim == 1
    held = np.isin(mesh.cells.table, group.members)
    return not (held & np.roll(held, 1, axis=1)).any()


def _swept(group: Group, count: int, levels: IntArray) -> Group:
    rows = np.hstack([group.members, group.members[:, ::-1] + count])
    members = (rows + count * levels[..., None]).reshape(-1, rows.shape[1])
    return replace(group, dim=group.dim + 1, members=members)
