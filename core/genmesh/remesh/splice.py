"""Puts new cells in the place of a few old ones, leaving all others where they are."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from genmesh.base.arrays import (
    NO_INDICES,
    BoolArray,
    FloatArray,
    IntArray,
    equal_pairs,
    mapped,
    offsets_of,
    set_keys,
    spans,
)
from genmesh.errors import MeshError
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.map import MeshMap, carry
from genmesh.mesh.mesh import Mesh


class Mismatch(MeshError):
    """The new cells do not fit together."""


@dataclass(frozen=True, eq=False)
class Splice:
    """A local change. Its vertex ids are the old ones, and go on from there for added points."""

    gone: IntArray
    """The old cells that go. The first new cells take their places, in this order."""
    cells: Cells
    parents: IntArray
    parent_facets: IntArray
    points: FloatArray
    """The points that have moved, then those that are added."""
    weights: sparse.csr_array
    """The same, as means of old points."""
    groups: dict[Group, IntArray]
    """The members of the groups of facets, edges and points that have changed."""
    moved: IntArray = field(default_factory=lambda: NO_INDICES)
    dropped: IntArray = field(default_factory=lambda: NO_INDICES)
    """The old points that go."""
    nested: bool = True
    """Whether each cell lies wholly in its parent. Adjacency then owes nothing to shared points."""


def spliced(old: Mesh, change: Splice) -> MeshMap:
    """The map of a local change to a first-order mesh. It sorts only what has changed."""
    count, added = len(old.points), len(change.points) - len(change.moved)
    order = refilled(count, change.dropped, added)
    index = np.full(count + added, -1)
    index[order] = np.arange(len(order))
    rows = np.r_[np.arange(count), count + len(change.moved) + np.arange(added)]
    rows[change.moved] = count + np.arange(len(change.moved))
    points = np.vstack([old.points, change.points]).take(rows[order], axis=0)
    weights = sparse.vstack([sparse.eye_array(count, format="csr"), change.weights], format="csr")
    if len(change.moved) or len(change.dropped):
        weights = weights[rows[order]]

    slots = refilled(len(old), change.gone, len(change.cells))
    cells, twin, parent_facets = _joined(old, change, slots)
    if len(change.dropped):
        cells = cells.with_vertices(index.take(cells.vertices))
    parents = np.r_[np.arange(len(old)), change.parents][slots]
    groups = {
        group: Group(group.name, group.dim, mapped(index, members), group.number)
        for group, members in change.groups.items()
    }
    bare = MeshMap(Mesh(points, cells, twin), parents, parent_facets, index[:count], weights)
    return carry(old, bare, intact=slots < len(old), groups=groups)


def refilled(count: int, holes: IntArray, added: int) -> IntArray:
    """The order of some old things and added ones, once the last have filled the holes."""
    order, filled = np.arange(count + added - min(added, len(holes))), holes[:added]
    order[count:] += len(filled)
    order[filled] = count + np.arange(len(filled))
    if len(left := holes[added:]):
        end = count - len(left)
        order[left[left < end]] = order[np.setdiff1d(np.arange(end, count), left)]
        return order[:end]
    return order


def marked(count: int, chosen: IntArray) -> BoolArray:
    """A mask of some indices."""
    mask = np.zeros(count, bool)
    mask[chosen] = True
    return mask


def touching(cells: Cells, points: BoolArray) -> IntArray:
    """The cells with a corner among some points. It builds no table on the mesh."""
    corners = np.flatnonzero(points.take(cells.vertices))
    if len(cells.shapes) == 1 and cells.shapes[0].corners:
        return np.flatnonzero(marked(len(cells), corners // cells.shapes[0].corners))
    return np.flatnonzero(marked(len(cells), cells.corner_cells[corners]))


def _joined(old: Mesh, change: Splice, slots: IntArray) -> tuple[Cells, IntArray, IntArray]:
    """The cells in their new order, their pairing, and their parent facets."""
    new, count = change.cells, len(old.uncut_twin)
    inner, skin, beyond = _pairs(old, change)
    shape = old.cells.shapes[0]
    if {*old.cells.shapes, *new.shapes} == {shape} and shape.is_simplex and len(slots) >= len(old):
        # No old facet moves, so the long arrays are copied and not gathered.
        size, grown = shape.corners, (len(slots) - len(old)) * shape.corners
        places = np.r_[change.gone, np.arange(len(old), len(slots))]
        at = (places[:, None] * size + np.arange(size)).ravel()
        vertices, twin = (np.pad(a, (0, grown)) for a in (old.cells.vertices, old.uncut_twin))
        parent_facets = np.arange(count + grown)
        vertices[at], parent_facets[at] = new.vertices, change.parent_facets
        twin[at] = mapped(at, inner)
        twin[at[skin]], twin[beyond] = beyond, at[skin]
        kinds = np.full(len(slots), shape.code, np.uint8)
        return (
            Cells(new.dim, kinds, vertices, np.arange(len(slots) + 1) * size),
            twin,
            parent_facets,
        )
    twin = np.r_[old.uncut_twin, np.where(inner < 0, -1, count + inner)]
    twin[count + skin], twin[beyond] = beyond, count + skin
    sizes = np.r_[np.diff(old.cells.facets.offsets), np.diff(new.facets.offsets)]
    facets = spans(offsets_of(sizes), slots)[0]
    index = np.full(len(twin), -1)
    index[facets] = np.arange(len(facets))
    parent_facets = np.r_[np.arange(count), change.parent_facets][facets]
    return Cells.joined([old.cells, new]).take(slots), mapped(index, twin[facets]), parent_facets


def _pairs(old: Mesh, change: Splice) -> tuple[IntArray, IntArray, IntArray]:
    """The twins among the new split facets; those that face an old cell; and their twins there."""
    cells, within = change.cells, change.parent_facets
    across = mapped(old.uncut_twin, within)
    size = old.dim + 1 if old.cells.shapes[0].is_simplex and len(old.cells.shapes) == 1 else 0
    beyond = across // size if size else old.cells.facets.cell[across]
    on_skin = (across >= 0) & ~marked(len(old), change.gone)[beyond]
    inner = np.flatnonzero(~on_skin & ((within < 0) | (across >= 0)))
    keys = set_keys(cells.facets.corners[inner], cells.vertices)
    first, second = equal_pairs(keys)
    if 2 * len(first) < len(inner) and change.nested:
        # Cells repeat. Only facets in one parent, or in one pair of parent facets, can pair.
        inside = len(old.uncut_twin) + change.parents[cells.facets.cell]
        place = np.where(within < 0, inside, np.minimum(within, across))[inner]
        first, second = equal_pairs(place * len(keys) + np.unique(keys, return_inverse=True)[1])
    if 2 * len(first) < len(inner):
        raise Mismatch("The new cells do not fit together. Do cells of the mesh overlap there?")
    twin = np.full(len(within), -1)
    twin[inner[first]], twin[inner[second]] = inner[second], inner[first]
    return twin, np.flatnonzero(on_skin), across[on_skin]
