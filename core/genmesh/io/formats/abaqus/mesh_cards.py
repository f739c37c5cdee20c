"""The `*NODE` and `*ELEMENT` cards of a deck that is written."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from genmesh.base.arrays import IntArray, mapped, spans
from genmesh.base.wording import counted
from genmesh.io.contents import by_value
from genmesh.io.elements import ElementType
from genmesh.io.formats.abaqus.cards import with_option
from genmesh.io.formats.abaqus.descent import Places
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.families import PYRAMIDS_NOTE, as_written, is_layer, relative
from genmesh.io.formats.abaqus.skins import Skins
from genmesh.io.formats.abaqus.syntax import element_lines, node_lines
from genmesh.io.formats.abaqus.tables import Table

_SPELLINGS = {True: {"STRI65": "S6"}, False: {"S6": "STRI65"}}
"""For CalculiX, and for Abaqus."""


def write_nodes(draft: Draft) -> None:
    roster, model, points = draft.roster, draft.model, draft.roster.mesh.points
    nodes = np.flatnonzero(roster.node_points >= 0)
    old, new = nodes[nodes < roster.nodes.known], nodes[nodes >= roster.nodes.known]
    moved = old[roster.descent.moved[roster.node_points[old]]]

    def lines(scope: int, nodes: IntArray) -> str:
        placed = model.scopes[scope].placed(points[roster.node_points[nodes]], back=True)
        flat = roster.mesh.dim < 3 and not placed[:, 2].any()
        return node_lines(roster.nodes.numbers[nodes], placed[:, : 2 if flat else 3])

    for index, scope in enumerate(model.scopes):
        draft.drop(index, model.node_lines[roster.removed & (model.node_scopes == index)])
        own = moved[model.node_scopes[moved] == index]
        for line, text in zip(model.node_lines[own], lines(index, own).splitlines(), strict=True):
            draft.replace(index, int(line), f"{text}\n")
        if len(own := new[roster.nodes.scopes[new] == index]):
            first = next(card for card in scope.cards if card.keyword == "NODE")
            draft.append(index, first, f"*NODE\n{lines(index, own)}")


class ElementCards:
    """Cells that are new stand in the card of their parent, and so have its set and section."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.roster, self.model = draft, draft.roster, draft.model
        self.descent = draft.roster.descent
        self.torn: Counter[str] = Counter()

    def write(self) -> None:
        descent, model, skins = self.descent, self.model, Skins(self.roster)
        fresh = np.flatnonzero(~descent.intact)
        by_table = dict(by_value(model.element_tables[model.cell_elements[descent.parents[fresh]]]))
        for index, (scope, table) in enumerate(model.tables):
            name = table.type
            if self.draft.translate and name in (spellings := _SPELLINGS[self.draft.calculix]):
                name = spellings[name]
                self.draft.retitle(scope, table.card, with_option(table.card.head, "TYPE", name))
            blocks = list(self._cells(fresh[by_table[index]])) if index in by_table else []
            if blocks and is_layer(name):
                self.draft.notes.append(
                    f"Elements of type {name} are divided like solids, through their thickness."
                )
            blocks += skins.divided(scope, table, self.draft.notes)
            changed = (
                self.roster.changed[table.ids] if table.kind else np.zeros(len(table.numbers), bool)
            )
            self._follow_nodes(scope, table, np.flatnonzero(~changed))
            if changed.any():
                self._replace(scope, table, name, np.flatnonzero(changed), blocks)
        for name, count in self.torn.items():
            self.draft.notes.append(
                f"{counted(count, f'{name} element')} on the fracture could belong to either "
                f"side, and {'is' if count == 1 else 'are'} joined to just one."
            )

    def _cells(self, cells: IntArray) -> Iterator[tuple[ElementType, IntArray, IntArray]]:
        roster = self.roster
        cells = cells[np.argsort(roster.elements.numbers[roster.cell_elements[cells]])]
        for kind, rows in roster.by_type(cells):
            yield kind, roster.cell_elements[cells[rows]], roster.cell_nodes[cells[rows]]

    def _replace(
        self,
        scope: int,
        table: Table,
        name: str,
        rows: IntArray,
        blocks: list[tuple[ElementType, IntArray, IntArray]],
    ) -> None:
        draft, roster, card = self.draft, self.roster, table.card
        draft.drop(scope, _lines_of(table, rows))
        own_type = False
        parts = [(*as_written(kind, draft.calculix), ids, nodes) for kind, ids, nodes in blocks]
        for kind, order, elements, nodes in sorted(parts, key=lambda part: part[0] != table.kind):
            numbers = roster.nodes.numbers[nodes[:, order]]
            own_type |= kind == table.kind
            if len(set(order)) < len(order):
                draft.notes.append(PYRAMIDS_NOTE)
            if kind.shape.dim == 1 and table.kind:
                parents = self.model.element_rows[roster.element_parents[elements]]
                numbers = np.hstack([numbers, table.nodes[parents, table.kind.nodes :]])
            if kind != table.kind:
                other = relative(name, kind, draft.calculix)
                draft.append(scope, card, f"*{with_option(card.head, 'TYPE', other)}\n")
                draft.notes.append(f"New cells within elements of type {name} have type {other}.")
            for width, chosen in by_value((numbers >= 0).sum(axis=1)):
                own = roster.elements.numbers[elements[chosen]]
                draft.append(scope, card, element_lines(own, numbers[chosen, :width]))
        if blocks and len(rows) == len(table.numbers) and not own_type:
            draft.retitle(scope, card, None)

    def _follow_nodes(self, scope: int, table: Table, rows: IntArray) -> None:
        """Give the elements that stay the copies of their nodes that are on their own side."""
        roster, descent = self.roster, self.descent
        nodes = self.model.nodes_of(scope, table.nodes[rows])
        touched = ((nodes >= 0) & (roster.split | roster.removed)[nodes]).any(axis=1)
        rows, nodes = rows[touched], nodes[touched]
        if not len(rows):
            return
        new = nodes.copy()
        new[nodes >= 0] = roster.first_heirs(nodes[nodes >= 0])
        open_ = (nodes >= 0) & roster.split[nodes]
        if table.kind:
            cells = mapped(self._intact_cells, self.model.element_cells[table.ids[rows]])
            own = np.where(cells[:, None] < 0, -1, roster.cell_nodes[cells])
            same = (
                mapped(descent.heirs, nodes)[:, :, None] == mapped(roster.node_points, own)[:, None]
            )
            found = open_ & same.any(axis=2)
            new[found] = np.take_along_axis(own, same.argmax(axis=2), axis=1)[found]
            open_ &= ~found
        for row in np.flatnonzero(open_.any(axis=1)):
            choices = [self._copy_for(node, nodes[row]) for node in nodes[row, open_[row]]]
            new[row, open_[row]] = [copy for copy, _ in choices]
            if not all(sure for _, sure in choices):
                self.torn[table.type] += 1
        moved = (new != nodes).any(axis=1)
        numbers = np.where(new < 0, table.nodes[rows], roster.nodes.numbers[new])[moved]
        rows = rows[moved]
        self.draft.drop(scope, _lines_of(table, rows))
        for width, chosen in by_value((numbers >= 0).sum(axis=1)):
            text = element_lines(table.numbers[rows[chosen]], numbers[chosen, :width])
            texts = text.replace(",\n", "\0").splitlines()
            for line, own_text in zip(table.lines[rows[chosen], 0].tolist(), texts, strict=True):
                self.draft.replace(scope, line, own_text.replace("\0", ",\n") + "\n")

    def _copy_for(self, node: int, others: IntArray) -> tuple[int, bool]:
        """The copy in the cell that shares most with an element, and whether there is no tie."""
        roster, descent = self.roster, self.descent
        uses = self._uses.of(descent.heirs[[node]])[0]
        cells = uses // roster.cell_nodes.shape[1]
        shared = np.isin(descent.old_rows[descent.parents[cells]], others[others >= 0]).sum(axis=1)
        best = roster.cell_nodes.ravel()[uses[shared == shared.max()]]
        return int(best[0]), bool((best == best[0]).all())

    @cached_property
    def _uses(self) -> Places:
        points = mapped(self.roster.node_points, self.roster.cell_nodes)
        return Places(points.ravel(), len(self.roster.mesh.points))

    @cached_property
    def _intact_cells(self) -> IntArray:
        """The cell that each old one still is, or -1."""
        cells, intact = np.full(len(self.descent.old), -1), np.flatnonzero(self.descent.intact)
        cells[self.descent.parents[intact]] = intact
        return cells


def _lines_of(table: Table, rows: IntArray) -> IntArray:
    """The lines on which some elements stand."""
    return spans((table.lines + np.arange(2)).ravel(), 2 * rows)[0]
