"""The rules that a pairing must obey (Definition 2.1 of "Fractured meshes")."""

from dataclasses import dataclass

import numpy as np

from genmesh.arrays import IntArray, set_keys
from genmesh.cells import Cells
from genmesh.wording import counted


@dataclass(frozen=True, eq=False)
class Violation:
    """One broken rule and the split facets that break it."""

    rule: str
    facets: IntArray

    def describe(self, cells: Cells) -> str:
        """The rule, how often it is broken, and the first place."""
        cell = cells.facets.cell[self.facets[0]]
        local = self.facets[0] - cells.facets.offsets[cell]
        count = counted(len(self.facets), "split facet")
        return f"{self.rule}: broken by {count}, first by facet {local} of cell {cell}."


def violations(cells: Cells, twin: IntArray) -> list[Violation]:
    """Every rule that a pairing with one entry per split facet breaks."""
    exists = (twin >= -1) & (twin < len(twin))
    near = np.flatnonzero(exists & (twin >= 0))
    far = twin[near]
    keys = set_keys(cells.facet_vertices(np.arange(len(twin))))
    cell = cells.facets.cell
    claims = np.bincount(far, minlength=len(twin))
    found = {
        "A twin must be a split facet of the mesh": np.flatnonzero(~exists),
        "A split facet has at most one twin": np.flatnonzero(claims > 1),
        "Pairing must be mutual": near[twin[far] != near],
        "Twins must have the same vertices": near[keys[near] != keys[far]],
        "A cell cannot be its own neighbour": near[cell[near] == cell[far]],
    }
    return [Violation(rule, facets) for rule, facets in found.items() if len(facets)]
