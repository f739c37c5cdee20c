"""The tips and fronts of a fracture as curves, each with a smooth frame along it.

The frame is e₁ ahead of the crack, e₂ across it, and e₃ = e₁ × e₂. In 2D e₃ is z. In 3D e₂
points to the plus side.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, averages
from genmesh.fracture.sides import front_corners, plus_and_minus
from genmesh.geometry.measures import dots, facet_centres, inward_normals, lengths, unit
from genmesh.mesh.mesh import Mesh

_MOST_SPANS = 32
_SHARP = np.cos(np.radians(20))
"""An edge or a facet that strays further from the smooth frame makes a front jagged."""


@dataclass(frozen=True, eq=False)
class Curve:
    """One tip, or the n vertices of one front in turn, along e₃."""

    facets: IntArray
    """The cut facets behind it, as split facets."""
    points: FloatArray
    """Shape (n, 3)."""
    closed: bool
    frames: FloatArray
    """Rows e₁, e₂, e₃; shape (n, 3, 3)."""
    bends: FloatArray
    """How e₁ and e₂ turn toward e₃, per length: 1/a and 0 for a penny. Shape (n, 2)."""
    sizes: FloatArray
    """The length of the edges at each vertex."""
    jagged: BoolArray

    @cached_property
    def arcs(self) -> FloatArray:
        """The length up to each vertex and, if it is closed, back to the first."""
        return _arcs(self.points, self.closed)

    @property
    def shares(self) -> FloatArray:
        """The length that each vertex stands for; 1 at a tip."""
        if len(self.points) == 1:
            return np.ones(1)
        edges = np.diff(self.arcs)
        edges = edges if self.closed else np.r_[edges, 0]
        return np.asarray((edges + np.roll(edges, 1)) / 2)

    def along(self, values: FloatArray, arcs: FloatArray) -> FloatArray:
        """Values at the vertices (n, ...), interpolated at some lengths along it."""
        if len(self.points) == 1:
            return np.broadcast_to(values[0], arcs.shape + values.shape[1:])
        return _along(self.arcs, values, arcs)

    def feet(self, points: FloatArray, guess: FloatArray | None = None) -> FloatArray:
        """The length along it at which each of some points (..., 3) lies in the plane e₁, e₂."""
        from scipy.spatial import KDTree

        if len(self.points) == 1:
            return np.zeros(points.shape[:-1])
        arcs: FloatArray = (
            self.arcs[KDTree(self.points).query(points)[1]] if guess is None else guess
        )
        turning = (self.bends[..., None] * self.frames[:, :2]).sum(axis=1)
        table = np.stack([self.points, self.frames[:, 2], turning], axis=1)
        for _ in range(3):
            foot, tangent, bend = np.moveaxis(self.along(table, arcs), -2, 0)
            stretch = np.maximum(1 + dots(points - foot, bend), 0.3)
            moved = arcs + dots(points - foot, tangent) / stretch
            arcs = np.asarray(
                moved % self.arcs[-1] if self.closed else moved.clip(0, self.arcs[-1])
            )
        return np.asarray(arcs)


def curves_of(mesh: Mesh) -> list[Curve]:
    """In an order that depends on where they are, and not on how the mesh is numbered."""
    rows = front_corners(mesh)
    found = _tips(mesh, rows) if mesh.dim == 2 else _fronts(mesh, rows)
    middles = np.array([curve.points.mean(axis=0) for curve in found]).reshape(-1, 3)
    return [found[i] for i in np.argsort(middles @ np.array([1, 0.0318, 0.00101]))]


def splines(shares: FloatArray, spans: int, closed: bool, derivative: int = 0) -> FloatArray:
    """The even cubic B-splines on [0, 1], or a derivative, at some places: (places, splines)."""
    span = np.minimum((shares * spans).astype(np.int64), spans - 1)
    pieces = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
    derived = np.polynomial.polynomial.polyder(pieces, derivative, spans)
    values = np.polynomial.polynomial.polyval(shares * spans - span, derived)
    table = np.zeros((len(shares), spans if closed else spans + 3))
    for offset, column in enumerate(values):
        table[np.arange(len(shares)), (span + offset) % table.shape[1]] += column
    return table


def chains(edges: IntArray) -> list[tuple[list[int], list[int]]]:
    """The vertices and edges in turn of each loop, and each stretch between ends or junctions."""
    links, left, found = _links(edges), set(range(len(edges))), []
    for start in sorted(links, key=lambda vertex: len(links[vertex]) == 2):
        for link in links[start]:
            if link[1] in left:
                found.append(_walk(links, start, link))
                left -= set(found[-1][1])
    return found


def _tips(mesh: Mesh, rows: IntArray) -> list[Curve]:
    tips = mesh.cells.vertices[rows[:, 1]]
    behind = mesh.cells.facet_vertices(rows[:, 0]).sum(axis=1) - tips
    steps = mesh.points[tips] - mesh.points[behind]
    ahead, up = unit(steps), np.broadcast_to([0.0, 0.0, 1.0], steps.shape)
    frames = np.stack([ahead, np.cross(up, ahead), up], axis=1)
    links = _links(mesh.cells.facet_vertices(mesh.cut_facets))
    return [
        Curve(
            rows[[i], 0],
            mesh.points[[tip]],
            False,
            frames[[i]],
            np.zeros((1, 2)),
            lengths(steps[[i]]),
            np.array([_zigzags(mesh.points[_walk(links, tip, links[tip][0])[0]])]),
        )
        for i, tip in enumerate(tips.tolist())
    ]


def _zigzags(path: FloatArray) -> bool:
    """Whether a path starts with runs of like length and opposite turns, as edges of a mesh do."""
    ways = unit(np.diff(path, axis=0))
    turns = np.flatnonzero(dots(ways[:-1], ways[1:]) < _SHARP)
    sides = np.cross(ways[turns[:3]], ways[turns[:3] + 1])[:, 2]
    if len(turns) < 2 or abs(np.sign(sides).sum()) == len(sides):
        return False
    first, second = np.diff(_arcs(path, False)[np.r_[0, turns[:2] + 1]])
    return bool(second / 3 < first < 6 * second)


def _fronts(mesh: Mesh, rows: IntArray) -> list[Curve]:
    vertices = mesh.subfacets(0)
    return [
        _front(mesh, mesh.points[vertices.parent[path]], rows[edges, 0], path[0] == path[-1])
        for path, edges in chains(vertices.at(rows[:, 1:]))
    ]


def _front(mesh: Mesh, path: FloatArray, facets: IntArray, closed: bool) -> Curve:
    """From the ends of its edges in turn, of which the last repeats the first if it is closed."""
    ways, normals = unit(np.diff(path, axis=0)), inward_normals(mesh, facets)
    ahead = (path[1:] + path[:-1]) / 2 - facet_centres(mesh, facets)
    across = normals * np.sign(dots(np.cross(ahead, normals), ways))[:, None]
    toward_plus = np.where(np.isin(facets, plus_and_minus(mesh)[:, 0]), 1, -1)
    if (dots(across, normals) * toward_plus).sum() < 0:
        path, facets, ways, across = path[::-1], facets[::-1], -ways[::-1], -across[::-1]
    arcs, count = _arcs(path, False), len(path) - closed
    spans = int(np.clip(len(facets) // 4, 6 if closed else 1, _MOST_SPANS))
    even = (np.arange(16 * spans) + 0.5) / (16 * spans)
    on_edges = across[np.searchsorted(arcs, even * arcs[-1]) - 1]
    samples = np.hstack([_along(arcs, path - path[0], even * arcs[-1]), on_edges])
    fit = np.linalg.lstsq(splines(even, spans, closed), samples)[0]
    value, slope, bend = (
        splines(arcs[:count] / arcs[-1], spans, closed, k) @ fit for k in range(3)
    )
    third = unit(slope[:, :3])
    first = unit(np.cross(value[:, 3:], third))
    frames = np.stack([first, np.cross(third, first), third], axis=1)
    bends = -dots(frames[:, :2], bend[:, None, :3]) / dots(slope[:, :3], slope[:, :3])[:, None]
    edge = np.tile(np.arange(len(facets)), 2)
    ends = np.r_[np.arange(len(facets)), np.arange(1, len(path)) % count]
    strays = np.minimum(dots(ways[edge], third[ends]), dots(across[edge], frames[ends, 1])) < _SHARP
    sizes = averages(ends, np.diff(arcs)[edge], count)
    rough = np.bincount(ends, strays, count) > 0
    # A kink spoils the frame for a span on either side.
    apart = np.abs(arcs[:count, None] - arcs[:count][rough])
    apart = np.minimum(apart, arcs[-1] - apart) if closed else apart
    jagged = np.asarray((apart <= arcs[-1] / spans).any(axis=1))
    return Curve(facets, path[:count], closed, frames, bends, sizes, jagged)


_Links = dict[int, list[tuple[int, int]]]
"""From a vertex to each (neighbour, edge)."""


def _links(edges: IntArray) -> _Links:
    links: _Links = defaultdict(list)
    for edge, (first, second) in enumerate(edges.tolist()):
        links[first].append((second, edge))
        links[second].append((first, edge))
    return links


def _walk(links: _Links, start: int, link: tuple[int, int]) -> tuple[list[int], list[int]]:
    """The vertices and edges from a start to an end, to a junction, or back to the start."""
    path, edges = [start, link[0]], [link[1]]
    while path[-1] != start and len(links[path[-1]]) == 2:
        vertex, edge = next(link for link in links[path[-1]] if link[1] != edges[-1])
        path.append(vertex)
        edges.append(edge)
    return path, edges


def _arcs(points: FloatArray, closed: bool) -> FloatArray:
    path = np.vstack([points, points[:1]]) if closed else points
    return np.asarray(np.r_[0, np.cumsum(lengths(np.diff(path, axis=0)))])


def _along(knots: FloatArray, values: FloatArray, arcs: FloatArray) -> FloatArray:
    """Linear interpolation, which wraps round if there is a knot more than there are values."""
    edge = np.clip(np.searchsorted(knots, arcs) - 1, 0, len(knots) - 2)
    share = (arcs - knots[edge]) / (knots[edge + 1] - knots[edge])
    steps = np.roll(values, -1, axis=0) - values
    share = share.reshape(share.shape + (1,) * (values.ndim - 1))
    return np.asarray(values[edge] + share * steps[edge])
