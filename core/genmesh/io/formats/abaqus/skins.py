"""Elements on the facets of cells, such as a shell on a solid, which are divided with them."""

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray, mapped, set_keys, spans, stacked
from genmesh.base.wording import counted
from genmesh.io.contents import by_value, loop_type
from genmesh.io.elements import ElementType
from genmesh.io.formats.abaqus.families import node_order
from genmesh.io.formats.abaqus.roster import Roster
from genmesh.io.formats.abaqus.tables import Table
from genmesh.io.node_orders import between
from genmesh.mesh import shapes


class Skins:
    def __init__(self, roster: Roster) -> None:
        self.roster, self.descent = roster, roster.descent
        self.changed = np.flatnonzero(roster.changed[roster.model.cell_elements])
        self.near = np.zeros(len(self.descent.old.points) + 1, bool)
        """The corners of the cells that were replaced."""
        self.near[self.descent.old.cells.table[self.changed]] = True
        self.near[-1] = False

    def divided(
        self, scope: int, table: Table, notes: list[str]
    ) -> list[tuple[ElementType, IntArray, IntArray]]:
        """The types, elements and nodes that replace some of a table's."""
        roster, kind, dim = self.roster, table.kind, self.roster.mesh.dim
        if not len(self.changed) or not kind or kind.shape.dim == dim:
            return []
        ordered = table.nodes[:, np.argsort(node_order(kind))[: kind.shape.corners]]
        corners = roster.model.nodes_of(scope, ordered)
        rows = np.flatnonzero(self.near[corners].all(axis=1))
        under = self._facets_under(corners[rows])
        if count := int(np.count_nonzero(under < 0)):
            notes.append(
                f"{counted(count, f'{table.type} element')} beside new cells cannot be divided "
                "with them, and will hold only the old nodes."
            )
        rows, under = rows[under >= 0], under[under >= 0]
        facets, among = self.descent.facet_children.of(under)
        rows, cells = rows[among], roster.mesh.cells
        roster.changed[table.ids[rows]] = True
        elements, blocks = roster.add_children(table.ids[rows]), []
        own, every = cells.facets.cell[facets], cells.facets.corners[facets]
        wanted = _directions(self.descent.old.points, corners[rows])
        for size, chosen in by_value((every >= 0).sum(axis=1)):
            places = every[chosen, :size]
            along = _directions(roster.mesh.points, cells.vertices[places]) * wanted[chosen]
            places = np.where(along.sum(axis=1, keepdims=True) < 0, places[:, ::-1], places)
            places = places - cells.offsets[own[chosen], None]
            nodes = np.take_along_axis(roster.cell_nodes[own[chosen]], places, axis=1)
            middles = self._middles(own[chosen], places)
            if kind.nodes > kind.shape.corners and (middles >= 0).all():
                nodes = np.hstack([nodes, middles])
            blocks.append(
                (ElementType(loop_type(size).shape, nodes.shape[1]), elements[chosen], nodes)
            )
        return blocks

    def _facets_under(self, corners: IntArray) -> IntArray:
        """A split facet of a replaced cell that has the corners of each row, or -1."""
        cells = self.descent.old.cells
        facets = spans(cells.facets.offsets, self.changed)[0]
        facets = facets[self.descent.facet_children.counts[facets] > 0]
        keys = set_keys(stacked([cells.facet_vertices(facets), corners]))
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        found = first[which[len(facets) :]]
        return mapped(facets, np.where(found < len(facets), found, -1))

    def _middles(self, cells: IntArray, places: IntArray) -> IntArray:
        """The node in the middle of each edge of a facet, given by places in a cell, or -1."""
        ends = places[:, :1] if places.shape[1] == 2 else places
        following = np.roll(places, -1, axis=1)[:, : ends.shape[1]]
        found, nodes = np.full(ends.shape, -1), self.roster.cell_nodes
        for code, chosen in by_value(self.roster.mesh.cells.kinds[cells].astype(np.int64)):
            shape, columns = shapes.SHAPES[code], np.full((8, 8), -1)
            for column, edge in enumerate(between(shape.name), shape.corners):
                if len(edge) == 2 and column < nodes.shape[1]:
                    columns[edge, edge[::-1]] = column
            own = columns[ends[chosen], following[chosen]]
            found[chosen] = np.where(own < 0, -1, nodes[cells[chosen, None], own])
        return found


def _directions(points: FloatArray, corners: IntArray) -> FloatArray:
    """Along each segment, or normal to each polygon."""
    ends = points[corners] - points[corners[:, :1]]
    if corners.shape[1] == 2:
        return ends[:, 1]
    return np.asarray(np.cross(ends, np.roll(ends, -1, axis=1)).sum(axis=1))
