"""Named sets of cells, facets, edges or points."""

from collections.abc import Sequence
from dataclasses import dataclass

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError


@dataclass(frozen=True, eq=False)
class Group:
    """A named set of elements of one dimension. Groups may overlap and may share a name."""

    name: str
    """Its name, or its number as text where it has none."""
    dim: int
    members: IntArray
    """Cell indices, shape (n,), where `dim` is the mesh's. Otherwise the vertex ids of each
    element, shape (n, k), with -1 after the end of a shorter one."""
    number: int | None = None
    """The number that the file gives it."""

    def __len__(self) -> int:
        return len(self.members)


def kind_of(group: Group, mesh_dim: int) -> str:
    """What a group holds, as a plural noun."""
    if group.dim >= mesh_dim - 1:
        return "cells" if group.dim == mesh_dim else "facets"
    return "edges" if group.dim else "points"


def fracture_groups(groups: Sequence[Group], name: str | int, mesh_dim: int) -> list[Group]:
    """The facet groups with a name or, failing that, a number. Failing both, the sets of nodes."""
    named = [group for group in groups if group.name == str(name)]
    numbered = [g for g in groups if g.number is not None and str(g.number) == str(name)]
    for dim in (mesh_dim - 1, 0):
        for candidates in (named, numbered):
            if found := [group for group in candidates if group.dim == dim < mesh_dim]:
                return found
    known = ", ".join(f"'{group.name}'" for group in groups if group.dim == mesh_dim - 1)
    advice = f"The facet groups are {known}." if known else "The mesh has no facet groups."
    if nodes := ", ".join(f"'{group.name}'" for group in groups if group.dim == 0 < mesh_dim - 1):
        advice += f" The sets of nodes are {nodes}."
    if others := named or numbered:
        holds = kind_of(others[0], mesh_dim)
        raise MeshError(f"Group '{name}' holds {holds}, and a fracture needs facets. {advice}")
    raise MeshError(f"There is no group '{name}'. {advice}")
