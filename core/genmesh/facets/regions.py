"""The facets between regions, which are groups of cells."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import paired_facets


def region_names(mesh: Mesh) -> list[str]:
    return list(dict.fromkeys(group.name for group in mesh.groups if group.dim == mesh.dim))


def between(base: Mesh, first: str | int | None, second: str | int | None) -> IntArray:
    """The ids of the facets between two regions, round one, or round all. They may overlap."""
    facets = paired_facets(base.twin)
    cells = base.cells.facets.cell[np.array([facets, base.twin[facets]])]
    named = [name for name in (first, second) if name is not None]
    if not region_names(base):
        raise MeshError("The mesh has no regions: none of its groups holds cells.")
    parted = np.zeros(len(facets), bool)
    for name in named or region_names(base):
        here, there = _members(base, name)[cells]
        parted |= here != there
    if len(named) == 2:
        one, other = (_members(base, name)[cells] for name in named)
        parted &= (one & other[::-1]).any(axis=0) & (one != other).any(axis=0)
    return facets[parted]


def _members(base: Mesh, name: str | int) -> BoolArray:
    regions = [group for group in base.groups if group.dim == base.dim]
    found = [group for group in regions if group.name == str(name)] or [
        group for group in regions if str(group.number) == str(name)
    ]
    if not found:
        known = ", ".join(f"'{known}'" for known in region_names(base))
        raise MeshError(f"There is no region '{name}'. The regions are {known}.")
    inside = np.zeros(len(base), bool)
    for group in found:
        inside[group.members] = True
    return inside
