"""The one place where what a reader found becomes a mesh."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray, distinct, stacked
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.io.contents import Block, Contents, by_value, joined, line_of
from genmesh.io.elements import ElementType
from genmesh.io.facet_arrays import facet_arrays
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import fault
from genmesh.io.periodic_links import periodic_links
from genmesh.io.plain_shapes import collapsed, plain_polyhedra, reduced, rows_of, upright
from genmesh.mesh.cells import Cells
from genmesh.mesh.groups import Group
from genmesh.mesh.mesh import Mesh, ordinary_mesh
from genmesh.mesh.source import ExtraNodes, Source
from genmesh.progress import Progress


def assemble(contents: Contents, title: str, progress: Progress) -> Mesh:
    """The elements of the highest dimension are the cells. The others live on in groups."""
    if not contents.points:
        raise MeshError("it holds no nodes.")
    progress(0.7, "Checking the elements")
    points, numbers = np.concatenate(contents.points), joined(contents.point_numbers)
    numbering, notes = Numbering(numbers, "node"), list(dict.fromkeys(contents.notes))
    blocks = [_indexed(block, numbering) for block in contents.blocks]
    dim = max((block.type.shape.dim for block in blocks), default=0)
    given = [b for b in blocks if b.type.shape.dim == dim and b.face_counts is None]
    merged = (
        upright(block, points) if block.type.shape.name in contents.either_way else block
        for block in _merged(blocks)
    )
    plain, nodes_dropped = _plain(merged, points, notes)
    blocks = [block for block in plain if len(block.ids)]
    top = [block for block in blocks if block.type.shape.dim == dim]
    if not dim or not top:
        skipped = [note for note in notes if note.startswith("Skipped")]
        raise MeshError(" ".join(["it holds points but no cells.", *skipped]))

    ids = joined([block.ids for block in top])
    order = np.argsort(ids, stable=True)
    cells = Cells.joined([_cells(block) for block in top])
    if (ids[1:] < ids[:-1]).any():
        cells = cells.take(order)
    index = np.full(contents.count, -1)
    index[ids[order]] = np.arange(len(ids))

    progress(0.8, "Collecting the groups")
    lower = [block for block in blocks if block.type.shape.dim < dim]
    on_facets, valued = facet_arrays(contents, lower, cells)
    groups = _groups(contents, lower, index, dim, notes, valued)
    is_lower = np.zeros(contents.count, bool)
    is_lower[joined([block.ids for block in lower])] = True
    point_data, cell_data, data_notes = contents.arrays.placed(
        len(points), index, is_lower & ~valued
    )
    cell_numbers = joined([b.ids if b.numbers is None else b.numbers for b in top])[order]
    extra = tuple(
        ExtraNodes(block.type.name, index[block.ids], block.nodes[:, block.type.shape.corners :])
        for block in top
        if block.type.nodes > block.type.shape.corners > 0
    )
    lost = stacked([_corners(block)[index[block.ids] < 0] for block in given])
    periodic = periodic_links(contents.periodic, numbering, top, notes)
    source = Source(
        periodic=periodic,
        exodus=contents.exodus,
        facet_arrays=on_facets,
        format=contents.variant or title,
        point_numbers=_own(numbers),
        cell_numbers=_own(cell_numbers),
        extra_nodes=extra,
        nodes_dropped=contents.nodes_dropped or nodes_dropped,
        notes=(*notes, *data_notes),
        collapsed=lost,
        deck=contents.deck,
    )
    progress(0.85, "Finding neighbours")
    mesh = ordinary_mesh(points, cells, groups, source)
    return replace(mesh, point_data=point_data, cell_data=cell_data)


def _own(numbers: IntArray) -> IntArray | None:
    return None if np.array_equal(numbers, np.arange(len(numbers))) else numbers


def _indexed(block: Block, numbering: Numbering) -> Block:
    nodes = numbering.find(block.nodes)
    missing = nodes < 0
    if block.face_counts is not None:
        missing &= block.nodes >= 0
    if missing.any():
        row, column = np.argwhere(missing)[0]
        who = f"a {block.type.name}"
        if block.numbers is not None and block.face_counts is None:
            who = f"element {block.numbers[row]}"
        cause = f"uses node {block.nodes[row, column]}, which does not exist."
        raise fault(line_of(block.lines, row), f"{who} {cause}")
    return replace(block, nodes=nodes)


def _merged(blocks: list[Block]) -> Iterator[Block]:
    """One block for each type."""
    by_type: dict[ElementType, list[Block]] = defaultdict(list)
    for block in blocks:
        by_type[block.type].append(block)
    for kind, alike in by_type.items():
        counts = [block.face_counts for block in alike if block.face_counts is not None]
        yield Block(
            kind,
            stacked([block.nodes for block in alike]) if len(alike) > 1 else alike[0].nodes,
            joined([block.ids for block in alike]),
            joined([block.ids if block.numbers is None else block.numbers for block in alike]),
            face_counts=joined(counts) if counts else None,
        )


def _plain(
    blocks: Iterator[Block], points: FloatArray, notes: list[str]
) -> tuple[list[Block], bool]:
    """The blocks in their plainest shapes, and whether that dropped higher-order nodes."""
    plain: list[Block] = []
    nodes_dropped = False
    for block in blocks:
        if block.face_counts is not None:
            plain += plain_polyhedra(block, points)
        elif (flat := collapsed(block)).any():
            rest = list(reduced(rows_of(block, flat), points))
            plain += [rows_of(block, ~flat), *rest]
            kept, name = sum(len(part.ids) for part in rest), f"{block.type.name} element"
            if kept:
                nodes_dropped |= block.type.nodes > block.type.shape.corners > 0
                notes.append(
                    f"Read {counted(kept, name)} with repeated corners as the first-order "
                    "shapes that remain."
                )
            if lost := int(flat.sum()) - kept:
                notes.append(f"Skipped {counted(lost, name)} collapsed to a lower dimension.")
        else:
            plain.append(block)
    return plain, nodes_dropped


def _corners(block: Block) -> IntArray:
    return block.nodes[:, : block.type.shape.corners or None]


def _cells(block: Block) -> Cells:
    if block.face_counts is not None:
        return Cells.of_polyhedra(block.nodes, block.face_counts)
    if block.type.shape.corners:
        return Cells.of_shape(block.type.shape, _corners(block))
    return Cells.of_rows(2, block.nodes)


def _groups(
    contents: Contents,
    lower: list[Block],
    index: IntArray,
    dim: int,
    notes: list[str],
    valued: BoolArray,
) -> list[Group]:
    dims, rows = np.where(index < 0, -1, dim), index.copy()
    tables = []
    for low in range(dim):
        alike = [block for block in lower if block.type.shape.dim == low]
        ids = joined([block.ids for block in alike])
        dims[ids], rows[ids] = low, np.arange(len(ids))
        tables.append(stacked([_corners(block) for block in alike]))
    groups, loose = [], (dims >= 0) & (dims < dim) & ~valued
    for (name, number), parts in contents.groups.items():
        ids = distinct(joined(parts))
        loose[ids] = False
        ids = ids[dims[ids] >= 0]
        if not len(ids):
            notes.append(f"Skipped the group '{name}', which is empty.")
        for own, chosen in by_value(dims[ids]):
            members = rows[ids[chosen]]
            if own < dim:
                members = tables[own][members]
                members = members[:, (members >= 0).any(axis=0)]
            groups.append(Group(name, own, members, number))
    if loose.any():
        count = counted(int(loose.sum()), "element")
        notes.append(f"Skipped {count} of lower dimension than the cells and in no group.")
    return sorted(groups, key=lambda group: -group.dim)
