"""VTK's XML format for unstructured grids, compressed with zlib."""

import base64
import html
import zlib
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray, offsets_of, spans
from genmesh.io import node_orders
from genmesh.io.contents import Block
from genmesh.io.elements import VTK_TYPES
from genmesh.io.files.text import text_file
from genmesh.io.output import Output
from genmesh.mesh.cells import Cells

_CODES = {kind.name: code for code, kind in VTK_TYPES.items()}
_BLOCK_BYTES = 2**20
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" \
compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
"""


def write_vtu(output: Output, path: Path) -> None:
    with text_file(path) as file:
        file.write(_HEAD.format(len(output.points), len(output.numbers)))
        file.write('<PointData GlobalIds="node_number">\n')
        _array(file, "node_number", output.node_numbers)
        for name, values in output.node_arrays().items():
            _array(file, name, values)
        file.write('</PointData>\n<CellData GlobalIds="element_number">\n')
        _array(file, "element_number", output.numbers)
        for name, array in output.element_data.items():
            _array(file, name, array.values)
        if len(output.pairs):
            _array(file, "opposite_element", output.opposite())
        for name, mask in output.masks():
            _array(file, name, mask)
        file.write("</CellData>\n<Points>\n")
        _array(file, "Points", output.points)
        file.write("</Points>\n<Cells>\n")
        _cells(file, output)
        file.write("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _cells(file: TextIO, output: Output) -> None:
    count = len(output.numbers)
    codes, sizes = np.zeros(count, np.uint8), np.zeros(count, np.int64)
    rows = [_nodes(block) for block in output.blocks]
    for block, (_, own_sizes) in zip(output.blocks, rows, strict=True):
        codes[block.ids], sizes[block.ids] = _CODES[block.type.name], own_sizes
    offsets = offsets_of(sizes)
    connectivity = np.empty(offsets[-1], np.int64)
    for block, (nodes, _) in zip(output.blocks, rows, strict=True):
        connectivity[spans(offsets, block.ids)[0]] = nodes
    _array(file, "connectivity", connectivity)
    _array(file, "offsets", offsets[1:])
    _array(file, "types", codes)
    for block in output.blocks:
        if (counts := block.face_counts) is not None:
            # Each cell is its face count, then `k v1 .. vk` for each face.
            heads = np.full(len(block.nodes), -1)
            heads[offsets_of(counts)[:-1]] = counts
            table = np.column_stack([heads, (block.nodes >= 0).sum(axis=1), block.nodes])
            ends = np.full(count, -1)
            ends[block.ids] = np.cumsum((table >= 0).sum(axis=1))[np.cumsum(counts) - 1]
            _array(file, "faces", table[table >= 0])
            _array(file, "faceoffsets", ends)


def _nodes(block: Block) -> tuple[IntArray, IntArray | int]:
    """The nodes of a block, element after element, and how many each has."""
    if block.face_counts is not None:
        cells = Cells.of_polyhedra(block.nodes, block.face_counts)
        return cells.vertices, cells.sizes
    return block.nodes[:, node_orders.VTK.from_gmsh(block.type)].ravel(), block.type.nodes


def _array(file: TextIO, name: str, values: NDArray[Any]) -> None:
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind] + str(8 * values.itemsize)
    data = values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes()
    starts = range(0, len(data), _BLOCK_BYTES)
    blocks = [zlib.compress(data[start : start + _BLOCK_BYTES], 1) for start in starts]
    header = np.array(
        [len(blocks), _BLOCK_BYTES, len(data) % _BLOCK_BYTES, *map(len, blocks)], "<u8"
    )
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    # Programs such as GEOS take global ids only in the type that VTK has for them.
    ids = ' IdType="1"' if name in ("node_number", "element_number") else ""
    file.write(f'<DataArray type="{kind}"{ids} Name="{html.escape(name)}"{width} ')
    file.write('format="binary">\n')
    for part in header.tobytes(), b"".join(blocks):
        file.write(base64.b64encode(part).decode())
    file.write("\n</DataArray>\n")
