"""The length or area of a fracture."""

from weakref import WeakKeyDictionary

from genmesh import Mesh
from genmesh.base.arrays import IntArray
from genmesh.base.caching import derived
from genmesh.fracture.named import Fracture
from genmesh.geometry.measures import lengths, row_areas


def measure_name(mesh: Mesh) -> str:
    return "area" if mesh.dim == 3 else "length"


def measure_of(base: Mesh, facets: IntArray) -> float:
    """That of some facets of a surface or a volume."""
    if not len(facets):
        return 0.0
    rows = base.cells.facet_vertices(facets)
    if base.dim == 3:
        return float(lengths(row_areas(base.points, rows)).sum())
    return float(lengths(base.points[rows[:, 1]] - base.points[rows[:, 0]]).sum())


def fracture_measure(base: Mesh, fracture: Fracture) -> float:
    known = _known(base)
    if fracture not in known:
        known[fracture] = measure_of(base, fracture.facets)
    return known[fracture]


@derived
def _known(base: Mesh) -> WeakKeyDictionary[Fracture, float]:
    return WeakKeyDictionary()
