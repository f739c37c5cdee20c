"""The generalized boundary (Definition 3.3 of "Fractured meshes")."""

from genmesh.base.arrays import NO_INDICES, IntArray, equal_pairs
from genmesh.mesh.cells import Cells
from genmesh.mesh.topology.components import subfacet_components
from genmesh.mesh.topology.pairing import twins_of_pairs


def boundary_cells(cells: Cells, twin: IntArray, facets: IntArray) -> tuple[Cells, IntArray]:
    """Some unpaired split facets as cells, in the order given, and the pairing among them.

    The cells round a ridge form a chain with an unpaired facet at each end (Lemma 3.1). That
    chain is a generalized ridge, so neighbours are the two facets that hold the same one.
    """
    rows = cells.facet_vertices(facets)
    boundary = Cells.of_rows(cells.dim - 1, rows)
    if cells.dim < 2 or not len(facets):
        return boundary, NO_INDICES
    labels = subfacet_components(cells, twin, cells.dim - 2)
    members = cells.facet_members(cells.dim - 2)[facets]
    # Member i of a facet starts at its corner i, and so does a facet of a cell in any dimension.
    ridges = labels[members[members >= 0][boundary.facets.corners[:, 0]]]
    return boundary, twins_of_pairs(len(ridges), *equal_pairs(ridges))
