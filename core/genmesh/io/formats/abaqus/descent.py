"""What has become of a deck's nodes, elements and faces in the mesh as it is now."""

from functools import cached_property

import numpy as np
from scipy import sparse

from genmesh.base.arrays import NO_INDICES, IntArray, distinct, mapped, owners, spans, stacked
from genmesh.errors import MeshError
from genmesh.io.elements import element_type
from genmesh.io.formats.abaqus.model import model_of, node_rows
from genmesh.io.node_orders import between
from genmesh.mesh.deck import Changes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.node_sets import covered


class UnfitDeckError(MeshError):
    """The mesh has changed in a way that its deck cannot follow. It says how, as a clause."""


class Places:
    """The places at which each of `count` labels stands. A label of -1 is passed over."""

    def __init__(self, labels: IntArray, count: int) -> None:
        self._order = np.argsort(labels, stable=True)
        self._offsets = np.searchsorted(labels[self._order], np.arange(count + 1))
        self.counts = np.diff(self._offsets)

    def of(self, labels: IntArray) -> tuple[IntArray, IntArray]:
        """The places, label after label, and for each its row in `labels`."""
        places, offsets = spans(self._offsets, labels)
        return self._order[places], owners(offsets)


class Descent:
    def __init__(self, mesh: Mesh) -> None:
        deck = mesh.source.deck
        assert deck
        self.mesh, self.model = mesh, model_of(deck)
        self.old = old = self.model.mesh
        count, facets = len(old.points), len(old.uncut_twin)
        same = Changes(np.arange(count), sparse.eye_array(count, format="csr"), np.arange(facets))
        self.changes = changes = deck.changes or same
        self.parents = self.model.cells.find(mesh.source.file_elements(len(mesh)))
        if (
            (mesh.dim, len(mesh.points), count) != (old.dim, *changes.weights.shape)
            or len(changes.parent_facets) != len(mesh.uncut_twin)
            or changes.parent_facets.max() >= facets
            or self.parents.min() < 0
        ):
            raise UnfitDeckError("the cells no longer descend from its elements")
        self.rows, self.old_rows = node_rows(mesh), node_rows(old)
        both = stacked([self.rows, mapped(changes.kept, self.old_rows[self.parents])])
        only = np.bincount(self.parents)[self.parents] == 1
        only &= (self.rows >= 0).sum(axis=1) == (self.old_rows >= 0).sum(axis=1)[self.parents]
        self.intact = only & (both[: len(mesh)] == both[len(mesh) :]).all(axis=1)
        """Whether each cell is its element still."""
        self._follow_nodes()

    def _follow_nodes(self) -> None:
        # One more entry answers for the -1 that pads a row.
        was_used, used = (np.zeros(len(m.points) + 1, bool) for m in (self.old, self.mesh))
        was_used[self.old_rows], used[self.rows], used[-1] = True, True, False
        kept, was_used = self.changes.kept, was_used[:-1]
        self.points = np.where(was_used & used[kept], kept, -1)
        """The point that each node is. It is -1 for one that no cell had, or that has gone."""
        self.gone = was_used & (self.points < 0)
        self.former = np.full(len(self.mesh.points), -1)
        """The node that each point is, or the first of those that were welded."""
        nodes = np.flatnonzero(self.points >= 0)[::-1]
        self.former[self.points[nodes]] = nodes
        self.added = np.flatnonzero(used[:-1] & (self.former < 0))
        self.moved = np.zeros(len(self.mesh.points), bool)
        """Which points are nodes that have moved."""
        known = np.flatnonzero(self.former >= 0)
        self.moved[known] = (self.mesh.points[known] != self.old.points[self.former[known]]).any(1)
        self.heirs = self.points.copy()
        """As `points`, with the nearest point for each node that has gone."""
        if self.gone.any():
            from scipy.spatial import KDTree

            near = np.flatnonzero(used)
            found = KDTree(self.mesh.points[near]).query(self.old.points[self.gone])[1]
            self.heirs[self.gone] = near[found]

    def gained(self, nodes: IntArray) -> IntArray:
        """The new points on the edges, faces and cells that some nodes stand for."""
        if not len(self.added) or len(nodes) < 2:
            return NO_INDICES
        found = np.flatnonzero(covered(self.old, nodes, self._supports))
        # A set that lacks the middle of an edge does not stand for that edge.
        lacking = np.diff(self._to_corners.indptr) > 1
        lacking[nodes] = False
        if len(found) and lacking.any():
            middles = self._to_corners[np.flatnonzero(lacking)]
            shared = (self._supports[found] @ middles.T).tocoo()
            found = np.delete(found, shared.row[shared.data == np.diff(middles.indptr)[shared.col]])
        return self.added[found]

    def carried(self, nodes: IntArray) -> IntArray:
        """The points that a set of nodes has become, ascending."""
        gained = self.gained(nodes)
        own = (self.points if len(gained) else self.heirs)[nodes]
        return distinct(np.r_[own[own >= 0], gained])

    def facets_on(self, elements: IntArray, sides: IntArray) -> tuple[IntArray, IntArray]:
        """The split facets within a side of each of some elements, and the row that each is for."""
        cells = self.model.element_cells[elements]
        rows = np.flatnonzero((cells >= 0) & (sides > 0))
        facets, offsets = spans(self.old.cells.facets.offsets, cells[rows])
        rows = rows[owners(offsets)]
        meant = self.model.sides_of(facets) == sides[rows]
        children, among = self.facet_children.of(facets[meant])
        return children, rows[meant][among]

    @cached_property
    def facet_children(self) -> Places:
        return Places(self.changes.parent_facets, len(self.old.uncut_twin))

    @cached_property
    def _to_corners(self) -> sparse.csr_array:
        """For each node, a 1 at the corners that it lies between, or at itself."""
        cells, count = self.old.cells, len(self.old.points)
        plain = np.ones(count, bool)
        nodes, corners = [], []
        for part in self.old.source.extra_nodes:
            places = between(element_type(part.type).shape.name)
            for column, place in zip(part.nodes.T, places, strict=False):
                plain[column] = False
                nodes.append(np.repeat(column, len(place)))
                corners.append(cells.vertices[cells.offsets[part.cells, None] + place].ravel())
        plain[cells.used_vertices] = True
        row, column = (np.concatenate([np.flatnonzero(plain), *own]) for own in (nodes, corners))
        table = sparse.csr_array((np.ones(len(row)), (row, column)), (count, count))
        return (table != 0).astype(np.float64)

    @cached_property
    def _supports(self) -> sparse.csr_array:
        """For each added point, a 1 at the corners of the old edge, face or cell that it is on."""
        return (abs(self.changes.weights[self.added]) @ self._to_corners != 0).astype(np.float64)
