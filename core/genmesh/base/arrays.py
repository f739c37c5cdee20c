"""Index arithmetic on flat and padded arrays.

Rows of unequal length are either *flat* (values and offsets) or *padded* (a table whose short
rows end in -1).
"""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

IntArray = NDArray[np.int64]
FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])

_BATCH = 16_384
_AT_A_TIME = 65_536
_SCRAMBLE = 0x5851F42D4C957F2D


def frozen(array: _Array) -> _Array:
    """The same array, made read-only so that cached tables cannot go stale."""
    array.flags.writeable = False
    return array


NO_INDICES: IntArray = frozen(np.zeros(0, np.int64))


def distinct(values: IntArray) -> IntArray:
    """The different values, ascending. On indices, sorting beats the hashing of `np.unique`."""
    ordered = np.sort(values, axis=None)
    return ordered[run_starts(ordered)]


def run_starts(ordered: IntArray) -> BoolArray:
    """Which entries differ from the one before."""
    starts = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def ranks(flags: BoolArray) -> IntArray:
    """The number of the last true entry up to each, counted from 0."""
    # Cast beforehand, since `cumsum` would hold the interpreter lock for that.
    counts = np.cumsum(flags.astype(np.int64))
    counts -= 1
    return counts


def positions(ordered: IntArray, wanted: IntArray) -> IntArray:
    """Where each wanted value stands in an ascending array, or -1."""
    if not len(ordered):
        return np.full(wanted.shape, -1)
    found = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[found] == wanted, found, -1)


def offsets_of(sizes: IntArray) -> IntArray:
    """Offsets of flat rows with these sizes, shape (rows + 1,)."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def owners(offsets: IntArray) -> IntArray:
    """The row of each value of a flat array."""
    return _repeated(np.arange(len(offsets) - 1), np.diff(offsets))


def _repeated(values: IntArray, counts: IntArray) -> IntArray:
    """`np.repeat`, which holds the interpreter lock, a part at a time."""
    if len(values) <= _AT_A_TIME:
        return np.repeat(values, counts)
    whole, end = np.empty(counts.sum(), np.int64), 0
    for start in range(0, len(values), _AT_A_TIME):
        part = np.repeat(values[start : start + _AT_A_TIME], counts[start : start + _AT_A_TIME])
        whole[end : end + len(part)], end = part, end + len(part)
    return whole


def members_by_label(labels: IntArray) -> tuple[IntArray, IntArray]:
    """The places of each label, as offsets and values. Transposing is a counting sort."""
    count = len(labels)
    shape = count, int(labels.max(initial=0)) + 1
    table = sparse.csr_array((np.ones(count, bool), labels, np.arange(count + 1)), shape).tocsc()
    return table.indptr.astype(np.int64), table.indices.astype(np.int64)


def spans(offsets: IntArray, rows: IntArray) -> tuple[IntArray, IntArray]:
    """The flat indices of some rows, one row after another, and their new offsets."""
    starts = offsets[rows]
    sizes = offsets[rows + 1] - starts
    packed = offsets_of(sizes)
    return _repeated(starts - packed[:-1], sizes) + np.arange(packed[-1]), packed


def padded(values: IntArray, offsets: IntArray) -> IntArray:
    """Flat rows as a padded table."""
    sizes = np.diff(offsets)
    width = int(sizes.max(initial=1))
    if len(values) == width * len(sizes):
        return values.reshape(-1, width)
    table = np.full((len(sizes), width), -1)
    table[np.arange(width) < sizes[:, None]] = values
    return table


def flattened(table: IntArray) -> tuple[IntArray, IntArray]:
    """A padded table as values and offsets."""
    if table.size and table.min() >= 0:
        return table.flatten(), np.arange(0, table.size + 1, table.shape[1])
    present = table >= 0
    return table[present], offsets_of(present.sum(axis=1))


def stacked(tables: Sequence[IntArray]) -> IntArray:
    """Padded tables one below the other, as wide as the widest."""
    width = max((table.shape[1] for table in tables), default=1)
    whole, end = np.full((sum(map(len, tables)), width), -1), 0
    for table in tables:
        whole[end : end + len(table), : table.shape[1]], end = table, end + len(table)
    return whole


def mapped(values: IntArray, indices: IntArray) -> IntArray:
    """`values[indices]`, except that -1 stays -1."""
    if not len(values):
        return np.full(indices.shape, -1)
    result = values[indices]
    if indices.min(initial=0) < 0:
        result[indices < 0] = -1
    return result


def following(table: IntArray) -> IntArray:
    """The next entry round each padded row, the last being followed by the first."""
    shifted = np.roll(table, -1, axis=1)
    return np.where(table < 0, -1, np.where(shifted < 0, table[:, :1], shifted))


def after_highest(rows: IntArray) -> IntArray:
    """The entry that follows the highest round each padded row. It tells how a polygon winds."""
    return np.take_along_axis(following(rows), rows.argmax(axis=1)[:, None], axis=1)[:, 0]


def reversed_rows(rows: IntArray) -> IntArray:
    """Padded rows, each back to front."""
    places = (rows >= 0).sum(axis=1, keepdims=True) - 1 - np.arange(rows.shape[1])
    return np.take_along_axis(rows, places, axis=1)


def set_keys(table: IntArray, values: IntArray | None = None) -> IntArray:
    """One integer per padded row, equal where rows hold the same entries in any order.

    The entries are indices into `values`, if those are given. Keys ascend with the sorted rows,
    and are comparable only within one call.
    """
    base = int((table if values is None else values).max(initial=0)) + 2
    # In batches that stay in the processor's cache, unless keys must be ranked to fit 64 bits.
    fits = base ** table.shape[1] < 2**63
    batches = np.array_split(table, len(table) // _BATCH + 1) if fits else [table]
    return np.concatenate(
        [_keys(b if values is None else mapped(values, b), base) for b in batches]
    )


def _keys(table: IntArray, base: int) -> IntArray:
    first, *others = _sorted_columns(table)
    keys, bound = first + 1, base
    for column in others:
        if bound * base >= 2**63:
            values, keys = np.unique(keys, return_inverse=True)
            bound = len(values)
        keys *= base
        keys += column
        keys += 1
        bound *= base
    return keys


def _sorted_columns(table: IntArray) -> list[IntArray]:
    if table.shape[1] > 4:
        return list(np.sort(table, axis=1).T)
    # Comparing whole columns is several times faster than sorting each short row.
    columns = list(table.T)
    for end in range(len(columns) - 1, 0, -1):
        for i in range(end):
            a, b = columns[i : i + 2]
            columns[i : i + 2] = np.minimum(a, b), np.maximum(a, b)
    return columns


def equal_pairs(keys: IntArray) -> tuple[IntArray, IntArray]:
    """The two places of each key that occurs exactly twice."""
    order, starts = _grouped(keys)
    starts = np.append(starts, [True, True])
    first = np.flatnonzero(starts[:-2] & ~starts[1:-1] & starts[2:])
    return order[first], order[first + 1]


def _grouped(keys: IntArray) -> tuple[IntArray, BoolArray]:
    """An order that brings equal keys together, and where each run of them starts.

    A hash of each key is packed with its index, since `sort` is several times as fast as `argsort`.
    """
    mask = (1 << len(keys).bit_length()) - 1
    packed = keys * _SCRAMBLE
    packed &= ~mask
    packed |= np.arange(len(keys))
    packed.sort()
    order, hashes = packed & mask, packed & ~mask
    starts = run_starts(keys[order])
    if (clashes := starts & ~run_starts(hashes)).any():
        mixed = np.flatnonzero(np.isin(hashes, hashes[clashes]))
        order[mixed] = order[mixed][np.lexsort((keys[order[mixed]], hashes[mixed]))]
        starts[mixed] = run_starts(keys[order[mixed]])
    return order, starts


def sums(labels: IntArray, values: FloatArray, count: int) -> FloatArray:
    """The sum of the rows of `values` with each label, shape (count, ...)."""
    columns = values.reshape(len(values), int(np.prod(values.shape[1:]))).T
    totals = [np.bincount(labels, column, minlength=count) for column in columns]
    return np.stack(totals, axis=-1, dtype=np.float64).reshape(count, *values.shape[1:])


def averages(labels: IntArray, values: FloatArray, count: int) -> FloatArray:
    """The mean of the rows of `values` with each label, or zero where none has it."""
    uses = np.maximum(np.bincount(labels, minlength=count), 1)
    return np.asarray((sums(labels, values, count).T / uses).T)


def levels(labels: IntArray, values: FloatArray, count: int) -> FloatArray:
    """For each label, the number nearest to zero in the range of its values, or else zero."""
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(low, labels, values)
    np.maximum.at(high, labels, values)
    return np.where(low <= high, np.clip(0, low, high), 0)
