"""Gmsh's MSH format as text, versions 4.1 and 2.2."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray
from genmesh.io.contents import by_value, joined
from genmesh.io.elements import GMSH_TYPES
from genmesh.io.files.text import legal_names, text_file, write_rows
from genmesh.io.output import Output, add_group
from genmesh.mesh.groups import Group

_CODES = {kind: code for code, kind in GMSH_TYPES.items()}


@dataclass(frozen=True)
class _Entity:
    """The elements of one dimension that are in the same groups."""

    dim: int
    tag: int
    physicals: list[int]
    parts: list[tuple[int, IntArray, IntArray]]
    """The code of a type, with element ids and their nodes."""


def write_gmsh41(output: Output, path: Path) -> None:
    with text_file(path) as file:
        entities = _start(file, output, "4.1")
        counts = np.bincount([entity.dim for entity in entities], minlength=4)
        file.write(f"$Entities\n{_words(*counts)}\n")
        for entity in entities:
            used = np.zeros(len(output.points), bool)
            for _, _, nodes in entity.parts:
                used[nodes] = True
            points = output.points[used]
            box = [*points.min(axis=0), *points.max(axis=0)] if entity.dim else points[0]
            ends = [0] if entity.dim else []
            file.write(_words(entity.tag, *box, len(entity.physicals), *entity.physicals, *ends))
            file.write("\n")
        numbers, last = output.node_numbers, entities[-1]
        file.write(f"$EndEntities\n$Nodes\n1 {len(numbers)} {numbers.min()} {numbers.max()}\n")
        file.write(f"{last.dim} {last.tag} 0 {len(numbers)}\n")
        write_rows(file, "%d\n", numbers)
        write_rows(file, "%r %r %r\n", output.points)
        parts = [(entity, *part) for entity in entities for part in entity.parts]
        span = _words(len(output.numbers), output.numbers.min(), output.numbers.max())
        file.write(f"$EndNodes\n$Elements\n{len(parts)} {span}\n")
        for entity, code, ids, nodes in parts:
            file.write(f"{entity.dim} {entity.tag} {code} {len(ids)}\n")
            pattern = "%d" + " %d" * nodes.shape[1] + "\n"
            write_rows(file, pattern, output.numbers[ids], numbers[nodes])
        file.write("$EndElements\n")
        _node_data(file, output)
        if len(output.pairs):
            listed = joined([ids for _, _, ids, _ in parts])
            opposite = output.opposite()[listed]
            _view(file, "ElementData", "opposite_element", output.numbers[listed], opposite)


def write_gmsh22(output: Output, path: Path) -> None:
    """An element is listed once for each of its groups, under one number, so Gmsh keeps one."""
    with text_file(path) as file:
        entities = _start(file, output, "2.2")
        file.write(f"$Nodes\n{len(output.points)}\n")
        write_rows(file, "%d %r %r %r\n", output.node_numbers, output.points)
        parts = [
            (f"%d {code} 2 {physical} {entity.tag}" + " %d" * nodes.shape[1] + "\n", ids, nodes)
            for entity in entities
            for physical in entity.physicals or [0]
            for code, ids, nodes in entity.parts
        ]
        file.write(f"$EndNodes\n$Elements\n{sum(len(ids) for _, ids, _ in parts)}\n")
        for pattern, ids, nodes in parts:
            write_rows(file, pattern, output.numbers[ids], output.node_numbers[nodes])
        file.write("$EndElements\n")
        _node_data(file, output)
        if len(output.pairs):
            # meshio fails on $ElementData in this version, and readers skip unknown sections.
            file.write(f"$SidePairs\n{len(output.pairs)}\n")
            write_rows(file, "%d %d\n", output.numbers[output.pairs])
            file.write("$EndSidePairs\n")


def _words(*values: object) -> str:
    return " ".join(map(str, values))


def _start(file: TextIO, output: Output, version: str) -> list[_Entity]:
    output = _with_every_cell_grouped(output) if len(output.pairs) else output
    tags = _physical_tags(output)
    names = legal_names([group.name for group in output.groups], output.notes, '"', longest=250)
    lines = [
        f'{group.dim} {tag} "{names[group.name]}"\n'
        for group, tag in zip(output.groups, tags, strict=True)
        if group.name != str(tag)
    ]
    file.write(f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n")
    if lines:
        file.write(f"$PhysicalNames\n{len(lines)}\n{''.join(lines)}$EndPhysicalNames\n")
    return list(_entities(output, tags))


def _with_every_cell_grouped(output: Output) -> Output:
    """Once the sides are groups, Gmsh and its users drop the cells that are in none."""
    loose, groups = output.dims == output.dim, list(output.groups)
    for group in groups:
        loose[group.members] = False
    add_group(groups, Group("ungrouped", output.dim, np.flatnonzero(loose)))
    return replace(output, groups=groups)


def _physical_tags(output: Output) -> list[int]:
    """Each group's own number if Gmsh can take it, and otherwise a new one."""
    own = [g.number if g.number and 0 < g.number < 2**30 else 0 for g in output.groups]
    tags, taken, highest = [], set(), max(own, default=0)
    for group, tag in zip(output.groups, own, strict=True):
        if not tag or (group.dim, tag) in taken:
            tag = highest = highest + 1
        taken.add((group.dim, tag))
        tags.append(tag)
    return tags


def _entities(output: Output, tags: list[int]) -> Iterator[_Entity]:
    label = np.zeros(len(output.numbers), np.int64)
    physicals: list[list[int]] = [[]]
    for group, tag in zip(output.groups, tags, strict=True):
        old, which = np.unique(label[group.members], return_inverse=True)
        label[group.members] = len(physicals) + which
        physicals += [[*physicals[former], tag] for former in old]
    parts: dict[tuple[int, int], list[tuple[int, IntArray, IntArray]]] = {}
    for block in output.blocks:
        for own, chosen in by_value(label[block.ids]):
            part = _CODES[block.type], block.ids[chosen], block.nodes[chosen]
            parts.setdefault((block.type.shape.dim, own), []).append(part)
    counts = [0] * 4
    for dim, own in sorted(parts):
        counts[dim] += 1
        yield _Entity(dim, counts[dim], physicals[own], parts[dim, own])


def _node_data(file: TextIO, output: Output) -> None:
    arrays = output.node_arrays()
    names = legal_names(arrays, output.notes, '"', longest=250)
    for name, values in arrays.items():
        _view(file, "NodeData", names[name], output.node_numbers, values)


def _view(file: TextIO, section: str, name: str, numbers: IntArray, values: NDArray[Any]) -> None:
    width = values[0].size
    file.write(f'${section}\n1\n"{name}"\n1\n0\n3\n0\n{width}\n{len(numbers)}\n')
    write_rows(file, "%d" + " %r" * width + "\n", numbers, values)
    file.write(f"$End{section}\n")
