"""Every finding about a mesh, with what it means."""

from collections.abc import Callable, Iterator

import numpy as np

from genmesh.base.arrays import flattened
from genmesh.checks.distortion import degenerate_cells, dented_cells, turned_cells
from genmesh.checks.finding import Finding, Places, gathered, singly
from genmesh.checks.point_contacts import point_contacts
from genmesh.checks.points import coincident_points, unused_points
from genmesh.checks.repeats import repeated_cells
from genmesh.fracture.counts import branching
from genmesh.fracture.sides import unopened_facets
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology import axioms
from genmesh.mesh.topology.components import lowest_members
from genmesh.progress import Progress, silent

_AXIOMS = {
    axioms.EXISTS: (
        "missing_twins",
        "Links to nothing",
        "These name a cell or a facet that does not exist, or only one of the two.",
    ),
    axioms.SINGLE: ("several_twins", "Several twins", "Two or more links end at each of these."),
    axioms.MUTUAL: (
        "one_way_links",
        "One-way links",
        "These name a twin that does not name them back.",
    ),
    axioms.ALIKE: (
        "mismatched_twins",
        "Mismatched twins",
        "These name a twin that lies on other vertices.",
    ),
    axioms.APART: ("self_links", "Links to the same cell", "These name a facet of their own cell."),
}


def findings(mesh: Mesh, progress: Progress = silent) -> tuple[Finding, ...]:
    """What is or may be wrong, the gravest first. A sound mesh has no findings."""
    if not len(mesh) or not mesh.dim:
        return ()
    steps: dict[str, Callable[[Mesh], Iterator[Finding]]] = {
        "Adjacency": _of_adjacency,
        "Cells": _of_cells,
        "Points": _of_points,
        "Fracture": _of_fracture,
    }
    found: list[Finding] = []
    for done, (step, search) in enumerate(steps.items()):
        progress(done / len(steps), step)
        found += filter(len, search(mesh))
    return tuple(found)


def _of_adjacency(mesh: Mesh) -> Iterator[Finding]:
    for violation in mesh.source.violations:
        kind, title, detail = _AXIOMS[violation.rule]
        meaning = f"Broken axiom: {violation.rule.lower()}. {detail} Such links are left out."
        places = flattened(np.column_stack([violation.facets, violation.others]))
        yield Finding(kind, title, meaning, "facet", *places, axiom=True)
    yield Finding(
        "branching_facets",
        "Branching facets",
        "Three or more cells share each of these, so none is a neighbour of another there. That "
        "is normal where screens or wires meet. In a domain it means that cells overlap.",
        "facet",
        *singly(branching(mesh)),
    )


def _of_cells(mesh: Mesh) -> Iterator[Finding]:
    base = mesh.uncut
    yield Finding(
        "degenerate_cells",
        "Degenerate cells",
        f"These have no {('length', 'area', 'volume')[mesh.dim - 1]} or use a vertex twice, so "
        "their element matrices are singular. Only cohesive elements are meant to be flat.",
        "cell",
        *singly(np.flatnonzero(degenerate_cells(base))),
    )
    yield Finding(
        "collapsed_cells",
        "Collapsed cells",
        "The file has cells on these points that repeat a node and so lose a dimension. They are "
        "left out of the mesh.",
        "point",
        *flattened(mesh.source.collapsed),
    )
    inverted = turned_cells(base)
    cause = (
        "Every cell lists its corners in mirrored order, so its Jacobian is negative."
        if inverted.all()
        else "These are turned against the rest: their corners run the other way round, or the "
        "mesh folds over there. Their Jacobians or normals have the other sign."
    )
    yield Finding(
        "inverted_cells",
        "Inverted cells",
        f"{cause} Corner order changes no result here, but many solvers refuse it.",
        "cell",
        *singly(np.flatnonzero(inverted)),
    )
    yield Finding(
        "inverted_corners",
        "Inverted corners",
        "These cells are dented or twisted, so that the Jacobian of their map from the reference "
        "cell changes sign at a corner.",
        "cell",
        *singly(dented_cells(base)),
    )
    yield Finding(
        "repeated_cells",
        "Repeated cells",
        "These have the same vertices and are not the two sides of an inflation, so the space "
        "that they fill counts more than once.",
        "cell",
        *repeated_cells(base),
    )


def _of_points(mesh: Mesh) -> Iterator[Finding]:
    yield Finding(
        "coincident_points",
        "Coincident points",
        "Several points lie at each of these places, and cells do not join through them. Either "
        "parts were never merged, or the mesh is already split along a fracture.",
        "point",
        *coincident_points(mesh.uncut),
    )
    yield Finding(
        "unused_points",
        "Unused points",
        "No cell and no group uses these. They do no harm here, but give empty rows to a solver "
        "that has an unknown at every point.",
        "point",
        *singly(unused_points(mesh.uncut)),
    )


def _of_fracture(mesh: Mesh) -> Iterator[Finding]:
    contact = (
        "The fracture touches itself or the outer boundary at just a vertex. Some"
        if mesh.dim == 3
        else "The surface touches itself at just a vertex. If it is a screen in a volume, some"
    )
    yield Finding(
        "point_contacts",
        "Point contacts",
        f"{contact} P1 functions on the two-sided boundary are then the trace of none in the "
        "volume (Theorem 5.5 of “Fractured meshes”).",
        "point",
        *singly(point_contacts(mesh)),
    )
    if not len(mesh.cut_facets):
        return
    yield Finding(
        "unopened_facets",
        "Cuts that split no vertex",
        "The cells on the two sides of these cut facets still join round every vertex, so P1 "
        "elements cannot jump there. Cut more facets, or refine the mesh.",
        "facet",
        *singly(mesh.cut_facets[unopened_facets(mesh)]),
    )
    yield Finding(
        "loose_pieces",
        "Pieces cut loose",
        "The fracture parts these from the largest piece of their body. Each moves freely, and "
        "adds a zero eigenvalue, unless a boundary condition holds it.",
        "cell",
        *loose_pieces(mesh),
    )


def loose_pieces(mesh: Mesh) -> Places:
    """The cells of each piece but the largest that the cuts make of a piece of the uncut mesh."""
    pieces = mesh.pieces()
    by_size = np.argsort(-np.bincount(pieces), stable=True)
    bodies = mesh.uncut.pieces()[lowest_members(pieces)]
    loose = np.ones(len(bodies), bool)
    loose[by_size[np.unique(bodies[by_size], return_index=True)[1]]] = False
    cells = np.flatnonzero(loose[pieces])
    return gathered(cells, pieces[cells])
