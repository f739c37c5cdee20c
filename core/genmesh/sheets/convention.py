"""A check of the paper's convention that shares nothing with the search for sheets."""

import numpy as np

from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh

# Tail and head of each split edge of a cell, in the order of those edges.
_ARROWS = {
    shapes.QUAD: np.array([(0, 1), (1, 2), (3, 2), (0, 3)]),
    shapes.HEXAHEDRON: np.array(shapes.HEXAHEDRON.edges),
}


def is_consistent(mesh: Mesh) -> bool:
    """Whether all quads or hexes round each generalized edge give it the same direction.

    A quad directs its edges 0→1, 3→2, 0→3 and 1→2. A hex does so on its bottom and on its top,
    and directs the other four upward.
    """
    for shape, cells, corners in mesh.cells.blocks():
        if shape in _ARROWS:
            edges = mesh.subfacets(1)
            labels = edges.labels[edges.offsets[cells, None] + np.arange(len(_ARROWS[shape]))]
            tails = mesh.cells.vertices[corners[:, _ARROWS[shape][:, 0]]]
            agreed = np.empty(len(edges), np.int64)
            agreed[labels] = tails
            return bool((agreed[labels] == tails).all())
    return True
