"""A table of segments or discs, one to a row, as a spreadsheet saves it."""

import csv
import math
import re
from collections.abc import Iterator
from pathlib import Path

from genmesh.cracks.crack import Crack
from genmesh.cracks.curves import Segment
from genmesh.cracks.flats import Disc
from genmesh.errors import MeshError
from genmesh.geometry.attitude import normal_of
from genmesh.io.files.access import File, decoded, fault
from genmesh.progress import silent

SUFFIXES = (".csv", ".tsv", ".txt")

_SPELLINGS = {
    "{}1": ("start{}", "{}start", "{}a", "from{}", "{}from"),
    "{}2": ("end{}", "{}end", "{}b", "to{}", "{}to"),
    "{}": ("centre{}", "center{}", "c{}", "{}c", "{}centre", "{}center"),
    "n{}": ("normal{}", "{}normal"),
}
_ALIASES = {
    other.format(axis): name.format(axis)
    for name, others in _SPELLINGS.items()
    for other in others
    for axis in "xyz"
} | {"r": "radius", "dipdir": "dipdirection", "label": "name"}
_SEGMENTS = (("x1", "y1", "z1", "x2", "y2", "z2"), ("x1", "y1", "x2", "y2"))
_ATTITUDES = (("nx", "ny", "nz"), ("strike", "dip"), ("dipdirection", "dip"))
_BARE = {len(names): names for names in (*_SEGMENTS, ("x", "y", "z", "nx", "ny", "nz", "radius"))}
_WANTED = (
    "Segments need the columns x1, y1, x2, y2, with z1 and z2 on a shell. Discs need x, y, z, "
    "radius, and either nx, ny, nz or strike, dip."
)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*(\1\d{3}|(?!\1)[.,]\d+)")
"""A number whose separator of thousands is plain: it comes twice, or before a decimal mark."""

Row = tuple[int, list[str]]
"""The number of a line, and its cells."""


def read_crack_table(path: Path) -> list[tuple[str, Crack]]:
    """Each crack with its name, which is empty if the table gives none."""
    try:
        return list(_cracks(decoded(File.open(path, silent).text)))
    except (MeshError, csv.Error) as error:
        raise MeshError(f"Cannot read {path.name}: {error}") from error


def _cracks(text: str) -> Iterator[tuple[str, Crack]]:
    header, used, rows = _table(text)
    if rows[1:] and not any(re.search(r"\d", cell) for cell in rows[0][1]):
        rows = rows[1:]  # The units.
    if not rows:
        raise MeshError("it has no rows below its header.")
    for name in (*used, "name"):
        if header.count(name) > 1:
            raise MeshError(f"two columns stand for {name}.")
    records = [(line, dict(zip(header, cells, strict=False))) for line, cells in rows]
    words = [record.get(name, "") for _, record in records for name in used]
    marks = {
        mark for word in words for mark in ".," if mark in word and not _GROUPED.fullmatch(word)
    }
    # Semicolons come with decimal commas, and so with points between the thousands.
    marks = marks or (set() if ";" in text else {"."})
    for (line, record), (_, cells) in zip(records, rows, strict=True):
        try:
            if len(cells) > len(header):
                raise MeshError(f"it has {len(cells)} values for {len(header)} columns.")
            if cells[0].lower().rstrip(":") in ("total", "totals", "sum"):
                raise MeshError("it is a row of totals, not a crack. Delete it.")
            values = {name: _number(name, record.get(name, ""), marks) for name in used}
            letters = (c if c.isprintable() else " " for c in record.get("name", ""))
            yield " ".join("".join(letters).split()), _crack(values)
        except MeshError as error:
            raise fault(line, str(error)[0].lower() + str(error)[1:]) from error


def _table(text: str) -> tuple[list[str], tuple[str, ...], list[Row]]:
    """The names of the columns, those that make a crack, and the rows."""
    splittings = [list(_rows(text, delimiter)) for delimiter in "\t;|, "]
    for rows in splittings:
        for place, (_, cells) in enumerate(rows):
            if used := _used(header := _names(cells)):
                return header, used, [row for row in rows[place + 1 :] if row[1] != cells]
    for rows in filter(None, splittings):
        cells = rows[0][1]
        if len(cells) in _BARE and all(map(_NUMBER.fullmatch, cells)):
            return list(_BARE[len(cells)]), _BARE[len(cells)], rows
    raise MeshError(f"no line names the columns. {_WANTED}")


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = text.replace("−", "-").replace("\xa0", " ").splitlines(keepends=True)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        # A row may start with a name such as #1, or with an error such as #REF!.
        numbers = sum(1 for cell in cells if _NUMBER.fullmatch(cell))
        if cells and (not cells[0].startswith("#") or numbers > 2 or _used(_names(cells))):
            yield reader.line_num, cells[1:] if delimiter == " " and cells[0] == "#" else cells


def _names(cells: list[str]) -> list[str]:
    """Headings without their case, punctuation and units."""
    names = [re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell.lower()) for cell in cells]
    if "x0" in names and "x2" not in names:
        names = [f"{n[0]}{int(n[1]) + 1}" if re.fullmatch("[xyz][01]", n) else n for n in names]
    return [_ALIASES.get(name, name) for name in names]


def _used(header: list[str]) -> tuple[str, ...]:
    discs = (("x", "y", "z", *way, size) for way in _ATTITUDES for size in ("radius", "diameter"))
    segments = _SEGMENTS[:1] if {"z1", "z2"} & set(header) else _SEGMENTS
    return next((names for names in (*segments, *discs) if set(names) <= set(header)), ())


def _number(name: str, word: str, marks: set[str]) -> float:
    """`marks` are the decimal marks that the table shows beyond doubt."""
    if parts := _THOUSANDS.fullmatch(word):
        return float(word.replace(parts[1], "").replace(",", "."))
    if not _NUMBER.fullmatch(word) or not math.isfinite(value := float(word.replace(",", "."))):
        raise MeshError(
            f"{name} is '{word[:40]}', which is not a number." if word else f"{name} is empty."
        )
    if _GROUPED.fullmatch(word) and marks != {word[-4]}:
        raise MeshError(
            f"{name} is '{word}', which may be {word[:-4]}{word[-3:]} or {value:g}. Save the table "
            "with decimal points, and without separators of thousands."
        )
    return value


def _crack(values: dict[str, float]) -> Crack:
    numbers = tuple(values.values())
    if "x1" in values:
        return Segment(numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :])
    normal = numbers[3:-1]
    if "dip" in values:
        normal = tuple(normal_of(numbers[3] - 90 * ("dipdirection" in values), values["dip"]))
    return Disc(numbers[:3], normal, numbers[-1] / (1 + ("diameter" in values)))
