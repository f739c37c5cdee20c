"""Lines of data and names, as both solvers read them."""

import io
import re
from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.io.files.text import legal_names, write_rows

PER_LINE = 16
"""The most entries on a line of data."""


def spelled(value: float) -> str:
    """A real number within the 20 characters that are read."""
    text = f"{value:.14g}"
    return text if len(text) <= 20 else f"{value:.13g}"


def node_lines(numbers: IntArray, points: FloatArray) -> str:
    text = _rows("%d" + ", %.14g" * points.shape[1] + "\n", numbers, points)
    if not ((abs(points) >= 1e99) | ((abs(points) < 1e-98) & (points != 0))).any():
        return text
    return re.sub(r"\S+e[-+]\d{3}", lambda match: spelled(float(match[0])), text)


def element_lines(numbers: IntArray, nodes: IntArray) -> str:
    return _rows(_pattern(nodes.shape[1] + 1), numbers, nodes)


def set_lines(numbers: IntArray) -> str:
    full = len(numbers) // PER_LINE * PER_LINE
    text = _rows(_pattern(PER_LINE), numbers[:full].reshape(-1, PER_LINE))
    rest = len(numbers) - full
    return text + (_rows(_pattern(rest), numbers[None, full:]) if rest else "")


def quoted(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]*", name) else f'"{name}"'


def set_names(
    labels: Iterable[str], notes: list[str], calculix: bool, taken: Iterable[str] = ()
) -> dict[str, str]:
    """How to write the name of each group. CalculiX knows no quotes, and takes 7 for a number."""
    labels = list(labels)
    if not calculix:
        legal = legal_names(labels, notes, '".', longest=80, reserved=taken, any_case=True)
        return {label: quoted(name) for label, name in legal.items()}
    legal, used = {}, list(taken)
    for label in sorted(dict.fromkeys(labels), key=lambda label: quoted(label) != label):
        plain = re.sub(r"[^A-Za-z0-9_-]", "_", label)
        plain = plain if quoted(plain) == plain else f"set_{plain}"
        # It keeps one more character of each name for the kind of set.
        legal[label] = legal_names([plain], [], longest=79, reserved=used, any_case=True)[plain]
        used.append(legal[label])
        if legal[label] != label:
            notes.append(f"For CalculiX, the name {label!r} is written as {legal[label]!r}.")
    return legal


def _pattern(count: int) -> str:
    starts = range(0, count, PER_LINE)
    return ",\n".join(", ".join(["%d"] * min(count - start, PER_LINE)) for start in starts) + "\n"


def _rows(pattern: str, *columns: NDArray[Any]) -> str:
    file = io.StringIO()
    write_rows(file, pattern, *columns)
    return file.getvalue()
