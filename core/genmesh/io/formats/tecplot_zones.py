"""The zones of a Tecplot file, each as a file of its own, since meshio reads only the first."""

import re
from collections.abc import Iterator

from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.files.access import File, decoded

_ZONE = re.compile(rb"(?im)^[ \t]*ZONE\b")
_DATA = re.compile(rb"\n[ \t]*[-+.\d]")
_OPTION = re.compile(rb'(\w+)\s*=\s*("[^"]*"|\([^)]*\)|[^\s,]+)')
_KNOWN = b"N NODES E ELEMENTS F ET DATAPACKING ZONETYPE NV VARLOCATION".split()
_SHARING = (b"VARSHARELIST", b"CONNECTIVITYSHAREZONE", b"D", b"PASSIVEVARLIST")


def zones(file: File, contents: Contents) -> Iterator[tuple[str, bytes]]:
    """The name, where there are several, and the text of each zone of the first time step."""
    head, *parts = _ZONE.split(re.sub(rb"(?m)^[ \t]*(?:#.*)?\n", b"", file.text))
    variables = re.search(rb'(?im)^[ \t]*(VARIABLES.*(?:\n[ \t]*".*)*)', head)
    if not variables or not parts:
        raise MeshError("it has no VARIABLES or no ZONE, so it is not Tecplot's text format.")
    times, later, shared = [], [], []
    for number, part in enumerate(parts, 1):
        if not (data := _DATA.search(part)) and number == 1:
            raise MeshError("its first zone holds no numbers.")
        start = data.start() if data else len(part)
        options = {key.upper(): value for key, value in _OPTION.findall(part[:start])}
        title = decoded(options.get(b"T", b"").strip(b'" ')) or f"zone_{number}"
        times.append(float(options.get(b"SOLUTIONTIME", 0)))
        if times[-1] != times[0]:
            later.append(title)
        elif any(key in options for key in _SHARING):
            shared.append(title)
        elif not {b"ET", b"ZONETYPE"} & options.keys() or b"I" in options:
            raise MeshError(f"the zone '{title}' is a structured grid, which is not supported.")
        else:
            if b"F" not in options:
                options.setdefault(b"DATAPACKING", b"BLOCK")
            words = [key + b"=" + value.upper() for key, value in options.items() if key in _KNOWN]
            text = variables[1] + b"\nZONE " + b", ".join(words) + part[start:].replace(b",", b" ")
            yield title * (len(parts) > 1), text
    contents.skip("the zones of other time steps", later)
    contents.skip("zones that share or omit variables", shared)
