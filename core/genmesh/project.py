"""What a `.genmesh` file holds: a mesh, the named fractures marked in it, and a view."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from genmesh.arrays import NO_INDICES, IntArray
from genmesh.mesh import Mesh

FRACTURE_COLOURS = ("#D55E00", "#8E5EA2", "#009E73", "#CC79A7", "#A6761D", "#3B4CC0", "#6B8E23")


@dataclass(frozen=True, eq=False)
class Fracture:
    """A named set of facets. While it is switched off they are remembered but not cut."""

    name: str
    colour: str
    facets: IntArray = field(default_factory=lambda: NO_INDICES)
    """Facet ids, ascending."""
    enabled: bool = True


@dataclass(frozen=True, eq=False)
class Project:
    base: Mesh
    """The mesh before any cut."""
    fractures: tuple[Fracture, ...] = ()
    active: int = 0
    """The fracture that marking adds to."""
    view: Mapping[str, Any] = field(default_factory=dict)
    """How the window showed it, as JSON values."""

    @property
    def mesh(self) -> Mesh:
        return with_fractures(self.base, self.fractures)


def with_fractures(base: Mesh, fractures: Iterable[Fracture]) -> Mesh:
    """The mesh in which just the fractures that are switched on are cut."""
    return base.with_cuts(np.concatenate([NO_INDICES, *(f.facets for f in fractures if f.enabled)]))
