"""Takes out of a crack the bend that the curved cells of a second-order mesh have given it."""

from collections.abc import Iterable

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, mapped, positions, sums
from genmesh.cracks.crack import Crack
from genmesh.geometry.measures import dots, lengths, triangle_areas, unit
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.edges import edge_keys
from genmesh.remesh.second_order import edge_nodes


def straightened(
    mesh: Mesh, cracks: Iterable[tuple[IntArray, Crack]], surfaces: IntArray, bent: BoolArray
) -> FloatArray:
    """The points, with the `bent` nodes of some facets back on their shapes.

    Those that are also on other `surfaces` slide along them.
    """
    keys, middles, _ = edge_nodes(mesh)
    points = mesh.points.copy()

    def nodes_of(rows: IntArray) -> IntArray:
        return np.hstack([rows, mapped(middles, positions(keys, edge_keys(rows)))])

    corners, held = points[surfaces], nodes_of(surfaces)
    axes = unit(triangle_areas(corners) if mesh.dim == 3 else corners[:, 1] - corners[:, 0])
    across = axes[:, :, None] * axes[:, None]
    across = across if mesh.dim == 3 else np.eye(3) - across
    across = sums(held[held >= 0], across[np.nonzero(held >= 0)[0]], len(points))
    for rows, shape in cracks:
        table = nodes_of(rows)
        nodes, first = np.unique(table, return_index=True)
        reach = lengths(points[rows[:, 0]] - points[rows[:, 1]])[first // table.shape[1]]
        nodes, reach = (values[(nodes >= 0) & bent[nodes]] for values in (nodes, reach))
        weights, ways = np.linalg.eigh(across[nodes])
        ways *= (weights <= 0.07 * weights[:, -1:])[:, None]
        for _ in range(4):
            gaps = shape.closest(points[nodes]) - points[nodes]
            steps = np.einsum("nij,nkj,nk->ni", ways, ways, unit(gaps))
            rates = dots(steps, unit(gaps))
            fits = (rates > 0.05) & (lengths(gaps) < 0.3 * reach * np.sqrt(np.abs(rates)))
            points[nodes[fits]] += steps[fits] * (lengths(gaps)[fits] / rates[fits])[:, None]
    return points
