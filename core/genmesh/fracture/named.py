"""Named fractures: the sets of facets that a user marks, each with its colour."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.plus_side import PlusSide

FRACTURE_COLOURS = ("#D55E00", "#8E5EA2", "#009E73", "#CC79A7", "#A6761D", "#3B4CC0", "#6B8E23")


@dataclass(frozen=True, eq=False)
class Fracture:
    """A named set of facets. While it is switched off they are remembered but not cut."""

    name: str
    colour: str
    facets: IntArray = field(default_factory=lambda: NO_INDICES)
    """Facet ids, ascending."""
    enabled: bool = True
    plus: str = ""
    """The region or direction of its plus side, as in `PlusSide`, if one was chosen."""


def with_fractures(base: Mesh, fractures: Iterable[Fracture]) -> Mesh:
    """The mesh in which just the fractures that are switched on are cut."""
    cut = [fracture for fracture in fractures if fracture.enabled]
    sides = tuple(PlusSide(fracture.facets, fracture.plus) for fracture in cut if fracture.plus)
    return base.with_cuts(np.concatenate([NO_INDICES, *(f.facets for f in cut)]), sides)


def by_plus_side(mesh: Mesh, fracture: Fracture) -> list[Fracture]:
    """Some cut facets as a fracture for each choice of a plus side that the mesh has for them."""
    choice = np.zeros(len(fracture.facets), np.int64)
    towards = list(dict.fromkeys(["", *(side.toward for side in mesh.plus_sides)]))
    for side in mesh.plus_sides:
        choice[np.isin(fracture.facets, side.facets)] = towards.index(side.toward)
    return [
        replace(
            fracture,
            name=f"{fracture.name} {count}" if count > 1 else fracture.name,
            facets=fracture.facets[choice == own],
            plus=towards[own],
        )
        for count, own in enumerate(np.unique(choice), 1)
    ]
