"""Named fractures: the sets of facets that a user marks, each with its colour."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.mesh.mesh import Mesh

FRACTURE_COLOURS = ("#D55E00", "#8E5EA2", "#009E73", "#CC79A7", "#A6761D", "#3B4CC0", "#6B8E23")


@dataclass(frozen=True, eq=False)
class Fracture:
    """A named set of facets. While it is switched off they are remembered but not cut."""

    name: str
    colour: str
    facets: IntArray = field(default_factory=lambda: NO_INDICES)
    """Facet ids, ascending."""
    enabled: bool = True


def with_fractures(base: Mesh, fractures: Iterable[Fracture]) -> Mesh:
    """The mesh in which just the fractures that are switched on are cut."""
    return base.with_cuts(np.concatenate([NO_INDICES, *(f.facets for f in fractures if f.enabled)]))
