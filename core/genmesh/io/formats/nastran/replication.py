"""Cards that are written as changes to the card before, with = and *."""

import re
from decimal import Decimal, InvalidOperation

from genmesh.errors import MeshError
from genmesh.io.files.access import check_size, quoted

REPLICATION = re.compile(rb"\n *(?:=|(?:GRID|C\w+)[ ,][^\n]*?(?<=[ ,])(?:=|\*[-+(.\d]))")
_REPEAT = re.compile(rb"= *\(?(\d+)\)?")


def replicated(rows: list[bytes]) -> tuple[list[bytes], list[int]]:
    """The lines with those of nodes and elements written out, and the line that each came from."""
    written: list[bytes] = []
    origins: list[int] = []
    last, changes, continued = [b""], [b"=="], False
    for index, row in enumerate(rows):
        made, fields = [row], _fields(row)
        if not row.strip():
            pass
        elif not REPLICATION.match(b"\n" + row):
            continued = fields[0][:1] in (b"", b"+", b"*")
            last = last if continued else fields
        elif re.match(rb"GRID|C(?!ORD)", last[0] if fields[0].startswith(b"=") else fields[0]):
            if continued or b"*" in last[0]:
                raise MeshError(f"{quoted(row)} replicates a card of several lines. Write it out.")
            repeat = _REPEAT.fullmatch(fields[0])
            changes = changes if repeat else fields
            check_size(80 * (len(written) + (count := int(repeat[1]) if repeat else 1)))
            made = []
            for _ in range(count):
                last = _changed(last, changes)
                made.append(b",".join([*last, b""][:10]))
        else:
            last = last if fields[0].startswith(b"=") else fields
        written += made
        origins += [index] * len(made)
    return written, origins


def _fields(row: bytes) -> list[bytes]:
    words = row.split(b",") if b"," in row else [row[i : i + 8] for i in range(0, 72, 8)]
    return [word.strip() for word in words]


def _changed(card: list[bytes], changes: list[bytes]) -> list[bytes]:
    card, made = card + [b""] * len(changes), list[bytes]()
    for old, change in zip(card, changes, strict=False):
        if change == b"==":
            return (made + card[len(made) :])[:9]
        if change.startswith(b"*"):
            change = str(_number(old) + _number(change.strip(b"*()"))).encode()
        made.append(old if change == b"=" else change)
    return made[:9]


def _number(word: bytes) -> Decimal:
    try:
        return Decimal(re.sub(rb"(?<=[\d.])(?=[-+])|D", b"E", word or b"0").decode("latin-1"))
    except InvalidOperation:
        raise MeshError(f"{quoted(word)} is not a number, so it cannot be replicated.") from None
