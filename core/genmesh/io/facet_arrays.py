"""The values that a file gives to its facet elements, such as a fracture's permeability."""

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, distinct, positions, set_keys, stacked
from genmesh.io.contents import Block, Contents, joined
from genmesh.mesh.cells import Cells
from genmesh.mesh.source import FacetArray
from genmesh.mesh.topology.pairing import find_facets


def facet_arrays(
    contents: Contents, lower: list[Block], cells: Cells
) -> tuple[tuple[FacetArray, ...], BoolArray]:
    """The arrays, and which elements have all their values in them."""
    held = np.zeros(contents.count, bool)
    blocks = [block for block in lower if block.type.shape.dim == cells.dim - 1]
    ids = joined([block.ids for block in blocks])
    held[ids] = True
    given = list(contents.arrays.on_some(held))
    held[:] = False
    if not given:
        return (), held
    rows = stacked([block.nodes[:, : block.type.shape.corners or None] for block in blocks])
    facets = distinct(find_facets(cells, rows)[0])
    both = set_keys(stacked([rows, cells.facet_vertices(facets)]))
    key_of, keys = np.zeros(contents.count, np.int64), both[len(rows) :]
    key_of[ids], arrays, clashing = both[: len(rows)], [], []
    for name, places, values in given:
        own, first, which = np.unique(key_of[places], return_index=True, return_inverse=True)
        found: IntArray = positions(own, keys)
        held[places[np.isin(key_of[places], keys)]] = True
        if not np.array_equal(values, values[first][which], equal_nan=True):
            clashing.append(name)
        if (on := found >= 0).any():
            arrays.append(FacetArray(name, facets[on], values[first[found[on]]]))
    contents.arrays.skip("all but the first value on a facet that is listed twice", clashing)
    return tuple(arrays), held
