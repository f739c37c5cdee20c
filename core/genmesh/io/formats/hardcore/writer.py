"""The polytopal formats of HArDCore: FVCA's typ2 for polygons and the RF pair for polyhedra."""

from pathlib import Path

import numpy as np

from genmesh.base.arrays import IntArray, offsets_of, owners, stacked
from genmesh.io.contents import Block, joined
from genmesh.io.files.text import text_file, write_padded, write_rows
from genmesh.io.output import Output


def write_typ2(output: Output, path: Path) -> None:
    blocks = _cells(output)
    rows = stacked([block.nodes + 1 for block in blocks])[
        np.argsort(joined([b.ids for b in blocks]))
    ]
    with text_file(path) as file:
        file.write(f"Vertices\n{len(output.points)}\n")
        write_rows(file, "%r %r\n", output.points[:, :2])
        file.write(f"cells\n{len(rows)}\n")
        write_padded(file, np.column_stack([(rows >= 0).sum(axis=1), rows]))


def write_rf(output: Output, node_path: Path, ele_path: Path) -> None:
    with text_file(node_path) as file:
        file.write(f"{len(output.points)} 3 0 0\n")
        write_rows(file, "%d %r %r %r\n", np.arange(len(output.points)), output.points)
    parts = [_faces(block) for block in _cells(output)]
    cell, faces = joined([own for own, _ in parts]), stacked([own for _, own in parts])
    counts = np.bincount(cell)
    order = np.argsort(cell, stable=True)
    cell, faces = cell[order], faces[order]
    local = np.arange(len(cell)) - offsets_of(counts)[cell]
    heads = np.column_stack([np.arange(len(counts)), counts])
    lines = stacked([heads, np.column_stack([local, (faces >= 0).sum(axis=1), faces])])
    with text_file(ele_path) as file:
        file.write(f"{len(counts)} 0\n")
        write_padded(file, lines[np.argsort(np.r_[heads[:, 0], cell], stable=True)])


def _cells(output: Output) -> list[Block]:
    return [block for block in output.blocks if block.type.shape.dim == output.dim]


def _faces(block: Block) -> tuple[IntArray, IntArray]:
    """The cell of each face, and its nodes, padded."""
    if block.face_counts is not None:
        return block.ids[owners(offsets_of(block.face_counts))], block.nodes
    facets = block.type.shape.facets
    return np.tile(block.ids, len(facets)), stacked([block.nodes[:, face] for face in facets])
