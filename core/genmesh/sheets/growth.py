"""One sheet, grown from one of its edges (Algorithm 6) and directed on the way (Algorithm 9)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.mesh.topology.components import doubled_links
from genmesh.sheets.boxes import crossed_edges
from genmesh.sheets.classes import Sheets


@dataclass(frozen=True, eq=False)
class Growth:
    """Arrays with a row for each crossing of a sheet."""

    crossings: IntArray
    steps: IntArray
    """The step, from 1, at which the sheet reaches each."""
    flipped: BoolArray
    """Whether the direction that arrives there is against its axis."""
    edges: IntArray
    """The generalized edges of each, shape (crossings, k)."""
    rising: BoolArray
    """Whether it directs each of those from the lower vertex id to the higher."""

    def arrows(self, step: int) -> tuple[IntArray, BoolArray]:
        """The directed edges after some steps, as flat indices into `edges`, and which clash.

        An edge that has been given both directions is listed twice.
        """
        reached = np.flatnonzero(np.repeat(self.steps <= step, self.edges.shape[1]))
        keys = 2 * self.edges.ravel()[reached] + self.rising.ravel()[reached]
        keys, first = np.unique(keys, return_index=True)
        return reached[first], np.isin(keys ^ 1, keys)


def grow(sheets: Sheets, crossing: int, edge: int = 0) -> Growth:
    """The growth of a sheet from one of the edges of one of its crossings."""
    mesh, labels = sheets.mesh, sheets.labels.ravel()
    crossings = np.flatnonzero(labels == labels[crossing])
    split, ends = (table[crossings] for table in crossed_edges(mesh.cells, sheets.boxes))
    edges, rising = mesh.subfacets(1).labels[split], ends[..., 0] < ends[..., 1]
    # The nodes are the crossings and then their edges, each with both of its directions.
    nodes = len(crossings) + np.unique(edges.ravel(), return_inverse=True)[1]
    owners = np.arange(edges.size) // edges.shape[1]
    links, count = doubled_links(owners, nodes, ~rising.ravel()), 2 * int(nodes.max() + 1)
    graph = sparse.csr_array((np.ones(len(links[0])), links), (count, count))
    seed = int(np.searchsorted(crossings, crossing)) * edges.shape[1] + edge
    start = 2 * nodes[seed] + (not rising.ravel()[seed])
    along, against = dijkstra(graph, False, start, unweighted=True).reshape(-1, 2).T
    along, against = along[: len(crossings)], against[: len(crossings)]
    steps, flipped = (np.minimum(along, against).astype(np.int64) + 1) // 2, against < along
    return Growth(crossings, steps, flipped, edges, rising ^ flipped[:, None])
