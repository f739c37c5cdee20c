"""Moves the vertices that refinement adds to a curved crack or front onto its true shape."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, distinct
from genmesh.cracks.placed import true_shapes
from genmesh.cracks.surface import rim_of
from genmesh.geometry.measures import dots, lengths, triangle_areas
from genmesh.mesh.map import MeshMap
from genmesh.mesh.mesh import Mesh
from genmesh.remesh.edges import corner_count, edge_ends
from genmesh.remesh.second_order import edge_nodes
from genmesh.remesh.simplices import simplex_rows
from genmesh.remesh.splice import marked, touching


def onto_shapes(old: Mesh, done: MeshMap) -> MeshMap:
    """The map with its new nodes on curved cracks and fronts moved onto the true shapes.

    Nodes that a crack shares with the boundary or another group stay, and so does a vertex whose
    move would flatten a cell.
    """
    mesh = done.mesh
    is_new = ~marked(len(mesh.points) + 1, done.kept)[:-1]
    points, others = mesh.points, None
    for group, crack in true_shapes(mesh):
        rows = group.members[:, : mesh.dim]
        rows = rows[corner_count(is_new, rows) > 0]
        if not len(rows):
            continue
        vertices = distinct(rows)
        vertices = vertices[is_new[vertices]]
        rim = rim_of(group.members[:, : mesh.dim])
        to = points[vertices]
        rows_of = done.weights[vertices]
        under = rows_of.indices, rows_of.indptr[:-1]
        span = np.maximum.reduceat(
            lengths(old.points[under[0]] - np.repeat(to, np.diff(rows_of.indptr), axis=0)), under[1]
        )
        on_rim = np.isin(vertices, rim)
        to[~on_rim] = crack.closest(to[~on_rim])
        to[on_rim] = crack.closest_on_front(to[on_rim])
        step = lengths(to - points[vertices])
        moves = (step > 1e-9 * span) & (step < 0.3 * span)
        if mesh.dim == 2:
            # A curve on a shell only guides the crack, which stays on the shell.
            moves &= (
                np.minimum.reduceat(crack.distances(old.points[under[0]]), under[1]) < 1e-6 * span
            )
        if moves.any():
            others = _surfaces(mesh) if others is None else others
            moves &= others[vertices] <= 1
            points = points.copy()
            points[vertices[moves]] = to[moves]
    if points is mesh.points:
        return done
    return replace(
        done,
        mesh=replace(mesh.uncut, points=_unspoilt(mesh, points)).with_cuts(
            mesh.cut_facets, mesh.plus_sides
        ),
    )


def _surfaces(mesh: Mesh) -> IntArray:
    """How many cracks each point lies on; two more on the boundary or between regions."""
    count = np.zeros(len(mesh.points) + 1, np.int64)
    for group, _ in true_shapes(mesh):
        count[group.members] += 1
    count[mesh.cells.facet_vertices(mesh.outer_facets)] = 2
    for group in mesh.groups:
        if group.dim == mesh.dim:
            inside = marked(len(mesh), group.members)[mesh.cells.corner_cells]
            sides = (marked(len(count), mesh.cells.vertices[side]) for side in (inside, ~inside))
            count[np.logical_and(*sides)] = 2
    return count


def _unspoilt(mesh: Mesh, points: FloatArray) -> FloatArray:
    """The points less the moves that halve a cell. Nodes on edges follow their ends."""
    moved = (points != mesh.points).any(axis=1)
    rows = simplex_rows(mesh, touching(mesh.cells, moved))

    def measures(at: FloatArray) -> FloatArray:
        areas = triangle_areas(at[rows[:, :3]])
        return areas if mesh.dim == 2 else dots(areas, at[rows[:, 3]] - at[rows[:, 0]])[:, None]

    before = measures(mesh.points)
    while (spoilt := dots(measures(points), before) < 0.4 * dots(before, before)).any():
        points[rows[spoilt]] = mesh.points[rows[spoilt]]
    shift = points - mesh.points
    if mesh.source.extra_nodes:
        keys, nodes, _ = edge_nodes(mesh)
        first, second = edge_ends(keys)
        points[nodes] += (shift[first] + shift[second]) / 2
    return points
