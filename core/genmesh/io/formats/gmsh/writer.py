"""Gmsh's MSH format as text, versions 4.1 and 2.2."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import NO_INDICES, IntArray, distinct
from genmesh.io.contents import by_value, joined
from genmesh.io.elements import GMSH_TYPES
from genmesh.io.files.text import text_file, write_rows
from genmesh.io.output import Output
from genmesh.io.tags import memberships
from genmesh.mesh.source import Periodic

_CODES = {kind: code for code, kind in GMSH_TYPES.items()}


@dataclass(frozen=True)
class _Entity:
    """The elements of one dimension that are in the same groups."""

    dim: int
    tag: int
    physicals: list[int]
    parts: list[tuple[int, IntArray, IntArray]]
    """The code of a type, with element ids and their nodes."""
    nodes: IntArray = field(default_factory=lambda: NO_INDICES)
    """Those of a periodic boundary that has no elements."""


def write_gmsh41(output: Output, path: Path) -> None:
    with text_file(path) as file:
        entities = _start(file, output, "4.1")
        last, links = entities[-1], _periodic_entities(output.periodic, entities)
        entities.sort(key=lambda entity: entity.dim)
        counts = np.bincount([entity.dim for entity in entities], minlength=4)
        file.write(f"$Entities\n{_words(*counts)}\n")
        for entity in entities:
            used = np.zeros(len(output.points), bool)
            used[entity.nodes] = True
            for _, _, nodes in entity.parts:
                used[nodes] = True
            points = output.points[used]
            box = [*points.min(axis=0), *points.max(axis=0)] if entity.dim else points[0]
            ends = [0] if entity.dim else []
            file.write(_words(entity.tag, *box, len(entity.physicals), *entity.physicals, *ends))
            file.write("\n")
        numbers = output.node_numbers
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
        _periodic(file, output, links, old=False)
        _views(file, output, listed := joined([ids for _, _, ids, _ in parts]))
        if len(output.pairs):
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
        _periodic(file, output, _periodic_entities(output.periodic, entities), old=True)
        _views(file, output, np.arange(len(output.numbers)))
        if len(output.pairs):
            # meshio fails on $ElementData in this version, and readers skip unknown sections.
            file.write(f"$SidePairs\n{len(output.pairs)}\n")
            write_rows(file, "%d %d\n", output.numbers[output.pairs])
            file.write("$EndSidePairs\n")


def _words(*values: object) -> str:
    return " ".join(map(str, values))


def _start(file: TextIO, output: Output, version: str) -> list[_Entity]:
    tags = [group.number or 0 for group in output.groups]
    lines = [
        f'{group.dim} {group.number} "{group.name}"\n' for group in output.groups if group.name
    ]
    file.write(f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n")
    if lines:
        file.write(f"$PhysicalNames\n{len(lines)}\n{''.join(lines)}$EndPhysicalNames\n")
    return list(_entities(output, tags))


def _entities(output: Output, tags: list[int]) -> Iterator[_Entity]:
    label, lists = memberships(output.groups, len(output.numbers))
    physicals = [[tags[index] for index in own] for own in lists]
    parts: dict[tuple[int, int], list[tuple[int, IntArray, IntArray]]] = {}
    for block in output.blocks:
        for own, chosen in by_value(label[block.ids]):
            part = _CODES[block.type], block.ids[chosen], block.nodes[chosen]
            parts.setdefault((block.type.shape.dim, own), []).append(part)
    counts = [0] * 4
    for dim, own in sorted(parts):
        counts[dim] += 1
        yield _Entity(dim, counts[dim], physicals[own], parts[dim, own])


def _periodic(file: TextIO, output: Output, ends: list[list[int]], old: bool) -> None:
    if not (links := output.periodic):
        return
    file.write(f"$Periodic\n{len(links)}\n")
    for link, tags in zip(links, ends, strict=True):
        file.write(f"{link.dim} {_words(*tags)}\n")
        if link.affine or not old:
            file.write(_words("Affine" if old else len(link.affine), *link.affine) + "\n")
        file.write(f"{len(link.pairs)}\n")
        write_rows(file, "%d %d\n", output.node_numbers[link.pairs])
    file.write("$EndPeriodic\n")


def _periodic_entities(links: Sequence[Periodic], entities: list[_Entity]) -> list[list[int]]:
    """For each link, the tags of the entities on just its nodes. Where none is, one is added."""
    known = {}
    for entity in entities:
        if entity.parts and any(link.dim == entity.dim for link in links):
            nodes = distinct(joined([nodes.ravel() for _, _, nodes in entity.parts]))
            known[entity.dim, nodes.tobytes()] = entity.tag
    found, repeating = [], set()
    for link in links:
        tags = []
        for column, ends in enumerate(link.pairs.T):
            tag = known.get((link.dim, distinct(ends).tobytes()), 0)
            # An entity repeats at most one other.
            if not tag or (not column and (link.dim, tag) in repeating):
                tag = 1 + sum(entity.dim == link.dim for entity in entities)
                entities.append(_Entity(link.dim, tag, [], [], ends))
                known[link.dim, distinct(ends).tobytes()] = tag
            tags.append(tag)
        repeating.add((link.dim, tags[0]))
        found.append(tags)
    return found


def _views(file: TextIO, output: Output, listed: IntArray) -> None:
    """`listed` has the ids of the elements in the order of the file."""
    for name, values in output.node_arrays().items():
        _view(file, "NodeData", name, output.node_numbers, values)
    for name, array in output.element_data.items():
        # meshio needs a row for every element.
        _view(file, "ElementData", name, output.numbers[listed], array.values[listed])


def _view(file: TextIO, section: str, name: str, numbers: IntArray, values: NDArray[Any]) -> None:
    width = values[0].size
    file.write(f'${section}\n1\n"{name}"\n1\n0\n3\n0\n{width}\n{len(numbers)}\n')
    write_rows(file, "%d" + " %r" * width + "\n", numbers, values)
    file.write(f"$End{section}\n")
