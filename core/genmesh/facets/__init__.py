"""Ways to choose facets. Each gives rows of vertex ids, padded with -1, for `Mesh.cut`.

Only interior facets are given, each once. The names in `__all__` are public.
"""

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray, IntArray, positions
from genmesh.errors import MeshError
from genmesh.facets import bends, chains, fronts, matches, networks, planes, regions
from genmesh.mesh.mesh import Mesh, interior_facets
from genmesh.progress import Progress, silent

__all__ = [
    "behind_front",
    "beyond_front",
    "disc",
    "fill",
    "interface",
    "matching",
    "network",
    "path",
    "plane",
    "segment",
]


def plane(mesh: Mesh, *, point: ArrayLike, normal: ArrayLike) -> IntArray:
    """The sheet of facets nearest a plane. It parts the cells on its two sides."""
    found = planes.near_plane(_base(mesh), _vector(point, "point"), _normal(normal))
    return mesh.cells.facet_vertices(found)


def disc(mesh: Mesh, *, centre: ArrayLike, normal: ArrayLike, radius: float) -> IntArray:
    """The sheet of facets nearest a disc, without holes or fins."""
    place = _vector(centre, "centre"), _normal(normal), _number(radius, "radius")
    return mesh.cells.facet_vertices(planes.near_disc(_base(mesh), *place))


def segment(mesh: Mesh, start: ArrayLike, end: ArrayLike) -> IntArray:
    """The straightest chain of edges of a surface between two positions."""
    ends = _vector(start, "start"), _vector(end, "end")
    return mesh.cells.facet_vertices(chains.near_segment(_surface(mesh), *ends))


def path(mesh: Mesh, vertices: ArrayLike) -> IntArray:
    """The straightest chain of edges of a surface through some vertices, in their order."""
    waypoints = np.array(vertices, object)
    if waypoints.ndim != 1 or not all(isinstance(v, int | np.integer) for v in waypoints):
        raise MeshError("The waypoints of a path must be a flat list of vertex ids.")
    waypoints = waypoints.astype(np.int64)
    if len(unknown := waypoints[positions(mesh.cells.used_vertices, waypoints) < 0]):
        raise MeshError(f"No cell has vertex {unknown[0]}, so a path cannot go through it.")
    return mesh.cells.facet_vertices(chains.through(_surface(mesh), waypoints))


def fill(mesh: Mesh, facet: ArrayLike, *, angle: float = 5.0) -> IntArray:
    """The facets reached from one, given by its vertex ids, by bends of at most `angle` degrees."""
    if not len(seed := interior_facets(_base(mesh), [facet])):  # type: ignore[arg-type]
        raise MeshError("A fill must start from an interior facet, and this one is outer.")
    return mesh.cells.facet_vertices(
        bends.filled(mesh.uncut, seed[0], _number(angle, "angle", 180))
    )


def beyond_front(mesh: Mesh) -> IntArray:
    """The facets to cut for the fracture to grow by one cell at its front."""
    _base(mesh)
    return mesh.cells.facet_vertices(fronts.beyond_front(mesh, mesh.cut_facets))


def behind_front(mesh: Mesh) -> IntArray:
    """The cut facets that do not touch the front: the fracture, shrunk by one cell."""
    _base(mesh)
    touching = fronts.touching_front(mesh, mesh.cut_facets)
    return mesh.cells.facet_vertices(np.setdiff1d(mesh.cut_facets, touching))


def interface(
    mesh: Mesh, first: str | int | None = None, second: str | int | None = None
) -> IntArray:
    """The facets between two groups of cells, between one and the rest, or between all."""
    return mesh.cells.facet_vertices(regions.between(mesh.uncut, first, second))


def network(
    mesh: Mesh, *, count: int, size: float = 0.3, seed: int = 0, progress: Progress = silent
) -> IntArray:
    """Straight cracks, or discs in a volume, at random places and angles.

    `size` is their mean length or diameter, as a share of the longest side of the mesh's box.
    """
    for name, value in (("count", count), ("seed", seed)):
        if not isinstance(value, int | np.integer) or value < 0:
            raise MeshError(f"The {name} must be a whole number from 0 up, not {value!r}.")
    found = networks.random_network(_base(mesh), count, _number(size, "size"), seed, progress)
    return mesh.cells.facet_vertices(found)


def matching(mesh: Mesh, other: Mesh, *, tolerance: float = 0.01) -> tuple[IntArray, IntArray]:
    """The facets that lie where the elements of another mesh do, and the elements that match none.

    The latter are rows of the other mesh's vertex ids. Corners may be `tolerance` edge lengths off.
    """
    nearest = matches.nearest_facets(_base(mesh), other)
    close = nearest.misfits <= _number(tolerance, "tolerance")
    return mesh.cells.facet_vertices(mesh.facet_ids(nearest.facets[close])), nearest.rows[~close]


def _base(mesh: Mesh) -> Mesh:
    if mesh.dim < 2 or not len(mesh):
        raise MeshError("Choosing facets by their geometry needs a surface or a volume.")
    return mesh.uncut


def _surface(mesh: Mesh) -> Mesh:
    if mesh.dim != 2:
        raise MeshError(f"A chain of edges cuts a surface, and this mesh has dimension {mesh.dim}.")
    return _base(mesh)


def _vector(value: ArrayLike, name: str) -> FloatArray:
    refusal = MeshError(f"The {name} must be two or three finite numbers, not {value!r}.")
    try:
        vector = np.asarray(value, np.float64)
    except (TypeError, ValueError):
        raise refusal from None
    if vector.shape not in ((2,), (3,)) or not np.isfinite(vector).all():
        raise refusal
    return np.pad(vector, (0, 3 - len(vector)))


def _normal(value: ArrayLike) -> FloatArray:
    if not (normal := _vector(value, "normal")).any():
        raise MeshError("The normal must not be zero.")
    return np.asarray(normal / np.abs(normal).max())


def _number(value: float, name: str, high: float = np.inf) -> float:
    real = isinstance(value, int | float | np.integer | np.floating)
    if not (real and np.isfinite(value) and 0 <= value <= high):
        limit = "up" if np.isinf(high) else f"to {high:g}"
        raise MeshError(f"The {name} must be a number from 0 {limit}, not {value!r}.")
    return float(value)
