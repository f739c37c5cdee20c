"""Groups for programs that know them by number, or that read only one for each element."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.io.contents import by_value
from genmesh.io.output import Output
from genmesh.mesh.groups import Group


@dataclass(frozen=True)
class Tag:
    """How a solver's input refers to a group."""

    name: str
    holds: str
    """Cells, facets, edges or points."""
    numbers: tuple[int, ...]
    names: tuple[str, ...]
    """Those of the groups of the file that make it up, where the solver reads names."""


def tag_rows(tags: Sequence[Tag]) -> list[tuple[str, ...]]:
    """A table for people, with its heading."""
    rows = [(t.name, t.holds, ", ".join(map(str, t.numbers)), " + ".join(t.names)) for t in tags]
    columns = [0, 1, *(column for column in (2, 3) if any(row[column] for row in rows))]
    heading = "group", "holds", "tags", "written as"
    return [tuple(row[column] for column in columns) for row in [heading, *rows]] if rows else []


def numbered(groups: Sequence[Group], lowest: int = 1) -> list[Group]:
    """Each with its own number if that is usable and free in its dimension, or else a new one."""
    own = [g.number if g.number is not None and lowest <= g.number < 2**30 else -1 for g in groups]
    result, taken, highest = [], set(), max([0, *own])
    for group, number in zip(groups, own, strict=True):
        if number < 0 or (group.dim, number) in taken:
            number = highest = highest + 1
        taken.add((group.dim, number))
        result.append(replace(group, number=number))
    return result


def memberships(groups: Sequence[Group], count: int) -> tuple[IntArray, list[list[int]]]:
    """A label for each of `count` members, and the indices of the groups of each label."""
    label, lists = np.zeros(count, np.int64), [list[int]()]
    for index, group in enumerate(groups):
        old, which = np.unique(label[group.members], return_inverse=True)
        label[group.members] = len(lists) + which
        lists += [[*lists[former], index] for former in old]
    return label, lists


def partition(
    output: Output, dims: Collection[int], by_type: bool = False
) -> tuple[list[Group], list[list[int]]]:
    """Numbered groups that hold each element of some dimensions once, and those of the others.

    Also returns, for each group of the output, the indices of those that make it up. A part that
    is a whole group keeps its name and number. `by_type` parts the types of elements too.
    """
    groups = output.groups
    label, lists = memberships(groups, len(output.numbers))
    kinds = output.dims.copy()
    types = list(dict.fromkeys(block.type for block in output.blocks))
    for block in output.blocks if by_type else ():
        kinds[block.ids] = types.index(block.type)
    width, chosen = int(kinds.max()) + 1, np.flatnonzero(np.isin(output.dims, list(dims)))
    parts, pieces = list[Group](), [list[int]() for _ in groups]
    for index, group in enumerate(groups):
        if group.dim not in dims:
            pieces[index].append(len(parts))
            parts.append(group)
    highest = max([0, *(group.number or 0 for group in groups)])
    names, numbers = {(g.dim, g.name) for g in groups}, set()
    for key, among in by_value((label * width + kinds)[chosen]):
        members, owners = chosen[among], lists[key // width]
        for index in owners:
            pieces[index].append(len(parts))
        if whole := [groups[index] for index in owners if len(groups[index]) == len(members)]:
            parts.append(whole[-1])
            continue
        dim, within = int(output.dims[members[0]]), sorted((groups[i] for i in owners), key=len)
        name = stem = "_and_".join(group.name for group in within[:3]) or "ungrouped"
        number = None
        if len(within) == 1:
            alone = np.isin(label[within[0].members], key // width).all()
            name = stem = f"{stem}_{types[key % width].name if alone else 'only'}"
            number = within[0].number
        if number is None or (dim, number) in numbers:
            number = highest = highest + 1
        count = 1
        while (dim, name) in names:
            name = f"{stem}_{(count := count + 1)}"
        names.add((dim, name))
        numbers.add((dim, number))
        parts.append(Group(name, dim, members, number))
    return parts, pieces


def numbers_by_element(parts: Sequence[Group], count: int) -> IntArray:
    """The number of the one group of each element."""
    numbers = np.zeros(count, np.int64)
    for part in parts:
        numbers[part.members] = part.number or 0
    return numbers
