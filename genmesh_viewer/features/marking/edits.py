"""Edits of the fracture, with what there is to say about them."""

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, positions, set_keys
from genmesh.base.wording import counted
from genmesh.fracture.counts import branching
from genmesh.fracture.sides import unopened_facets
from genmesh.mesh import shapes
from genmesh_viewer.model.names import facet_name, facet_noun
from genmesh_viewer.model.state import State


def why_uncuttable(base: Mesh, facet: int) -> str:
    """Why a split facet cannot be cut, or nothing if it can."""
    if base.twin[facet] >= 0:
        return ""
    keys = set_keys(base.cells.facet_vertices(np.r_[facet, branching(base)]))
    if keys[0] in keys[1:]:
        return "three or more cells branch there, so it joins none of them"
    advice = " (move the plane to reach those inside)" if base.dim == 3 else ""
    return f"it is on the outer boundary, with no second cell to part from{advice}"


def toggle_facet(state: State, facet: int) -> State:
    """Cut a split facet, or uncut it if it is cut."""
    if reason := why_uncuttable(state.document.base, facet):
        return state.saying(f"This {facet_noun(state.mesh)} cannot be cut: {reason}.")
    facets = np.array([facet])
    return mark(state, facets, erase=bool(state.document.mesh.is_cut(facets)[0]))


def mark(state: State, facets: IntArray, *, erase: bool = False) -> State:
    """Cut or uncut some split facets in one undo step, and say what came of it."""
    document = state.document.unmarked(facets) if erase else state.document.marked(facets)
    if document is state.document:
        return state.saying(f"There was nothing to {'uncut' if erase else 'cut'} there.")
    before, after = state.mesh, document.mesh
    changed = np.setxor1d(before.cut_facets, after.cut_facets, assume_unique=True)
    one = len(changed) == 1
    what = facet_name(after, changed[0]) if one else counted(len(changed), "facet")
    gained = len(after.subfacets(0)) - len(before.subfacets(0))
    notice = f"{'Uncut' if erase else 'Cut'} {what}"
    if gained:
        more = "more" if gained > 0 else "fewer"
        notice += (
            f": {abs(gained):,} {more} generalized {'vertex' if abs(gained) == 1 else 'vertices'}."
        )
    elif (
        not erase
        and len(changed)
        and unopened_facets(after)[positions(after.cut_facets, changed)].all()
    ):
        notice += (
            ". No vertex split, because the cells still join round each of "
            f"{'its' if one else 'their'} vertices. Cut {'its neighbours' if one else 'further'} "
            "to split one"
        )
        general = shapes.POLYHEDRON in after.cells.shapes
        notice += "." if general else ", or refine the mesh (Ctrl+R)."
    else:
        notice += "."
    return state.edited(document).saying(notice)
