"""Tables of numbers as text, and names that a format can hold."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray

CONTROLS = "\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff"
"""Characters that no format holds in a name."""
_CHUNK = 2**15


def text_file(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", newline="\n")


def write_rows(file: TextIO, pattern: str, *columns: NDArray[Any]) -> None:
    """Fill a pattern once for each row. One `%` for many rows is what makes it quick."""
    kind = None if len({column.dtype.kind for column in columns}) == 1 else object
    for start in range(0, len(columns[0]), _CHUNK):
        rows = np.column_stack([np.asarray(c[start : start + _CHUNK], kind) for c in columns])
        file.write(pattern * len(rows) % tuple(rows.ravel().tolist()))


def write_padded(file: TextIO, rows: IntArray) -> None:
    """Write a line for each row, of its entries that are not negative."""
    patterns = np.array([" ".join(["%d"] * size) + "\n" for size in range(rows.shape[1] + 1)], "O")
    for start in range(0, len(rows), _CHUNK):
        chunk = rows[start : start + _CHUNK]
        pattern = "".join(patterns[(chunk >= 0).sum(axis=1)])
        file.write(pattern % tuple(chunk[chunk >= 0].tolist()))


def legal_names(
    names: Iterable[str],
    notes: list[str],
    forbidden: str = "",
    *,
    longest: int = 2**31,
    reserved: Iterable[str] = (),
    any_case: bool = False,
) -> dict[str, str]:
    """A different name for each, of at most `longest` bytes. Each change gets a note."""

    def key(name: str) -> str:
        return name.upper() if any_case else name

    def fitted(name: str, end: str = "") -> str:
        stem = re.sub(f"[{CONTROLS}{forbidden}]", "_", name) or "_"
        return stem.encode()[: longest - len(end)].decode(errors="ignore") + end

    taken, legal = set(map(key, reserved)), {}
    for name in sorted(dict.fromkeys(names), key=lambda name: fitted(name) != name):
        new, count = fitted(name), 1
        while key(new) in taken:
            count += 1
            new = fitted(name, f"_{count}")
        taken.add(key(new))
        legal[name] = new
        if new != name:
            notes.append(f"The format cannot hold the name {name!r}, so it is written as {new!r}.")
    return legal
