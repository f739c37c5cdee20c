"""The nodes and elements of the deck that is written: those that it had, then new ones."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from genmesh.base.arrays import IntArray, distinct, mapped, owners, set_keys, spans, stacked
from genmesh.io import node_orders
from genmesh.io.contents import Block, by_value, joined
from genmesh.io.elements import ElementType
from genmesh.io.file_numbers import Numbering
from genmesh.io.formats.abaqus.descent import Descent, Places, UnfitDeckError
from genmesh.io.formats.abaqus.families import side_numbers, written_sides
from genmesh.io.output import Output
from genmesh.mesh import shapes

_MIRROR = node_orders.NodeOrder(
    corners={**node_orders.MIRROR.corners, "triangle": "021", "quad": "0321"}
)


class Register:
    """The scope and the number of each node, or of each element."""

    def __init__(self, scopes: IntArray, numbers: IntArray, highest: list[int]) -> None:
        self.scopes, self.numbers, self.known = scopes, numbers, len(numbers)
        self.highest, self._last = highest, list(highest)

    def add(self, scopes: IntArray) -> IntArray:
        """Some new ones, whose numbers follow the highest of their scope."""
        numbers = np.zeros(len(scopes), np.int64)
        for scope, chosen in by_value(scopes):
            numbers[chosen] = self._last[scope] + 1 + np.arange(len(chosen))
            self._last[scope] += len(chosen)
        self.scopes, self.numbers = np.r_[self.scopes, scopes], np.r_[self.numbers, numbers]
        return np.arange(len(self.numbers) - len(scopes), len(self.numbers))

    def taken(self, scope: int) -> range:
        """The numbers that new ones have got."""
        return range(self.highest[scope] + 1, self._last[scope] + 1)


class Roster:
    def __init__(self, descent: Descent, output: Output, calculix: bool) -> None:
        self.descent, self.output, self.calculix = descent, output, calculix
        self.model, self.mesh = model, mesh = descent.model, descent.mesh
        self.nodes = Register(
            model.node_scopes,
            model.node_numbers,
            [int(scope.node_numbers.max(initial=0)) for scope in model.scopes],
        )
        self.elements = Register(
            model.element_scopes,
            model.element_numbers,
            [int(joined([t.numbers for t in s.tables]).max(initial=0)) for s in model.scopes],
        )
        numbers = mesh.source.point_numbers
        numbers = np.arange(len(mesh.points)) if numbers is None else numbers
        raised = numbers + max(1 - numbers.min(), 0)
        self.output_points = Numbering(raised, "node").find(output.original)
        if (output.points != mesh.points[self.output_points]).any():
            raise UnfitDeckError("the sides are moved apart")
        ancestors = model.cell_elements[descent.parents]
        self._list_nodes(model.element_scopes[ancestors])
        self.element_parents = np.where(model.element_cells < 0, np.arange(self.elements.known), -1)
        """The deck's element that each is or descends from. It is -1 for one that has gone."""
        self.changed = model.element_cells >= 0
        """Whether each of the deck's elements is replaced."""
        self.changed[ancestors[descent.intact]] = False
        self.cell_elements = self.add_children(ancestors)

    def add_children(self, parents: IntArray) -> IntArray:
        """Elements in place of some of the deck's. The first child of each has its number."""
        later = np.ones(len(parents), bool)
        later[np.unique(parents, return_index=True)[1]] = False
        children = parents.copy()
        children[later] = self.add_elements(self.elements.scopes[parents[later]])
        self.element_parents[children] = parents
        return children

    def add_elements(self, scopes: IntArray) -> IntArray:
        self.element_parents = np.r_[self.element_parents, np.full(len(scopes), -1)]
        vars(self).pop("children", None)
        return self.elements.add(scopes)

    @cached_property
    def children(self) -> Places:
        return Places(self.element_parents, self.elements.known)

    def _list_nodes(self, cell_scopes: IntArray) -> None:
        descent, output, rows = self.descent, self.output, self._output_rows()
        scopes = np.full(len(output.points) + 1, -1)
        scopes[rows] = cell_scopes[:, None]
        scopes, points = scopes[:-1], self.output_points
        own = np.where(output.original == output.node_numbers, descent.former[points], -1)
        new = (own < 0) & (scopes >= 0)
        own[new] = self.nodes.add(scopes[new])
        self.output_nodes = own
        self.cell_nodes = mapped(own, rows)
        """The nodes of each cell in Gmsh's order, padded."""
        if ((self.nodes.scopes[self.cell_nodes] != cell_scopes[:, None]) & (rows >= 0)).any():
            raise UnfitDeckError("cells of different instances now share nodes")
        stays = mapped(descent.former, descent.points) == np.arange(len(descent.points))
        self.removed = (descent.heirs >= 0) & ~stays
        """Which of the deck's nodes are not written."""
        self.node_points = np.r_[np.where(stays, descent.points, -1), points[new]]
        self.copies = Places(self.node_points, len(self.mesh.points))
        self.split = mapped(self.copies.counts, descent.heirs) > 1
        """Which of the deck's nodes are now several."""

    def _output_rows(self) -> IntArray:
        """The output's cells, wound as in the mesh, since a shell's winding says where is up."""
        cells, count = self.mesh.cells, len(self.mesh)
        blocks = [block for block in self.output.blocks if block.ids[0] < count]
        tables = []
        for block in blocks:
            if block.ids[0] in self.output.layers:
                tables.append(self._as_read(block))
                continue
            corners = block.type.shape.corners
            points = self.output_points[block.nodes[:, :corners]]
            turned = (points != cells.table[block.ids, :corners]).any(axis=1)
            tables.append(block.nodes.copy())
            tables[-1][turned] = block.nodes[turned][:, _MIRROR.from_gmsh(block.type)]
        return stacked(tables)[np.argsort(joined([block.ids for block in blocks]))]

    def _as_read(self, block: Block) -> IntArray:
        """Cohesive cells with their nodes as in the mesh, which has no repeats at a front."""
        rows = self.descent.rows[block.ids]
        same = rows[:, :, None] == self.output_points[block.nodes][:, None, :]
        if (same.any(axis=2) != (rows >= 0)).any():
            raise UnfitDeckError("its elements of no thickness have nodes within that thickness")
        return np.where(rows < 0, -1, np.take_along_axis(block.nodes, same.argmax(axis=2), axis=1))

    def heirs(self, nodes: IntArray) -> tuple[IntArray, IntArray]:
        """Every copy of each of the deck's nodes, or of the nearest, and the row that it is for."""
        points = self.descent.heirs[nodes]
        placed, loose = np.flatnonzero(points >= 0), np.flatnonzero(points < 0)
        copies, rows = self.copies.of(points[placed])
        rows = np.r_[placed[rows], loose]
        order = np.argsort(rows, stable=True)
        return np.r_[copies, nodes[loose]][order], rows[order]

    def first_heirs(self, nodes: IntArray) -> IntArray:
        heirs, rows = self.heirs(nodes)
        return heirs[np.searchsorted(rows, np.arange(len(nodes)))]

    def carried(self, nodes: IntArray) -> IntArray:
        """What a set of the deck's nodes has become, ascending."""
        copies = self.copies.of(self.descent.carried(nodes))[0]
        return distinct(np.r_[copies, nodes[self.descent.heirs[nodes] < 0]])

    def by_type(self, cells: IntArray) -> Iterator[tuple[ElementType, IntArray]]:
        """Each type among some cells, and the rows that have it."""
        codes = self.mesh.cells.kinds[cells].astype(np.int64)
        for key, rows in by_value(codes * 64 + (self.cell_nodes[cells] >= 0).sum(axis=1)):
            yield ElementType(shapes.SHAPES[key // 64], key % 64), rows

    def faces(self, facets: IntArray) -> tuple[IntArray, IntArray]:
        """The element of each split facet, and which of its sides it is."""
        descent, cells = self.descent, self.mesh.cells
        own, sides = cells.facets.cell[facets], np.zeros(len(facets), np.int64)
        old = np.flatnonzero(descent.intact[own])
        local = facets[old] - cells.facets.offsets[own[old]]
        first = descent.old.cells.facets.offsets[descent.parents[own[old]]]
        sides[old] = self.model.sides_of(first + local)
        new = np.flatnonzero(~descent.intact[own])
        for kind, among in self.by_type(own[new]):
            chosen = new[among]
            corners, vertices = cells.table[own[chosen]], cells.facet_vertices(facets[chosen])
            found = side_numbers(kind.shape.name, corners, vertices)
            sides[chosen] = written_sides(kind, self.calculix, found)
        return self.cell_elements[own], sides

    @cached_property
    def output_facets(self) -> IntArray:
        """The split facet that each element of the output is, or -1."""
        cells, found = self.mesh.cells, np.full(len(self.output.numbers), -1)
        for block in self.output.blocks:
            if block.type.shape.dim == self.mesh.dim - 1:
                rows = np.flatnonzero(self.output.hosts[block.ids] >= 0)
                facets, offsets = spans(cells.facets.offsets, self.output.hosts[block.ids[rows]])
                rows = rows[owners(offsets)]
                points = self.output_points[block.nodes[rows, : block.type.shape.corners]]
                keys = set_keys(stacked([points, cells.facet_vertices(facets)]))
                same = keys[: len(rows)] == keys[len(rows) :]
                found[block.ids[rows[same]]] = facets[same]
        return found
