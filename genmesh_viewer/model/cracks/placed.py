"""The cracks that a document's steps have cut, and the fractures that they are now."""

from collections.abc import Iterator
from dataclasses import dataclass

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES, IntArray
from genmesh.base.caching import derived
from genmesh.cracks.crack import Crack
from genmesh.mesh.mesh import interior_facets
from genmesh_viewer.model.cracks.steps import Knife, Outcome
from genmesh_viewer.model.document import Document


@dataclass(frozen=True, eq=False)
class Placed:
    name: str
    """That of its group of facets, which renaming the fracture leaves as it is."""
    shape: Crack
    outcome: Outcome
    step: Knife
    index: int
    """The place of that step in `recipe.steps`."""


def placed_cracks(document: Document) -> Iterator[Placed]:
    for index, step in enumerate(document.recipe.steps):
        if isinstance(step, Knife):
            for (name, shape), outcome in zip(step.cracks, step.outcomes, strict=True):
                yield Placed(name, shape, outcome, step, index)


def joined_names(document: Document) -> frozenset[str]:
    """The cracks that only continue an older fracture. Their groups are kept for loading and
    cutting them again, and are neither listed nor exported."""
    knives = (step for step in document.recipe.steps if isinstance(step, Knife))
    return frozenset(name for step in knives for name, _ in step.joins)


def crack_of(document: Document, row: int) -> Placed | None:
    """The crack that a fracture holds, whatever it has been renamed to."""
    others = {fracture.name for fracture in document.fractures} - {document.fractures[row].name}
    for crack in placed_cracks(document):
        if crack.name not in others:
            facets = facets_of(document.base, crack.name)
            if (document.fracture_of(facets) == row).any():
                return crack
    return None


def facets_of(base: Mesh, name: str) -> IntArray:
    """The facet ids of a crack, or none if a later step has done away with its group."""
    known = _known(base)
    if name not in known:
        try:
            known[name] = interior_facets(base, name)
        except MeshError:
            known[name] = NO_INDICES
    return known[name]


@derived
def _known(base: Mesh) -> dict[str, IntArray]:
    return {}
