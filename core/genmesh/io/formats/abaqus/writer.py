"""Abaqus input files, flat: nodes, elements, sets and surfaces."""

from collections.abc import Iterator, Sequence

import numpy as np

from genmesh.base.arrays import IntArray, distinct
from genmesh.geometry.inside_out import in_xy_plane
from genmesh.io.contents import joined
from genmesh.io.elements import pairs
from genmesh.io.formats.abaqus.cohesive import cohesive_elements, cohesive_notes
from genmesh.io.formats.abaqus.families import PYRAMIDS_NOTE, as_written, side_label, written_sides
from genmesh.io.formats.abaqus.syntax import element_lines, node_lines, set_lines, set_names
from genmesh.io.node_orders import ABAQUS_SIDES
from genmesh.io.output import Output
from genmesh.mesh.groups import Group

TYPES = pairs("""
    line:T3D2 line3:T3D3 triangle:S3 quad:S4 triangle6:STRI65 quad8:S8R tetra:C3D4 pyramid:C3D5
    wedge:C3D6 hexahedron:C3D8 tetra10:C3D10 wedge15:C3D15 hexahedron20:C3D20 pyramid13:C3D20
""")
_PLANE = pairs("line:T2D2 line3:T2D3 triangle:CPS3 quad:CPS4 triangle6:CPS6 quad8:CPS8")
_CALCULIX = pairs("STRI65:S6 T2D2:T3D2 T2D3:T3D3")


def flat_deck(output: Output, names: dict[str, str], solver: str) -> Iterator[str]:
    """The text, in pieces. For a solver, all nodes, all cells and each surface get a set."""
    plane, calculix = in_xy_plane(output.points), solver == "calculix"
    width = 2 if plane and not output.points[:, 2].any() else 3
    whole = set_names(["all_nodes", "all_cells"], [], calculix, names.values())
    node_set = f", NSET={whole['all_nodes']}" if solver else ""
    cell_set = f", ELSET={whole['all_cells']}" if solver else ""
    yield f"*HEADING\nWritten by genmesh\n*NODE{node_set}\n"
    yield node_lines(output.node_numbers, output.points[:, :width])
    name, sides = "", output.side_numbers(ABAQUS_SIDES)
    for block in output.blocks:
        if (kind := block.type).shape.dim == output.dim and block.ids[0] not in output.layers:
            kind, order = as_written(kind, calculix)
            if kind != block.type:
                output.notes.append(PYRAMIDS_NOTE)
                on_them = np.isin(output.hosts, block.ids)
                sides[on_them] = written_sides(block.type, calculix, sides[on_them])
            name = (_PLANE if plane else TYPES).get(kind.name, TYPES[kind.name])
            name = _CALCULIX.get(name, name) if calculix else name
            yield f"*ELEMENT, TYPE={name}{cell_set}\n"
            nodes = output.node_numbers[block.nodes[:, order]]
            yield element_lines(output.numbers[block.ids], nodes)
    # The element that each number stands for. A cohesive cell may take several.
    ids, numbers = np.arange(len(output.numbers)), output.numbers
    layers = [block for block in output.blocks if block.ids[0] in output.layers]
    for cohesive, rows, cells in cohesive_elements(layers):
        own, later = output.numbers[cells], np.ones(len(cells), bool)
        later[np.unique(cells, return_index=True)[1]] = False
        later |= np.isin(cells, ids[len(output.numbers) :])
        own[later] = numbers.max() + 1 + np.arange(np.count_nonzero(later))
        ids, numbers = np.r_[ids, cells[later]], np.r_[numbers, own[later]]
        yield f"*ELEMENT, TYPE={cohesive}\n{element_lines(own, output.node_numbers[rows])}"
    output.notes.extend(cohesive_notes(layers))
    labels = [side_label(name, side, calculix) for side in range(7)]
    for group in output.groups:
        own_name, members = names[group.name], group.members
        if group.dim == output.dim:
            yield f"*ELSET, ELSET={own_name}\n{set_lines(numbers[np.isin(ids, members)])}"
            continue
        if surface := sides[members].all():
            yield f"*SURFACE, TYPE=ELEMENT, NAME={own_name}\n"
            faces = output.numbers[output.hosts[members]].tolist(), sides[members].tolist()
            yield "".join(f"{cell}, {labels[side]}\n" for cell, side in zip(*faces, strict=True))
        elif group.dim:
            output.notes.append(
                f"Group '{group.name}' is written as a node set: Abaqus has surfaces only "
                "for sides of elements."
            )
        if solver or not surface:
            nodes = output.node_numbers[nodes_of_group(output, group)]
            yield f"*NSET, NSET={own_name}\n{set_lines(nodes)}"
    copies = output.original != output.node_numbers
    columns = list(output.numbers[output.pairs].T)
    if sides[output.pairs].all():
        hosts, own = output.numbers[output.hosts[output.pairs]], sides[output.pairs]
        columns = [hosts[:, 0], own[:, 0], hosts[:, 1], own[:, 1]]
    originals = [output.node_numbers[copies].tolist(), output.original[copies].tolist()]
    yield pairing_comments(originals, [column.tolist() for column in columns])


def nodes_of_group(output: Output, group: Group) -> IntArray:
    blocks = [block for block in output.blocks if block.type.shape.dim == group.dim]
    return distinct(joined([b.nodes[np.isin(b.ids, group.members)].ravel() for b in blocks]))


def pairing_comments(copies: Sequence[Sequence[object]], sides: Sequence[Sequence[object]]) -> str:
    """The tables of copied nodes and of paired sides, given by their columns."""
    across = "plus element, its side, minus element, its side"
    titles = (
        "Copied nodes: node, original node",
        f"Paired sides: {across if len(sides) == 4 else 'plus element, minus element'}",
    )
    return "".join(
        f"** {title}\n"
        + "".join(f"** {', '.join(map(str, row))}\n" for row in zip(*columns, strict=True))
        for title, columns in zip(titles, (copies, sides), strict=True)
        if len(columns[0])
    )
