"""VTK's cells and data arrays, which its legacy and XML formats share."""

from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import NO_INDICES, IntArray, offsets_of, owners
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import VTK_TYPES
from genmesh.io.file_arrays import FileArrays, check_rows, is_mask
from genmesh.io.files.scanner import Numbers, entries, whole

POLYDATA_CODES = {"verts": 2, "lines": 4, "polys": 7, "strips": 6}
"""The cell type of each list of a polygonal data set, in the order of its cell data."""

_POLYHEDRON = 42
_PRISMS = {15: 5, 16: 6}
_CHAINS = {2: 1, 4: 3, 6: 5}
_RASTERS = {8: (9, [0, 1, 3, 2]), 11: (12, [0, 1, 3, 2, 4, 5, 7, 6])}
_ANY_ORDER = {68: 3, 69: 5, 70: 9, 71: 10, 72: 12, 73: 13, 74: 14}
_ANY_ORDER |= {code + 7: linear for code, linear in _ANY_ORDER.items()}

Faces = tuple[tuple[IntArray, IntArray, IntArray], IntArray]
"""The faces of polyhedra as (values, starts, sizes), and how many each cell has."""


@dataclass
class Attributes:
    """The arrays on the points, or on the cells, each of shape (n, components)."""

    arrays: dict[str, Numbers] = field(default_factory=dict)
    global_ids: str | None = None
    """The name of the array that numbers them."""
    unlabelled: set[str] = field(default_factory=set)
    """The arrays whose integers are no labels, such as colours."""

    def store(self, name: str, values: Numbers, found: FileArrays) -> None:
        if name in self.arrays:
            found.skip("all but the last of the arrays named", [name])
        self.arrays[name] = values

    def makes_groups(self, name: str) -> bool:
        return name != self.global_ids and name not in self.unlabelled

    def numbers(self, count: int) -> IntArray | None:
        """The global ids, if they number each item once."""
        numbers = None if self.global_ids is None else self.arrays.get(self.global_ids)
        if numbers is None or numbers.dtype.kind == "f" or numbers.size != count:
            return None
        return whole(numbers.ravel()) if len(np.unique(numbers)) == count else None


@dataclass
class Grid:
    """One piece of a data set. Cell i has the points `values[starts[i]:][:sizes[i]]`."""

    points: Numbers = field(default_factory=lambda: np.zeros((0, 3)))
    codes: IntArray = field(default_factory=lambda: NO_INDICES)
    values: IntArray = field(default_factory=lambda: NO_INDICES)
    starts: IntArray = field(default_factory=lambda: NO_INDICES)
    sizes: IntArray = field(default_factory=lambda: NO_INDICES)
    faces: Faces | None = None
    cell_data: Attributes = field(default_factory=Attributes)
    point_data: Attributes = field(default_factory=Attributes)

    def extend(self, values: IntArray, starts: IntArray, sizes: IntArray, code: int = 0) -> None:
        """Append cells, all of one type if a code is given."""
        if ((starts < 0) | (sizes < 0) | (starts + sizes > len(values))).any():
            raise MeshError("the offsets of its cells do not fit their connectivity.")
        self.starts = joined([self.starts, starts + len(self.values)])
        self.values, self.sizes = joined([self.values, values]), joined([self.sizes, sizes])
        if code:
            self.codes = joined([self.codes, np.full(len(starts), code)])


def face_streams(values: IntArray, starts: IntArray, ends: IntArray) -> Faces:
    """The faces of polyhedra written as a face count, then `k v1 .. vk` for each face."""
    broken = MeshError("the faces of a polyhedron do not fit their counts.")
    if ((starts < 0) | (starts >= ends) | (ends > len(values))).any():
        raise broken
    counts = values[starts]
    if ((counts < 0) | (counts > ends - starts)).any():
        raise broken
    first, places, cells = offsets_of(counts), starts + 1, np.arange(len(starts))
    found = np.empty(first[-1], np.int64)
    for face in range(counts.max(initial=0)):
        cells = cells[counts[cells] > face]
        if (places[cells] >= ends[cells]).any() or (values[places[cells]] < 0).any():
            raise broken
        found[first[cells] + face] = places[cells] + 1
        places[cells] += values[places[cells]] + 1
    if (places != ends).any():
        raise broken
    return (values, found, values[found - 1]), counts


def add_grid(contents: Contents, grid: Grid) -> None:
    """Add a piece, with its arrays. Those of integers make groups too."""
    if len(grid.codes) != len(grid.starts):
        raise MeshError(f"it has {len(grid.starts):,} cells but {len(grid.codes):,} cell types.")
    contents.either_way = ("wedge",)
    earlier = joined(contents.point_numbers)
    numbers = grid.point_data.numbers(len(grid.points))
    if numbers is None or numbers.min(initial=0) < 0 or np.isin(numbers, earlier).any():
        numbers = np.arange(len(grid.points)) + earlier.max(initial=-1) + 1
    contents.add_points(grid.points, numbers)
    ids, cells = _add_cells(contents, grid, numbers)
    arrays = contents.arrays
    for name, values in grid.cell_data.arrays.items():
        add = (
            contents.add_cell_array if grid.cell_data.makes_groups(name) else arrays.add_to_elements
        )
        with arrays.attempt(name):
            check_rows(values, len(grid.codes), "cells")
            add(name, values[cells], ids)
    for name, values in grid.point_data.arrays.items():
        if grid.point_data.makes_groups(name) and values.size == len(numbers) and is_mask(values):
            contents.group(name, contents.add_nodes(numbers[values.ravel() == 1]))
        arrays.add_to_points(name, values, len(earlier) + np.arange(len(numbers)))


def _numbered(values: IntArray, numbers: IntArray) -> IntArray:
    if (outside := (values < 0) | (values >= len(numbers))).any():
        raise MeshError(f"a cell uses point {values[outside][0]}, which does not exist.")
    return numbers[values]


def _add_cells(contents: Contents, grid: Grid, numbers: IntArray) -> tuple[IntArray, IntArray]:
    """Add the elements. Return their ids and their cells, of which a chain makes several."""
    links = np.where(grid.codes == 0, 0, 1)
    for code, link in _CHAINS.items():
        chains = grid.codes == code
        links[chains] = np.maximum(grid.sizes[chains] - VTK_TYPES[link].nodes + 1, 1)
    offsets = offsets_of(links)
    cells = owners(offsets)
    steps = np.arange(len(cells)) - offsets[cells]
    codes, starts, sizes = grid.codes[cells], grid.starts[cells] + steps, grid.sizes[cells]
    ids, own = contents.new_ids(len(cells)), grid.cell_data.numbers(len(grid.codes))
    cell_numbers = ids if own is None else own[cells]
    solid, values = codes == _POLYHEDRON, grid.values
    if solid.any():
        faces = grid.faces or face_streams(values, starts[solid], (starts + sizes)[solid])
        (corners, face_starts, face_sizes), counts = faces
        nodes = _numbered(corners[entries(face_starts, face_sizes)], numbers)
        loops = nodes, offsets_of(face_sizes)[:-1], face_sizes
        contents.add_polyhedra(loops, counts, ids[solid], cell_numbers[solid])
        # A polyhedron's own entries may be counts, which are no points.
        values = values.copy()
        values[entries(starts[solid], sizes[solid])] = 0
    values = _simplified(contents, values, codes, starts, sizes, steps, numbers)
    for code, sides in _PRISMS.items():
        if (prisms := codes == code).any():
            if (sizes[prisms] != 2 * sides).any():
                raise MeshError(f"a prism on {sides} corners does not have {2 * sides} nodes.")
            loops, counts = _prism_faces(values[starts[prisms, None] + np.arange(2 * sides)])
            contents.add_polyhedra(loops, counts, ids[prisms], cell_numbers[prisms])
            solid |= prisms
    rest = np.flatnonzero(~solid)
    rows = values, starts[rest], sizes[rest]
    contents.add_mixed(
        VTK_TYPES, codes[rest], rows, cell_numbers[rest], None, node_orders.VTK, ids[rest]
    )
    return ids, cells


def _prism_faces(rows: IntArray) -> Faces:
    """The faces of prisms that list their bottom and then their top."""
    sides = rows.shape[1] // 2
    ring, after = np.arange(sides), np.roll(np.arange(sides), -1)
    walls = np.column_stack([ring, after, after + sides, ring + sides])
    values = rows[:, np.r_[ring[::-1], ring + sides, walls.ravel()]].ravel()
    sizes = np.tile([sides, sides, *[4] * sides], len(rows))
    return (values, offsets_of(sizes)[:-1], sizes), np.full(len(rows), sides + 2)


def _simplified(
    contents: Contents,
    values: IntArray,
    codes: IntArray,
    starts: IntArray,
    sizes: IntArray,
    steps: IntArray,
    numbers: IntArray,
) -> IntArray:
    """Node numbers for the cells, whose rarer types are changed in place to plain ones."""
    values = _numbered(values, numbers)
    present = set(np.unique(codes).tolist())
    reordered = [((codes == 6) & (steps % 2 == 1), [1, 0, 2])] if 6 in present else []
    for code in present & _RASTERS.keys():
        plain, order = _RASTERS[code]
        reordered.append(((codes == code) & (sizes == len(order)), order))
        codes[codes == code] = plain
    for chosen, order in reordered:
        rows = values[starts[chosen, None] + order]
        starts[chosen] = len(values) + len(order) * np.arange(len(rows))
        values = joined([values, rows.ravel()])
    for code in present & (_CHAINS.keys() | _ANY_ORDER.keys()):
        plain, chosen = (_CHAINS | _ANY_ORDER)[code], codes == code
        if code in _ANY_ORDER and (sizes[chosen] > VTK_TYPES[plain].nodes).any():
            contents.notes.append("Only the corners of Lagrange and Bézier cells are read.")
            contents.nodes_dropped = True
        codes[chosen], sizes[chosen] = plain, np.minimum(sizes[chosen], VTK_TYPES[plain].nodes)
    return values
