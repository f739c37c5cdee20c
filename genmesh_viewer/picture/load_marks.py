"""Arrows for the loads of an elastic body, and cones for its supports."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.geometry.measures import dots, facet_centres, inward_normals, lengths, unit
from genmesh.physics.elasticity.places import Site
from genmesh.physics.elasticity.problem import Field, Problem, pose
from genmesh.spaces.lagrange.samples import gauss
from genmesh_viewer.model.elasticity.body import LOADS, Body
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.arrows import CONE, arrows
from genmesh_viewer.picture.deformed import Deformed, in_space
from genmesh_viewer.picture.picture import Key, Picture

COLOURS = {"load": "#D55E00", "moved": "#CC79A7", "held": palette.INK, "sliding": "#56B4E9"}
_ARROW, _POINT_ARROW, _CONE = 0.1, 0.17, 0.045
"""Lengths, in radii of the mesh."""
_APART = {2: 0.12, 3: 0.2}
_MANY = 50_000
"""Cells."""


@dataclass(frozen=True, eq=False)
class Marks:
    """Vectors at points of cells, and where each one's tail is from its point."""

    kind: str
    cells: IntArray
    points: FloatArray
    vectors: FloatArray
    tails: FloatArray


@dataclass(frozen=True, eq=False)
class _Marking:
    marks: list[Marks]
    of_cuts: bool
    """Whether other cuts may give other marks."""


def with_loads(picture: Picture, shape: Deformed, body: Body, factor: float) -> Picture:
    """With the marks of the cells in sight, moved along with them."""
    return _with_marks(picture, _placed(shape, body), factor)


def with_loads_at_rest(picture: Picture, mesh: Mesh, body: Body, awaited: bool) -> Picture:
    """With the marks of a body that has no answer. One that is refused has none.

    Finding them takes seconds on a large mesh. So those of earlier cuts serve there if none is on
    the fracture, or if an answer is `awaited`, which will bring its own.
    """
    latest = _latest(mesh.uncut, body)
    if not latest or len(mesh) <= _MANY or (latest[0].of_cuts and not awaited):
        latest[:] = [_marking(mesh, body)]
    return _with_marks(picture, [(m, 0 * m.points) for m in latest[0].marks], 0.0)


@derived
def _latest(base: Mesh, body: Body) -> list[_Marking]:
    return []


def _with_marks(picture: Picture, found: list[tuple[Marks, FloatArray]], factor: float) -> Picture:
    for kind, colour in COLOURS.items():
        if own := [(m, moves) for m, moves in found if m.kind == kind and len(m.cells)]:
            tails = np.vstack([m.points + m.tails + factor * moves for m, moves in own])
            vectors = np.vstack([m.vectors for m, _ in own])
            form = {"profile": CONE} if kind in ("held", "sliding") else {}
            layer = arrows(kind, tails, vectors, colour, 3.0, **form)
            picture = picture.adding(layer, Key("square", colour, kind))
    return picture


@derived
def _placed(shape: Deformed, body: Body) -> list[tuple[Marks, FloatArray]]:
    found = []
    for m in _marking(shape.mesh, body).marks:
        kept = shape.shown[m.cells]
        seen = Marks(m.kind, m.cells[kept], m.points[kept], m.vectors[kept], m.tails[kept])
        found.append((seen, shape.moves(seen.cells, seen.points)))
    return found


@derived
def _marking(mesh: Mesh, body: Body) -> _Marking:
    if not any(getattr(body, kind) for kind in LOADS):
        return _Marking([], False)
    try:
        problem = pose(mesh, body.materials(), body.loads(), body.model, 1)
        marks = [*_supports(problem), *_surface_loads(problem), *_forces(problem)]
    except MeshError:
        return _Marking([], True)
    inside = (
        condition.place == "fracture" or (mesh.uncut_twin[condition.site.facets] >= 0).any()
        for kind in (problem.supports, problem.tractions, problem.pressures, problem.forces)
        for condition in kind
    )
    return _Marking(marks, any(inside))


def _spots(mesh: Mesh, site: Site) -> tuple[IntArray, FloatArray, FloatArray]:
    """Some points of a place, each with a cell and the way out of the body."""
    from scipy.spatial import KDTree

    facets = site.facets
    if len(facets) or (site.spot is None and not len(site.points)):
        points, out = facet_centres(mesh, facets), -inward_normals(mesh, facets)
        kept = _spread(mesh, points, out, 0.35)
        return mesh.cells.facets.cell[facets[kept]], points[kept], out[kept]
    points = mesh.points[site.points] if site.spot is None else site.spot[None]
    points, outer = points[_spread(mesh, points, 0 * points, 0.35)], mesh.boundary_facets
    first = mesh.cells.first_corners()
    corners = first[KDTree(mesh.points[mesh.cells.vertices[first]]).query(points)[1]]
    nearest = outer[KDTree(facet_centres(mesh, outer)).query(points)[1]]
    # At a corner of the body the nearest facet is a matter of chance, so all that meet there count.
    rows, out = mesh.cells.facet_vertices(outer), np.zeros((len(mesh.points) + 1, 3))
    np.subtract.at(out, rows, inward_normals(mesh, outer)[:, None])
    out = out[mesh.cells.vertices[corners]]
    out = np.where(lengths(out)[:, None] > 0.5, out.round(6), -inward_normals(mesh, nearest))
    return mesh.cells.corner_cells[corners], points, unit(out)


def _supports(problem: Problem) -> Iterator[Marks]:
    mesh, radius = problem.mesh, frame_of(problem.mesh).radius
    for support in problem.supports:
        cells, points, out = _spots(mesh, support.site)
        given = [axis for axis, data in enumerate(support.value) if data]
        if any(data and data.constant != 0 for data in support.value):
            moves = _values(mesh, support.value, cells, points)
            yield _outside("moved", cells, points, out, moves, _ARROW * radius)
            continue
        ways = [out]
        if len(given) < mesh.dim:
            ways = [np.where(out[:, [axis]] < 0, -1, 1) * np.eye(3)[axis] for axis in given]
        kind, size = "held" if len(given) == mesh.dim else "sliding", _CONE * radius
        yield from (Marks(kind, cells, points, -size * way, size * way) for way in ways)


def _surface_loads(problem: Problem) -> Iterator[Marks]:
    mesh, found = problem.mesh, []
    rule = gauss(9 if len(mesh.boundary_facets) < 2000 else 3)
    for facets in (mesh.outer_facets, np.sort(mesh.cut_pairs.ravel())):
        batches = [
            (np.repeat(s.cells, load.shape[1]), *map(_rows, (s.points, s.normals, load)))
            for s, load in problem.surface_loads(facets, rule)
        ]
        found.append([np.concatenate(column) for column in zip(*batches, strict=True)])
    peak = max((float(lengths(each[3]).max(initial=0)) for each in found if each), default=0.0)
    for on_sides, each in enumerate(found):
        if each:
            kept = _spread(mesh, each[1], each[2], 0.6 if on_sides else 1)
            cells, points, out, load = (column[kept] for column in each)
            # The gap has no room for arrows, so there they start from the side.
            length = _ARROW * frame_of(mesh).radius * (0.5 if on_sides else 1)
            yield _outside("load", cells, points, load if on_sides else out, load, length, peak)


def _rows(vectors: FloatArray) -> FloatArray:
    return in_space(vectors.reshape(-1, vectors.shape[-1]))


def _spread(mesh: Mesh, points: FloatArray, out: FloatArray, share: float) -> IntArray:
    """Of the points that face one way in each box of a grid, the one nearest its middle."""
    if not len(points):
        return NO_INDICES
    low, high = points.min(axis=0), points.max(axis=0)
    step = share * _APART[mesh.dim] * frame_of(mesh).radius
    counts = np.maximum(np.ceil((high - low) / step), 1)
    places = (points - low) * counts / np.maximum(high - low, 1e-3 * step)
    boxes = np.minimum(places.astype(np.int64), counts - 1)
    order = np.argsort(lengths((places - boxes - 0.5) * (high - low) / counts), kind="stable")
    keys = np.hstack([boxes, np.rint(1.2 * out)]).astype(np.int64)[order]
    # Not `np.unique` on rows, which holds the interpreter lock.
    ranked = np.lexsort(keys.T[::-1])
    return np.asarray(order[ranked[np.r_[True, np.diff(keys[ranked], axis=0).any(axis=1)]]])


def _forces(problem: Problem) -> Iterator[Marks]:
    mesh = problem.mesh
    for force in problem.forces:
        if not len(force.site.facets):
            cells, points, out = _spots(mesh, force.site)
            length = frame_of(mesh).radius * (_POINT_ARROW if len(cells) == 1 else _ARROW)
            yield _outside(
                "load", cells, points, out, _values(mesh, force.value, cells, points), length
            )


def _values(mesh: Mesh, field: Field, cells: IntArray, points: FloatArray) -> FloatArray:
    along = [data.limits(mesh, cells, points) if data else np.zeros(len(cells)) for data in field]
    return in_space(np.column_stack(along))


def _outside(
    kind: str,
    cells: IntArray,
    points: FloatArray,
    out: FloatArray,
    vectors: FloatArray,
    length: float,
    peak: float = 0.0,
) -> Marks:
    """Arrows that pull from their points, push on them, or run beside them."""
    peak = peak or float(lengths(vectors).max(initial=0))
    kept = lengths(vectors) > 0.05 * peak
    vectors, out = vectors[kept] * length / (peak or 1), unit(out[kept])
    slant = dots(unit(vectors), out)[:, None]
    beside = 0.2 * length * out - vectors / 2
    tails = np.where(np.abs(slant) < 0.3, beside, np.where(slant < 0, -vectors, 0))
    return Marks(kind, cells[kept], points[kept], vectors, tails)
