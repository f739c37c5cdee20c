"""The counts that describe a mesh and its fracture."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, distinct, positions, run_starts
from genmesh.base.caching import derived
from genmesh.mesh.groups import Group
from genmesh.mesh.incremental import Earlier, incremental
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.node_sets import spanned_facets
from genmesh.mesh.topology.components import cell_components, components, lowest_members
from genmesh.mesh.topology.pairing import branching_facets, find_facets


@derived
def split_vertices(mesh: Mesh) -> tuple[IntArray, IntArray]:
    """The vertices with several sides, ascending, and the number of sides of each."""
    further = mesh.generalized_vertices.further
    starts = np.flatnonzero(run_starts(further))
    return further[starts], np.diff(starts, append=len(further)) + 1


def side_counts(mesh: Mesh) -> dict[int, int]:
    """How many vertices have each number of sides."""
    _, sides = split_vertices(mesh)
    counts = np.bincount(sides, minlength=2)
    counts[1] = len(mesh.cells.used_vertices) - len(sides)
    return {int(k): int(counts[k]) for k in np.flatnonzero(counts)}


@derived
def piece_count(mesh: Mesh) -> int:
    """The number of connected pieces."""
    parted, labels, count = _fragments(mesh)
    if count == 1:
        return 1
    joined = parted[positions(mesh.cut_facets, parted) < 0]
    ends = labels[mesh.cells.facets.cell[[joined, mesh.uncut_twin[joined]]]]
    return int(components(count, *ends).max(initial=-1)) + 1


@incremental
def _fragments(
    mesh: Mesh, earlier: Earlier[tuple[IntArray, IntArray, int]] | None
) -> tuple[IntArray, IntArray, int]:
    """Some facet ids that include the cut ones, the piece of each cell were they all cut, and the
    number of those pieces. Uncutting changes none of this, and cutting seldom does."""
    if earlier:
        parted, labels, count = earlier.value
        more = distinct(np.r_[parted, mesh.cut_facets])
        # Where the cells round an edit are still joined as they were, so are all the others.
        local, twin, facets = mesh.uncut.part(cells := mesh.cells.around(earlier.touched))
        ids = np.minimum(facets, mesh.uncut_twin[facets])
        old, new = (
            cell_components(local, np.where(positions(cut, ids) < 0, twin, -1))
            for cut in (parted, more)
        )
        if np.array_equal(old, new):
            return more, labels, count
        # What no joined facet leads out of is a whole piece. The rest must not have come apart.
        leaving = (twin < 0) & (ids >= 0) & (positions(more, ids) < 0)
        leads_out = np.bincount(new[local.facets.cell[leaving]], minlength=new.max() + 1) > 0
        former = old[lowest_members(new)]
        if np.bincount(former[leads_out]).max(initial=0) <= 1:
            order = np.lexsort((~leads_out, former))
            freed = order[~run_starts(former[order])]
            places = positions(np.sort(freed), new)
            labels = labels.copy()
            labels[cells[places >= 0]] = count + places[places >= 0]
            return more, labels, count + len(freed)
    return mesh.cut_facets, mesh.pieces(), int(mesh.pieces().max(initial=-1)) + 1


@derived
def branching(mesh: Mesh) -> IntArray:
    """One split facet for each facet that three or more cells share with no pairing."""
    if mesh.uncut is not mesh:
        return branching(mesh.uncut)
    return branching_facets(mesh.cells, mesh.twin)


@dataclass(frozen=True, eq=False)
class FacetGroup:
    """A facet group as it lies in the mesh."""

    group: Group
    interior: IntArray
    """The facet ids of its elements that can be cut."""
    strays: int
    """How many of its elements are no facet of the mesh."""


@derived
def located_groups(mesh: Mesh) -> tuple[FacetGroup, ...]:
    """Every facet group of the mesh, located."""
    if mesh.uncut is not mesh:
        return located_groups(mesh.uncut)
    located = []
    for group in mesh.groups:
        if group.dim == mesh.dim - 1:
            found, known = find_facets(mesh.cells, group.members)
            located.append(FacetGroup(group, mesh.facet_ids(found), int((~known).sum())))
    return tuple(located)


@derived
def located_node_sets(mesh: Mesh) -> tuple[FacetGroup, ...]:
    """Every set of nodes, with the facets that it covers. On a curve they are facet groups."""
    if mesh.uncut is not mesh:
        return located_node_sets(mesh.uncut)
    sets = [group for group in mesh.groups if group.dim == 0 < mesh.dim - 1]
    spanned = ((group, spanned_facets(mesh, group.members.ravel())) for group in sets)
    return tuple(FacetGroup(g, NO_INDICES if found is None else found, 0) for g, found in spanned)


def enclosed_cells(base: Mesh, facets: IntArray) -> int:
    """How many cells have all of their facets among some facet ids."""
    table = base.cells.facets
    cells, counts = np.unique(table.cell[np.r_[facets, base.twin[facets]]], return_counts=True)
    return int((counts == table.offsets[cells + 1] - table.offsets[cells]).sum())
