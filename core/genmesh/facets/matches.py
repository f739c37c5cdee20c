"""The facets that lie where the elements of another mesh do."""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, set_keys, stacked
from genmesh.errors import MeshError
from genmesh.facets.tables import whole_facets
from genmesh.geometry.measures import facet_centres, lengths, row_centres, row_sizes
from genmesh.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Nearest:
    """For each element of another mesh, the facet nearest it."""

    points: FloatArray
    rows: IntArray
    """The elements, as padded rows of those points."""
    facets: IntArray
    misfits: FloatArray
    """How far the corners of the two are apart at most, in edge lengths of the facet."""


def nearest_facets(base: Mesh, other: Mesh) -> Nearest:
    from scipy.spatial import KDTree

    rows, facets = _elements(base, other), whole_facets(base)
    tree = KDTree(facet_centres(base, facets), balanced_tree=False)
    facets = facets[tree.query(row_centres(other.points, rows))[1]]
    own = base.cells.facet_vertices(facets)
    apart = lengths(other.points[rows][:, :, None] - base.points[own][:, None])
    apart[(rows < 0)[:, :, None] | (own < 0)[:, None]] = np.inf
    gaps = np.maximum(
        apart.min(axis=2).max(axis=1, where=rows >= 0, initial=0),
        apart.min(axis=1).max(axis=1, where=own >= 0, initial=0),
    )
    sizes = row_sizes(base.points, own)
    misfits = np.divide(gaps, sizes, out=np.full(len(gaps), np.inf), where=sizes > 0)
    return Nearest(other.points, rows, facets, misfits)


def _elements(base: Mesh, other: Mesh) -> IntArray:
    """The cells of a mesh of facets. Of a mesh like `base`, its cuts or else its facet groups."""
    if other.dim == base.dim - 1:
        return other.cells.table
    if other.dim == base.dim and len(other.cut_facets):
        return other.cells.facet_vertices(other.cut_facets)
    groups = [group.members for group in other.groups if group.dim == base.dim - 1]
    if not len(rows := stacked(groups)):
        wanted = "faces" if base.dim == 3 else "edges"
        raise MeshError(
            f"The second mesh has no {wanted} to match: its cells have dimension {other.dim}, "
            f"and none of its groups holds {wanted}."
        )
    return rows[np.sort(np.unique(set_keys(rows), return_index=True)[1])]
