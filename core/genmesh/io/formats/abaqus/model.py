"""A deck that a mesh carries, parsed again, with the place of each node and element in it.

A *node* is an index into the points of the deck's own mesh, and an *element* an id of its contents.
"""

from pathlib import Path

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, distinct
from genmesh.base.caching import derived
from genmesh.errors import MeshError
from genmesh.io.assembly import assemble
from genmesh.io.contents import by_value, joined
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File
from genmesh.io.formats.abaqus.cards import Card, cards_of, squeezed
from genmesh.io.formats.abaqus.families import is_shell, side_numbers, side_of
from genmesh.io.formats.abaqus.reader import read_scopes
from genmesh.io.formats.abaqus.scope import Scope
from genmesh.io.formats.abaqus.tables import Table
from genmesh.mesh.deck import Deck
from genmesh.mesh.mesh import Mesh
from genmesh.progress import silent


class Model:
    def __init__(self, text: bytes) -> None:
        file = File(Path("deck.inp"), text, silent)
        self.text, self.cards = file.text, cards_of(file, follow=False)
        self.scopes = scopes = read_scopes(self.cards)
        contents = scopes[0].contents
        self.mesh = assemble(contents, "Abaqus", silent)
        self.nodes = Numbering(joined(contents.point_numbers), "node")
        self.node_numbers = joined([scope.node_numbers for scope in scopes])
        self.node_lines = joined([scope.node_lines for scope in scopes])
        self.node_scopes = np.repeat(np.arange(len(scopes)), [len(s.node_numbers) for s in scopes])
        self.tables = [(own, table) for own, scope in enumerate(scopes) for table in scope.tables]
        columns = np.full((5, contents.count), -1)
        for index, (own, table) in enumerate(self.tables):
            if table.kind:
                columns[0, table.ids], columns[1, table.ids] = own, index
                columns[2, table.ids], columns[3, table.ids] = (
                    np.arange(len(table.ids)),
                    table.numbers,
                )
                columns[4, table.ids] = table.numbers + scopes[own].element_shift
        self.element_scopes, self.element_tables, self.element_rows = columns[:3]
        self.element_numbers, ids = columns[3], np.flatnonzero(columns[0] >= 0)
        self.cells = Numbering(self.mesh.source.file_elements(len(self.mesh)), "element")
        self.element_cells = np.full(contents.count, -1)
        self.element_cells[ids] = self.cells.find(columns[4, ids])
        self.cell_elements = np.flatnonzero(self.element_cells >= 0)

    def table(self, index: int) -> Table:
        return self.tables[index][1]

    def nodes_of(self, scope: int, numbers: IntArray) -> IntArray:
        """The nodes that have some numbers in a scope, or -1."""
        first = int(np.searchsorted(self.node_scopes, scope))
        found = self.scopes[scope].nodes.find(numbers)
        return np.where(found < 0, -1, found + first)

    def members(self, scope: Scope, card: Card, keyword: str, word: str) -> IntArray:
        """The nodes or elements that a number or a name stands for. An unknown one has none."""
        try:
            found = distinct(scope.named(card, keyword, [word]))
        except MeshError:
            return NO_INDICES
        return self.nodes.find(found) if keyword == "NSET" else found

    def sides_meant(self, elements: IntArray, label: str) -> IntArray:
        """The facet of each element that a label means, counted from 1, or 0."""
        sides = np.zeros(len(elements), np.int64)
        for index, chosen in by_value(self.element_tables[elements]):
            sides[chosen] = side_of(label, self.table(index).type)
        return sides

    def sides_of(self, facets: IntArray) -> IntArray:
        """Which side of its element each split facet is, as the deck lists that element."""
        elements = self.cell_elements[self.mesh.cells.facets.cell[facets]]
        sides, vertices = np.zeros(len(facets), np.int64), self.mesh.cells.facet_vertices(facets)
        for index, chosen in by_value(self.element_tables[elements]):
            scope, table = self.tables[index]
            assert table.kind
            rows = table.nodes[self.element_rows[elements[chosen]], : table.kind.nodes]
            corners = self.nodes_of(scope, rows[:, [0, -1]] if table.kind.shape.dim == 1 else rows)
            sides[chosen] = side_numbers(table.kind.shape.name, corners, vertices[chosen])
        return sides

    @property
    def is_for_calculix(self) -> bool:
        """A guess, from the words that only one of the two solvers has or commonly gets."""
        keywords = {card.keyword for card in self.cards}
        types = {table.type for _, table in self.tables}
        if keywords & {"PART", "OUTPUT"} or "STRI65" in types:
            return False
        labels = {
            squeezed(row[1])[:2].rstrip("123456")
            for card in self.cards
            if card.keyword == "SURFACE" and types and all(map(is_shell, types))
            for row in card.fields()
            if len(row) > 1
        }
        printing = {"NODEFILE", "ELFILE", "NODEPRINT", "ELPRINT"}
        return "E" not in labels and bool(
            "S" in labels or types & {"S6", "S8"} or keywords & printing
        )


@derived
def model_of(deck: Deck) -> Model:
    return Model(deck.text)


def node_rows(mesh: Mesh) -> IntArray:
    """The points of each cell, padded: its corners, then its other nodes in Gmsh's order."""
    corners = mesh.cells.table
    width = max((p.nodes.shape[1] for p in mesh.source.extra_nodes), default=0)
    rows = np.pad(corners, ((0, 0), (0, width)), constant_values=-1)
    for part in mesh.source.extra_nodes:
        columns = mesh.cells.sizes[part.cells, None] + np.arange(part.nodes.shape[1])
        rows[part.cells[:, None], columns] = part.nodes
    return rows
