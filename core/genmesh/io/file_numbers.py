"""From a file's numbers, which may have gaps and any order, to indices."""

import numpy as np

from genmesh.base.arrays import IntArray, mapped, positions
from genmesh.errors import MeshError


class Numbering:
    """The numbers that a file gives to its nodes or its elements."""

    def __init__(self, numbers: IntArray, what: str) -> None:
        self._order = np.argsort(numbers, stable=True)
        self._sorted = numbers[self._order]
        repeated = self._sorted[1:] == self._sorted[:-1]
        if repeated.any():
            raise MeshError(f"{what} {self._sorted[np.argmax(repeated)]} is defined twice.")
        self._table = None
        if len(numbers) and self._sorted[0] >= 0 and self._sorted[-1] < 8 * len(numbers):
            # The last entry answers for every number out of range.
            self._table = np.full(self._sorted[-1] + 2, -1)
            self._table[numbers] = np.arange(len(numbers))

    def find(self, numbers: IntArray) -> IntArray:
        """The index of each number, or -1."""
        if self._table is not None:
            return self._table[np.clip(numbers, -1, len(self._table) - 1)]
        return mapped(self._order, positions(self._sorted, numbers))
