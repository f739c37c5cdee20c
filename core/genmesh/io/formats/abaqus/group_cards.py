"""What a deck gains: cohesive elements, and a set or a surface for each new group."""

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, distinct
from genmesh.io.contents import by_value, joined
from genmesh.io.formats.abaqus.cohesive import cohesive_elements, cohesive_notes
from genmesh.io.formats.abaqus.descent import UnfitDeckError
from genmesh.io.formats.abaqus.draft import Draft
from genmesh.io.formats.abaqus.face_cards import face_lines
from genmesh.io.formats.abaqus.set_cards import set_text
from genmesh.io.formats.abaqus.syntax import element_lines, set_names
from genmesh.io.formats.abaqus.writer import nodes_of_group, pairing_comments
from genmesh.mesh.groups import Group


def write_groups(draft: Draft, node_sets: bool) -> None:
    """With `node_sets`, the deck's own surfaces get one each, as the new ones always do."""
    roster, model, output = draft.roster, draft.model, draft.roster.output
    home, line = _home(draft)
    cells, elements = _write_cohesive(draft)
    cells, elements = (
        np.r_[np.arange(len(roster.mesh)), cells],
        np.r_[roster.cell_elements, elements],
    )
    known = {(group.name, group.dim) for group in model.mesh.groups}
    new = [group for group in output.groups if (group.name, group.dim) not in known]
    sets = {key for scope in model.scopes for key in scope.sets}
    text = ""
    for keyword, dims in ("ELSET", [output.dim]), ("SURFACE", range(output.dim)):
        groups = [group for group in new if group.dim in dims]
        taken = [name for kind, name in sets if kind == keyword]
        names = set_names((group.name for group in groups), draft.notes, draft.calculix, taken)
        draft.group_names |= names
        for group in groups:
            name, facets = names[group.name], roster.output_facets[group.members]
            if keyword == "ELSET":
                own = elements[np.isin(cells, group.members)]
                text += set_text(draft, home, f"*ELSET, ELSET={name}", roster.elements, own)
                continue
            if (facets >= 0).all():
                text += f"*SURFACE, TYPE=ELEMENT, NAME={name}\n{face_lines(draft, home, facets)}"
            text += _node_set(draft, home, name, group, sets)
    surfaces = {
        name for s in model.scopes for (kind, _), name in s.published.items() if kind == "SURFACE"
    }
    own_groups = [g for g in output.groups if g.name in surfaces and g.dim == output.dim - 1]
    for group in own_groups if node_sets else ():
        name = set_names([group.name], [], draft.calculix)[group.name]
        text += _node_set(draft, home, name, group, sets)
    draft.insert(home, line, text + _comments(draft, home))


def _node_set(draft: Draft, scope: int, name: str, group: Group, sets: set[tuple[str, str]]) -> str:
    """The nodes of a group, unless the deck has a node set of its name."""
    if (key := ("NSET", name.strip('"').upper())) in sets:
        return ""
    sets.add(key)
    nodes = draft.roster.output_nodes[nodes_of_group(draft.roster.output, group)]
    return set_text(draft, scope, f"*NSET, NSET={name}", draft.roster.nodes, nodes[nodes >= 0])


def _home(draft: Draft) -> tuple[int, int]:
    """The scope of new groups, and the line that they follow: before anything can name them."""
    model, last = draft.model, len(draft.model.scopes) - 1
    for card in model.cards:
        if card.keyword == "ASSEMBLY":
            return last, card.closing - 1
    if last > 1 or (last and model.scopes[0].part):
        return last, max(scope.instance.closing for scope in model.scopes if scope.instance)
    cards = [card for card in model.scopes[0].cards if card.keyword in ("NODE", "ELEMENT")]
    return 0, draft.end_of(cards[-1])


def _write_cohesive(draft: Draft) -> tuple[IntArray, IntArray]:
    """The cohesive cell of the output that each new element stands for, and those elements."""
    roster, model = draft.roster, draft.model
    axial = any("AX" in table.type and table.kind for _, table in model.tables)
    cells, elements = [NO_INDICES], [NO_INDICES]
    blocks = [block for block in roster.output.blocks if block.ids[0] in roster.output.cohesive]
    for name, rows, ids in cohesive_elements(blocks):
        nodes = roster.output_nodes[rows]
        if (roster.nodes.scopes[nodes] != roster.nodes.scopes[nodes[:, :1]]).any():
            raise UnfitDeckError("cohesive elements would join different instances")
        own = roster.add_elements(roster.nodes.scopes[nodes[:, 0]])
        for scope, chosen in by_value(roster.elements.scopes[own]):
            last = [
                card for card in model.scopes[scope].cards if card.keyword in ("NODE", "ELEMENT")
            ]
            numbers = roster.elements.numbers[own[chosen]], roster.nodes.numbers[nodes[chosen]]
            head = f"*ELEMENT, TYPE={name.replace('2D', 'AX') if axial else name}\n"
            draft.append(scope, last[-1], head + element_lines(*numbers))
        cells.append(ids)
        elements.append(own)
    if roster.output.cohesive:
        draft.notes += cohesive_notes(blocks)
        draft.notes.append(
            "The cohesive elements need a *COHESIVE SECTION, with a law of your own."
        )
    return joined(cells), joined(elements)


def _comments(draft: Draft, scope: int) -> str:
    roster, output = draft.roster, draft.roster.output
    copies = distinct(roster.output_nodes[output.original != output.node_numbers])
    copies = copies[copies >= 0]
    nodes, rows = roster.copies.of(roster.node_points[copies])
    firsts = nodes[np.searchsorted(rows, np.arange(len(copies)))]
    faces = [roster.faces(facets) for facets in roster.output_facets[output.pairs].T]
    return pairing_comments(
        [draft.names(scope, roster.nodes, own) for own in (copies, firsts)],
        [
            c
            for own, sides in faces
            for c in (draft.names(scope, roster.elements, own), sides.tolist())
        ],
    )
