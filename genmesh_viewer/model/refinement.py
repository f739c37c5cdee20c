"""Refinement as an edit of the document."""

from dataclasses import replace

from genmesh import Mesh, MeshError
from genmesh.base.caching import derived
from genmesh.mesh.map import MeshMap
from genmesh.remesh.uniform import check_refinable, refine
from genmesh_viewer.model.controls import Button
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.names import cells_text
from genmesh_viewer.model.state import Job, State, Task


def refined(document: Document, refinement: MeshMap, edit: str = "refine") -> Document:
    """The document on a refinement of its base, its fractures carried over."""
    fractures = tuple(
        replace(fracture, facets=refinement.children_of_facets(fracture.facets))
        for fracture in document.fractures
    )
    return replace(document, base=refinement.mesh.uncut, fractures=fractures, edit=edit)


@derived
def can_refine(base: Mesh) -> bool:
    """Whether refining an uncut mesh is worth offering."""
    try:
        check_refinable(base, 1)
    except MeshError:
        return False
    return True


def refining(state: State) -> Task:
    base = state.document.base
    check_refinable(base, 1)

    def finish(state: State, refinement: MeshMap) -> State:
        if state.document.base is not base:
            return state.saying("The mesh changed while it was being refined. Refine it again.")
        state = state.edited(refined(state.document, refinement))
        return state.saying(f"Refined into {cells_text(state.mesh)}.")

    return Task(Job("Refining", refine, (base,)), finish, replaces_mesh=True)


REFINE = Button("Refine the mesh", "Halve every edge, keeping the fractures and groups", refining)
