"""XDMF with its arrays in HDF5: a grid for each dimension on one geometry, as FEniCS has it."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray, offsets_of
from genmesh.io import node_orders
from genmesh.io.contents import Block
from genmesh.io.elements import XDMF_TYPES, pairs
from genmesh.io.output import Output
from genmesh.io.tags import numbers_by_element, partition

_CODES = {kind.name: code for code, kind in XDMF_TYPES.items()}
_TOPOLOGIES = pairs("""
    vertex:Polyvertex line:Polyline polygon:Polygon triangle:Triangle quad:Quadrilateral
    tetra:Tetrahedron pyramid:Pyramid wedge:Wedge hexahedron:Hexahedron line3:Edge_3
    quad9:Quadrilateral_9 triangle6:Triangle_6 quad8:Quadrilateral_8 tetra10:Tetrahedron_10
    pyramid13:Pyramid_13 wedge15:Wedge_15 wedge18:Wedge_18 hexahedron20:Hexahedron_20
    hexahedron27:Hexahedron_27
""")
_NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_BYTE_TYPES = {"i": "Char", "u": "UChar"}
_BY_WIDTH = {1: "Scalar", 2: "Vector", 3: "Vector", 6: "Tensor6", 9: "Tensor"}


def write_xdmf(output: Output, path: Path, data_path: Path, data_name: str) -> None:
    """`data_name` is what the file at `data_path` will be called in the end."""
    import h5py

    parts, _ = partition(output, range(output.dim + 1))
    tags = numbers_by_element(parts, len(output.numbers)).astype(np.int32)
    root = Element("Xdmf", Version="3.0")
    domain = SubElement(root, "Domain")
    with h5py.File(data_path, "w") as data:

        def item(parent: Element, values: NDArray[Any], key: str = "") -> None:
            key = key or f"array{len(data)}"
            if key not in data:
                packing = "gzip" if values.itemsize == 1 else None
                data.create_dataset(key, data=values, compression=packing)
            SubElement(
                parent,
                "DataItem",
                Dimensions=" ".join(map(str, values.shape)),
                NumberType=(_NUMBER_TYPES if values.itemsize > 1 else _BYTE_TYPES)[
                    values.dtype.kind
                ],
                Precision=str(values.itemsize),
                Format="HDF",
            ).text = f"{data_name}:/{key}"

        def attribute(grid: Element, name: str, centre: str, values: NDArray[Any]) -> None:
            kind = _BY_WIDTH.get(values[0].size, "Matrix")
            item(
                SubElement(grid, "Attribute", Name=name, AttributeType=kind, Center=centre), values
            )

        flat = not output.points[:, 2].any()
        for dim in sorted({block.type.shape.dim for block in output.blocks}, reverse=True):
            ids = np.flatnonzero(output.dims == dim)
            title = ("mesh", "facets")[output.dim - dim] if output.dim - dim < 2 else ""
            title = title or ("edges" if dim else "points")
            grid = SubElement(domain, "Grid", Name=title, GridType="Uniform")
            settings, table = _topology([b for b in output.blocks if b.type.shape.dim == dim], ids)
            item(SubElement(grid, "Topology", settings, NumberOfElements=str(len(ids))), table)
            geometry = SubElement(grid, "Geometry", GeometryType="XY" if flat else "XYZ")
            item(geometry, output.points[:, : 2 if flat else 3], "points")
            # FEniCSx takes the first array of a grid for its tags.
            attribute(grid, "group_tag", "Cell", tags[ids])
            for part in parts:
                if part.dim == dim:
                    SubElement(grid, "Information", Name=part.name, Value=str(part.number))
            if dim == output.dim:
                attribute(grid, "node_number", "Node", output.node_numbers)
                for name, values in output.node_arrays().items():
                    attribute(grid, name, "Node", values)
            attribute(grid, "element_number", "Cell", output.numbers[ids])
            if (output.dims[output.pairs] == dim).any():
                attribute(grid, "opposite_element", "Cell", output.opposite()[ids])
            for name, array in output.element_data.items():
                if array.given[ids].any():
                    attribute(grid, name, "Cell", array.values[ids])
            for name, mask in output.masks():
                if mask[ids].any():
                    attribute(grid, name, "Cell", mask[ids])
    indent(root)
    ElementTree(root).write(path, "utf-8", xml_declaration=True)


def _topology(blocks: list[Block], ids: IntArray) -> tuple[dict[str, str], IntArray]:
    """The attributes and the array of the topology of some elements, in the order of `ids`."""
    tables = [block.nodes[:, node_orders.VTK.from_gmsh(block.type)] for block in blocks]
    if len(blocks) == 1:
        kind = blocks[0].type
        settings = {"TopologyType": _TOPOLOGIES[kind.name], "NodesPerElement": str(kind.nodes)}
        return settings, tables[0][np.argsort(blocks[0].ids)]
    sizes, places = np.zeros(len(ids), np.int64), [np.searchsorted(ids, b.ids) for b in blocks]
    for index, block in enumerate(blocks):
        code = _CODES[block.type.name]
        head = [code, block.type.nodes] if code <= _CODES["polygon"] else [code]
        tables[index] = np.hstack([np.tile(head, (len(block.ids), 1)), tables[index]])
        sizes[places[index]] = tables[index].shape[1]
    offsets = offsets_of(sizes)
    values = np.empty(offsets[-1], np.int64)
    for table, place in zip(tables, places, strict=True):
        values[offsets[place, None] + np.arange(table.shape[1])] = table
    return {"TopologyType": "Mixed"}, values
