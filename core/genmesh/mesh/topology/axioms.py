"""The rules that a pairing must obey (Definition 2.1 of "Fractured meshes")."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import IntArray, set_keys
from genmesh.base.wording import counted
from genmesh.mesh.cells import Cells

EXISTS = "A twin must be a split facet of the mesh"
SINGLE = "A split facet has at most one twin"
MUTUAL = "Pairing must be mutual"
ALIKE = "Twins must have the same vertices"
APART = "A cell cannot be its own neighbour"


@dataclass(frozen=True, eq=False)
class Violation:
    """One broken rule and the split facets that break it."""

    rule: str
    facets: IntArray
    others: IntArray
    """The other ends of the offending links of each, padded: the split facet that it names or,
    where it has several twins, those that name it."""

    def describe(self, cells: Cells, first: int = 0) -> str:
        """The rule, how often it is broken, and the first place, counting from `first`."""
        cell = cells.facets.cell[self.facets[0]]
        local = self.facets[0] - cells.facets.offsets[cell]
        count = counted(len(self.facets), "split facet")
        place = f"facet {local + first} of cell {cell + first}"
        return f"{self.rule}: broken by {count}, first by {place}."


_MOST_CLAIMANTS = 8


def violations(cells: Cells, twin: IntArray) -> list[Violation]:
    """Every rule that a pairing with one entry per split facet breaks."""
    exists = (twin >= -1) & (twin < len(twin))
    near = np.flatnonzero(exists & (twin >= 0))
    far = twin[near]
    keys = set_keys(cells.facet_vertices(np.arange(len(twin))))
    cell = cells.facets.cell
    named = np.where(exists, twin, -1)[:, None]
    links = {
        MUTUAL: near[twin[far] != near],
        ALIKE: near[keys[near] != keys[far]],
        APART: near[cell[near] == cell[far]],
    }
    found = [
        Violation(EXISTS, np.flatnonzero(~exists), named[~exists]),
        Violation(SINGLE, *_contested(near, far)),
        *(Violation(rule, facets, named[facets]) for rule, facets in links.items()),
    ]
    return [violation for violation in found if len(violation.facets)]


def _contested(near: IntArray, far: IntArray) -> tuple[IntArray, IntArray]:
    """The split facets that several name as their twin, and the first few of those, padded."""
    claims = np.bincount(far)
    rivals = np.flatnonzero(claims[far] > 1)
    rivals = rivals[np.argsort(far[rivals], stable=True)]
    facets = np.flatnonzero(claims > 1)
    slots = np.arange(min(claims.max(initial=1), _MOST_CLAIMANTS))
    places = np.searchsorted(far[rivals], facets)[:, None] + slots
    present = slots < claims[facets, None]
    return facets, np.where(present, near[rivals[np.where(present, places, 0)]], -1)


def lawful_part(twin: IntArray, broken: Sequence[Violation]) -> IntArray:
    """The pairing without its offending links. A sound pair stays when a third names it too."""
    kept = twin.copy()
    for violation in broken:
        if violation.rule != SINGLE:
            kept[violation.facets] = -1
    return kept
