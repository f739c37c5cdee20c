"""XDMF with its arrays in the XML, in HDF5 or in raw files.

Grids on the same geometry form one mesh, which is how FEniCS keeps the tags of its facets.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from genmesh.base.arrays import IntArray, positions, set_keys
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, is_mask, joined
from genmesh.io.elements import XDMF_CODES, XDMF_TYPES
from genmesh.io.files.access import File
from genmesh.io.files.hdf5 import array_of, open_hdf5
from genmesh.io.files.markup import count_in, numbers_in, parse_xml
from genmesh.io.files.scanner import BinaryStream, Numbers, whole

_KINDS = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}
_INCLUDE = "{*}include"


def read_xdmf(file: File) -> Contents:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: File) -> None:
        self.file, self.root = file, parse_xml(file.data)
        self.contents = Contents(either_way=("wedge",))
        self.geometries: dict[tuple[str, ...], IntArray] = {}
        self.companions: dict[str, File] = {}

    def read(self) -> Contents:
        for domain in self.root.findall("Domain"):
            for grid in self._grids(domain):
                self._add_grid(grid)
        return self.contents

    def _grids(self, parent: Element) -> Iterator[Element]:
        grids = parent.findall("Grid")
        if parent.get("CollectionType") == "Temporal" and len(grids) > 1:
            self.contents.notes.append("Skipped every time step but the first.")
            grids = grids[:1]
        for grid in grids:
            yield from self._grids(grid) if grid.find("Grid") is not None else [grid]

    def _part(self, grid: Element, tag: str) -> Element:
        """A grid's topology or geometry, which it may borrow from another grid."""
        part = grid.find(tag)
        for include in grid.findall(_INCLUDE) if part is None else []:
            if tag in (pointer := include.get("xpointer", "")):
                named = re.search(r"Grid\[@Name=[\"'](.*?)[\"']\]", pointer)
                scopes = [
                    g for g in self.root.iter("Grid") if not named or g.get("Name") == named[1]
                ]
                part = next((found for g in scopes for found in g.iter(tag)), None)
        if part is None:
            raise MeshError(f"the grid '{grid.get('Name', '')}' has no {tag.lower()}.")
        return self._resolved(part)

    def _resolved(self, element: Element) -> Element:
        if not (reference := element.get("Reference")):
            return element
        path = (element.text or "").strip() if reference == "XML" else reference
        try:
            target = self.root.find("." + path.removeprefix("/Xdmf"))
        except SyntaxError:
            target = None
        if target is None:
            raise MeshError(f"the reference '{path}' leads nowhere.")
        return target

    def _add_grid(self, grid: Element) -> None:
        contents, geometry = self.contents, self._part(grid, "Geometry")
        items = [self._resolved(item) for item in geometry.findall("DataItem")]
        key = tuple((item.text or "").strip() for item in items)
        shared, earlier = key in self.geometries, len(contents.blocks)
        topology = self._part(grid, "Topology")
        rows = self._rows(topology)
        if not shared:
            layout = geometry.get("GeometryType", geometry.get("Type", "XYZ")).upper()
            if layout not in ("XYZ", "XY", "X_Y_Z", "X_Y") or not items:
                raise MeshError(f"the geometry '{layout}' is empty or not supported.")
            columns = [
                self._array(item).reshape(-1, 1 if "_" in layout else len(layout)) for item in items
            ]
            first = sum(map(len, contents.points))
            contents.add_points(np.hstack(columns), first)
            self.geometries[key] = np.arange(len(columns[0])) + first
        nodes = self.geometries[key]
        codes, values, starts, sizes = rows
        ids = contents.add_mixed(XDMF_TYPES, codes, (values, starts, sizes), order=node_orders.VTK)
        for index, block in enumerate(contents.blocks[earlier:], earlier):
            own = block.nodes - count_in(topology, "BaseOffset", "0")
            contents.blocks[index] = replace(block, nodes=_chosen(nodes, own, "point"))
        if shared:
            ids = self._without_repeats(ids, earlier)
        self._add_groups(grid, ids, nodes)

    def _rows(self, topology: Element) -> tuple[IntArray, IntArray, IntArray, IntArray]:
        """The type codes of the elements, and their nodes as values, starts and sizes."""
        name = topology.get("TopologyType", topology.get("Type", ""))
        code = XDMF_CODES.get(name.lower().replace("_", ""))
        if code is None and name.lower() != "mixed":
            raise MeshError(f"the topology '{name}' is not supported.")
        table = whole(self._array(topology.find("DataItem")))
        values = table.ravel()
        if code is None:
            return _mixed(values)
        size = XDMF_TYPES[code].nodes or count_in(topology, "NodesPerElement", str(table.shape[-1]))
        if not size or len(values) % size:
            raise MeshError(f"the topology does not hold {size} nodes for each element.")
        starts = np.arange(0, len(values), size)
        return np.full(len(starts), code), values, starts, np.full(len(starts), size)

    def _without_repeats(self, ids: IntArray, earlier: int) -> IntArray:
        """Drop the new elements that an earlier grid has, and return their ids there."""
        blocks, same = self.contents.blocks, ids.copy()
        for index, block in enumerate(blocks[earlier:], earlier):
            if alike := [old for old in blocks[:earlier] if old.type == block.type]:
                keys = set_keys(np.concatenate([*(old.nodes for old in alike), block.nodes]))
                known = joined([old.ids for old in alike])
                order = np.argsort(keys[: len(known)])
                found = positions(keys[order], keys[len(known) :])
                same[block.ids[found >= 0] - ids[0]] = known[order[found[found >= 0]]]
                blocks[index] = replace(
                    block, nodes=block.nodes[found < 0], ids=block.ids[found < 0]
                )
        blocks[:] = [block for block in blocks if len(block.ids)]
        return same

    def _add_groups(self, grid: Element, ids: IntArray, nodes: IntArray) -> None:
        contents, skipped = self.contents, []
        for attribute in grid.findall("Attribute"):
            name, centre = attribute.get("Name", ""), attribute.get("Center", "Node")
            item = attribute.find("DataItem")
            if item is None or _kind(self._resolved(item))[0] == "f":
                skipped.append(name)
                continue
            values = self._array(item)
            if centre == "Node" and values.size == len(nodes) and is_mask(values):
                contents.group(name, contents.add_nodes(nodes[values.ravel() == 1]))
            elif centre != "Cell" or not contents.group_by_array(name, values, ids):
                skipped.append(name)
        for subset in grid.findall("Set"):
            name, kind = subset.get("Name", "set"), subset.get("SetType", subset.get("Type"))
            if kind not in ("Cell", "Node"):
                skipped.append(name)
                continue
            chosen = whole(self._array(subset.find("DataItem"))).ravel()
            members = _chosen(ids if kind == "Cell" else nodes, chosen, kind.lower())
            contents.group(name, members if kind == "Cell" else contents.add_nodes(members))
        contents.skip("data arrays", skipped)

    def _array(self, item: Element | None) -> Numbers:
        if item is None or (item := self._resolved(item)).get("ItemType", "Uniform") != "Uniform":
            raise MeshError("a DataItem is missing, or is computed from others.")
        shape = [int(word) for word in item.get("Dimensions", "").split()]
        text, storage, kind = item.text or "", item.get("Format", "XML"), _kind(item)
        if storage == "XML":
            values = numbers_in(self.file, text)
            values = whole(values).astype(kind) if kind[1] == "1" else values
        elif storage == "HDF":
            name, _, inner = text.strip().rpartition(":")
            with open_hdf5(self._companion(name)) as root:
                if inner not in root:
                    raise MeshError(f"'{name}' holds no array '{inner}'.")
                values = array_of(self.file, root[inner])
        else:
            order = ">" if item.get("Endian") == "Big" else "<"
            data = self._companion(text.strip()).data
            values = BinaryStream(data, count_in(item, "Seek", "0"), order).take(
                math.prod(shape), kind
            )
        if shape and values.size != math.prod(shape):
            raise MeshError(f"a DataItem has {values.size:,} numbers, not {math.prod(shape):,}.")
        return values.reshape(shape or values.shape)

    def _companion(self, name: str) -> File:
        if name not in self.companions:
            self.companions[name] = self.file.companion(self.file.beside(name), binary=True)
        return self.companions[name]


def _kind(item: Element) -> str:
    """The numpy type of an item. FEniCS gives none for its tags, so the data must tell."""
    default = "Float" if item.get("Format") == "Binary" else "Int"
    name = item.get("NumberType", item.get("DataType", default)).lower()
    return _KINDS.get(name, "f") + ("1" if "char" in name else item.get("Precision", "4"))


def _chosen(values: IntArray, indices: IntArray, what: str) -> IntArray:
    if (outside := (indices < 0) | (indices >= len(values))).any():
        raise MeshError(f"it uses {what} {indices[outside][0]}, which does not exist.")
    return values[indices]


def _mixed(values: IntArray) -> tuple[IntArray, IntArray, IntArray, IntArray]:
    """Each element's place follows from the type of the one before, so they must be walked."""
    fixed = {code: kind.nodes for code, kind in XDMF_TYPES.items() if code > 3}
    view, place = np.ascontiguousarray(values).data, 0
    found: list[int] = []
    while place < len(view) - 1:
        code = view[place]
        if code not in XDMF_TYPES:
            raise MeshError(f"element type {code} is not supported.")
        start, size = (place + 1, fixed[code]) if code > 3 else (place + 2, max(view[place + 1], 0))
        found += code, start, size
        place = start + size
    if place != len(view):
        raise MeshError("the mixed topology ends in the middle of an element.")
    codes, starts, sizes = np.array(found, np.int64).reshape(-1, 3).T
    return codes, values, starts, sizes
