"""A deck as one text, in which comments mark what came from other files."""

import re
from contextlib import suppress
from pathlib import Path

from genmesh.errors import MeshError
from genmesh.io.files.access import File, decoded
from genmesh.io.files.includes import Includes
from genmesh.io.formats.abaqus.cards import KEYWORD, parsed_head, with_option
from genmesh.progress import silent

_START = b"** Start of the file of: "
END = b"** End of the included file"


def whole_text(file: File) -> bytes:
    """The text of a file, with that of each included file in its place."""
    includes = Includes(file)

    def expanded(source: File) -> bytes:
        def replaced(match: re.Match[bytes]) -> bytes:
            keyword, options = parsed_head(head := decoded(match[1]))
            if keyword not in ("INCLUDE", "NODE", "ELEMENT") or not options.get("INPUT"):
                return match[0]
            own = "" if keyword == "INCLUDE" else f"*{with_option(head, 'INPUT', None)}\n"
            with includes.entering(source, options["INPUT"]) as other:
                line = match[1].replace(b"\n", b" ")
                return b"\n%b*%b\n%b%b%b" % (_START, line, own.encode(), expanded(other), END)

        return re.sub(KEYWORD, replaced, b"\n" + source.text)[1:]

    return expanded(file)


def with_includes(text: bytes, path: Path) -> bytes:
    """The text to write at a path: it includes each file that is there and says the same."""
    if _START not in text:
        return text
    parts, opened, place = [], [], 0
    for mark in re.finditer(rb"(?m)^(?:%b(.*)|%b)\n" % (re.escape(_START), re.escape(END)), text):
        parts.append(text[place : mark.start()])
        parts.append(mark[0])
        place = mark.end()
        if mark[1]:
            opened.append((len(parts) - 1, mark))
        elif opened:
            index, start = opened.pop()
            with suppress(MeshError):
                line = start[1] + b"\n"
                if whole_text(File(path, line, silent)) == text[start.start() : place]:
                    parts[index:] = [line]
    return b"".join([*parts, text[place:]])
