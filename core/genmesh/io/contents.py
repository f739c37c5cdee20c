"""What a reader finds in a file, still in the file's own numbers.

Each element gets an *id*, which counts the elements in the order of the file.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import NO_INDICES, BoolArray, FloatArray, IntArray, distinct, positions
from genmesh.errors import MeshError
from genmesh.io.elements import POLYGON, POLYHEDRON, VERTEX, VTK_TYPES, ElementType, element_type
from genmesh.io.file_arrays import BOOKKEEPING, FileArrays, is_mask
from genmesh.io.files.access import fault
from genmesh.io.files.scanner import Numbers
from genmesh.io.node_orders import GMSH, NodeOrder
from genmesh.mesh.deck import Deck
from genmesh.mesh.source import ExodusLayout, Periodic

_FEW_LABELS = 32
_BY_CORNERS = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}


@dataclass(frozen=True)
class Block:
    """Elements of one type."""

    type: ElementType
    nodes: IntArray
    """Node numbers in Gmsh's order, shape (n, k). For polyhedra, their faces, padded."""
    ids: IntArray
    numbers: IntArray | None = None
    lines: IntArray | None = None
    face_counts: IntArray | None = None


@dataclass
class Contents:
    points: list[FloatArray] = field(default_factory=list)
    point_numbers: list[IntArray] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    groups: dict[tuple[str, int | None], list[IntArray]] = field(default_factory=dict)
    """Element ids by name and number. A set of several dimensions becomes several groups."""
    arrays: FileArrays = field(default_factory=FileArrays)
    notes: list[str] = field(default_factory=list)
    nodes_dropped: bool = False
    """Whether only the corners of some higher-order elements were added."""
    variant: str = ""
    """The format, where it can be named more exactly than in the table of formats."""
    deck: Deck | None = None
    either_way: tuple[str, ...] = ()
    """The solids that programs write in this format in either of two mirrored node orders."""
    exodus: ExodusLayout | None = None
    periodic: list[Periodic] = field(default_factory=list)
    """By node numbers."""
    count: int = 0

    @property
    def names(self) -> list[str]:
        """Those of the groups and the arrays."""
        arrays = self.arrays
        return [*(name for name, _ in self.groups), *arrays.on_points, *arrays.on_elements]

    def add_points(
        self, points: Numbers, numbers: IntArray | int, lines: IntArray | None = None
    ) -> None:
        """Add points of shape (n, 1 to 3), with their numbers or the number of the first."""
        if not len(points):
            return
        if points.ndim != 2 or not 1 <= points.shape[1] <= 3:
            raise MeshError("its points do not have one, two or three coordinates.")
        if isinstance(numbers, int):
            numbers = np.arange(len(points)) + numbers
        if len(numbers) != len(points):
            raise MeshError(f"it has {len(points):,} nodes but {len(numbers):,} node numbers.")
        with np.errstate(invalid="ignore"):
            full = np.zeros((len(points), 3))
            full[:, : points.shape[1]] = points
        if not np.isfinite(full).all():
            row = int(np.argmin(np.isfinite(full).all(axis=1)))
            cause = f"node {numbers[row]} has a coordinate that is not a finite number."
            raise fault(line_of(lines, row), cause)
        self.points.append(full)
        self.point_numbers.append(numbers)

    def new_ids(self, count: int) -> IntArray:
        self.count += count
        return np.arange(self.count - count, self.count)

    def add(
        self,
        kind: ElementType,
        nodes: IntArray,
        numbers: IntArray | None = None,
        lines: IntArray | None = None,
        order: NodeOrder = GMSH,
        ids: IntArray | None = None,
    ) -> IntArray:
        """Add elements of one type, shape (n, k), and return their ids."""
        ids = self.new_ids(len(nodes)) if ids is None else ids
        if len(nodes):
            if kind == POLYGON:
                kind = loop_type(nodes.shape[1])
            elif order is not GMSH:
                nodes = nodes[:, order.to_gmsh(kind)]
            self.blocks.append(Block(kind, nodes, ids, numbers, lines))
        return ids

    def add_shape(
        self, shape: str, nodes: IntArray, numbers: IntArray | None, order: NodeOrder
    ) -> IntArray:
        """Add elements of one shape with any number of nodes, the corners first."""
        kind = element_type(shape)
        if nodes.ndim != 2 or nodes.shape[1] < kind.nodes:
            raise MeshError(f"a block of {kind.shape.plural} has too few nodes for each.")
        given = ElementType(kind.shape, nodes.shape[1])
        if given == kind or given in VTK_TYPES.values():
            return self.add(given, nodes, numbers, order=order)
        self.notes.append(f"Only the corners of the {given.name} elements are read.")
        self.nodes_dropped = True
        return self.add(kind, nodes[:, : kind.nodes], numbers, order=order)

    def add_mixed(
        self,
        types: Mapping[int, ElementType],
        codes: IntArray,
        rows: tuple[IntArray, IntArray, IntArray],
        numbers: IntArray | None = None,
        lines: IntArray | None = None,
        order: NodeOrder = GMSH,
        ids: IntArray | None = None,
    ) -> IntArray:
        """Add elements whose types are given by codes. `rows` is (values, starts, sizes)."""
        values, starts, sizes = rows
        ids = self.new_ids(len(codes)) if ids is None else ids
        for code, alike in by_value(codes):
            if code not in types:
                raise fault(line_of(lines, alike[0]), f"element type {code} is not supported.")
            kind = types[code]
            for size, among in by_value(sizes[alike]):
                chosen = alike[among]
                if (size != kind.nodes) if kind.nodes else (size < 1):
                    cause = f"a {kind.name} has {kind.nodes or '3 or more'} nodes, not {size}."
                    raise fault(line_of(lines, chosen[0]), cause)
                nodes = values[starts[chosen, None] + np.arange(size)]
                self.add(
                    kind, nodes, some(numbers, chosen), some(lines, chosen), order, ids[chosen]
                )
        return ids

    def add_loops(
        self,
        rows: tuple[IntArray, IntArray, IntArray],
        numbers: IntArray | None = None,
        lines: IntArray | None = None,
    ) -> IntArray:
        """Add polygons of any sizes."""
        return self.add_mixed({0: POLYGON}, np.zeros_like(rows[1]), rows, numbers, lines)

    def add_polyhedra(
        self,
        faces: tuple[IntArray, IntArray, IntArray],
        face_counts: IntArray,
        ids: IntArray,
        numbers: IntArray | None = None,
    ) -> None:
        """Add polyhedra from their faces, as (values, starts, sizes), cell after cell."""
        values, starts, sizes = faces
        if not len(ids):
            return
        if face_counts.min() < 4 or sizes.min() < 3:
            raise MeshError("a polyhedron has fewer than four faces, or a face fewer than 3 nodes.")
        present = np.arange(sizes.max()) < sizes[:, None]
        table = np.full(present.shape, -1)
        table[present] = values[(starts[:, None] + np.arange(sizes.max()))[present]]
        if table[present].min() < 0:
            raise MeshError(f"a polyhedron uses node {table[present].min()}, which does not exist.")
        self.blocks.append(Block(POLYHEDRON, table, ids, numbers, None, face_counts))

    def add_sides(self, ids: IntArray, sides: IntArray, tables: Mapping[str, str]) -> IntArray:
        """Add a side, counted from 1, of each of some elements, and return the ids of the sides."""
        added = self.new_ids(len(ids))
        for block in list(self.blocks):
            rows = positions(block.ids, ids)
            inside = np.flatnonzero(rows >= 0)
            table = [list(map(int, word)) for word in tables.get(block.type.shape.name, "").split()]
            if block.type.shape is POLYGON.shape:
                table = [[k, (k + 1) % block.type.nodes] for k in range(block.type.nodes)]
            for side, among in by_value(sides[inside]):
                if not 1 <= side <= len(table):
                    raise MeshError(f"it names side {side} of a {block.type.name}, which has none.")
                chosen, corners = inside[among], table[side - 1]
                self.add(POLYGON, block.nodes[rows[chosen]][:, corners], ids=added[chosen])
        return added

    def add_nodes(self, numbers: IntArray) -> IntArray:
        """Add nodes as elements, so that they can be in a group."""
        return self.add(VERTEX, numbers[:, None])

    def group(self, name: str, ids: IntArray, number: int | None = None) -> None:
        """Put elements in a group. One without a name is called by its number."""
        self.groups.setdefault((name or str(number), number), []).append(ids)

    def group_by(
        self, labels: IntArray, ids: IntArray, prefix: str = "", zero: bool = False
    ) -> None:
        """Make a group for each label. Label 0 means no group, unless `zero` is set."""
        for label, chosen in by_value(labels):
            if label or zero:
                self.group(f"{prefix}{label}", ids[chosen], label)

    def group_by_array(self, name: str, values: Numbers, ids: IntArray) -> bool:
        """Make groups of an array with a value for each element, if it holds labels."""
        if values.dtype.kind not in "iub" or values.size != len(ids) or name in BOOKKEEPING:
            return False
        labels = values.reshape(-1).astype(np.int64)
        if is_mask(values):
            self.group(name, ids[labels == 1])
            return True
        different = len(distinct(labels))
        if different > _FEW_LABELS and different > len(labels) / 2:
            return False
        self.group_by(labels, ids, f"{name}:", zero=True)
        return True

    def add_cell_array(self, name: str, values: Numbers, ids: IntArray) -> None:
        """Keep an array with a row for each of some elements. Labels make groups too."""
        self.arrays.add_to_elements(name, values, ids, self.group_by_array(name, values, ids))

    def skip(self, what: str, names: list[str]) -> None:
        """Note things that are not read."""
        if names:
            self.notes.append(f"Skipped {what}: {', '.join(dict.fromkeys(names))}.")


def loop_type(size: int) -> ElementType:
    """The type of a point, segment or polygon with so many corners."""
    if size in _BY_CORNERS:
        return element_type(_BY_CORNERS[size])
    return ElementType(POLYGON.shape, size)


def by_value(values: IntArray) -> Iterator[tuple[int, IntArray]]:
    """Each different value, ascending, with the places where it stands."""
    order = np.argsort(values, stable=True)
    keys = distinct(values)
    ends = np.searchsorted(values[order], keys, side="right")
    return zip(keys.tolist(), np.split(order, ends)[:-1], strict=True)


def joined(parts: list[IntArray]) -> IntArray:
    return np.concatenate([NO_INDICES, *parts])


def some(values: IntArray | None, chosen: IntArray | BoolArray) -> IntArray | None:
    return None if values is None else values[chosen]


def line_of(lines: IntArray | None, row: int) -> int | None:
    return None if lines is None else int(lines[row])
