"""Choosing the plus side of a fracture."""

from dataclasses import replace

from genmesh import MeshError
from genmesh.fracture.sides import undecided_count
from genmesh.mesh.plus_side import PlusSide, checked_toward
from genmesh_viewer.model.document import Document


def with_plus_side(document: Document, name: str, toward: str) -> Document:
    """With a fracture's plus side in a region, facing a direction, or else automatic."""
    names, base = [fracture.name for fracture in document.fractures], document.base
    if name not in names:
        known = ", ".join(f"'{own}'" for own in names)
        raise MeshError(f"There is no fracture '{name}'. The fractures are {known}.")
    fracture = document.fractures[index := names.index(name)]
    if toward == fracture.plus:
        return document
    if toward:
        side = PlusSide(fracture.facets, checked_toward(base.groups, base.dim, toward))
        if undecided_count(document.mesh, side) == len(fracture.facets) > 0:
            raise MeshError(f"'{toward}' does not tell the two sides of '{name}' apart.")
    edit = f"choose the plus side of {name}"
    return document.with_fracture(index, replace(fracture, plus=toward), edit)
