"""XDMF's grids, with their attributes and sets.

Grids on the same geometry form one mesh, which is how FEniCS keeps the tags of its facets.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from genmesh.base.arrays import IntArray, positions, set_keys
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import XDMF_CODES, XDMF_TYPES
from genmesh.io.file_arrays import EARLIER_STEPS, is_mask
from genmesh.io.files.access import DAMAGE, File
from genmesh.io.files.markup import count_in, parse_xml
from genmesh.io.files.scanner import Numbers, whole
from genmesh.io.formats.xdmf.items import Items

_INCLUDE = "{*}include"
_WIDTHS = {"Vector": (2, 3), "Tensor": (4, 9), "Tensor6": (6,)}


def read_xdmf(file: File) -> Contents:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: File) -> None:
        self.root = parse_xml(file.data)
        self.contents = Contents(either_way=("wedge",))
        self.geometries: dict[tuple[str, ...], IntArray] = {}
        self.items = Items(file, self.root)

    def read(self) -> Contents:
        for domain in self.root.findall("Domain"):
            for steps in self._grids(domain):
                self._add_grid(steps)
        return self.contents

    def _grids(self, parent: Element) -> Iterator[list[Element]]:
        """Each grid of the first time step, followed by what it becomes in the later ones."""
        children = [
            list(self._grids(grid)) if grid.find("Grid") is not None else [[grid]]
            for grid in parent.findall("Grid")
        ]
        if parent.get("CollectionType") == "Temporal" and children:
            for place in range(len(children[0])):
                yield [grid for step in children if place < len(step) for grid in step[place]]
            if any(len(step) > len(children[0]) for step in children):
                self.contents.notes.append("Skipped the grids that the first time step lacks.")
        else:
            yield from (steps for child in children for steps in child)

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
        return self.items.resolved(part)

    def _add_grid(self, steps: list[Element]) -> None:
        grid = steps[0]
        contents, geometry = self.contents, self._part(grid, "Geometry")
        items = [self.items.resolved(item) for item in geometry.findall("DataItem")]
        key = tuple((item.text or "").strip() for item in items)
        shared, earlier = key in self.geometries, len(contents.blocks)
        topology = self._part(grid, "Topology")
        rows = self._rows(topology)
        if not shared:
            layout = geometry.get("GeometryType", geometry.get("Type", "XYZ")).upper()
            if layout not in ("XYZ", "XY", "X_Y_Z", "X_Y") or not items:
                raise MeshError(f"the geometry '{layout}' is empty or not supported.")
            columns = [
                self.items.array(item).reshape(-1, 1 if "_" in layout else len(layout))
                for item in items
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
        self._add_attributes(steps, ids, nodes)
        self._add_sets(grid, ids, nodes)

    def _rows(self, topology: Element) -> tuple[IntArray, IntArray, IntArray, IntArray]:
        """The type codes of the elements, and their nodes as values, starts and sizes."""
        name = topology.get("TopologyType", topology.get("Type", ""))
        code = XDMF_CODES.get(name.lower().replace("_", ""))
        if code is None and name.lower() != "mixed":
            raise MeshError(f"the topology '{name}' is not supported.")
        table = whole(self.items.array(topology.find("DataItem")))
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

    def _add_attributes(self, steps: list[Element], ids: IntArray, nodes: IntArray) -> None:
        """Groups are those of the first time step, and data those of the last on the same mesh."""
        contents, arrays = self.contents, self.contents.arrays
        on_first_mesh = cache(lambda step: not step or self._same_mesh(steps[0], steps[step]))
        series: dict[tuple[str, str, int], list[tuple[int, Element]]] = {}
        for step, grid in enumerate(steps):
            seen: Counter[tuple[str, str]] = Counter()
            for attribute in grid.findall("Attribute"):
                key = attribute.get("Name", ""), attribute.get("Center", "Node")
                seen[key] += 1
                series.setdefault((*key, seen[key]), []).append((step, attribute))
        if not on_first_mesh(len(steps) - 1):
            contents.notes.append("Skipped every time step but the first, as the mesh changes.")
        for (name, centre, _), given in series.items():
            first, last = given[0], given[-1 if on_first_mesh(given[-1][0]) else 0]
            if not on_first_mesh(last[0]):
                arrays.skip("arrays on the mesh of a later time step", [name])
                continue
            if centre not in ("Node", "Cell") or last[1].get("ItemType"):
                arrays.skip("arrays without one value for each node or cell", [name])
                continue
            if last is not first:
                arrays.skip(EARLIER_STEPS, [name])
            elif len(given) > 1:
                arrays.skip("all but the first time step of", [name])
            count = len(nodes if centre == "Node" else ids)
            grouped = False
            with arrays.attempt(name):
                values = self._values(first[1], count)
                if not first[0] and centre == "Cell":
                    grouped = contents.group_by_array(name, values, ids)
                elif not first[0] and values.size == count and is_mask(values):
                    contents.group(name, contents.add_nodes(nodes[values.ravel() == 1]))
                values = values if last is first else self._values(last[1], count)
                if centre == "Node":
                    arrays.add_to_points(name, values, nodes)
                else:
                    arrays.add_to_elements(name, values, ids, grouped)

    def _values(self, attribute: Element, count: int) -> Numbers:
        """With a row for each node or cell, however the file has shaped them."""
        values = self.items.values(attribute.find("DataItem"))
        if values.ndim > 1 and len(values) == 1 < count:
            values = values[0]
        widths = (1, *_WIDTHS.get(attribute.get("AttributeType", attribute.get("Type", "")), ()))
        if values.shape[:1] != (count,) and count and values.size / count in widths:
            return values.reshape(count, -1)
        return values

    def _same_mesh(self, first: Element, other: Element) -> bool:
        try:
            for tag in "Topology", "Geometry":
                items = [self._part(grid, tag).findall("DataItem") for grid in (first, other)]
                for a, b in zip(*items, strict=True):
                    if a is not b and not np.array_equal(self.items.array(a), self.items.array(b)):
                        return False
        except DAMAGE:
            return False
        return True

    def _add_sets(self, grid: Element, ids: IntArray, nodes: IntArray) -> None:
        contents, skipped = self.contents, []
        for subset in grid.findall("Set"):
            name, kind = subset.get("Name", "set"), subset.get("SetType", subset.get("Type"))
            contents.arrays.skip(
                "arrays on sets", [a.get("Name", "") for a in subset.iter("Attribute")]
            )
            if kind not in ("Cell", "Node"):
                skipped.append(name)
                continue
            chosen = whole(self.items.array(subset.find("DataItem"))).ravel()
            members = _chosen(ids if kind == "Cell" else nodes, chosen, kind.lower())
            contents.group(name, members if kind == "Cell" else contents.add_nodes(members))
        contents.skip("sets", skipped)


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
