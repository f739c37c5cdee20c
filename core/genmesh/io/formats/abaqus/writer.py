"""Abaqus input files, flat: nodes, elements, sets and surfaces."""

import re
from pathlib import Path
from typing import TextIO

import numpy as np

from genmesh.base.arrays import IntArray, distinct
from genmesh.geometry.inside_out import in_xy_plane
from genmesh.io import node_orders
from genmesh.io.contents import by_value, joined
from genmesh.io.elements import pairs
from genmesh.io.files.text import legal_names, text_file, write_rows
from genmesh.io.output import Output

TYPES = pairs("""
    line:T3D2 line3:T3D3 triangle:S3 quad:S4 triangle6:STRI65 quad8:S8R tetra:C3D4 pyramid:C3D5
    wedge:C3D6 hexahedron:C3D8 tetra10:C3D10 wedge15:C3D15 hexahedron20:C3D20
""")
_PLANE = pairs("line:T2D2 line3:T2D3 triangle:CPS3 quad:CPS4 triangle6:CPS6 quad8:CPS8")
_COHESIVE = pairs("quad:COH2D4 wedge:COH3D6 hexahedron:COH3D8")
_PER_LINE = 16
# Abaqus reads at most 20 characters of a real number.
_REAL = ", %.14g"


def write_abaqus(output: Output, path: Path) -> None:
    plane = in_xy_plane(output.points)
    width = 2 if plane and not output.points[:, 2].any() else 3
    with text_file(path) as file:
        file.write("*HEADING\nWritten by genmesh\n*NODE\n")
        write_rows(file, f"%d{_REAL * width}\n", output.node_numbers, output.points[:, :width])
        for block in output.blocks:
            if (kind := block.type).shape.dim == output.dim:
                types = (
                    _COHESIVE
                    if int(block.ids[0]) in output.cohesive
                    else _PLANE
                    if plane
                    else TYPES
                )
                order = [0, 2, 1] if kind.name == "line3" else node_orders.VTK.from_gmsh(kind)
                file.write(f"*ELEMENT, TYPE={types.get(kind.name, TYPES[kind.name])}\n")
                nodes = output.node_numbers[block.nodes[:, order]]
                write_rows(file, _lines(kind.nodes + 1), output.numbers[block.ids], nodes)
        sides = _side_numbers(output)
        _groups(
            file,
            output,
            sides,
            "END" if output.dim == 1 else "S" if plane or output.dim == 3 else "E",
        )
        if (copies := output.original != output.node_numbers).any():
            file.write("** Copied nodes: node, original node\n")
            write_rows(file, "** %d, %d\n", output.node_numbers[copies], output.original[copies])
        if len(output.pairs) and sides[output.pairs].all():
            file.write("** Paired sides: plus element, its side, minus element, its side\n")
            table = np.stack([output.numbers[output.hosts[output.pairs]], sides[output.pairs]], 2)
            write_rows(file, "** %d, %d, %d, %d\n", table.reshape(-1, 4))
        elif len(output.pairs):
            file.write("** Paired sides: plus element, minus element\n")
            write_rows(file, "** %d, %d\n", output.numbers[output.pairs])


def _lines(count: int) -> str:
    starts = range(0, count, _PER_LINE)
    return ",\n".join(", ".join(["%d"] * min(count - start, _PER_LINE)) for start in starts) + "\n"


def _groups(file: TextIO, output: Output, sides: IntArray, prefix: str) -> None:
    labels = [group.name for group in output.groups]
    names = legal_names(labels, output.notes, '".', longest=80, any_case=True)
    for group in output.groups:
        name, members = names[group.name], group.members
        name = name if re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name) else f'"{name}"'
        if group.dim == output.dim:
            _set(file, "ELSET", name, output.numbers[members])
        elif sides[members].all():
            file.write(f"*SURFACE, TYPE=ELEMENT, NAME={name}\n")
            cells = output.numbers[output.hosts[members]]
            write_rows(file, f"%d, {prefix}%d\n", cells, sides[members])
        else:
            lower = [block for block in output.blocks if block.type.shape.dim == group.dim]
            nodes = joined([block.nodes[np.isin(block.ids, members)].ravel() for block in lower])
            _set(file, "NSET", name, output.node_numbers[distinct(nodes)])
            if group.dim:
                output.notes.append(
                    f"Group '{group.name}' is written as a node set: Abaqus has surfaces only "
                    "for sides of elements."
                )


def _set(file: TextIO, keyword: str, name: str, numbers: IntArray) -> None:
    file.write(f"*{keyword}, {keyword}={name}\n")
    full = len(numbers) // _PER_LINE * _PER_LINE
    write_rows(file, _lines(_PER_LINE), numbers[:full].reshape(-1, _PER_LINE))
    if full < len(numbers):
        write_rows(file, _lines(len(numbers) - full), numbers[None, full:])


def _side_numbers(output: Output) -> IntArray:
    """Which side of its host each element is, counted from 1, or 0."""
    sides = np.zeros(len(output.numbers), np.int64)
    # The last entry is for the elements with no host.
    block_of, row_of = np.full((2, len(output.numbers) + 1), -1)
    for index, block in enumerate(output.blocks):
        block_of[block.ids], row_of[block.ids] = index, np.arange(len(block.ids))
    for block in output.blocks:
        if block.type.shape.dim != output.dim - 1:
            continue
        hosts, own = output.hosts[block.ids], np.sort(block.nodes[:, : block.type.shape.corners])
        for index, chosen in by_value(block_of[hosts]):
            if index < 0:
                continue
            cells = output.blocks[index]
            nodes = cells.nodes[row_of[hosts[chosen]]]
            for side, word in enumerate(node_orders.ABAQUS_SIDES[cells.type.shape.name].split(), 1):
                if len(word) == own.shape[1]:
                    same = np.sort(nodes[:, list(map(int, word))]) == own[chosen]
                    sides[block.ids[chosen[same.all(axis=1)]]] = side
    return sides
