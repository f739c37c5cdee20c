"""The data arrays of a file, on their way from its nodes and elements to a mesh."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray
from genmesh.errors import MeshError
from genmesh.io.files.access import DAMAGE, check_size
from genmesh.io.files.scanner import Numbers
from genmesh.mesh.data import Data

BOOKKEEPING = ("node_number", "original_node", "element_number", "opposite_element", "group_tag")
"""The arrays of our own exports that hold numbers, not labels."""

EARLIER_STEPS = "all but the last time step of"
WITHOUT_OWNER = "values on nodes or elements that the file lacks"
WITHIN_ELEMENTS = "values at the Gauss points or the nodes of each element"
_LOWER = "values on elements of lower dimension than the cells"


@dataclass(frozen=True)
class _Part:
    """The values of an array on some of the points or elements."""

    values: Numbers
    places: IntArray
    grouped: bool = False
    """Whether groups hold the same values."""


@dataclass
class FileArrays:
    """An array may come in parts. One that cannot be kept costs a note, and never the mesh."""

    on_points: dict[str, list[_Part]] = field(default_factory=dict)
    on_elements: dict[str, list[_Part]] = field(default_factory=dict)
    _skipped: dict[str, list[str]] = field(default_factory=lambda: {_LOWER: []})
    _notes: list[str] = field(default_factory=list)
    _size: int = 0

    def add_to_points(self, name: str, values: Numbers, indices: IntArray) -> None:
        """Add a row of values for each of some points, counted from 0 in the file's order."""
        self._add(self.on_points, name, _Part(values, indices), "points")

    def add_to_elements(
        self, name: str, values: Numbers, ids: IntArray, grouped: bool = False
    ) -> None:
        self._add(self.on_elements, name, _Part(values, ids, grouped), "elements")

    def skip(self, what: str, names: Iterable[str]) -> None:
        """Note arrays, or parts of them, that are not read. One sentence lists all of a kind."""
        self._skipped.setdefault(what, []).extend(name or "unnamed" for name in names)

    @contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        """Turn a fault in reading some arrays into a note."""
        try:
            yield
        except DAMAGE as error:
            cause = error if isinstance(error, MeshError) else f"it is damaged ({error})."
            listed = ", ".join(f"'{name}'" for name in names)
            self._notes.append(f"Skipped the array{'s' * (len(names) > 1)} {listed}: {cause}")

    def on_some(self, chosen: BoolArray) -> Iterator[tuple[str, IntArray, Numbers]]:
        """Each array's name, those of some elements that have a value, and the values."""
        for name, parts in self.on_elements.items():
            parts = [p for p in parts if not (p.grouped and is_mask(p.values))]
            parts = [p for p in parts if chosen[p.places].any()]
            if name in BOOKKEEPING or not parts:
                continue
            alike = [p for p in parts if p.values.shape[1:] == parts[0].values.shape[1:]]
            self.skip(_LOWER, [name] * (len(alike) < len(parts)))
            places = np.concatenate([p.places[chosen[p.places]] for p in alike])
            values = np.concatenate([p.values[chosen[p.places]] for p in alike])
            given = ~np.isnan(values.reshape(len(values), -1)).all(axis=1)
            if given.any():
                yield name, places[given], values[given].astype(values.dtype.newbyteorder("="))

    def placed(
        self, point_count: int, index: IntArray, lower: BoolArray
    ) -> tuple[Data, Data, list[str]]:
        """The point data, the cell data and the notes.

        For each element, `index` has its cell or -1, and `lower` says whether its dimension is
        below that of the cells.
        """
        exported = "node_number" in self.on_points and "element_number" in self.on_elements
        hidden = BOOKKEEPING if exported else ("original_node", "opposite_element")
        on_points = {name: parts for name, parts in self.on_points.items() if name not in hidden}
        on_cells: dict[str, list[_Part]] = {}
        for name, parts in self.on_elements.items():
            # Our exports write each group as a mask.
            if name in hidden or (exported and all(p.grouped and is_mask(p.values) for p in parts)):
                continue
            for part in parts:
                if not part.grouped and not np.isnan(part.values[lower[part.places]]).all():
                    self.skip(_LOWER, [name])
                cells = index[part.places]
                if (kept := cells >= 0).any():
                    on_cells.setdefault(name, []).append(_Part(part.values[kept], cells[kept]))
        self._size = 0
        point_data = self._data(on_points, point_count, "point")
        cell_data = self._data(on_cells, int(index.max()) + 1, "cell")
        skipped = [
            f"Skipped {what}: {', '.join(dict.fromkeys(names))}."
            for what, names in self._skipped.items()
            if names
        ]
        return point_data, cell_data, list(dict.fromkeys(self._notes + skipped))

    def _add(self, arrays: dict[str, list[_Part]], name: str, part: _Part, owners: str) -> None:
        name, values = name or "unnamed", part.values
        with self.attempt(name):
            if values.dtype.kind not in "biuf":
                raise MeshError("it holds neither real numbers nor integers.")
            check_rows(values, len(part.places), owners)
            if len(values) and not values.size:
                raise MeshError("it has no components.")
            self._reserve(values.nbytes)
            values = values.view(np.uint8) if values.dtype.kind == "b" else values
            values = values.reshape(-1) if values.size == len(values) else values
            if len(values):
                arrays.setdefault(name, []).append(_Part(values, part.places, part.grouped))

    def _reserve(self, size: int) -> None:
        """Many small arrays may unpack to more than any one, so the limit is on all together."""
        check_size(self._size + size)
        self._size += size

    def _data(self, arrays: dict[str, list[_Part]], count: int, owner: str) -> Data:
        data, partial = {}, []
        for name, parts in arrays.items():
            with self.attempt(name):
                for number, alike in enumerate(_agreeing(parts)):
                    own, suffix = name, 1
                    while own in data or (number and own in arrays):
                        own = f"{name}_{(suffix := suffix + 1)}"
                    data[own], complete = self._joined(alike, count)
                    partial += [] if complete else [own]
                    if number:
                        self._notes.append(f"A further array named '{name}' is read as '{own}'.")
        if partial:
            self._notes.append(f"Some {owner}s have no value, and get NaN: {', '.join(partial)}.")
        return Data(data)

    def _joined(self, parts: list[_Part], count: int) -> tuple[Numbers, bool]:
        """A new array with a row for every place, and whether each was given."""
        given = np.zeros(count, bool)
        for part in parts:
            given[part.places] = True
        kind = np.result_type(*{part.values.dtype for part in parts}).newbyteorder("=")
        if not given.all() and kind.kind != "f":
            kind = np.dtype(np.float64)
        first = parts[0].values[0]
        self._reserve(count * first.size * kind.itemsize)
        array = np.full((count, *first.shape), 0 if given.all() else np.nan, kind)
        for part in parts:
            array[part.places] = part.values
        return array, bool(given.all())


def _agreeing(parts: list[_Part]) -> list[list[_Part]]:
    """The parts of one name, apart where they differ in shape or give one place two values."""
    if len(parts) == 1:
        return [parts]
    count = max(int(part.places.max()) for part in parts) + 1
    # For each array: its parts, and for each place the part and the row that give it.
    arrays: list[tuple[list[_Part], IntArray]] = []
    for part in parts:
        found = next((array for array in arrays if _agrees(part, *array)), None)
        if found is None:
            arrays.append(found := ([], np.full((2, count), -1)))
        alike, givers = found
        givers[0, part.places], givers[1, part.places] = len(alike), np.arange(len(part.places))
        alike.append(part)
    return [alike for alike, _ in arrays]


def _agrees(part: _Part, others: list[_Part], givers: IntArray) -> bool:
    which, rows = givers[:, part.places]
    return part.values.shape[1:] == others[0].values.shape[1:] and all(
        np.array_equal(part.values[which == k], others[k].values[rows[which == k]], equal_nan=True)
        for k in np.unique(which[which >= 0])
    )


def check_rows(values: Numbers, count: int, owners: str) -> None:
    if values.shape[:1] != (count,):
        found = len(values) if values.ndim else 1
        raise MeshError(f"its length is {found:,}, but the {owners} number {count:,}.")


def is_mask(values: Numbers) -> bool:
    """Whether an array says yes or no: it has one byte for each entry, all 0 or 1."""
    return values.dtype.itemsize == 1 and bool(((values == 0) | (values == 1)).all())
