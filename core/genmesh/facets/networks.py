"""Random networks of straight cracks or discs."""

import numpy as np

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray
from genmesh.base.caching import derived
from genmesh.cracks import Disc, Segment
from genmesh.cracks.crack import Crack
from genmesh.facets.chains import flat_normal, near_segment
from genmesh.facets.planes import near_disc
from genmesh.facets.tables import cell_balls
from genmesh.geometry.measures import bounds, cell_normals, unit
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent


def random_network(
    base: Mesh, count: int, size: float, seed: int, progress: Progress = silent
) -> IntArray:
    """The ids of the facets of some cracks. A greater count keeps those of a smaller one."""
    known = _cracks(base, size, seed)
    for index in range(len(known), count):
        progress(index / count, "placing cracks")
        known.append(_crack(base, size, np.random.default_rng([seed, index])))
    return base.facet_ids(np.concatenate([NO_INDICES, *known[:count]]))


@derived
def _cracks(base: Mesh, size: float, seed: int) -> list[IntArray]:
    """The cracks placed so far, so that asking for one more costs only that one."""
    return []


@derived
def random_shapes(base: Mesh, count: int, size: float, seed: int) -> tuple[Crack, ...]:
    """The discs or segments that `random_network` follows, for the knife."""
    shapes: list[Crack] = []
    for index in range(count):
        cell, centre, direction, radius = _place(base, size, np.random.default_rng([seed, index]))
        if base.dim == 3:
            shapes.append(Disc(tuple(centre), tuple(direction), radius))
        else:
            half = radius * unit(np.cross(cell_normals(base, np.array([cell]))[0], direction))
            shapes.append(Segment(tuple(centre - half), tuple(centre + half)))
    return tuple(shapes)


def _place(
    base: Mesh, size: float, random: np.random.Generator
) -> tuple[int, FloatArray, FloatArray, float]:
    """A cell, its centre, a direction and a radius."""
    bulk = _bulk(base)
    cell = int(np.searchsorted(bulk, random.random() * bulk[-1]))
    centre, direction = cell_balls(base)[0][cell], unit(random.normal(size=3))
    return cell, centre, direction, size * _extent(base) * random.uniform(0.25, 0.75)


@derived
def _bulk(base: Mesh) -> FloatArray:
    """Cells are drawn by their bulk, or a graded mesh would gather the cracks where it is fine."""
    reach = cell_balls(base)[1]
    return np.cumsum((reach / reach.max()) ** base.dim)


def _crack(base: Mesh, size: float, random: np.random.Generator) -> IntArray:
    cell, centre, direction, radius = _place(base, size, random)
    if base.dim == 3:
        return near_disc(base, centre, direction, radius)
    if flat_normal(base) is None:
        along = np.cross(unit(cell_normals(base, np.array([cell]))[0]), direction)
        return near_disc(base, centre, along, radius)
    half = radius * unit(np.cross(cell_normals(base, np.array([cell]))[0], direction))
    return near_segment(base, centre - half, centre + half)


@derived
def _extent(base: Mesh) -> float:
    return float(np.ptp(bounds(base), axis=0).max())
