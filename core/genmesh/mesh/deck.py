"""The solver's input file that a mesh was read from, and how the mesh has changed since."""

from __future__ import annotations

from dataclasses import dataclass, field

from scipy import sparse

from genmesh.base.arrays import IntArray, mapped
from genmesh.base.caching import Immutable


@dataclass(frozen=True, eq=False)
class Changes:
    """The fields of the `MeshMap` from the mesh as it was read."""

    kept: IntArray
    weights: sparse.csr_array
    parent_facets: IntArray


@dataclass(frozen=True, eq=False)
class Deck(Immutable):
    text: bytes = field(repr=False)
    """All of an `.inp` file, with the files that it includes."""
    anchors: IntArray
    """The points that its loads and constraints name one by one. Remeshing should not move them."""
    changes: Changes | None = None

    def then(self, later: Changes) -> Deck:
        anchors = later.kept[self.anchors]
        if first := self.changes:
            later = Changes(
                mapped(later.kept, first.kept),
                later.weights @ first.weights,
                mapped(first.parent_facets, later.parent_facets),
            )
        return Deck(self.text, anchors[anchors >= 0], later)
